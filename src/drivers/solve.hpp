// The driver behind every entry point, for any matrix type.
#pragma once

#include "direct/find_modes.hpp"
#include "doubling/riccati.hpp"
#include "drivers/eigenvalues.hpp"
#include "drivers/few/few_modes.hpp"
#include "problem/output.hpp"
#include "stability/record.hpp"

namespace bsda {

// Keeps the limit of the doubling if that is accurate. Otherwise F comes from the eigenvectors, or is set to
// 0.
template <class M>
bool write_riccati_solution(const Problem<M>& problem, M f, Modes<M> modes, WorkOf<M> work) {
  const auto from_vectors = [&] {
    WorkOf<M> inner = work;
    const M x = take<M>(inner, modes.x.rows(), modes.size());
    write_vectors(x, modes, false, inner);
    return riccati_from_vectors(f, x, inner);
  };
  // The imaginary eigenvalues of a real problem would make F complex.
  const bool fits_type =
      is_complex<ScalarOf<M>> || std::none_of(modes.list.begin(), modes.list.end(),
                                              [](const auto& mode) { return mode.is_imaginary(); });
  if (fits_type && (solves_riccati(problem, f, work) || (from_vectors() && solves_riccati(problem, f, work))))
    return true;
  set_diagonal(f, 0);
  return false;
}

inline Wanted scaled_by(Wanted wanted, double scale) {
  for (double* bound : {&wanted.low, &wanted.high}) {  // a negative one must not underflow to 0
    *bound = *bound < 0 ? -1 : *bound * scale;
  }
  return wanted;
}

// Completes the outcome from sorted modes. Their x holds the vectors from number `first_held` on.
template <class M>
void write_modes(const Request<M>& request, const Problem<M>& problem, Modes<M> modes, Index first_held,
                 Outcome& outcome, WorkOf<M> work) {
  const Phase phase(work, "output");
  count_kinds(modes.list, outcome.report);
  record_stability(problem, modes.list, outcome.report, work);
  const Wanted wanted = scaled_by(request.wanted, problem.scale);
  const IndexRange range =
      whole_pairs(wanted.among(modes.list, [](const auto& mode) { return mode.re; }), modes.list);
  outcome.count = range.count;
  outcome.report.first_index = range.first + 1;
  if (range.count > request.capacity) {
    outcome.info = BSDA_RANGE_TOO_LARGE;
    return;
  }
  if constexpr (M::is_local) {
    const bool has_f = request.f.empty() || write_riccati_solution(problem, request.f, modes, work);
    if (!has_f && outcome.info == BSDA_SUCCESS) outcome.info = BSDA_NO_RICCATI_SOLUTION;
  }
  const auto list = modes.list.subspan(range.first, range.count);
  if (!write_values(request.w, request.sides > 0 ? request.isgn : nullptr, problem, list))
    outcome.info = BSDA_INACCURATE;
  const Index columns = request.sides * range.count;
  if (columns == 0) return;
  const M x =
      request.x_is_transposed ? take<M>(work, modes.x.rows(), columns) : request.x.columns(0, columns);
  write_vectors(x, {modes.x.columns(range.first - first_held, range.count), list},
                !request.scratch.empty() && !request.x_is_transposed, work);
  if (request.x_is_transposed) add(request.x.row_range(0, columns), transposed(x), 1, 0);
}

// Tries Davidson's method where a few low modes are wanted. On success the job holds those alone.
template <class M>
bool settles_for_few_modes(Job<M>& job, const Wanted& wanted, WorkOf<M> work) {
  if constexpr (M::is_local) {
    const Index n = job.problem.order(), end = std::min(wanted.indices.first + wanted.indices.count, n);
    const Index steps = steps_for_few_modes(n, end);
    if (const auto count =
            steps > 0 ? find_few_modes(job.problem, job.modes, end, steps, job.report, work) : std::nullopt) {
      job.modes = job.modes.head(*count), job.held = {0, *count};
      job.report.path = BSDA_PATH_DEFINITE;  // released programs know no other value for a definite problem
      return true;
    }
    job.report.products = job.report.calls = 0;
  }
  return false;
}

// Workspace: local_workspace, or distributed_workspace.
template <class M>
Outcome solve(const Request<M>& request, WorkOf<M> work) {
  using R = typename M::Real;
  const Index n = request.a.stored.rows();
  Outcome outcome;
  if (n == 0) return empty_outcome();

  // 1. Check and scale the input.
  char fault = 0;
  const auto problem = scaled_problem(request.a, request.b, fault, work);
  if (!problem) return {fault == 'A' ? a_is_not_finite : b_is_not_finite};
  const Wanted wanted = scaled_by(request.wanted, problem->scale);

  // 2. Find the modes.
  const Modes<M> modes{request.scratch.empty() ? take<M>(work, 2 * n, n) : request.scratch,
                       work.template array<Mode<R>>(n)};
  // F fails its check unless the doubling replaces it. It needs all vectors if that does not happen.
  set_diagonal(request.f, std::numeric_limits<R>::quiet_NaN());
  const bool needs_vectors = request.sides > 0 || !request.f.empty();
  Job<M> job{task_for(*problem, modes, request.core_limit, outcome.report), request.options, request.f,
             needs_vectors ? wanted : Wanted{{0, 0}}};
  if (!settles_for_few_modes(job, wanted, work)) outcome.info = find_modes(job, request.method, work);
  if (!has_result(outcome.info)) {
    set_diagonal(request.f, 0);
    return outcome;
  }

  // 3. Write the wanted ones.
  write_modes(request, *problem, job.modes, job.held.first, outcome, work);
  return outcome;
}

}  // namespace bsda
