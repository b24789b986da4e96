// The methods for the small problem of a core, which is solved at its own scale.
#pragma once

#include "completion/weak_modes.hpp"
#include "definite/cholesky.hpp"
#include "qr/qr_solver.hpp"

namespace bsda {

// By Cholesky if the problem is definite beyond its rounding errors, and otherwise by QR. Workspace: 10 n^2.
template <class T>
bool solve_core_problem(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Workspace work) {
  const Index n = problem.order();
  bsda_report report{};
  const auto by_cholesky = [&](const Task<Matrix<T>>& task) {
    const auto least_scaled_eigenvalue = cholesky_modes(
        task.problem, modes, {.needs_definite = true, .margin = problem.tolerances.rounding}, work);
    return least_scaled_eigenvalue > 0 &&
           complete_cholesky_modes(task, n, least_scaled_eigenvalue, true, work);
  };
  const Task<Matrix<T>> task{problem, modes, nested_core_limit(n), solve_core_problem<T>, report};
  return with_positive_sign(task, by_cholesky, work) ||
         solve_by_qr(problem, modes, 0, work) == Quality::sound;
}

// The distributed solvers link it, and need not compile it again.
#define BSDA_DECLARE(T) \
  extern template bool solve_core_problem(const Problem<Matrix<T>>&, Modes<Matrix<T>>, Workspace);
BSDA_FOR_SCALARS(BSDA_DECLARE)
#undef BSDA_DECLARE

}  // namespace bsda
