// The modes of one dense problem with twins, for any matrix type.
#pragma once

#include "direct/core_methods.hpp"
#include "direct/dense_problem.hpp"
#include "direct/method_order.hpp"
#include "direct/methods.hpp"

namespace bsda {

template <class M>
Task<M> task_for(const Problem<M>& problem, Modes<M> modes, Index core_limit, bsda_report& report) {
  return {problem, modes, core_limit, solve_core_problem<ScalarOf<M>>, report};
}

// Sorts the modes and mends their low end, unless a method has formed only some of their vectors.
template <class M>
int put_in_order(Job<M>& job, int info, WorkOf<M> work) {
  if (has_result(info) && job.held.count == job.modes.size()) {
    sort_modes(job.modes, work);
    sharpen_low_end(job.problem, job.modes, job.report, work);
  }
  return info;
}

// Returns INFO.
template <class M>
int find_modes(Job<M>& job, Method method, WorkOf<M> work) {
  const int info =
      method == Method::doubling
          ? first_answer<Job<M>>(job, work,
                                 {by_doubling_unless_too_wide, by_cholesky, by_lift, by_doubling, by_qr})
          : first_answer<Job<M>>(job, work, {by_cholesky, by_lift, by_doubling_unless_qr_is_faster, by_qr});
  return put_in_order(job, info, work);
}

template <class T>
int solve_dense_problem(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, bool needs_vectors,
                        bsda_report& report, Workspace work) {
  const bsda_options options{};
  Job<Matrix<T>> job{task_for(problem, modes, local_core_limit(problem.order()), report),
                     options,
                     {},
                     needs_vectors ? Wanted{} : Wanted{{0, 0}}};
  return find_modes(job, Method::fastest, work);
}

}  // namespace bsda
