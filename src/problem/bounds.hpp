// The ends of Omega's spectrum, in O(n^2). For a definite problem they bound the eigenvalues of H.
#pragma once

#include "dense/algebra.hpp"
#include "reduction/eigensolvers.hpp"

namespace bsda {

template <class R>
struct Bounds {
  R lowest = 1, highest = 1;  // estimates from inside

  R radius() const { return std::max(std::abs(lowest), std::abs(highest)); }
};

// The Lanczos method on z -> A z + B conj(z), which is Omega on the vectors [ z ; conj(z) ]. A second column
// takes the other sign of B, without which a real problem would show A + B alone.
template <class M>
Bounds<typename M::Real> estimate_bounds(M a, M b, WorkOf<M> work) {
  using R = typename M::Real;
  constexpr Index max_steps = 10;  // the shift needs the ends only to a factor
  const Index n = a.rows();
  const Phase phase(work, "spectral bounds");
  M previous = take<M>(work, n, 2), current = take<M>(work, n, 2);
  const M turned = take<M>(work, n, 2), overlap = take<M>(work, 2, 2);
  const auto tridiagonal = work.local().template matrix<R>(max_steps + 1, max_steps);
  set_diagonal(tridiagonal, 0);
  set_diagonal(previous, 0);
  fill_random(current, 5);
  scale_and_shift(current, 1 / frobenius_norm(current, work));

  Index steps = 0;
  for (R beta = 0; steps < max_steps;) {
    transform(turned, current,
              [](Index, Index j, auto, auto z) { return j == 0 ? conjugate(z) : -conjugate(z); });
    multiply(previous, a, current, 1, -beta);
    multiply(previous, b, turned, 1, 1);
    multiply(overlap, adjoint(current), previous);
    WorkOf<M> inner = work;
    const auto local = gather(overlap, inner);
    const R alpha = std::real(local(0, 0) + local(1, 1));
    add(previous, current, -alpha);
    beta = frobenius_norm(previous, inner);
    tridiagonal(steps, steps) = alpha;
    tridiagonal(steps + 1, steps) = beta;
    ++steps;
    if (!agreed(beta > std::sqrt(unit_roundoff<R>) * std::abs(alpha), work)) break;
    scale_and_shift(previous, 1 / beta);
    std::swap(previous, current);
  }
  const auto values = take_reals<M>(work, steps);
  const bool found =
      hermitian_eigen(tridiagonal.block(0, 0, steps, steps), values, work.local(), {{0, 0}}).has_value();
  const Bounds<R> bounds{values.front(), values.back()};
  return agreed(found && bounds.radius() > 0 ? bounds : Bounds<R>{}, work);
}

}  // namespace bsda
