// Some neighbouring columns of a merge's Y, in which the rows of distant poles have a low rank.
// Y(i, j) = z_i f_j / (p_i - u_j), where the poles p and the roots u may be squares. For roots within c of a
// centre, x_j = (u_j - centre) / c and r = c / (p - centre), the Chebyshev series is
//
//   1 / (p - u_j) = 2 / ((p - centre) s) (1/2 + sum of q^k T_k(x_j)),   s = sqrt(1 - r^2),   q = r / (1 + s).
//
// With |r| <= 1/2, a few terms give each entry to rounding error, relative to itself.
#pragma once

#include <utility>

#include "reduction/merges.hpp"

namespace bsda {

template <class R>
class RootPanel {
 public:
  // A wider panel shares its series among more roots, but has more poles near it.
  static constexpr Index width = 192;
  // With |r| <= 1/2, |q| is below 0.268, and this power of it is a rounding error.
  static constexpr Index terms = std::is_same_v<R, float> ? 13 : 28;

  // The rows may be those of only some poles. `base` is the pole next below the first root.
  RootPanel(const typename Merges<R>::Secular& secular, double base, IndexRange roots)
      : secular_(secular),
        base_(base),
        roots_(roots),
        radius_(root(roots.count - 1) / 2),
        scale_(
            *std::max_element(&secular.factors[roots.first], &secular.factors[roots.first] + roots.count)) {}

  // The rows that the series cannot give.
  IndexRange near() const {
    const auto count_below = [&](double bound) {
      return std::partition_point(secular_.poles.begin(), secular_.poles.end(),
                                  [&](double pole) { return from_base(pole, 0) < bound; }) -
             secular_.poles.begin();
    };
    return {count_below(-radius_), count_below(3 * radius_) - count_below(-radius_)};
  }

  // All other rows are `coefficients` times `polynomials`.
  void fill_coefficients(Matrix<R> coefficients) const {
    // The terms from there on sum to less than a rounding error.
    constexpr R least_term = unit_roundoff<R> / 8;
    const IndexRange skipped = near();
    for (Index k = 0; k < terms; ++k) std::fill_n(&coefficients(0, k), coefficients.rows(), R(0));
    for (Index i = 0; i < coefficients.rows(); ++i) {
      if (i >= skipped.first && i < skipped.first + skipped.count) continue;
      const double distance = from_base(secular_.poles[i], 0) - radius_, r = radius_ / distance;
      const double s = std::sqrt(1 - r * r), q = r / (1 + s), size = secular_.z[i] * scale_ / (distance * s);
      double power = 2;
      coefficients(i, 0) = static_cast<R>(size);
      for (Index k = 1; k < terms && std::abs(power *= q) > least_term; ++k)
        coefficients(i, k) = static_cast<R>(size * power);
    }
  }

  void fill_polynomials(Matrix<R> polynomials) const {
    for (Index j = 0; j < roots_.count; ++j) {
      const double x = root(j) / radius_ - 1;
      double current = secular_.factors[roots_.first + j] / scale_, next = x * current;
      for (Index k = 0; k < terms; ++k) {
        polynomials(k, j) = static_cast<R>(current);
        current = std::exchange(next, 2 * x * next - current);
      }
    }
  }

 private:
  // origin + offset - base, or the difference of their squares, without cancellation.
  double from_base(double origin, double offset) const {
    return ((origin - base_) + offset) * (secular_.is_squared ? origin + base_ + offset : 1);
  }

  double root(Index j) const {
    return from_base(secular_.origins[roots_.first + j], secular_.offsets[roots_.first + j]);
  }

  const typename Merges<R>::Secular& secular_;
  double base_;
  IndexRange roots_;
  double radius_;
  double scale_;  // keeps both factors within the range of R
};

}  // namespace bsda
