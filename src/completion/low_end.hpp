// Gives the small eigenvalues of a graded problem their digits back. A method with errors of the size eps |H|
// loses them, but Rayleigh-Ritz with Omega itself leaves only the squares of those errors.
#pragma once

#include "problem/check.hpp"
#include "problem/grading.hpp"

namespace bsda {

constexpr int level_ratio = 32;  // an eigenvalue within this factor of the largest is not small
constexpr Index low_end_sample = 16;

// Snapping and rounding have already decided a mode that is not real, or is badly conditioned.
template <class R>
bool has_sound_quotient(const Mode<R>& mode, R condition) {
  return mode.is_real() && !mode.is_defective() && mode.re > 0 && condition < 100;
}

// gram = X^H Gamma X and energy = X^H Omega X, in their lower triangles.
template <class M>
void form_pencil(const Problem<M>& problem, M x, M energy, M gram, WorkOf<M> work) {
  const Index p = x.cols();
  gamma_gram(gram, x);
  in_panels(p, std::max<Index>(p / 4, low_end_sample), work, [&](Index first, Index width, WorkOf<M> inner) {
    const M image = take<M>(inner, x.rows(), width);
    apply_omega(problem, image, x.columns(first, width), inner);
    multiply(energy.block(first, first, p - first, width), adjoint(x.columns(first, p - first)), image);
  });
}

// Whether these few eigenvalues agree with their Rayleigh quotients as far as the entries determine them.
template <class M>
bool agree_with_quotients(const Problem<M>& problem, Modes<M> modes, WorkOf<M> work) {
  using R = typename M::Real;
  const Index p = modes.size();
  const Phase phase(work, "low end");
  const M energy = take<M>(work, p, p), gram = take<M>(work, p, p);
  const auto energies = take_reals<M>(work, p), signs = take_reals<M>(work, p),
             conditions = take_reals<M>(work, p), bare = take_reals<M>(work, p);
  form_pencil(problem, modes.x, energy, gram, work);
  read_diagonal(energy, energies);
  read_diagonal(gram, signs);
  squared_column_norms(modes.x, conditions);
  const auto holds_within = [&](auto size) {
    const R tolerance = low_end_tolerance<R>();
    for (Index j = 0; j < p; ++j) {
      const R error = std::abs(energies[j] / signs[j] - modes.list[j].re);
      if (has_sound_quotient(modes.list[j], conditions[j]) && !(error <= tolerance * size(j))) return false;
    }
    return true;
  };
  if (holds_within([&](Index j) { return modes.list[j].re; })) return true;
  bare_energies(modes.x, measure_grading(problem, work), bare, work);
  return holds_within([&](Index j) { return std::max(modes.list[j].re, bare[j] / 16); });
}

// Replaces the eigenvalues of this sign up to `top` by Ritz values from all such modes given. Workspace: 4
// n^2.
template <class M>
void take_ritz_values(const Problem<M>& problem, Modes<M> modes, int sign, typename M::Real top,
                      WorkOf<M> work) {
  using R = typename M::Real;
  using T = ScalarOf<M>;
  const Index p = modes.size();
  const auto conditions = take_reals<M>(work, p), values = take_reals<M>(work, p);
  squared_column_norms(modes.x, conditions);
  const auto takes_part = work.template array<bool>(p);
  for (Index j = 0; j < p; ++j)
    takes_part[j] = modes.list[j].sign == sign && has_sound_quotient(modes.list[j], conditions[j]);
  if (std::count(takes_part.begin(), takes_part.end(), true) == 0) return;

  // The other modes stand aside, above all that take part.
  const M energy = take<M>(work, p, p), gram = take<M>(work, p, p);
  form_pencil(problem, modes.x, energy, gram, work);
  for (const auto& [m, aside] : {std::pair(energy, 4 * top), std::pair(gram, R(1))}) {
    transform(m, [&, aside = aside](Index i, Index j, T entry) {
      return i >= j && takes_part[i] && takes_part[j] ? R(sign) * entry : T(i == j ? aside : 0);
    });
  }
  if (!factor_cholesky(gram, Uplo::lower)) return;
  reduce_pencil(energy, gram);
  if (!hermitian_eigen(energy, values, work, {{0, 0}}) || !(values.front() > 0)) return;
  for (Index j = 0, next = 0; j < p && modes.list[j].re <= top; ++j) {
    if (takes_part[j]) modes.list[j].re = values[next++];
  }
}

// The largest eigenvalue that is at most `bound` times its condition number, or 0.
template <class M, class R>
R largest_small_value(Modes<M> modes, R bound, WorkOf<M> work) {
  const auto conditions = take_reals<M>(work, modes.size());
  squared_column_norms(modes.x, conditions);
  R largest = 0;
  for (Index j = 0; j < modes.size(); ++j) {
    const Mode<R> mode = modes.list[j];
    if (has_sound_quotient(mode, conditions[j]) && mode.re <= bound * conditions[j])
      largest = std::max(largest, mode.re);
  }
  return largest;
}

// `lowest` is a sample from the low end of a spectrum that reaches up to `highest`.
template <class M>
bool is_low_end_sharp(const Problem<M>& problem, Modes<M> lowest, typename M::Real highest, WorkOf<M> work) {
  return largest_small_value(lowest, highest / level_ratio, work) == 0 ||
         agree_with_quotients(problem, lowest, work);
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
  const Modes<M> sample = modes.part(first, std::min(modes.size() - first, low_end_sample));
  if (is_low_end_sharp(problem, sample, list.back().re, work)) return;

  // Each level has errors relative to its own top. Modes just above it keep a cluster from being cut.
  const Phase phase(work, "low end");
  const auto before = work.template array<Mode<R>>(modes.size());
  std::copy(list.begin(), list.end(), before.begin());
  const R highest_small = list.back().re / level_ratio;
  for (R top = std::max(highest_small, largest_small_value(sample, highest_small, work));
       up_to(top) > first && top > problem.tolerances.norm * squared_modulus(unit_roundoff<R>);
       top /= level_ratio) {
    for (const int sign : {1, -1})
      take_ritz_values(problem, modes.part(first, up_to(R(1.25) * top) - first), sign, top, work);
  }
  bsda_report sharpened = report;
  if (passes_check(problem, modes, sharpened, work)) {
    report = sharpened;
    sort_modes(modes, work);
  } else {
    std::copy(before.begin(), before.end(), list.begin());
  }
}

}  // namespace bsda
