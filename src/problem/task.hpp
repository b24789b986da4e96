// What every method is given.
#pragma once

#include "problem/bogoliubov.hpp"
#include "problem/check.hpp"

namespace bsda {

// Solves a small problem in local memory. It is the list of methods that gives one to each method, since a
// core is solved by such methods again.
template <class P, class T>
using CoreSolver = bool (*)(const P& problem, Modes<Matrix<T>> modes, Workspace work);

// The same for a projected problem of any order, in the memory of the one that it came from.
template <class P, class M>
using RemainderSolver = bool (*)(const P& problem, Modes<M> modes, Index core_limit, WorkOf<M> work);

// The limit for the core of a core. Each is smaller than the last, which bounds the depth and the workspace.
inline Index nested_core_limit(Index n) { return 3 * n / 4; }

template <class M, class P = Problem<M>>
struct Task {
  P problem;
  Modes<M> modes;
  Index core_limit;  // the most modes that the core may have
  CoreSolver<typename P::Local, ScalarOf<M>> core_solver;
  RemainderSolver<P, M> remainder_solver;
  bsda_report& report;
};

// Whether A has more negative entries on its diagonal than positive ones.
template <class M>
bool is_mostly_negative(const Problem<M>& problem, WorkOf<M> work) {
  const auto diagonal = take_reals<M>(work, problem.order());
  read_diagonal(problem.a.stored, diagonal);
  return 2 * std::count_if(diagonal.begin(), diagonal.end(), [](auto entry) { return entry < 0; }) >
         problem.order();
}

// From modes of -H to those of H: the twins, with the opposite signs. A zero mode keeps its positive vector.
// Columns of x that hold nothing do no harm.
template <class M>
void negate_modes(Modes<M> modes, WorkOf<M> work) {
  const auto zero = [&](Index j) { return modes.list[j].value() == typename M::Real(0); };
  for (Index first = 0, count = 0; first < modes.size(); first += std::max<Index>(count, 1)) {
    for (count = 0; count < work.panel_width() && first + count < modes.size() && !zero(first + count);
         ++count) {
      modes.list[first + count].sign *= -1;
    }
    WorkOf<M> inner = work;
    copy_twins(modes.x.columns(first, count), copy_of(modes.x.columns(first, count), inner));
  }
}

// Calls method(task), or the same for -H if that is nearer to being definite.
template <class M, class Method>
bool with_positive_sign(Task<M> task, Method method, WorkOf<M> work) {
  if (!is_mostly_negative(task.problem, work)) return method(task);
  task.problem.scale = -task.problem.scale;
  if (!method(task)) return false;
  negate_modes(task.modes, work);
  return true;
}

}  // namespace bsda
