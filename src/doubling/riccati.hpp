// The Riccati equation F A + conj(A) F - F B F - conj(B) = 0, which says that [ I ; -F ] is invariant.
#pragma once

#include "problem/check.hpp"

namespace bsda {

template <class M>
typename M::Real symmetric_one_norm(M m, WorkOf<M> work) {
  const auto sums = take_reals<M>(work, m.cols());
  std::fill(sums.begin(), sums.end(), 0);
  add_column_sums(Triangle<M>{m, Uplo::lower, Symmetry::symmetric}, 1, sums);
  return worst(sums);
}

// Whether the equation's residual is a rounding error of |H|_1 (1 + |F|_1)^2. A few huge columns of F would
// excuse any error in the others, so the residual must also be small beside H alone. Workspace: 3 n^2.
template <class M>
bool solves_riccati(const Problem<M>& problem, M f, WorkOf<M> work) {
  const Index n = problem.order();
  const M a = take<M>(work, n, n), residual = take<M>(work, n, n), reduced = take<M>(work, n, n);
  load(problem, a, residual);
  copy(reduced, a);
  multiply(reduced, residual, f, -1, 1);
  conjugate_entries(residual);
  multiply_lower(residual, f, reduced, 1, -1);
  multiply_lower(residual, transposed(a), f, 1, 1);
  const double size = 1 + symmetric_one_norm(f, work);
  const double unit = problem.tolerances.unit(), root_eps = std::sqrt(unit_roundoff<ScalarOf<M>>);
  constexpr int passing_residual = 20;  // in the contract's units, of which it allows 30
  // That allows this much for |F|_1 = 1, so the cap leaves a small F alone.
  constexpr int least_cap = 4 * passing_residual;
  const double cap = std::max(least_cap * unit, root_eps * problem.tolerances.norm);
  return size < 1 / root_eps &&
         symmetric_one_norm(residual, work) <= std::min(passing_residual * unit * size * size, cap);
}

// F = -X2 X1^-1, from n independent eigenvectors. Workspace: 2 n^2.
template <class M>
bool riccati_from_vectors(M f, M x, WorkOf<M> work) {
  const auto lu = factor_lu(copy_of(x.top(), work), work);
  if (lu.singular) return false;
  const M half = take<M>(work, f.rows(), f.cols());
  add(half, transposed(x.bottom()), -0.5, 0);
  solve(lu, half, Op::transpose);
  copy(f, half);
  add(f, transposed(half));
  return true;
}

}  // namespace bsda
