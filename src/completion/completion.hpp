// From the modes that a method found, the "bulk", to a checked decomposition.
// The modes that are missing or inaccurate span the "core".
#pragma once

#include <utility>

#include "completion/core.hpp"
#include "completion/pencil.hpp"
#include "completion/refinement.hpp"
#include "problem/grading.hpp"
#include "problem/task.hpp"

namespace bsda {

// Whether the last check found the residuals of a stable method, or refinement would cost the low end more
// than it could gain.
template <class M>
bool meets_aim(const Task<M>& task, WorkOf<M> work) {
  const auto& tolerances = task.problem.tolerances;
  return task.report.residual <= aimed_ratio(tolerances) * tolerances.relative_unit ||
         measure_grading(task.problem, work).is_too_wide();
}

// Whether modes with accurate residuals are Gamma-orthonormal, or can be made so.
template <class M, class P>
bool make_orthonormal(const Task<M, P>& task, WorkOf<M> work) {
  const auto& tolerances = task.problem.tolerances;
  const double aim = 1.25 * aimed_ratio(tolerances), limit = passing_ratio(task.problem.order());
  const double skew = orthonormality_ratio(task.problem, task.modes, std::min(3 * aim, limit), work);
  if (skew <= aim) return true;
  if (!(skew * tolerances.relative_unit < 0.1)) return false;
  restore_orthonormality(task.problem.metric(), task.modes, work);
  return passes_check(task.problem, task.modes, task.report, work);
}

// The same after a check of the residuals.
template <class M, class P>
bool passes_final_check(const Task<M, P>& task, WorkOf<M> work) {
  return has_small_residuals(task.problem, task.modes, task.report, work,
                             2 * aimed_ratio(task.problem.tolerances)) &&
         make_orthonormal(task, work);
}

// The largest residual ratio that is worth refining. Modes that are far worse than the rest, and beyond the
// reach of one Newton step, would keep all from converging. Up to `room` of them are left to the core.
template <class R, class Work>
R worst_to_refine(std::span<R> ratios, R unit, Index room, Work work) {
  const Index count = std::ssize(ratios);
  const auto order = sorted_indices(count, work, [&](Index j) { return ratios[j]; });
  const Index last_kept = count - 1 - std::clamp<Index>(room, 0, count - 1);
  return std::max(
      {10 * ratios[order[count / 2]], std::sqrt(unit_roundoff<R>) / unit, ratios[order[last_kept]]});
}

// The first `found` modes are given. A method that knows how many of all n it cannot have resolved passes
// that as `unresolved`.
template <class M>
bool complete_modes(const Task<M>& task, Index found, Index unresolved, WorkOf<M> work) {
  using R = typename M::Real;
  constexpr int max_refinements = 4, max_rotations = 3;
  constexpr double bulk_ratio = 4;  // the core inherits the bulk's errors, so they stay well below the limit
  constexpr double refinable_residual = 3e-3;
  const Problem<M>& problem = task.problem;
  const Modes<M> modes = task.modes;
  const Index n = problem.order();
  const auto ratios = take_reals<M>(work, n), conditions = take_reals<M>(work, n);
  const auto is_refinable = [&](Index j) {
    return ratios[j] * problem.tolerances.relative_unit < refinable_residual && conditions[j] < 8 * n;
  };
  const auto count = [&](auto holds) {
    Index total = 0;
    for (Index j = 0; j < found; ++j) total += holds(j);
    return total;
  };

  double previous_sum = HUGE_VAL;
  for (int round = 0, rotations = 0;; ++round) {
    found = keep_modes(modes.head(found), [&](Index j) { return modes.list[j].re > 0; });
    double aim = aimed_ratio(problem.tolerances);
    const R worst_ratio =
        residual_ratios(problem, modes.head(found), ratios.first(found), std::min(3 * aim, bulk_ratio), work);
    task.report.residual = worst_ratio * problem.tolerances.relative_unit;

    // The aim holds as long as refinement gains.
    const double sum = std::accumulate(ratios.begin(), ratios.begin() + found, 0.0);
    const bool has_stalled = 2 * sum > std::exchange(previous_sum, sum);
    if (worst_ratio > aim && (has_stalled || meets_aim(task, work))) aim = bulk_ratio;
    const auto can_refine = [&] {
      squared_column_norms(modes.x.columns(0, found), conditions);
      return round < max_refinements && count(is_refinable) >= std::max<Index>(n - task.core_limit, 1);
    };
    if (found == n && worst_ratio <= bulk_ratio) {
      task.report.core_order = 0;
      if ((worst_ratio <= aim || !can_refine()) && make_orthonormal(task, work)) return true;
    }

    // A few inaccurate modes join the core. Many call for refinement.
    const bool refinable = can_refine();
    const auto is_accurate = [&](Index j) { return ratios[j] <= (refinable ? aim : bulk_ratio); };
    const Index core = n - count(is_accurate);
    const Index tolerable = std::max({n - found, unresolved, std::min(small_core(n), n - found + found / 4)});
    if (core > 0 && core < n && core <= task.core_limit && (core <= tolerable || !refinable)) {
      found = keep_modes(modes.head(found), is_accurate);
      task.report.core_order = 2 * (n - found);
      const Modes<M> rest = modes.part(found, n - found);
      std::fill(ratios.begin(), ratios.end(), R(0));
      if (complement_basis(rest.x, modes.head(found), work) && solve_core(problem, rest, work) &&
          passes_final_check(task, work)) {
        if (has_stalled || meets_aim(task, work) || !can_refine()) return true;
      }
    }
    if (!can_refine()) return false;

    const Index room = std::min(small_core(n), task.core_limit) - (n - found);
    const R bound = worst_to_refine(ratios.first(found), problem.tolerances.relative_unit, room, work);
    found = keep_modes(modes.head(found), [&](Index j) { return is_refinable(j) && ratios[j] <= bound; });
    const M rest = modes.x.columns(found, n - found);
    if (!rest.empty() && !complement_basis(rest, modes.head(found), work)) return false;
    ++task.report.refinements;
    const bool needs_qr = M::is_local && count([&](Index j) { return modes.list[j].sign < 0; }) > 0;
    if (!refine_subspace(problem, modes.head(found), rest, needs_qr && rotations++ < max_rotations, work))
      found = ritz_modes(problem, modes.head(found), work);
  }
}

}  // namespace bsda
