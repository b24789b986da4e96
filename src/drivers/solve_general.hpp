// The driver behind xBSGEV.
#pragma once

#include "direct/general_methods.hpp"
#include "drivers/eigenvalues.hpp"
#include "drivers/general.hpp"
#include "problem/output.hpp"
#include "stability/record.hpp"

namespace bsda {

// Here a mode counts as negative if its energy, the sign times the eigenvalue, is below 0 beyond its noise.
template <class R>
void count_general_kinds(std::span<Mode<R>> list, bsda_report& report) {
  count_kinds(list, report);
  report.negative_count = std::count_if(list.begin(), list.end(), [](const Mode<R>& mode) {
    return mode.is_real() && mode.sign * mode.re < -mode.noise * mode.condition;
  });
}

// Completes the outcome from sorted modes, whose vectors may lie in the caller's X already.
template <class T>
void write_general_modes(const GeneralRequest<T>& request, const GeneralProblem<T>& problem,
                         Modes<Matrix<T>> modes, Outcome& outcome, Workspace work) {
  const Phase phase(work, "output");
  const bool has_x = !request.x.empty();
  count_general_kinds(modes.list, outcome.report);
  record_stability(problem, modes.list, outcome.report, work);
  outcome.count = modes.size(), outcome.report.first_index = 1;
  if (!write_values(request.w, has_x ? request.isgn : nullptr, problem, modes.list))
    outcome.info = BSDA_INACCURATE;
  if (!has_x) return;
  finish_vectors(modes.x, modes.list, work);
  request.x_is_transposed ? add(request.x, transposed(modes.x), 1, 0) : scatter(request.x, modes.x);
}

template <class T>
Outcome solve_general(const GeneralRequest<T>& request, Workspace work) {
  using R = RealOf<T>;
  const Index n = request.b.rows() + request.b.cols();
  Outcome outcome;
  if (n == 0) return empty_outcome();

  // 1. Check and scale the input.
  char fault = 0;
  const auto problem = scaled_problem<T>({request.a, request.b, request.d}, fault, work);
  if (!problem) return {fault == 'A' ? a_is_not_finite : fault == 'B' ? b_is_not_finite : d_is_not_finite};

  // 2. Find the modes.
  const bool has_x = !request.x.empty(), in_place = has_x && !request.x_is_transposed;
  const Modes<Matrix<T>> modes{in_place ? request.x : work.matrix<T>(n, n), work.array<Mode<R>>(n)};
  outcome.info = find_general_modes(*problem, modes, has_x, outcome.report, work);
  if (!has_result(outcome.info)) return outcome;

  // 3. Write them.
  write_general_modes(request, *problem, modes, outcome, work);
  return outcome;
}

}  // namespace bsda
