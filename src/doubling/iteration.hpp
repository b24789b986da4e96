// The doubling iteration, from the blocks of H to a basis of the invariant subspace with Re w > 0.
#pragma once

#include <utility>

#include "completion/core.hpp"
#include "doubling/boost.hpp"
#include "doubling/deflation.hpp"
#include "doubling/remedies.hpp"
#include "doubling/shift.hpp"
#include "doubling/step.hpp"

namespace bsda {

enum class Ending {
  converged,   // the basis is [ I ; -F ]
  deflated,    // the basis is [ V ; -F V ]
  unstable,    // E or F grew too large, or a breakdown had no remedy: a transformed problem may do better
  stagnant,    // too much of the spectrum stays on the unit circle
  step_limit,  // the caller's
  stopped,     // by the callback
};

template <class M>
class Iteration {
 public:
  using R = typename M::Real;

  // x is the 2n x n matrix for the basis. It also serves as scratch.
  Iteration(const Problem<M>& problem, const bsda_options& options, Index core_limit, M x,
            bsda_report& report)
      : problem_(problem), options_(options), core_limit_(core_limit), x_(x), report_(report) {}

  const Deflation& deflation() const { return deflation_; }

  // The basis is that of the boosted problem. Workspace: 4 n^2.
  Ending run(Boost<ScalarOf<M>> boost, WorkOf<M> work) {
    const Index n = problem_.order();
    const Pencil<M> pencil{take<M>(work, n, n), take<M>(work, n, n)};
    deflation_ = {};
    if (!start(pencil, boost, work)) return Ending::unstable;

    const double tolerance = options_.tolerance > 0 ? options_.tolerance : n * unit_roundoff<R>;
    // Large entries leave errors of their own size, which must stay within the reach of refinement. Double
    // precision can afford to restart sooner, where their square would leave a third of the digits.
    constexpr double refinable_in_single = 5e4;
    const double growth_limit =
        std::max(std::sqrt(static_cast<double>(n)) / std::cbrt(unit_roundoff<R>), refinable_in_single);
    double previous_norm = frobenius_norm(pencil.e, work), growth = 0;
    remedies_ = 0, steps_ = 0, last_remedy_step_ = -1;
    bool tries_real_maps = true;  // until they fail, since F seldom shrinks again
    while (steps_ < stagnation_steps) {
      if (options_.max_steps > 0 && report_.steps >= options_.max_steps) return Ending::step_limit;
      const Step step = double_once(
          pencil, {tolerance, options_.svd_every_step != 0, remedies_ >= near_miss_remedies, tries_real_maps},
          x_, work);
      tries_real_maps = step.by_real_maps;
      report_.svds += step.distance >= 0;
      if (step.status == Step::breakdown) {
        if (!take_remedy(pencil, work)) return interruption_.value_or(Ending::unstable);
        continue;
      }
      if (!count_step(step.norm_e, step.norm_f, step.distance)) return Ending::stopped;
      if (!(std::max(step.norm_e, step.norm_f) < growth_limit)) return Ending::unstable;
      if (step.status == Step::converged) {
        set_diagonal(x_.top(), 1);
        add(x_.bottom(), pencil.f, -1, 0);
        return Ending::converged;
      }
      growth = std::max(growth, step.norm_f);
      if (steps_ >= first_deflation_step && step.norm_e > previous_norm / least_fall) {
        if (const auto found = try_deflation(pencil, steps_, growth, small_core(n), core_limit_, x_, work)) {
          deflation_ = *found;
          return Ending::deflated;
        }
      }
      previous_norm = step.norm_e;
    }
    return Ending::stagnant;
  }

 private:
  // By then every eigenvalue has converged whose real part is above about eps^(1/2) of the shift.
  static constexpr Index stagnation_steps = std::numeric_limits<R>::digits / 2 + 10;
  // After this many remedies a near miss is accepted, since it only costs digits that refinement restores.
  static constexpr int near_miss_remedies = 3;
  // As many again for a singular W. Then a restart is the better hope.
  static constexpr int max_remedies = 2 * near_miss_remedies;
  // In the first steps even an E that converges falls slowly.
  static constexpr Index first_deflation_step = 3;
  // Where E converges it soon falls by much more than this factor in a step. At a Jordan block it halves.
  static constexpr int least_fall = 3;

  // Tries the caller's shift, the estimated one, one beyond the spectrum and the safe one, in this order.
  bool start(Pencil<M> pencil, Boost<ScalarOf<M>> boost, WorkOf<M> work) {
    // Strict for the estimated shifts, since another try costs less than the digits that a poor one loses.
    constexpr R estimated_magnification = 30;
    bool loaded = false;
    const auto load_blocks = [&] {
      if (std::exchange(loaded, true)) return;
      load(problem_, pencil.e, pencil.f);
      boost_blocks(pencil.e, pencil.f, boost, work);
    };
    const auto try_shift = [&](R shift, R limit) {
      load_blocks();
      loaded = false;
      report_.shift = shift / static_cast<double>(problem_.scale);
      return cayley_transform(pencil, shift, limit, work);
    };
    const double asked = problem_.scale * (options_.shift != 0 || options_.region == BSDA_REGION_NONE
                                               ? options_.shift
                                               : optimal_shift(options_));
    // Beyond these bounds E is +-I to working precision.
    const R norm = problem_.tolerances.norm;
    const bool usable = asked > norm * unit_roundoff<R> && asked < norm / unit_roundoff<R>;
    if (usable && try_shift(static_cast<R>(asked), largest_magnification<R>())) return true;
    if (options_.shift >= 0) {
      load_blocks();
      const auto bounds = estimate_bounds(pencil.e, pencil.f, work);
      if (try_shift(estimated_shift(bounds), estimated_magnification) ||
          try_shift(2 * bounds.radius(), estimated_magnification))
        return true;
    }
    load_blocks();
    return try_shift(safe_shift(pencil.e, pencil.f, work), largest_magnification<R>());
  }

  // False if the callback asks to stop.
  bool count_step(double norm_e, double norm_f, double distance) {
    ++steps_;
    const bsda_progress progress{++report_.steps, norm_e, norm_f, distance};
    return options_.callback == nullptr || options_.callback(&progress, options_.context) == 0;
  }

  bool take_remedy(Pencil<M> pencil, WorkOf<M> work) {
    const auto allows = [&](int remedy) {
      return options_.remedy == BSDA_REMEDY_AUTO || options_.remedy == remedy;
    };
    const bool again = std::exchange(last_remedy_step_, steps_) == steps_;
    if (++remedies_ > max_remedies) return false;
    if (allows(BSDA_REMEDY_DOUBLE_CAYLEY) && !again && double_cayley(pencil, x_, work)) {
      ++report_.double_cayley;
      return true;
    }
    if (!allows(BSDA_REMEDY_THREE_RECURSION)) return false;
    if (options_.max_steps > 0 && report_.steps + 2 > options_.max_steps) {
      interruption_ = Ending::step_limit;
      return false;
    }
    ++report_.three_recursion;
    const auto after_step = [&](M p, M h) {
      if (!count_step(frobenius_norm(p, work), frobenius_norm(h, work), -1)) interruption_ = Ending::stopped;
      return !interruption_;
    };
    return three_recursion_detour(pencil, x_, after_step, work);
  }

  const Problem<M>& problem_;
  const bsda_options& options_;
  Index core_limit_;
  M x_;
  bsda_report& report_;
  Deflation deflation_;
  std::optional<Ending> interruption_;
  Index steps_ = 0, last_remedy_step_ = -1;  // within one run
  int remedies_ = 0;
};

}  // namespace bsda
