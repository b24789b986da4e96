// The small matrices of an open cluster of unit vectors v_j, with L = M K.
// A vector with [v, v] near 0 cannot be normalised. The recurrence then looks ahead: it adds vectors,
// orthogonal in the ordinary sense, until their matrix of products is far from singular.
#pragma once

#include "iterative/lanczos/record.hpp"
#include "reduction/eigensolvers.hpp"
#include "subspace/team.hpp"

namespace bsda {

class Cluster {
 public:
  using Column = std::array<double, largest_cluster>;

  Index size() const { return size_; }
  // [v_0, v_last]
  double first_product() const { return gram_[size_ - 1][0]; }

  // Adds a vector, by its products with the vectors of the cluster, and by |K v|. False if LAPACK fails.
  bool add(const Column& products, double image_norm, Team& team, Workspace work) {
    const Index last = size_++;
    image_norms_[last] = image_norm;
    for (Index i = 0; i <= last; ++i) gram_[last][i] = gram_[i][last] = products[i];
    // [v_i, L v] = [L v_i, v]
    for (Index i = 0; i < last; ++i) form_[last][i] = form_[i][last] = dot(expansions_[i], gram_[last]);
    return diagonalize(team, work);
  }

  // Closing the cluster would enlarge the next coefficients by 1 over this. It is at least 1 for a definite
  // K.
  double safety(double metric_norm) const {
    const auto by_modulus = [](double a, double b) { return std::abs(a) < std::abs(b); };
    return metric_norm * std::abs(*std::min_element(values_.begin(), values_.begin() + size_, by_modulus));
  }

  // [v_last, L v_last]
  void set_last_form(double value) { form_[size_ - 1][size_ - 1] = value; }
  // The coefficients of L v_last, outside the cluster before, in this cluster and its next vector.
  void set_expansion(const Column& coefficients) { expansions_[size_ - 1] = coefficients; }

  // The coefficients of the combination c with [v_i, c] = [v_i, L v_last].
  Column part_of_image() const { return solve(form_[size_ - 1]); }
  // The same for [v_i, c] = 0, but 1 for the last vector.
  Column dual_of_last() const {
    Column last{};
    last[size_ - 1] = 1;
    return solve(last);
  }

  // Appends the cluster to the record, and empties it. The true first vector was `length` v_0. Directions
  // with less safety than `least` are orthogonal to everything, and are left out.
  void close(const ChainRecord& record, double length, double least) {
    std::array<Index, largest_cluster> kept{};
    Index count = 0;
    for (Index a = 0; a < size_; ++a) {
      if (record.head().metric_norm * std::abs(values_[a]) > least) kept[count++] = a;
    }
    for (Index place = 0; place < count; ++place) {
      const Column c = direction(kept[place]);
      ChainRecord::Step step{std::copysign(1.0, values_[kept[place]]),
                             double(place),
                             length * dot(c, gram_[0]),
                             c[size_ - 1],
                             {}};
      Column image{};
      for (Index i = 0; i < size_; ++i) image[i] = dot(form_[i], c);
      for (Index other = 0; other < count; ++other) step.block[other] = dot(direction(kept[other]), image);
      record[record.steps() + place] = step;
    }
    record.head().steps += static_cast<double>(count);
    *this = {};
  }

 private:
  static double dot(const Column& a, const Column& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }

  // The products of the vectors v_j / |K v_j| have the eigenvalues `values_`.
  bool diagonalize(Team& team, Workspace work) {
    const auto scaled = take_packed<double>(work, size_, size_);
    transform(scaled,
              [&](Index i, Index j, double) { return gram_[i][j] / image_norms_[i] / image_norms_[j]; });
    const auto values = std::span(values_).first(size_);
    if (size_ == 1) {
      values[0] = std::exchange(scaled(0, 0), 1);
    } else {
      if (team.any(!hermitian_eigen(scaled, values, work))) return false;
      team.share(scaled), team.share(values);
    }
    for (Index a = 0; a < size_; ++a) {
      for (Index i = 0; i < size_; ++i) vectors_[a][i] = scaled(i, a) / image_norms_[i];
    }
    return true;
  }

  // The coefficients of a combination with the product +-1.
  Column direction(Index a) const {
    Column c = vectors_[a];
    for (double& entry : c) entry /= std::sqrt(std::abs(values_[a]));
    return c;
  }

  Column solve(const Column& products) const {
    Column result{};
    for (Index a = 0; a < size_; ++a) {
      for (Index i = 0; i < size_; ++i)
        result[i] += vectors_[a][i] * (dot(vectors_[a], products) / values_[a]);
    }
    return result;
  }

  Index size_ = 0;
  Column image_norms_{}, values_{};
  std::array<Column, largest_cluster> gram_{}, form_{}, expansions_{}, vectors_{};
};

}  // namespace bsda
