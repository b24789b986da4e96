// The shift a of the Cayley transform. An eigenvalue w converges as |(w - a) / (w + a)|^(2^k).
#pragma once

#include "bsda_types.h"
#include "problem/bounds.hpp"

namespace bsda {

// The shift that makes the worst rate over the caller's region least.
double optimal_shift(const bsda_options& region);

// The geometric mean of the spectrum's ends, but large enough for Omega + a I to be well conditioned.
template <class R>
R estimated_shift(const Bounds<R>& bounds) {
  return std::max(
      {std::sqrt(std::abs(bounds.lowest) * bounds.radius()), R(-1.5) * bounds.lowest, bounds.radius() / 32});
}

// The bound of Guo, Chu and Lin with rho = sqrt(2). It is safe for every problem, and slow.
template <class M>
typename M::Real safe_shift(M a, M b, WorkOf<M> work) {
  const double rho = std::sqrt(2.0), norm_a = frobenius_norm(a, work), norm_b = frobenius_norm(b, work);
  const double bound = rho * std::sqrt(2.0) * std::hypot(norm_a, norm_b) + norm_b / (2 * (rho - 1));
  return static_cast<typename M::Real>(bound > 0 ? 1.001 * bound : 1);
}

}  // namespace bsda
