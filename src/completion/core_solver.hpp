// Solves the small problem of a core, at its own scale.
#pragma once

#include "completion/weak_modes.hpp"
#include "definite/cholesky.hpp"
#include "qr/qr_solver.hpp"

namespace bsda {

template <class T>
bool solve_core_problem(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Workspace work) {
  using R = RealOf<T>;
  const Index n = problem.order();
  bsda_report report{};
  // Each core is smaller than the last, which bounds the depth and the workspace.
  const auto by_cholesky = [&](const Task<Matrix<T>>& task) {
    const R conditioning = cholesky_modes(task.problem, modes, {{}, true, problem.tolerances.rounding}, work);
    return conditioning > 0 && complete_cholesky_modes(task, n, conditioning, true, work);
  };
  return with_positive_sign(Task<Matrix<T>>{problem, modes, 3 * n / 4, report}, by_cholesky, work) ||
         solve_by_qr(problem, modes, 0, work) == Quality::sound;
}

}  // namespace bsda
