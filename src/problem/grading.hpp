// The scale of each transition.
// A molecule's matrix is graded: its rounding errors are as uneven as its entries.
#pragma once

#include "problem/problem.hpp"

namespace bsda {

// From this ratio of large to small scales on, errors of the size eps |H| cost the small ones three digits.
constexpr int steep_spread = 1000;

template <class R>
struct Grading {
  // About the diagonal of a definite A. For any problem, entry (i, j) is at most sqrt(scales[i] scales[j]).
  std::span<R> scales;
  R low, middle, high;  // of the scales above 0: the lower octile, the median and the largest

  R spread() const { return high / low; }
  bool is_steep() const { return spread() >= steep_spread; }

  // Whether errors of the size eps |H| spoil the low end even after Rayleigh-Ritz has squared them.
  bool is_too_wide() const { return spread() * std::sqrt(unit_roundoff<R>) > 0.5; }
};

// scales[j] = the sum of |m(i, j)|^2 / max(|a(i, i)|, |m(i, j)|) over column j of A and B. They stay in the
// caller's workspace. A transition with no entry at all gets the median.
template <class P, class Work>
Grading<typename P::Real> measure_grading(const P& problem, Work& work) {
  using R = typename P::Real;
  const Index n = problem.order();
  const Phase phase(work, "grading");
  const auto scales = work.template array<R>(n);
  Work inner = work;
  const auto diagonal = inner.template array<R>(n), sums = inner.template array<R>(n),
             weights = inner.template array<R>(n);
  read_diagonal(problem, diagonal);
  for (Index i = 0; i < n; ++i) {
    diagonal[i] = std::abs(diagonal[i]);
    weights[i] = diagonal[i] > 0 ? 1 / std::sqrt(diagonal[i]) : 0;
  }
  std::fill(scales.begin(), scales.end(), R(0));
  for_each_block(problem, inner, [&](Index first, auto m) {
    transform(m, [&]<class T>(Index i, Index, T entry) {
      const R square = squared_modulus(entry);
      return square <= diagonal[i] * diagonal[i] ? entry * weights[i] : T(std::sqrt(std::sqrt(square)));
    });
    squared_column_norms(m, sums);
    for (Index j = 0; j < m.cols(); ++j) scales[first + j] += sums[j];
  });
  const Index count =
      std::copy_if(scales.begin(), scales.end(), sums.begin(), [](R s) { return s > 0; }) - sums.begin();
  std::sort(sums.begin(), sums.begin() + count);
  const auto quantile = [&](Index place) { return count > 0 ? sums[place] : R(1); };
  std::replace(scales.begin(), scales.end(), R(0), quantile(count / 2));
  return {scales, quantile(count / 8), quantile(count / 2), quantile(count - 1)};
}

// energies[j] = the sum of scales |x|^2 over column j. The rounding errors of x^H Omega x are relative to
// that.
template <class M>
void bare_energies(M x, const Grading<typename M::Real>& grading, std::span<typename M::Real> energies,
                   WorkOf<M> work) {
  const auto roots = take_reals<M>(work, x.rows());
  for (Index i = 0; i < x.rows(); ++i) roots[i] = std::sqrt(grading.scales[i % std::ssize(grading.scales)]);
  in_panels(x.cols(), work.panel_width(), work, [&](Index first, Index width, WorkOf<M> inner) {
    const M panel = copy_of(x.columns(first, width), inner);
    scale_rows(panel, [&](Index i) { return roots[i]; });
    squared_column_norms(panel, energies.subspan(first, width));
  });
}

// The tolerances for the problem projected on the columns of c. They are tighter than its own where c avoids
// the large transitions. Entries far below the typical one still count as rounding errors.
template <class P, class M>
Tolerances<typename M::Real> tolerances_within(const P& problem, M c, WorkOf<M> work) {
  using R = typename M::Real;
  const auto grading = measure_grading(problem, work);
  const auto energies = take_reals<M>(work, c.cols()), squares = take_reals<M>(work, c.cols());
  bare_energies(c, grading, energies, work);
  squared_column_norms(c, squares);
  R scale = grading.middle;
  for (Index j = 0; j < c.cols(); ++j) scale = std::max(scale, energies[j] / squares[j]);
  return problem.tolerances.scaled_by(std::min<R>(2 * scale / grading.high, 1));
}

}  // namespace bsda
