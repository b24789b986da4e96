// The core: the modes that a method has left over, as a small problem of their own.
#pragma once

#include "problem/bogoliubov.hpp"
#include "problem/grading.hpp"

namespace bsda {

// A core of this many modes counts as small.
inline Index small_core(Index n) { return std::max<Index>(10, n / 4); }

// By Cholesky if the problem is definite beyond its rounding errors, and otherwise by QR. A core's own core
// comes here again, so the definition, in core_solver.hpp, follows all that calls it. Workspace: 10 n^2.
template <class T>
bool solve_core_problem(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Workspace work);

template <class T, class Work>
void share_modes(Modes<Matrix<T>> modes, const Work& work) {
  work.share(modes.list);
  work.share(std::span(modes.x.data(), modes.x.ld() * modes.x.cols()));
}

// Turns a Bogoliubov basis of an invariant subspace into its modes. Every rank holds the small problem, and
// the first one solves it.
template <class M>
bool solve_core(const Problem<M>& problem, Modes<M> core, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const Phase phase(work, "core");
  const Modes<Matrix<T>> solved{work.local().template matrix<T>(2 * core.size(), core.size()), core.list};
  {
    WorkOf<M> inner = work;
    auto small = project_problem(problem, core.x, inner);
    small.tolerances = tolerances_within(problem, core.x, inner);
    if (!inner.on_first_rank([&](Workspace local) { return solve_core_problem(small, solved, local); }))
      return false;
    share_modes(solved, inner);
  }
  expand_from_basis(core.x, solved.x, work);
  return true;
}

}  // namespace bsda
