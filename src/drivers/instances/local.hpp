// Each precision is instantiated in a file of its own, so that they compile side by side.
#pragma once

#include "drivers/batch/solve_batch.hpp"
#include "drivers/local.hpp"
#include "drivers/solve.hpp"
#include "drivers/solve_general.hpp"
#include "drivers/solve_transitions.hpp"

namespace bsda {

template <class T>
Outcome solve_local(const Request<Matrix<T>>& request, Workspace work) {
  return solve(request, work);
}

template <class T>
Outcome solve_local(const TransitionRequest<Matrix<T>>& request, Workspace work) {
  return solve_transitions(request, work);
}

}  // namespace bsda

#define BSDA_INSTANTIATE_LOCAL(T)                                                                         \
  template bsda::Outcome bsda::solve_local(const Request<Matrix<T>>&, Workspace);                         \
  template bsda::Outcome bsda::solve_local(const TransitionRequest<Matrix<T>>&, Workspace);               \
  template bsda::Outcome bsda::solve_general(const GeneralRequest<T>&, Workspace);                        \
  template void bsda::solve_batch(const Batch<Request<Matrix<T>>>&, Workspace);                           \
  template void bsda::solve_batch(const Batch<GeneralRequest<T>>&, Workspace);                            \
  template int bsda::solve_dense_problem(const Problem<Matrix<T>>&, Modes<Matrix<T>>, bool, bsda_report&, \
                                         Workspace);                                                      \
  template bool bsda::solve_core_problem(const Problem<Matrix<T>>&, Modes<Matrix<T>>, Workspace);
