// Orthogonalisation of the subspace's coefficients, which are few and always in double precision.
#pragma once

#include "subspace/team.hpp"

namespace bsda {

inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Gram-Schmidt. It drops a column of which less than the part `least` is new, and returns those that remain.
inline Matrix<double> orthonormal_span(Matrix<double> m, double least, Workspace work) {
  const auto parts = work.matrix<double>(m.cols(), 1);
  Index kept = 0;
  for (Index j = 0; j < m.cols(); ++j) {
    const auto column = m.column(j), earlier = m.columns(0, kept);
    const double before = std::sqrt(dot(m.entries(j), m.entries(j)));
    for (int pass = 0; pass < 2 && kept > 0; ++pass) {
      multiply(parts.row_range(0, kept), transposed(earlier), column);
      multiply(column, earlier, parts.row_range(0, kept), -1, 1);
    }
    const double after = std::sqrt(dot(m.entries(j), m.entries(j)));
    if (after > least * before)
      transform(m.column(kept++), column, [=](Index, Index, double, double entry) { return entry / after; });
  }
  return m.columns(0, kept);
}

struct Novelty {
  Index kept = 0;
  double least = 1;  // the least squared part of a kept vector that was new
};

// The same for vectors T that follow an orthonormal V, from gram = [ V T ]^T T alone. The first columns of
// `mix` make [ V T ] mix orthonormal to V. A vector is mixed with earlier ones only, so that a large image
// cannot spoil a small one before it. `least` is a squared part here.
inline Novelty orthonormalizing_mix(Matrix<double> gram, Matrix<double> mix, double least, Workspace work) {
  const Index count = gram.cols(), old = gram.rows() - count;
  const auto inside = gram.row_range(0, old), own = mix.row_range(old, count);
  const auto outside = copy_of(gram.row_range(old, count), work);
  const auto images = work.matrix<double>(count, count);  // outside times the columns of own
  if (old > 0) multiply(outside, transposed(inside), inside, -1, 1);
  set_diagonal(mix, 0);
  Novelty novelty;
  for (Index j = 0; j < count; ++j) {
    const auto column = own.column(novelty.kept), image = images.column(novelty.kept);
    set_diagonal(column, 0);
    column(j, 0) = 1;
    for (Index k = 0; k < novelty.kept; ++k)
      add(column, own.column(k), -dot(images.entries(k), column.entries(0)));
    multiply(image, outside, column);
    const double square = dot(column.entries(0), image.entries(0)), whole = gram(old + j, j);
    if (!(square > least * whole)) continue;
    for (const auto vector : {column, image}) scale_and_shift(vector, 1 / std::sqrt(square));
    novelty = {novelty.kept + 1, std::min(novelty.least, square / whole)};
  }
  multiply(mix.row_range(0, old), inside, own, -1);
  return novelty;
}

}  // namespace bsda
