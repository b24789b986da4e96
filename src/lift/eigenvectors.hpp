// The lift's goal for a problem with twins, when all its modes are to be formed.
#pragma once

#include "completion/weak_modes.hpp"
#include "lift/lift.hpp"

namespace bsda {

template <class M>
class LiftToEigenvectors {
 public:
  using Columns = M;
  using R = typename M::Real;
  static constexpr bool forms_vectors = true;

  explicit LiftToEigenvectors(const Task<M>& task) : task_(task) {}

  M columns(Index /*count*/, const WorkOf<M>& /*work*/) const { return task_.modes.x; }
  Index core_limit() const { return task_.core_limit; }

  bool solve_nudged(R nudge, WorkOf<M> work) const {
    const R least =
        cholesky_modes(task_.problem, task_.modes, {.needs_definite = true, .nudge = nudge}, work);
    return least > 0 && complete_cholesky_modes(task_, task_.modes.size(), least, true, work);
  }

  bool solve_lifted(const UnstableModes<M>& unstable, R spread, WorkOf<M> work) const {
    const auto bulk = find_bulk(unstable, spread, work);
    if (!bulk) return false;
    const bool basis_serves =
        bulk->count + unstable.count == task_.modes.size() && !has_weak_modes(bulk->least_scaled_eigenvalue);
    return (basis_serves && solve_in_basis(bulk->count, work)) ||
           complete_cholesky_modes(task_, bulk->count, bulk->least_scaled_eigenvalue, true, work);
  }

 private:
  struct Bulk {
    Index count;
    R least_scaled_eigenvalue;
  };

  // The stable modes come first. If they are all there, the basis of the unstable ones follows them.
  std::optional<Bulk> find_bulk(const UnstableModes<M>& unstable, R spread, WorkOf<M> work) const {
    const Modes<M> modes = task_.modes;
    const Index k = unstable.count;
    const M c = copy_of(unstable.basis(), work);
    // The factors wait in x, which Cholesky overwrites only after it has read the problem.
    WorkOf<M> inner = work;
    const Problem<M> lifted = lifted_problem(task_.problem, unstable.grading, c, modes.x, inner);
    const R least = cholesky_modes(
        lifted, modes,
        {.needs_definite = true, .spread = spread_gained_by_lift * spread, .needs_low_end = false}, inner);
    if (least == 0) return std::nullopt;
    const Index found = drop_lifted_modes(twin_metric(c), modes, c, k, work);
    if (found + k == modes.size()) copy(modes.x.columns(found, k), c);
    return Bulk{found, least};
  }

  // Takes the search's basis as that of the core. If that fails, the bulk is left ready for completion.
  bool solve_in_basis(Index found, WorkOf<M> work) const {
    const Modes<M> bulk = task_.modes.head(found), core = task_.modes.part(found, task_.modes.size() - found);
    task_.report.core_order = 2 * core.size();
    if (solve_core(task_.problem, core, task_.core_solver, work) && passes_final_check(task_, work) &&
        meets_aim(task_, work))
      return true;
    // What error the search has left lies in the span of the core, and needs no full refinement.
    if (complement_basis(core.x, bulk, work)) refine_along_core(task_.problem, bulk, core.x, work);
    return false;
  }

  const Task<M>& task_;
};

template <class M>
bool solve_by_lift(const Task<M>& task, WorkOf<M> work) {
  return run_lift(task.problem, LiftToEigenvectors<M>(task), work);
}

}  // namespace bsda
