// The lift: a change of Omega of low rank that makes its few unstable modes stable.
// It leaves all others as they are. The result is definite, which its Cholesky factorisation proves.
#pragma once

#include "completion/weak_modes.hpp"
#include "definite/cholesky.hpp"
#include "lift/directions.hpp"
#include "lift/search.hpp"

namespace bsda {

// Beyond n/10 weak directions the QR algorithm is as fast. The lift goes on where that is missing, or would
// lose the low end.
template <class M>
Index max_directions(Index n, const Grading<typename M::Real>& grading) {
  return std::max(n / (M::is_local && !grading.is_steep() ? 10 : 4), std::min<Index>(n / 2, 16));
}

// On a small problem QR is faster, but it would lose the low end of a graded one.
template <class R>
bool is_worth_lifting(Index n, const Grading<R>& grading) {
  return n >= 64 || grading.is_steep();
}

// What the search may find with k directions, and the hints that leave it room beside the modes of P.
inline Index most_unstable_modes(Index n, Index k) { return std::min(k + 2, n / 2); }

template <class T>
EigenHints hints_for_search(Index n, Index k) {
  const Index most = most_unstable_modes(n, k);
  return {.reserve = (search_workspace(n, most) + 3 * n * most) * Index{sizeof(DoubleOf<T>)},
          .few_vectors = true};
}

template <class T>
constexpr double search_accuracy = std::max<double>(unit_roundoff<T> / 2, 1e-14);

// The modes of P = Omega + Z Z^H, in which the problem is diagonal but for a part of low rank. They stay in
// the caller's workspace, with room for the search beside them.
template <class M>
std::optional<FactoredModes<M>> factor_raised_problem(Problem<M> p, M z, WorkOf<M>& work) {
  if (z.empty()) return std::nullopt;
  p.lift_left = p.lift_right = z;
  const auto factored = factor_modes(p,
                                     {.hints = hints_for_search<ScalarOf<M>>(p.order(), z.cols()),
                                      .needs_definite = true,
                                      .needs_low_end = false},
                                     work);
  return factored && factored->values.front() > 0 ? factored : std::nullopt;
}

// Puts a Bogoliubov basis of the modes with x^H Omega x <= 0 in the first columns of x, and returns their
// number, or 0. Z may lie in those columns.
template <class M>
Index find_unstable_modes(const FactoredModes<M>& raised, const Directions<M>& directions, M x,
                          WorkOf<M> work) {
  using T = ScalarOf<M>;
  using S = DoubleOf<T>;
  const Index n = std::ssize(raised.values), k = directions.z.cols(), most = most_unstable_modes(n, k);
  const auto d = work.template array<double>(n);
  std::copy(raised.values.begin(), raised.values.end(), d.begin());
  const auto g = work.local().template matrix<S>(n, k), found = work.local().template matrix<S>(2 * n, most);
  raised.project(g, directions.z, work);
  const Index count = work.on_first_rank([&](Workspace local) {
    return search_unstable_modes<S>({d, g, directions.signs}, found, search_accuracy<T>, local);
  });
  work.share(std::span(found.data(), found.ld() * count));
  raised.expand(x.columns(0, count), found, work);
  return count;
}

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
  const auto shares = take_reals<M>(work, modes.size());
  {
    WorkOf<M> inner = work;
    const M overlaps = take<M>(inner, c.cols(), modes.size());
    metric.inner_products(overlaps, c, modes.x);
    squared_column_norms(overlaps, shares);
  }
  const Index kept = keep_modes(modes, [&](Index j) { return shares[j] < 16 * unit_roundoff<R>; });
  in_panels(kept, 2 * work.panel_width(), work, [&](Index first, Index width, const WorkOf<M>& inner) {
    project_out(
        metric, modes.x.columns(first, width), c, [=](Index j) { return j < positive ? 1 : -1; }, inner);
  });
  return kept;
}

// The unstable modes become the core.
template <class M>
bool lift_and_solve(const Task<M>& task, const Grading<typename M::Real>& grading,
                    const Directions<M>& directions, WorkOf<M> work) {
  const Modes<M> modes = task.modes;
  Index found = 0;
  bool is_complement = false;
  typename M::Real conditioning = 0;
  {
    WorkOf<M> inner = work;
    const auto raised = factor_raised_problem(task.problem, directions.z, inner);
    if (!raised) return false;
    const Index k = find_unstable_modes(*raised, directions, modes.x, inner);
    const auto spread = raised->spread();
    inner = work;
    if (k == 0 || k > task.core_limit) return false;
    const M c = copy_of(modes.x.columns(0, k), inner);
    {
      // The factors wait in x, which Cholesky overwrites only after it has read the problem.
      WorkOf<M> held = inner;
      const Problem<M> lifted = lifted_problem(task.problem, grading, c, modes.x, held);
      conditioning = cholesky_modes(
          lifted, modes, {.needs_definite = true, .spread = 2 * spread, .needs_low_end = false}, held);
      if (conditioning == 0) return false;
    }
    found = drop_lifted_modes(twin_metric(c), modes, c, k, inner);
    is_complement = found + k == modes.size();
    if (is_complement) copy(modes.x.columns(found, k), c);
  }
  if (is_complement && !has_weak_modes(conditioning)) {
    task.report.core_order = 2 * (modes.size() - found);
    if (solve_core(task.problem, modes.part(found, modes.size() - found), work) &&
        passes_final_check(task, work) && meets_aim(task, work))
      return true;
    // What error the search has left lies in the span of the core, and needs no full refinement.
    const M core = modes.x.columns(found, modes.size() - found);
    if (complement_basis(core, modes.head(found), work))
      refine_along_core(task.problem, modes.head(found), core, work);
  }
  return complete_cholesky_modes(task, found, conditioning, true, work);
}

// If Omega is semidefinite but for rounding, a relative change of that size in its diagonal makes it
// definite. Returns that, or 0.
template <class R>
R nudge_for(R deepest, Index rows) {
  return deepest < -2 * std::sqrt(R(rows)) * unit_roundoff<R> ? 0 : 8 * unit_roundoff<R> - 2 * deepest;
}

// Workspace: 4 n^2.
template <class M>
bool solve_by_lift(const Task<M>& task, WorkOf<M> work) {
  using R = typename M::Real;
  const Index n = task.problem.order();
  const auto grading = measure_grading(task.problem, work);
  if (!is_worth_lifting(n, grading)) return false;
  const Index most = max_directions<M>(n, grading);
  const auto signs = work.template array<double>(most);
  const auto directions = find_directions(task.problem, grading, task.modes.x.columns(0, most), signs, work);
  if (directions.z.empty()) return false;
  const R nudge = nudge_for(directions.deepest, 2 * n);
  if (nudge == 0) return lift_and_solve(task, grading, directions, work);
  const R conditioning = cholesky_modes(task.problem, task.modes, {{}, true, 0, nudge}, work);
  if (conditioning > 0 && complete_cholesky_modes(task, n, conditioning, true, work)) return true;
  return lift_and_solve(task, grading,
                        find_directions(task.problem, grading, task.modes.x.columns(0, most), signs, work),
                        work);
}

}  // namespace bsda
