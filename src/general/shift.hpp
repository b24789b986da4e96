// The search for a shift m that makes Omega - m Gamma definite. Such shifts form an interval.
#pragma once

#include "problem/general_problem.hpp"

namespace bsda {

template <class R>
class ShiftSearch {
 public:
  // The diagonal of H must lie above the shift in one block, and below it in the other. This starts from the
  // interval where the fewest entries fail that, for H or for -H.
  template <class T>
  ShiftSearch(const GeneralProblem<T>& problem, Workspace work) {
    const Index n = problem.order(), p = problem.metric().positive;
    const auto levels = work.array<R>(n);
    read_diagonal(problem, levels);
    for (R& level : levels.subspan(p)) level = -level;
    const auto order = sorted_indices(n, work, [&](Index i) { return levels[i]; });
    const R beyond = 2 * problem.tolerances.norm;
    std::tuple best(n + 1, true, R(0));
    for (Index k = 0, misplaced = n - p; k <= n; ++k) {
      const R low = k > 0 ? levels[order[k - 1]] : -beyond, high = k < n ? levels[order[k]] : beyond;
      for (const R sign : {R(1), R(-1)}) {
        const std::tuple rank(sign > 0 ? misplaced : n - misplaced, !(low < 0 && high > 0), low - high);
        if (low < high && rank < best)
          best = rank, sign_ = sign, low_ = sign > 0 ? low : -high, high_ = sign > 0 ? high : -low;
      }
      if (k < n) misplaced += order[k] < p ? 1 : -1;
    }
    is_possible_ = std::get<0>(best) == 0;
    first_width_ = high_ - low_;
    least_level_ = beyond;
    for (const R level : levels)
      least_level_ = level != 0 ? std::min(least_level_, std::abs(level)) : least_level_;
  }

  bool is_possible() const { return is_possible_; }
  void stop() { is_possible_ = false; }

  // The problem to try next. The shift 0 keeps small eigenvalues their digits.
  template <class T>
  GeneralProblem<T> next(const GeneralProblem<T>& problem) const {
    return shifted(problem, low_ < 0 && high_ > 0 ? 0 : inside());
  }

  // The problem with few modes in the way. A search that ends at 0 has met a Goldstone mode.
  template <class T>
  GeneralProblem<T> nearest(const GeneralProblem<T>& problem) const {
    constexpr R closeness = 1000;  // an interval that ends so near 0, beside its scale, was closing in on 0
    const R near = std::min(first_width_, least_level_) / closeness;
    return shifted(problem, low_ < near && high_ > -near ? 0 : inside());
  }

  // At this shift a vector x had x^H (Omega - shift Gamma) x = energy <= 0, and x^H Gamma x = norm.
  void exclude(R shift, R energy, R norm) {
    const R bound = shift + std::min<R>(energy, 0) / norm;
    is_possible_ = bound > low_ && bound < high_;
    if (is_possible_) (norm > 0 ? high_ : low_) = bound;
  }

 private:
  // The middle, but in a very wide interval a point near its end towards 0.
  R inside() const {
    const R edge = std::abs(low_) < std::abs(high_) ? low_ : high_;
    const R step = std::min((high_ - low_) / 2, std::max(std::abs(edge), least_level_));
    return edge == low_ ? edge + step : edge - step;
  }

  template <class T>
  GeneralProblem<T> shifted(GeneralProblem<T> problem, R shift) const {
    problem.scale *= sign_, problem.shift = shift;
    return problem;
  }

  R sign_ = 1, low_ = 0, high_ = 0, first_width_ = 0, least_level_ = 0;
  bool is_possible_ = false;
};

}  // namespace bsda
