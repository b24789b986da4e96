// The ways to the modes of a general problem. Each ends with the accuracy check.
#pragma once

#include "drivers/local.hpp"
#include "drivers/solve.hpp"
#include "general/lift.hpp"
#include "general/special_forms.hpp"

namespace bsda {

template <class T>
struct GeneralJob : GeneralTask<T> {
  using Work = Workspace;

  bool needs_vectors;
  ShiftSearch<RealOf<T>> search;
};

template <class T>
Verdict general_by_twins(GeneralJob<T>& job, Workspace work) {
  const auto half = as_half_problem(job.problem, Symmetry::symmetric, work);
  if (!half) return std::nullopt;
  const Index n = half->order();
  const bsda_options options{};
  Job<Matrix<T>> twin_job{{*half, job.modes.head(n), local_core_limit(n), job.report},
                          options,
                          {},
                          job.needs_vectors ? Wanted{} : Wanted{{0, 0}}};
  if (find_modes(twin_job, Method::fastest, work) != BSDA_SUCCESS) return std::nullopt;
  add_twin_modes(job.modes, work);
  job.report.path = BSDA_PATH_SYMMETRIC_B;
  return BSDA_SUCCESS;
}

// A real problem of this form has twins.
template <class T>
Verdict general_by_halves(GeneralJob<T>& job, Workspace work) {
  if constexpr (is_complex<T>) {
    const auto half = as_half_problem(job.problem, Symmetry::hermitian, work);
    job.report.path = BSDA_PATH_HERMITIAN_B;
    return success_if(half && solve_by_halves<T>(job, *half, work));
  }
  return std::nullopt;
}

// Without vectors, those nearest to the shift vouch for all values.
template <class T>
bool passes_on_sample(const GeneralTask<T>& task, const ShiftedModes<T>& found, Workspace work) {
  const Index n = task.problem.order(), count = std::min(n, low_end_sample);
  const Index first = std::clamp<Index>(n - task.problem.metric().positive - count / 2, 0, n - count);
  const auto sample = task.modes.part(first, count);
  found.read(sample.x, first, work);
  return passes_check(task.problem, sample, task.report, work);
}

// A failed factorisation shows which way the shift must move.
template <Index Tries, class T>
Verdict general_by_cholesky(GeneralJob<T>& job, Workspace work) {
  const Index n = job.problem.order();
  for (Index k = 0; k < Tries && job.search.is_possible(); ++k) {
    Workspace inner = work;
    const auto shifted = job.search.next(job.problem);
    const SortedOmega<T> omega(shifted, inner);
    if (const Index row = omega.factor(inner); row < n) {
      const auto [energy, norm] = omega.failed_direction(row, inner);
      job.search.exclude(shifted.shift, energy, norm);
      continue;
    }
    job.search.stop();
    job.report.path = BSDA_PATH_DEFINITE, job.report.shift = shifted.shift / double{shifted.scale};
    const auto found = ShiftedModes<T>::find(omega, {.few_vectors = !job.needs_vectors}, inner);
    if (!found) break;
    found->read_values(job.modes.list, shifted, job.problem);
    if (!job.needs_vectors && passes_on_sample<T>(job, *found, inner)) return BSDA_SUCCESS;
    found->read(job.modes.x, 0, inner);
    return success_if(complete_modes<T>(job, n, work));
  }
  return std::nullopt;
}

template <class T>
Verdict general_by_lift(GeneralJob<T>& job, Workspace work) {
  const auto shifted = job.search.nearest(job.problem);
  job.report.path = BSDA_PATH_LIFT, job.report.shift = shifted.shift / double{shifted.scale};
  return success_if(solve_by_lift<T>(job, shifted, work));
}

template <class T>
Verdict general_by_qr(GeneralJob<T>& job, Workspace work) {
  job.report.path = BSDA_PATH_QR, job.report.shift = 0, job.report.core_order = job.problem.order();
  return solve_whole_by_qr(job.problem, job.modes, job.report, work);
}

template <class T>
bool solve_general_core(const GeneralProblem<T>& problem, Modes<Matrix<T>> modes, Workspace work) {
  bsda_report report{};
  GeneralJob<T> job{{problem, modes, general_core_limit(problem.order()), report}, true, {problem, work}};
  return general_by_cholesky<4>(job, work) || solve_by_qr(problem, modes, 0, work) == Quality::sound;
}

}  // namespace bsda
