// From the modes that a method found, the "bulk", to a checked decomposition.
// The modes that are missing or inaccurate span the "core".
#pragma once

#include <utility>

#include "completion/core.hpp"
#include "completion/final_check.hpp"
#include "completion/pencil.hpp"
#include "problem/conditioning.hpp"

namespace bsda {

// The largest residual ratio that is worth refining. Modes that are far worse than the rest, and beyond the
// reach of one Newton step, would keep all from converging. Up to `room` of them are left to the core.
template <class R, class Work>
R worst_to_refine(std::span<R> ratios, R unit, Index room, Work work) {
  constexpr R far_worse = 10;  // than the median
  const Index count = std::ssize(ratios);
  const auto order = sorted_indices(count, work, [&](Index j) { return ratios[j]; });
  const Index last_kept = count - 1 - std::clamp<Index>(room, 0, count - 1);
  return std::max(
      {far_worse * ratios[order[count / 2]], std::sqrt(unit_roundoff<R>) / unit, ratios[order[last_kept]]});
}

// Rounds of measuring the bulk, solving the core and refining, until the modes pass or nothing more helps.
template <class M>
class Completion {
 public:
  using R = typename M::Real;

  Completion(const Task<M>& task, Index found, Index unresolved, WorkOf<M> work)
      : task_(task),
        n_(task.problem.order()),
        found_(found),
        unresolved_(unresolved),
        ratios_(take_reals<M>(work, n_)),
        conditions_(take_reals<M>(work, n_)),
        work_(work) {}

  bool run() {
    for (;; ++round_) {
      const Residuals residuals = measure_bulk();
      if (bulk_is_the_answer(residuals) || finish_with_core(residuals)) return true;
      if (is_for_null_space_ || !can_refine() || !refine_bulk()) return false;
    }
  }

 private:
  // Newton's method squares the error, so this many steps reach rounding from any refinable residual.
  static constexpr int max_refinements = 4;
  // A rotation within the bulk saves the QR algorithm. If it has not sufficed so often, that takes over.
  static constexpr int max_rotations = 3;
  // The core inherits the bulk's errors, so those stay well below the contract's limit.
  static constexpr double bulk_ratio = 4;
  // Relative to |H|. Beyond this a mode is too far off for Newton's method.
  static constexpr double refinable_residual = 3e-3;

  struct Residuals {
    R worst_ratio;
    double aim;        // the ratio up to which a mode counts as accurate
    bool has_stalled;  // the last round has not halved their sum
  };

  Modes<M> bulk() const { return task_.modes.head(found_); }
  Modes<M> rest() const { return task_.modes.part(found_, n_ - found_); }
  R unit() const { return task_.problem.tolerances.relative_unit; }

  template <class Predicate>
  Index count_in_bulk(Predicate holds) const {
    Index total = 0;
    for (Index j = 0; j < found_; ++j) total += holds(j);
    return total;
  }

  bool is_refinable(Index j) const {
    return ratios_[j] * unit() < refinable_residual && conditions_[j] < largest_bulk_condition(n_);
  }

  // Whether the modes that refinement can take would leave a core within its limit.
  bool can_refine() const {
    squared_column_norms(bulk().x, conditions_);
    return round_ < max_refinements && has_room<M>(2 * n_, 2 * found_, work_) &&
           count_in_bulk([&](Index j) { return is_refinable(j); }) >=
               std::max<Index>(n_ - task_.core_limit, 1);
  }

  // The aim is that of a stable method, for as long as refinement gains.
  Residuals measure_bulk() {
    found_ = keep_modes(bulk(), [&](Index j) { return task_.modes.list[j].re > 0; });
    const auto ratios = ratios_.first(found_);
    const double aim = aimed_ratio(task_.problem.tolerances);
    const R worst_ratio = residual_ratios(task_.problem, bulk(), ratios,
                                          std::min(rough_estimate_factor * aim, bulk_ratio), work_);
    task_.report.residual = worst_ratio * unit();
    const double sum = std::accumulate(ratios.begin(), ratios.end(), 0.0);
    const bool has_stalled = 2 * sum > std::exchange(previous_sum_, sum);
    const bool gives_up_aim = worst_ratio > aim && (has_stalled || meets_aim(task_, work_));
    return {worst_ratio, gives_up_aim ? bulk_ratio : aim, has_stalled};
  }

  bool bulk_is_the_answer(const Residuals& residuals) const {
    if (found_ < n_ || !(residuals.worst_ratio <= bulk_ratio)) return false;
    task_.report.core_order = 0;
    return (residuals.worst_ratio <= residuals.aim || !can_refine()) && make_orthonormal(task_, work_);
  }

  // A factorisation then succeeded by luck, and the null space is a far cheaper way than refinement.
  bool core_shows_many_zero_modes() const {
    const auto list = rest().list;
    const auto is_zero = [](const Mode<R>& mode) { return mode.value() == R(0); };
    const auto is_harmless = [&](const Mode<R>& mode) {
      return is_zero(mode) || (mode.is_real() && mode.sign > 0);
    };
    return are_many_zero_modes(std::count_if(list.begin(), list.end(), is_zero), n_) &&
           std::all_of(list.begin(), list.end(), is_harmless);
  }

  // A few inaccurate modes join the core. Many call for refinement instead.
  bool finish_with_core(const Residuals& residuals) {
    const bool refinable = can_refine();
    const auto is_accurate = [&](Index j) { return ratios_[j] <= (refinable ? residuals.aim : bulk_ratio); };
    const Index core = n_ - count_in_bulk(is_accurate), missing = n_ - found_;
    const Index few = std::max({missing, unresolved_, std::min(small_core(n_), missing + found_ / 4)});
    if (core == 0 || core == n_ || core > task_.core_limit || (core > few && refinable)) return false;

    found_ = keep_modes(bulk(), is_accurate);
    task_.report.core_order = 2 * rest().size();
    std::fill(ratios_.begin(), ratios_.end(), R(0));
    if (!complement_basis(rest().x, bulk(), work_) ||
        !solve_core(task_.problem, rest(), task_.core_solver, work_))
      return false;
    is_for_null_space_ = unresolved_ == 0 && core_shows_many_zero_modes();
    return passes_final_check(task_, work_) &&
           (residuals.has_stalled || meets_aim(task_, work_) || !can_refine());
  }

  // One Newton step on the modes that are worth it.
  bool refine_bulk() {
    const Index room = std::min(small_core(n_), task_.core_limit) - rest().size();
    const R bound = worst_to_refine(ratios_.first(found_), unit(), room, work_);
    found_ = keep_modes(bulk(), [&](Index j) { return is_refinable(j) && ratios_[j] <= bound; });
    if (found_ < n_ && !complement_basis(rest().x, bulk(), work_)) return false;
    ++task_.report.refinements;
    const bool needs_qr =
        M::is_local && count_in_bulk([&](Index j) { return task_.modes.list[j].sign < 0; }) > 0;
    if (!refine_subspace(task_.problem, bulk(), rest().x, needs_qr && rotations_++ < max_rotations, work_))
      found_ = ritz_modes(task_.problem, bulk(), work_);
    return true;
  }

  const Task<M>& task_;
  Index n_, found_, unresolved_;
  std::span<R> ratios_, conditions_;
  WorkOf<M> work_;
  int round_ = 0, rotations_ = 0;
  bool is_for_null_space_ = false;
  double previous_sum_ = HUGE_VAL;
};

// The first `found` modes are given. A method that knows how many of all n it cannot have resolved passes
// that as `unresolved`.
template <class M>
bool complete_modes(const Task<M>& task, Index found, Index unresolved, WorkOf<M> work) {
  return Completion<M>(task, found, unresolved, work).run();
}

}  // namespace bsda
