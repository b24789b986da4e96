// The modes of one dense problem with twins, for any matrix type.
#pragma once

#include "direct/method_order.hpp"
#include "direct/methods.hpp"

namespace bsda {

// Sorts the modes, unless a method has formed only some of their vectors.
template <class M>
int put_in_order(Job<M>& job, int info, WorkOf<M> work) {
  if (has_result(info) && job.held.count == job.modes.size()) put_in_order(job.problem, job.modes, work);
  return info;
}

// Returns INFO. The modes are then measured, if they have vectors.
template <class M>
int find_modes(Job<M>& job, Method method, WorkOf<M> work) {
  const int info =
      method == Method::doubling
          ? first_answer<Job<M>>(job, work,
                                 {by_doubling_unless_too_wide, by_cholesky, by_lift, by_null_space,
                                  by_doubling, by_qr, by_qr_anyway})
          : first_answer<Job<M>>(job, work,
                                 {by_cholesky, by_lift, by_null_space, by_doubling_unless_qr_is_faster, by_qr,
                                  by_doubling, by_qr_anyway});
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

// By Cholesky if the problem is definite beyond its rounding errors, by its null space if it is semidefinite
// within them, and otherwise by QR. Workspace: 10 n^2.
template <class T>
bool solve_core_problem(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Workspace work) {
  const Index n = problem.order();
  bsda_report report{};
  const auto clearly_definite = [&](const Task<Matrix<T>>& task) {
    const auto least_scaled_eigenvalue = cholesky_modes(
        task.problem, modes, {.needs_definite = true, .margin = problem.tolerances.rounding}, work);
    return least_scaled_eigenvalue > 0 &&
           complete_cholesky_modes(task, n, least_scaled_eigenvalue, true, work);
  };
  const auto task = task_for(problem, modes, nested_core_limit(n), report);
  const auto by_plain_qr = [&] { return solve_by_qr(problem, modes, 0, work) == Quality::sound; };
  return with_positive_sign(task, clearly_definite, work) || solve_semidefinite(task, by_plain_qr, work) ||
         by_plain_qr();
}

// By the methods of xBSEV. With less than their usual workspace they must do with a smaller core.
template <class M>
bool solve_remainder_problem(const Problem<M>& problem, Modes<M> modes, Index core_limit, WorkOf<M> work) {
  const Index n = problem.order();
  const auto limit = M::is_local ? core_limit_within<ScalarOf<M>>(n, work.local()) : core_limit;
  if (!limit) return false;
  const bsda_options options{};
  bsda_report report{};
  Job<M> job{task_for(problem, modes, *limit, report), options, {}, {}, true};
  return first_answer<Job<M>>(
             job, work, {by_cholesky, by_lift, by_null_space, by_doubling_unless_qr_is_faster, by_qr}) ==
         BSDA_SUCCESS;
}

}  // namespace bsda
