// The lift: a change of Omega of low rank that makes its few unstable modes stable.
// It leaves all others as they are. The result is definite, which its Cholesky factorisation proves.
#pragma once

#include "lift/directions.hpp"
#include "lift/lifted_problem.hpp"
#include "lift/unstable_modes.hpp"

namespace bsda {

// Beyond n/10 weak directions the QR algorithm is as fast. The lift goes on to n/4 where that is missing, or
// would lose the low end.
template <class M>
Index max_directions(Index n, const Grading<typename M::Real>& grading) {
  constexpr Index always_affordable = 16;
  const Index modes_per_direction = M::is_local && !grading.is_steep() ? 10 : 4;
  return std::max(n / modes_per_direction, std::min(n / 2, always_affordable));
}

// On a small problem QR is faster, but it would lose the low end of a graded one.
template <class R>
bool is_worth_lifting(Index n, const Grading<R>& grading) {
  constexpr Index least_order = 64;
  return n >= least_order || grading.is_steep();
}

// If Omega is semidefinite but for rounding, a relative change of that size in its diagonal makes it
// definite. Returns that, or 0.
template <class R>
R nudge_for(R deepest, Index rows) {
  const R rounding = 2 * std::sqrt(R(rows)) * unit_roundoff<R>;  // of a Cholesky factorisation
  constexpr R least_nudge = 8 * unit_roundoff<R>;                // survives being added to the diagonal
  return deepest < -rounding ? 0 : least_nudge - 2 * deepest;
}

// What the search has found: a basis of the unstable modes in the first `count` columns of x.
template <class M>
struct UnstableModes {
  M x;
  Index count;
  Grading<typename M::Real> grading;

  M basis() const { return x.columns(0, count); }
  M spare() const { return x.columns(count, x.cols() - count); }
};

// The sequence, for either form of problem. The goal stands for what is wanted: eigenvectors or amplitudes.
//   columns(count, work)   at least that many columns to work in
//   core_limit()           the most modes that may be lifted
//   solve_lifted(...)      finds the stable modes from the lifted problem, and the unstable ones as the core
// Workspace: 4 n^2.
template <class P, class Goal, class Work>
bool run_lift(const P& problem, const Goal& goal, Work work) {
  using M = typename Goal::Columns;
  const Index n = problem.order();
  const auto grading = measure_grading(problem, work);
  if (!is_worth_lifting(n, grading)) return false;

  // 1. Write Omega = P - Z Z^H, with a definite P.
  const Index most = max_directions<M>(n, grading);
  const auto signs = work.template array<double>(most);
  const M x = goal.columns(most + extra_unstable_modes, work), z = x.columns(0, most);
  auto directions = find_directions(problem, grading, z, signs, work);
  if (directions.z.empty()) return false;

  // 2. A semidefinite problem needs no search if all vectors are formed: its zero modes are their complement.
  if constexpr (Goal::forms_vectors) {
    if (const auto nudge = nudge_for(directions.deepest, x.rows()); nudge > 0) {
      if (goal.solve_nudged(nudge, work)) return true;
      directions = find_directions(problem, grading, z, signs, work);
    }
  }

  // 3. Find the unstable modes, from the modes of P.
  Work beside_raised = work;
  const auto raised = factor_raised_problem(problem, directions.z, beside_raised);
  if (!raised) return false;
  if constexpr (!Goal::forms_vectors) directions.z = moved_beyond_the_search(directions.z, x);
  const UnstableModes<M> unstable{x, find_unstable_modes(*raised, directions, x, beside_raised), grading};
  if (unstable.count == 0 || unstable.count > goal.core_limit()) return false;

  // 4. Lift them. Amplitudes may come from updates of the modes of P, and then need no second factorisation.
  if constexpr (!Goal::forms_vectors) {
    if (goal.update_raised(*raised, directions, unstable, beside_raised))
      return goal.solve_unstable(unstable, work);
  }
  return goal.solve_lifted(unstable, raised->spread(), work);
}

}  // namespace bsda
