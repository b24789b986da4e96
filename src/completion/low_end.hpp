// Gives the small eigenvalues of a graded problem their digits back.
// A method with errors of the size eps |H| loses them, but Rayleigh-Ritz with Omega itself leaves only the
// squares of those errors.
#pragma once

#include "problem/check.hpp"
#include "problem/conditioning.hpp"
#include "problem/grading.hpp"

namespace bsda {

// The lowest modes that vouch for the others.
constexpr Index low_end_sample = 16;

// An eigenvalue within this factor of the largest keeps its digits in any method.
template <class R>
constexpr R level_ratio = std::is_same_v<R, float> ? 32 : 128;

// Rayleigh-Ritz can do nothing for a mode that is not real, or is badly conditioned.
template <class R>
bool can_sharpen(const Mode<R>& mode, R condition) {
  return mode.is_real() && !mode.is_defective() && mode.re > 0 && condition < first_order_condition;
}

// gram = X^H Gamma X and energy = X^H Omega X, in their lower triangles.
template <class M>
void form_pencil(const Problem<M>& problem, M x, M energy, M gram, WorkOf<M> work) {
  const Index p = x.cols();
  twin_metric(x).gram(gram, x);
  in_panels(p, std::max<Index>(p / 4, low_end_sample), work, [&](Index first, Index width, WorkOf<M> inner) {
    const M image = take<M>(inner, x.rows(), width);
    apply_omega(problem, image, x.columns(first, width), inner);
    multiply(energy.block(first, first, p - first, width), adjoint(x.columns(first, p - first)), image);
  });
}

// The Ritz values from these sorted modes, each sign by itself. A mode that takes no part gets its own
// eigenvalue. Workspace: 4 n^2.
template <class M>
void find_ritz_values(const Problem<M>& problem, Modes<M> modes, std::span<typename M::Real> values,
                      WorkOf<M> work) {
  using R = typename M::Real;
  using T = ScalarOf<M>;
  const Index p = modes.size();
  const Phase phase(work, "low end");
  const auto conditions = take_reals<M>(work, p), found = take_reals<M>(work, p);
  const auto takes_part = work.template array<bool>(p);
  const M energy = take<M>(work, p, p), gram = take<M>(work, p, p);
  squared_column_norms(modes.x, conditions);
  for (Index j = 0; j < p; ++j) values[j] = modes.list[j].re;
  for (const int sign : {1, -1}) {
    for (Index j = 0; j < p; ++j)
      takes_part[j] = modes.list[j].sign == sign && can_sharpen(modes.list[j], conditions[j]);
    if (std::count(takes_part.begin(), takes_part.end(), true) == 0) continue;
    form_pencil(problem, modes.x, energy, gram, work);
    const auto set_others_aside = [&](M m, R diagonal) {
      transform(m, [&](Index i, Index j, T entry) {
        return i >= j && takes_part[i] && takes_part[j] ? R(sign) * entry : T(i == j ? diagonal : 0);
      });
    };
    set_others_aside(energy, 2 * modes.list.back().re);
    set_others_aside(gram, 1);
    if (!factor_cholesky(gram, Uplo::lower)) continue;
    reduce_pencil(energy, gram);
    if (!hermitian_eigen(energy, found, work, {{0, 0}}) || !(found.front() > 0)) continue;
    for (Index j = 0, next = 0; j < p; ++j) {
      if (takes_part[j]) values[j] = found[next++];
    }
  }
}

// Whether find_ritz_values has room for p modes. It always has in the workspace of xBSEV, or a distributed
// one. Beside the pencil it takes a quarter of the images, or two real matrices.
template <class M>
bool has_room_for_ritz_values(Index n, Index p, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const Index entries = 2 * p * p + std::max(n * p / 2, (is_complex<T> ? 1 : 2) * p * p);
  return !M::is_local || work.local().template holds<T>(n, entries / n + check_columns(n));
}

// The largest of these eigenvalues that may have lost digits in a spectrum that reaches up to `highest`, or
// 0.
template <class M, class R>
R largest_small_value(Modes<M> modes, R highest, WorkOf<M> work) {
  const auto conditions = take_reals<M>(work, modes.size());
  squared_column_norms(modes.x, conditions);
  R largest = 0;
  for (Index j = 0; j < modes.size(); ++j) {
    const Mode<R> mode = modes.list[j];
    if (can_sharpen(mode, conditions[j]) && mode.re * level_ratio<R> <= highest * conditions[j])
      largest = std::max(largest, mode.re);
  }
  return largest;
}

// Whether a sample from the low end agrees with its Ritz values, as far as the entries determine them.
template <class M>
bool is_low_end_sharp(const Problem<M>& problem, Modes<M> sample, typename M::Real highest, WorkOf<M> work) {
  using R = typename M::Real;
  if (largest_small_value(sample, highest, work) == 0) return true;
  const auto values = take_reals<M>(work, sample.size()), bare = take_reals<M>(work, sample.size());
  find_ritz_values(problem, sample, values, work);
  // The Ritz values' own error, from their top and from the squares of the vectors' errors.
  constexpr R roundings_of_top = 16, roundings_of_vectors = 4;
  const R floor = roundings_of_top * unit_roundoff<R> * sample.list.back().re +
                  squared_modulus(roundings_of_vectors * problem.tolerances.rounding) / highest;
  const auto agree_within = [&](auto size) {
    for (Index j = 0; j < sample.size(); ++j) {
      if (!(std::abs(values[j] - sample.list[j].re) <= low_end_tolerance<R>() * size(j) + floor))
        return false;
    }
    return true;
  };
  if (agree_within([&](Index j) { return values[j]; })) return true;
  // A mode whose energy cancels is determined relative to its diagonal's, of which this part counts.
  constexpr R part_of_bare = R(1) / 16;
  bare_energies(sample.x, measure_grading(problem, work), bare, work);
  return agree_within([&](Index j) { return std::max(values[j], bare[j] * part_of_bare); });
}

// The modes are sorted and checked, and stay so. Their vectors are not changed.
template <class M>
void sharpen_low_end(const Problem<M>& problem, Modes<M> modes, bsda_report& report, WorkOf<M> work) {
  using R = typename M::Real;
  const auto list = modes.list;
  const auto up_to = [&](R bound) {
    return std::count_if(list.begin(), list.end(), [=](const auto& mode) { return mode.re <= bound; });
  };
  const Index first = up_to(0);
  const R highest = list.back().re, lowest = highest * squared_modulus(unit_roundoff<R>);
  const Modes<M> sample = modes.part(first, std::min(modes.size() - first, low_end_sample));
  if (is_low_end_sharp(problem, sample, highest, work)) return;

  // Each level has errors relative to its own top.
  constexpr R overlap = R(1.25);  // modes just above the top keep a cluster from being cut
  const auto before = take_reals<M>(work, modes.size()), values = take_reals<M>(work, modes.size());
  std::transform(list.begin(), list.end(), before.begin(), [](const auto& mode) { return mode.re; });
  for (R top = std::max(highest / level_ratio<R>, largest_small_value(sample, highest, work));
       up_to(top) > first && top > lowest; top /= level_ratio<R>) {
    const Modes<M> level = modes.part(first, up_to(overlap * top) - first);
    if (!has_room_for_ritz_values<M>(problem.order(), level.size(), work))
      continue;  // lower ones are smaller
    find_ritz_values(problem, level, values, work);
    for (Index j = first; j < modes.size() && list[j].re <= top; ++j) list[j].re = values[j - first];
  }
  bsda_report sharpened = report;
  if (passes_check(problem, modes, sharpened, work)) {
    report = sharpened;
    sort_modes(modes, work);
  } else {
    for (Index j = 0; j < modes.size(); ++j) list[j].re = before[j];
  }
}

}  // namespace bsda
