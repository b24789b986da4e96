// Forms the lifted problem, and takes the lifted modes out of its result.
#pragma once

#include "problem/bogoliubov.hpp"
#include "problem/grading.hpp"

namespace bsda {

// `left` holds a basis T of the unstable modes, whose columns have the Gamma-norms sign(j). With Y = T^-H,
// Omega gains Y T^H (S - Omega) T Y^H = left right^H. The diagonal S comes from the grading, so the lifted
// modes keep the scale of their transitions, and a graded problem stays graded.
template <class P, class M, class Sign>
void form_lift(const P& problem, const Grading<typename M::Real>& grading, M left, Sign sign, M right,
               WorkOf<M> work) {
  // No simple ratio, or a lifted mode might meet its mirror image.
  constexpr typename M::Real stretch = 1.3717;
  const Index n = problem.order();
  const Phase phase(work, "lift");
  const M change = take<M>(work, left.cols(), left.cols());
  copy(right, left);
  scale_rows(right, [&](Index i) { return stretch * grading.scales[i % n]; });
  apply_omega(problem, right, left, work, -1);
  multiply(change, adjoint(left), right, -1);
  mirror(change, Symmetry::hermitian, work);
  problem.metric().apply(left);
  scale_columns(left, [&](Index j) { return typename M::Real(sign(j)); });
  multiply(right, left, change);
}

// The lifted modes lie at most this far above the highest mode of P, relative to it.
constexpr int spread_gained_by_lift = 2;

// The workspace that lifted_problem keeps, in columns of order n.
inline Index lifted_problem_columns(Index k, Index spare) {
  return 4 * k <= spare ? 0 : 2 * k <= spare ? 4 * k : 8 * k;
}

// The problem with the modes in c lifted. Its factors lie in `spare` if they fit, and otherwise in the
// workspace.
template <class M>
Problem<M> lifted_problem(Problem<M> problem, const Grading<typename M::Real>& grading, M c, M spare,
                          WorkOf<M>& work) {
  const Index k = c.cols();
  const M left = 2 * k <= spare.cols() ? spare.columns(0, 2 * k) : take<M>(work, c.rows(), 2 * k);
  const M right = 4 * k <= spare.cols() ? spare.columns(2 * k, 2 * k) : take<M>(work, c.rows(), 2 * k);
  copy(left.columns(0, k), c);
  copy_twins(left.columns(k, k), c);
  form_lift(
      problem, grading, left, [=](Index j) { return j < k ? 1 : -1; }, right, work);
  problem.lift_left = left, problem.lift_right = right;
  return problem;
}

// Moves the modes that have no part in the span of c to the front, and returns their number. What little they
// have is a rounding error, which the small gaps to the lifted modes have magnified. The first `positive`
// columns of c have the sign 1.
template <class M>
Index drop_lifted_modes(Metric metric, Modes<M> modes, M c, Index positive, WorkOf<M> work) {
  using R = typename M::Real;
  const Phase phase(work, "lift");
  constexpr R negligible_share = 16 * unit_roundoff<R>;  // its removal changes the norm by rounding alone
  const auto shares = take_reals<M>(work, modes.size());
  {
    WorkOf<M> inner = work;
    const M overlaps = take<M>(inner, c.cols(), modes.size());
    metric.inner_products(overlaps, c, modes.x);
    squared_column_norms(overlaps, shares);
  }
  const Index kept = keep_modes(modes, [&](Index j) { return shares[j] < negligible_share; });
  in_panels(kept, 2 * work.panel_width(), work, [&](Index first, Index width, const WorkOf<M>& inner) {
    project_out(
        metric, modes.x.columns(first, width), c, [=](Index j) { return j < positive ? 1 : -1; }, inner);
  });
  return kept;
}

}  // namespace bsda
