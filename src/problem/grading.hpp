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
  R least, low, high;  // of the scales above 0: the least, the lower octile and the largest

  // The part of the errors of H that falls on transitions of this scale.
  R share_at(R scale) const { return std::min<R>(2 * scale / high, 1); }
  R scale_at(R share) const { return share * high / 2; }

  // It guides the choice of a method, and no decision on a mode.
  R spread() const { return high / low; }
  bool is_steep() const { return spread() >= steep_spread; }

  // Whether errors of the size eps |H| leave the low end fewer than half its digits.
  bool is_too_wide() const { return spread() * std::sqrt(unit_roundoff<R>) > 0.5; }
};

// scales[j] = the sum of |m(i, j)|^2 / max(|a(i, i)|, |m(i, j)|) over column j of A and B. They stay in the
// caller's workspace. A transition with no entry at all gets the least.
template <class P, class Work>
Grading<typename P::Real> measure_grading(const P& problem, Work& work) {
  using R = typename P::Real;
  const Index n = problem.order();
  const Phase phase(work, "grading");
  // The largest entry is about 1. Squares of entries far below this would underflow.
  const R resolution = 64 * std::sqrt(std::numeric_limits<R>::min());
  const auto scales = work.template array<R>(n);
  Work inner = work;
  const auto diagonal = inner.template array<R>(n), sums = inner.template array<R>(n),
             weights = inner.template array<R>(n);
  read_diagonal(problem, diagonal);
  for (Index i = 0; i < n; ++i) {
    diagonal[i] = std::max(std::abs(diagonal[i]), resolution);
    weights[i] = 1 / std::sqrt(diagonal[i]);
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
  const R floor = std::max(resolution, problem.tolerances.least_scale);
  const Index count =
      std::copy_if(scales.begin(), scales.end(), sums.begin(), [](R s) { return s > 0; }) - sums.begin();
  std::sort(sums.begin(), sums.begin() + count);
  const auto quantile = [&](Index place) { return count > 0 ? std::max(sums[place], floor) : R(1); };
  for (R& scale : scales) scale = std::max(scale, quantile(0));
  return {scales, quantile(0), quantile(count / 8), quantile(count - 1)};
}

// Whether the diagonal sets the scale of nearly all transitions. Only then do the entries surely determine
// the small eigenvalues.
template <class P, class Work>
bool is_graded(const P& problem, Work work) {
  constexpr int dominance = 4;      // a scale may be this many times its diagonal entry
  constexpr Index exceptional = 8;  // one transition in this many may have a smaller entry
  const Index n = problem.order();
  const auto grading = measure_grading(problem, work);
  const auto diagonal = work.template array<typename P::Real>(n);
  read_diagonal(problem, diagonal);
  Index weak = 0;
  for (Index i = 0; i < n; ++i) weak += grading.scales[i] > dominance * std::abs(diagonal[i]);
  return exceptional * weak <= n;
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

// The part of the problem's errors that falls on the columns of c. Also gives `small`, the problem projected
// on them, those tolerances and a scale that takes it to about 1.
template <class Small, class P, class M>
typename M::Real inherit_tolerances(Small& small, const P& problem, M c, WorkOf<M> work) {
  using R = typename M::Real;
  const auto grading = measure_grading(problem, work);
  const auto energies = take_reals<M>(work, c.cols()), squares = take_reals<M>(work, c.cols());
  bare_energies(c, grading, energies, work);
  squared_column_norms(c, squares);
  R scale = grading.least;
  for (Index j = 0; j < c.cols(); ++j) scale = std::max(scale, energies[j] / squares[j]);
  small.scale = scale_for(scale);
  small.tolerances = problem.tolerances.scaled_by(grading.share_at(scale) * small.scale);
  small.tolerances.least_scale = scale * small.scale;
  return grading.share_at(scale);
}

}  // namespace bsda
