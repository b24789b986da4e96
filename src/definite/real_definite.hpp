// The real problem at order n. With p = x1 + x2 and q = x1 - x2 it reads (A + B) p = w q, (A - B) q = w p.
// If A - B = L L^T, then L^T (A + B) L z = w^2 z gives p = L z / sqrt(w) and q = L^-T z sqrt(w).
// Squaring costs the smallest eigenvalues their accuracy. Those join the core, as do the imaginary ones.
#pragma once

#include "problem/modes.hpp"
#include "problem/problem.hpp"

namespace bsda {

// Below this, an eigenvalue of A - B would spoil every residual through L^-T.
template <class R>
R smallest_safe_energy(Index n, R norm) {
  return norm / (100 * static_cast<R>(n) * static_cast<R>(n));
}

// l = the Cholesky factor of A - sign B, and c = A + sign B.
template <class M>
bool factor_difference(const Problem<M>& problem, typename M::Real sign, M l, M c, WorkOf<M> work) {
  using R = typename M::Real;
  const Index n = problem.order();
  const Phase phase(work, "Cholesky", products<R>(1.0 / 6, n));
  for_each_panel(problem, work, [&](Index first, M a, M b, const WorkOf<M>&) {
    transform(b, a, [=](Index, Index, R q, R p) { return p + sign * q; });
    copy(c.block(first, first, n - first, b.cols()), b.row_range(first, n - first));
    transform(a, b, [](Index, Index, R p, R sum) { return p + (p - sum); });
    copy(l.block(first, first, n - first, a.cols()), a.row_range(first, n - first));
  });
  return factor_cholesky(l, Uplo::lower) &&
         least_eigenvalue(l, Uplo::lower, work) > smallest_safe_energy(n, problem.tolerances.norm);
}

// All eigenvalues, and the wanted vectors from the first column of x on. Where w^2 <= 0, both are 0.
// Nothing if neither A - B nor A + B is safely positive definite. Workspace: 4 n^2.
template <RealValued M>
std::optional<IndexRange> definite_modes(const Problem<M>& problem, Modes<M> modes, Wanted wanted,
                                         WorkOf<M> work) {
  using R = typename M::Real;
  const Index n = problem.order();
  const auto values = take_reals<M>(work, n);
  const M l = take<M>(work, n, n), c = take<M>(work, n, n);
  const R sign = factor_difference(problem, 1, l, c, work) ? 1 : -1;  // -B has the same modes, with -x2
  if (sign < 0 && !factor_difference(problem, -1, l, c, work)) return std::nullopt;
  {
    const Phase phase(work, "pencil to standard form", products<R>(0.5, n));
    apply_congruence(c, l, Congruence::by_factor, work);
  }
  wanted.bounds_on_roots = true;
  const auto range = hermitian_eigen(c, values, work, wanted);
  if (!range) return std::nullopt;
  for (R& value : values) value = std::sqrt(std::max<R>(value, 0));
  set_plain_modes(modes.list, values);

  const Phase phase(work, "eigenvectors of H", 2.0 * n * n * range->count);
  const M x = modes.x.columns(0, range->count), p = c.columns(0, range->count), q = copy_of(p, work);
  multiply_triangular({l, Uplo::lower}, p);
  solve_triangular({l, Uplo::lower, Op::transpose}, q);
  const auto w = values.subspan(range->first), factors = take_reals<M>(work, range->count);
  for (Index j = 0; j < range->count; ++j) factors[j] = w[j] > 0 ? R(0.5) / std::sqrt(w[j]) : 0;
  transform(p, q, [&](Index, Index j, R a, R b) { return factors[j] * (a + w[j] * b); });
  transform(q, p, [&](Index, Index j, R b, R x1) { return sign * (x1 - 2 * factors[j] * w[j] * b); });
  copy(x.top(), p);
  copy(x.bottom(), q);
  return range;
}

}  // namespace bsda
