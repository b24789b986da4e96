// The ways to the modes of a general problem. Each ends with the accuracy check, and with the low end.
#pragma once

#include "direct/methods.hpp"
#include "general/lift.hpp"
#include "general/special_forms.hpp"

namespace bsda {

template <class T>
struct GeneralJob : GeneralTask<T> {
  using Work = Workspace;

  bool needs_vectors;
  ShiftSearch<RealOf<T>> search;
  bool is_nested = false;   // it is a core or a remainder
  bool has_vectors = true;  // a method has formed them all
};

template <class T>
Answer general_by_twins(GeneralJob<T>& job, Workspace work) {
  const auto half = as_half_problem(job.problem, Symmetry::symmetric, work);
  if (!half) return std::nullopt;
  if (solve_dense_problem(*half, job.modes.head(half->order()), job.needs_vectors, job.report, work) !=
      BSDA_SUCCESS)
    return std::nullopt;
  add_twin_modes(job.modes, work);
  job.report.path = BSDA_PATH_SYMMETRIC_B, job.has_vectors = job.needs_vectors;
  return BSDA_SUCCESS;
}

// A real problem of this form has twins.
template <class T>
Answer general_by_halves(GeneralJob<T>& job, Workspace work) {
  if constexpr (is_complex<T>) {
    const auto half = as_half_problem(job.problem, Symmetry::hermitian, work);
    job.report.path = BSDA_PATH_HERMITIAN_B;
    return answer_if(half && solve_by_halves<T>(job, *half, work), job, work);
  }
  return std::nullopt;
}

// Without vectors, those nearest to the shift vouch for all values. A mode at the shift itself does not.
template <class T>
bool passes_on_sample(const GeneralTask<T>& task, const ShiftedModes<T>& found, RealOf<T> shift,
                      Workspace work) {
  const Index n = task.problem.order(), count = std::min(n, low_end_sample);
  const Index first = std::clamp<Index>(n - task.problem.metric().positive - count / 2, 0, n - count);
  const auto sample = task.modes.part(first, count);
  found.read(sample.x, first, work);
  return passes_check(task.problem, sample, task.report, work) &&
         are_sharp(task.problem, sample, largest_modulus(task.modes.list), work) &&
         std::all_of(sample.list.begin(), sample.list.end(), [&](const auto& mode) {
           return std::abs(mode.re - shift) > mode.noise * mode.condition;
         });
}

// A few tries of a shift cost less than the lift, and many less than QR.
constexpr Index few_shifts = 4, many_shifts = 12;

// A failed factorisation shows which way the shift must move.
template <Index Tries, class T>
Answer general_by_cholesky(GeneralJob<T>& job, Workspace work) {
  const Index n = job.problem.order();
  for (Index k = 0; k < Tries && job.search.is_possible(); ++k) {
    Workspace inner = work;
    const auto shifted = job.search.next(job.problem);
    const SortedOmega<T> omega(shifted, inner);
    if (const Index row = omega.factor(inner); row < n) {
      const auto [energy, norm] = omega.failed_direction(row, inner);
      job.search.exclude(shifted.shift, energy, norm);
      // An early pivot that is 0 but for magnified rounding errors suggests a large null space.
      const auto& tolerances = job.problem.tolerances;
      const bool is_singular =
          shifted.shift == 0 && -energy < std::sqrt(tolerances.relative_rounding()) * tolerances.norm;
      if (is_singular && are_many_zero_modes(n - row, n)) {
        if (const Answer answer = by_null_space(job, work)) return answer;
      }
      continue;
    }
    job.search.stop();
    job.report.path = BSDA_PATH_DEFINITE, job.report.shift = shifted.shift / double{shifted.scale};
    const auto found = ShiftedModes<T>::find(omega, {.few_vectors = !job.needs_vectors}, inner);
    if (!found) break;
    found->read_values(job.modes.list, shifted, job.problem);
    if (!job.needs_vectors &&
        passes_on_sample<T>(job, *found, shifted.shift * shifted.scale / job.problem.scale, inner)) {
      job.has_vectors = false;
      return BSDA_SUCCESS;
    }
    found->read(job.modes.x, 0, inner);
    return answer_if(complete_modes<T>(job, n, work), job, work);
  }
  return std::nullopt;
}

template <class T>
Answer general_by_lift(GeneralJob<T>& job, Workspace work) {
  const auto shifted = job.search.nearest(job.problem);
  job.report.path = BSDA_PATH_LIFT, job.report.shift = shifted.shift / double{shifted.scale};
  return answer_if(solve_by_lift<T>(job, shifted, work), job, work);
}

template <class T>
int run_qr(GeneralJob<T>& job, Workspace work) {
  job.report.path = BSDA_PATH_QR, job.report.shift = 0, job.report.core_order = job.problem.order();
  return solve_whole_by_qr(job.problem, job.modes, job.report, work);
}

template <class T>
bool solve_general_core(const GeneralProblem<T>& problem, Modes<Matrix<T>> modes, Workspace work);

template <class T>
bool solve_general_remainder(const GeneralProblem<T>& problem, Modes<Matrix<T>> modes, Index core_limit,
                             Workspace work);

template <class T>
GeneralJob<T> general_job(const GeneralProblem<T>& problem, Modes<Matrix<T>> modes, Index core_limit,
                          bsda_report& report, Workspace work) {
  return {{problem, modes, core_limit, solve_general_core<T>, solve_general_remainder<T>, report},
          true,
          {problem, work}};
}

// The null space comes first, since Cholesky may succeed on entries that are mere rounding errors.
template <class T>
bool solve_general_core(const GeneralProblem<T>& problem, Modes<Matrix<T>> modes, Workspace work) {
  bsda_report report{};
  auto job = general_job(problem, modes, nested_core_limit(problem.order()), report, work);
  job.is_nested = true;
  return by_null_space(job, work) || general_by_cholesky<few_shifts>(job, work) ||
         solve_by_qr(problem, modes, 0, work) == Quality::sound;
}

// With a core of half the order, the methods need 9/4 n^2 and their panels.
template <class T>
bool solve_general_remainder(const GeneralProblem<T>& problem, Modes<Matrix<T>> modes, Index /*core_limit*/,
                             Workspace work) {
  const Index n = problem.order();
  if (work.room<T>() < 9 * n * n / 4 + 960 * n + 4096) return false;
  bsda_report report{};
  auto job = general_job(problem, modes, n / 2, report, work);
  job.is_nested = true;
  return first_answer<GeneralJob<T>>(job, work,
                                     {general_by_cholesky<few_shifts>, general_by_lift, by_null_space,
                                      general_by_cholesky<many_shifts>, by_qr}) == BSDA_SUCCESS;
}

// All modes, sorted. Returns INFO.
template <class T>
int find_general_modes(const GeneralProblem<T>& problem, Modes<Matrix<T>> modes, bool needs_vectors,
                       bsda_report& report, Workspace work) {
  auto job = general_job(problem, modes, nested_core_limit(problem.order()), report, work);
  job.needs_vectors = needs_vectors;
  const int info = first_answer<GeneralJob<T>>(
      job, work,
      {general_by_twins, general_by_halves, general_by_cholesky<few_shifts>, general_by_lift, by_null_space,
       general_by_cholesky<many_shifts>, by_qr, by_qr_anyway});
  if (has_result(info)) job.has_vectors ? put_in_order(problem, modes, work) : sort_modes(modes, work);
  return info;
}

}  // namespace bsda
