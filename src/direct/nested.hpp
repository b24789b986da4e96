// The solvers for the problems that a method leaves over: a small core, and a remainder of any order.
// The methods call them, and they call the methods, so they are declared ahead.
#pragma once

#include "direct/dense_problem.hpp"
#include "problem/task.hpp"

namespace bsda {

template <class T>
bool solve_core_problem(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Workspace work);

template <class M>
bool solve_remainder_problem(const Problem<M>& problem, Modes<M> modes, Index core_limit, WorkOf<M> work);

// The distributed solvers link the local ones, and need not compile them again.
#define BSDA_DECLARE(T) \
  extern template bool solve_core_problem(const Problem<Matrix<T>>&, Modes<Matrix<T>>, Workspace);
BSDA_FOR_SCALARS(BSDA_DECLARE)
#undef BSDA_DECLARE

template <class M>
Task<M> task_for(const Problem<M>& problem, Modes<M> modes, Index core_limit, bsda_report& report) {
  return {problem, modes, core_limit, solve_core_problem<ScalarOf<M>>, solve_remainder_problem<M>, report};
}

}  // namespace bsda
