// Puts the witnesses of a solved problem in its report.
#pragma once

#include "definite/sorted_form.hpp"
#include "problem/own_scale.hpp"
#include "stability/witnesses.hpp"

namespace bsda {

template <class R>
bool is_jordan_pair(const Mode<R>& mode) {
  constexpr R split_condition = 8;  // from here on, a pair may be a Jordan pair that errors have split
  return mode.is_defective() || mode.condition > split_condition;
}

// A mode that was never measured lies beyond those that vouch for it.
template <class R>
Witness witness_of(const Mode<R>& mode, const Tolerances<R>& tolerances) {
  const double condition = std::max<double>(mode.condition, 1), y = std::abs(mode.im);
  const double noise = mode.condition > 0 ? mode.noise : tolerances.relative_rounding() * std::abs(mode.re);
  if (mode.is_real() && !mode.is_defective()) return {mode.sign, mode.re, condition, noise};
  // The coupling of a Jordan pair is taken to be its scale.
  const double b = mode.is_defective() ? std::max(y, noise / tolerances.relative_rounding()) : y * condition;
  return {0, mode.re, b, unstable_noises * noise - y * (y / (b + std::sqrt((b - y) * (b + y))))};
}

inline void include_with_twin(Witnesses& witnesses, const Witness& witness) {
  witnesses.include(witness);
  witnesses.include({-witness.sign, -witness.centre, witness.slope, witness.slack});
}

// Whether Omega - mu Gamma is definite once its diagonal has gained this part of the scales.
template <class M, class R>
bool is_definite_with(const Problem<M>& problem, R /*mu*/, R part, std::span<R> scales, WorkOf<M> work) {
  const SortedForm<M> form = sorted_form(problem, work);
  return std::all_of(form.blocks.begin(), form.blocks.end(), [&](const auto& block) {
    transform(block, [&](Index i, Index j, R entry) {
      return i == j ? entry + part * scales[form.source[i] % problem.order()] : entry;
    });
    return factor_cholesky(block, Uplo::lower);
  });
}

template <class T, class R>
bool is_definite_with(GeneralProblem<T> problem, R mu, R part, std::span<R> scales, Workspace work) {
  const auto omega = work.matrix<T>(problem.order(), problem.order());
  problem.shift = mu;
  load(problem, omega);
  for (Index j = 0; j < problem.order(); ++j) omega(j, j) += part * (scales[j] + std::abs(mu));
  return factor_cholesky(omega, Uplo::lower);
}

// A Jordan pair, whole or split, looks the same whether its energy is positive or negative. If the modes
// leave Omega nearly semidefinite, factorisations show how far below 0 it reaches. Returns that depth, or 0
// if the modes account for it.
template <class P, class R, class Work>
double hidden_depth(const P& problem, std::span<Mode<R>> list, const Mode<R>& pair, R mu, Work work) {
  constexpr double clearly_unstable = 0.01;  // a relative depth that no accuracy will excuse
  constexpr double safety = 4;               // on the depth that the modes show
  constexpr int halvings = 4;                // of the interval of logarithms, which leaves about a decade
  const auto& tolerances = problem.tolerances;
  const auto grading = measure_grading(problem, work);

  double shown = tolerances.negligible() / tolerances.norm;
  for (const Mode<R>& mode : list) {
    const Witness witness = witness_of(mode, tolerances);
    const double depth = witness.sign == 0 ? unstable_noises * mode.noise - witness.slack
                                           : -Witnesses(tolerances.relative_rounding()).margin(witness, mu);
    if (depth > 0) shown = std::max(shown, depth / grading.scale_at(mode.share));
  }
  const auto passes = [&](double part) {
    return is_definite_with(problem, mu, R(part), grading.scales, work);
  };
  double fails = safety * shown, holds = 1;
  if (!(shown < clearly_unstable) || passes(fails)) return 0;
  for (int step = 0; step < halvings; ++step) {
    const double middle = std::sqrt(fails * holds);
    (passes(middle) ? holds : fails) = middle;
  }
  return fails * grading.scale_at(pair.share);
}

template <class P, class R, class Work>
void record_stability(const P& problem, std::span<Mode<R>> list, bsda_report& report, Work work) {
  const auto collect = [&](double mu) {
    Witnesses witnesses(problem.tolerances.relative_rounding(), mu);
    for (const Mode<R>& mode : list) {
      const Witness witness = witness_of(mode, problem.tolerances);
      P::has_twins ? include_with_twin(witnesses, witness) : witnesses.include(witness);
    }
    return witnesses;
  };
  Witnesses witnesses = collect(0);
  const double likely = witnesses.likely_mu();
  if (likely != 0) witnesses = collect(likely);
  const auto is_plain = [&](const Mode<R>& mode) {
    return mode.is_real() && mode.sign * (mode.re - likely) > 0;
  };
  const auto doubtful = std::find_if(
      list.begin(), list.end(), [&](const Mode<R>& mode) { return is_jordan_pair(mode) && !is_plain(mode); });
  double mu = likely;
  if (doubtful != list.end()) {
    if (!P::has_twins && (!doubtful->is_real() || doubtful->is_defective())) mu = doubtful->re;
    const double depth = hidden_depth(problem, list, *doubtful, R(mu), work);
    if (depth > 0) witnesses.include({0, mu, depth, -depth});
  }
  // Away from its centre, a pair's margin is rough. The depth changes no faster than mu does, so one at 0
  // acts as a real mode on the side of the pair.
  if (const auto pair = std::find_if(list.begin(), list.end(), is_jordan_pair<R>);
      pair != list.end() && mu != 0) {
    const double depth = hidden_depth(problem, list, *pair, R(0), work),
                 noise = pair->share * problem.tolerances.rounding;
    if (depth > 0) witnesses.include({mu > 0 ? -1 : 1, std::copysign(depth, mu), 1, noise / unstable_noises});
  }
  witnesses.store(problem.scale, report.stability);
}

}  // namespace bsda
