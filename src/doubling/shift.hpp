// The shift a of the Cayley transform. An eigenvalue w converges as |(w - a) / (w + a)|^(2^k).
#pragma once

#include "bsda_types.h"
#include "problem/bounds.hpp"

namespace bsda {

// The shift that makes the worst rate over the caller's region least.
double optimal_shift(const bsda_options& region);

// The geometric mean of the spectrum's ends, but large enough for the inverses of the start.
template <class R>
R estimated_shift(const Bounds<R>& bounds) {
  // A margin for a definite Omega + a I, since `lowest` is an estimate from inside.
  constexpr R negative_margin = R(1.5);
  // Bounds the condition number of Omega + a I where the lowest eigenvalue is near 0.
  constexpr int radius_per_least_shift = 32;
  return std::max({std::sqrt(std::abs(bounds.lowest) * bounds.radius()), -negative_margin * bounds.lowest,
                   bounds.radius() / radius_per_least_shift});
}

// The bound of Guo, Chu and Lin with rho = sqrt(2). It is safe for every problem, and slow.
template <class M>
typename M::Real safe_shift(M a, M b, WorkOf<M> work) {
  constexpr double margin = 1.001;  // the bound is strict, and the norms are rounded
  const double rho = std::sqrt(2.0), norm_a = frobenius_norm(a, work), norm_b = frobenius_norm(b, work);
  const double bound = rho * std::sqrt(2.0) * std::hypot(norm_a, norm_b) + norm_b / (2 * (rho - 1));
  return static_cast<typename M::Real>(bound > 0 ? margin * bound : 1);
}

}  // namespace bsda
