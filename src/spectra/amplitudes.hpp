// Transition amplitudes, from the products g = X^H u of the modes' columns with the dipoles.
//
//   TL(j, k) = u_k^H x_j,   TR(j, k) = y_j^H Gamma u_k / (y_j^H x_j),   f_j(k, l) = TL(j, k) TR(j, l)
#pragma once

#include "problem/modes.hpp"
#include "problem/problem.hpp"

namespace bsda {

template <class T>
struct Amplitudes {
  using R = RealOf<T>;
  using Wide = std::complex<double>;

  std::span<Mode<R>> list;
  Matrix<T> g;
  std::span<bool> is_zero;
  R convention;  // u = [ d ; convention conj(d) ], so the twin of a column has the product convention conj(g)

  // The product with the eigenvector for w (side 1) or for conj(w) (side -1), as modes.hpp defines them.
  Wide product(Index j, Index k, int side) const {
    const Mode<R> mode = list[j];
    if (mode.is_real()) return g(j, k);
    const Index first = std::min(j, mode.partner(j));
    const Wide other =
        mode.is_imaginary() ? -double{convention} * std::conj(Wide(g(j, k))) : Wide(g(first + 1, k));
    return (Wide(g(first, k)) - Wide(0, mode.im > 0 ? side : -side) * other) * std::sqrt(0.5);
  }

  Wide left(Index j, Index k) const { return std::conj(product(j, k, 1)); }
  Wide right(Index j, Index k) const {
    return is_zero[j] ? 0
                      : product(j, k, -1) * static_cast<double>(list[std::min(j, list[j].partner(j))].sign);
  }

  // Over these modes, the sums of f(k, l) - f(l, k) and of w (f(k, l) + f(l, k)), and the size of their
  // terms.
  // If `squared`, each f has the factor w^2.
  struct Sums {
    Wide first, second;
    double size = 0;
  };
  Sums sums(IndexRange range, Index k, Index l, bool squared = false) const {
    Sums total;
    for (Index j = range.first; j < range.first + range.count; ++j) {
      const Wide f = left(j, k) * right(j, l), mirrored = left(j, l) * right(j, k);
      const Wide w = list[j].value(), factor = squared ? w * w : 1;
      total.first += factor * (f - mirrored), total.second += factor * w * (f + mirrored);
      total.size += std::sqrt(squared_modulus(f) + squared_modulus(mirrored));
    }
    return total;
  }
};

// Whether this many times its noise could move the eigenvalue of a measured mode to 0. A change moves it by
// that times its condition number, and a Jordan pair by the root. Beyond that, a Jordan block lies away from
// 0.
template <class R>
bool is_near_zero(const Mode<R>& mode, R noises, const Tolerances<R>& tolerances) {
  const R root = 1 / std::sqrt(noises * tolerances.relative_rounding());
  return std::abs(mode.value()) <=
         noises * mode.noise * (mode.is_defective() ? root : std::min(mode.condition, root));
}

template <class R>
bool is_nearly_defective(const Mode<R>& mode) {
  return mode.is_defective() || mode.condition * std::cbrt(unit_roundoff<R>) > 1;
}

// A Jordan pair at 0 that is split by little more than rounding. Beside another such pair, its weights may be
// wrong.
template <class R>
bool is_doubtful(const Mode<R>& mode, const Tolerances<R>& tolerances) {
  constexpr R doubtful_noises = 64;
  return is_nearly_defective(mode) && is_near_zero(mode, doubtful_noises, tolerances);
}

// The part of the noise that a Cholesky factorisation leaves, whose errors do not grow with the order.
template <class R>
R noise_of_cholesky(const Tolerances<R>& tolerances) {
  return 2 * unit_roundoff<R> / tolerances.relative_rounding();
}

}  // namespace bsda
