// Whether a task's modes are good enough to be returned.
#pragma once

#include "completion/refinement.hpp"
#include "problem/grading.hpp"
#include "problem/task.hpp"

namespace bsda {

// A probe is repeated with more vectors unless it is far below its limit. These multiples of the aim serve as
// that limit: the first where the estimate is final, and the second where more work can follow.
constexpr double close_estimate_factor = 2, rough_estimate_factor = 3;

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
  constexpr double slack = 1.25;           // on the aim, since restoring costs seven products
  constexpr double restorable_skew = 0.1;  // the restoration is exact to first order only
  const double aim = slack * aimed_ratio(tolerances), limit = passing_ratio(task.problem.order());
  const double skew =
      orthonormality_ratio(task.problem, task.modes, std::min(rough_estimate_factor * aim, limit), work);
  if (skew <= aim) return true;
  if (!(skew * tolerances.relative_unit < restorable_skew)) return false;
  restore_orthonormality(task.problem.metric(), task.modes, work);
  return passes_check(task.problem, task.modes, task.report, work);
}

// The same after a check of the residuals.
template <class M, class P>
bool passes_final_check(const Task<M, P>& task, WorkOf<M> work) {
  return has_small_residuals(task.problem, task.modes, task.report, work,
                             close_estimate_factor * aimed_ratio(task.problem.tolerances)) &&
         make_orthonormal(task, work);
}

}  // namespace bsda
