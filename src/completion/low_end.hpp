// Gives the low end of a graded problem its digits, its kinds and its vectors.
// A method with errors of the size eps |H| gets the modes near the top right. Those are kept, and all below
// them are solved again as a remainder, whose errors are relative to its own top. And so on downwards.
#pragma once

#include "completion/final_check.hpp"
#include "completion/rayleigh.hpp"
#include "completion/remainder.hpp"
#include "problem/conditioning.hpp"

namespace bsda {

template <class M, class P>
class Descent {
 public:
  using R = typename M::Real;

  Descent(const Task<M, P>& task, Index fixed, WorkOf<M> work)
      : task_(task), fixed_(fixed), free_(task.modes.head(task.modes.size() - fixed)), work_(work) {}

  bool run() {
    for (bool has_changed = false;; has_changed = true) {
      WorkOf<M> inner = work_;
      const auto grading =
          measure_modes(task_.problem, task_.modes, largest_modulus(task_.modes.list), inner);
      const Survey survey = grading ? survey_modes(*grading, inner) : Survey{};
      const auto cut = choose_cut(survey);
      if (!cut) return survey.is_tolerable && (!has_changed || passes_final_check(task_, work_));
      if (!solve_below(*cut, separation_at(grading->scale_at(*cut), *grading, task_.problem.tolerances)))
        return false;
    }
  }

 private:
  // The top must fall by this factor from level to level, so that they come to an end.
  static constexpr R least_descent = 2;

  struct Survey {
    R unsharp = 0;             // the largest share of a mode that another level could mend
    bool is_tolerable = true;  // all modes are as good as those near the top of a problem need to be
  };

  R share(Index j) const { return task_.modes.list[j].share; }

  // Whether errors beyond those of its own scale leave open if a mode is zero.
  bool is_in_doubt(Index j) const {
    const Mode<R> mode = task_.modes.list[j];
    return mode.noise > mode.share * task_.problem.tolerances.negligible() &&
           std::abs(mode.value()) < clear_of_noise * mode.noise * mode.condition;
  }

  Survey survey_modes(const Grading<R>& grading, WorkOf<M> work) const {
    const auto residuals = take_reals<M>(work, task_.modes.size());
    const R limit = scaled_residuals(task_.problem, task_.modes, grading, residuals, work);
    // Such a mode meets the contract for that problem, and inherits the errors of several kept modes.
    constexpr R inherited = 8;
    const R near_top =
        std::max<R>({limit, inherited * sharp_residual<R>,
                     level_ratio<R> * R(contract_ratio) * task_.problem.tolerances.relative_unit});
    Survey survey;
    for (Index j = 0; j < task_.modes.size(); ++j) {
      const bool is_near_top = share(j) * level_ratio<R> >= top_;
      survey.is_tolerable &= residuals[j] <= near_top;
      const bool is_sharp = is_near_top ? residuals[j] <= near_top : residuals[j] <= limit && !is_in_doubt(j);
      if (j < free_.size() && !is_sharp) survey.unsharp = std::max(survey.unsharp, share(j));
    }
    return survey;
  }

  // The share up to which the modes are to be solved again, or nothing if that is needless or cannot help.
  // A defective mode has no complement, and a badly conditioned one passes its errors on. So they go too.
  std::optional<R> choose_cut(const Survey& survey) const {
    constexpr R margin = 4;  // the modes just above those that failed are hardly better
    R needed = survey.unsharp,
      safe = std::max(survey.unsharp, std::min(margin * survey.unsharp, top_ / level_ratio<R>));
    for (Index j = 0; j < free_.size(); ++j) {
      const Mode<R> mode = free_.list[j];
      if (mode.is_defective()) needed = std::max(needed, share(j));
      if (mode.is_defective() || mode.condition > largest_bulk_condition(task_.problem.order()))
        safe = std::max(safe, share(j));
    }
    if (survey.unsharp == 0) return std::nullopt;
    if (safe * least_descent <= top_) return safe;
    return !survey.is_tolerable && needed * least_descent <= top_ ? std::optional(needed) : std::nullopt;
  }

  bool solve_below(R cut, Separation<R> separation) {
    Index r = 0;
    {
      WorkOf<M> inner = work_;
      for (Index j = 0; j < free_.size(); ++j) r += share(j) <= cut;
      permute_modes(free_, sorted_indices(free_.size(), inner, [&](Index j) { return share(j) > cut; }),
                    inner);
    }
    if (r == task_.modes.size()) return false;
    const auto top = solve_remainder(task_, r, fixed_, separation, work_);
    if (top) top_ = std::min(*top, top_ / least_descent);
    return top.has_value();
  }

  const Task<M, P>& task_;
  Index fixed_;
  Modes<M> free_;
  WorkOf<M> work_;
  R top_ = 1;  // the share of the last problem that was solved
};

// Takes modes that have passed the accuracy check, and measures them. False if they cannot all be made sharp,
// and they are then lost. The last `fixed` ones stay as they are.
template <class M, class P>
bool sharpen_low_end(const Task<M, P>& task, Index fixed, WorkOf<M> work) {
  if (!Descent<M, P>(task, fixed, work).run()) return false;
  polish_small_eigenvalues(task.problem, task.modes, work);
  return true;
}

}  // namespace bsda
