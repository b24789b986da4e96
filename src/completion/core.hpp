// The core: the modes that a method has left over, as a small problem of their own.
#pragma once

#include "problem/grading.hpp"
#include "problem/task.hpp"

namespace bsda {

// A core of this many modes costs less than a refinement of the bulk.
inline Index small_core(Index n) { return std::max<Index>(10, n / 4); }

// More than the lift would take.
inline bool are_many_zero_modes(Index count, Index n) { return count > std::max<Index>(16, n / 10); }

template <class T, class Work>
void share_modes(Modes<Matrix<T>> modes, const Work& work) {
  work.share(modes.list);
  work.share(std::span(modes.x.data(), modes.x.ld() * modes.x.cols()));
}

// Turns a Bogoliubov basis of an invariant subspace into its modes. Every rank holds the small problem, and
// the first one solves it.
template <class M>
bool solve_core(const Problem<M>& problem, Modes<M> core,
                CoreSolver<typename Problem<M>::Local, ScalarOf<M>> solver, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const Phase phase(work, "core");
  const Modes<Matrix<T>> solved{work.local().template matrix<T>(2 * core.size(), core.size()), core.list};
  {
    WorkOf<M> inner = work;
    auto small = project_problem(problem, core.x, inner);
    inherit_tolerances(small, problem, core.x, inner);
    if (!inner.on_first_rank([&](Workspace local) { return solver(small, solved, local); })) return false;
    share_modes(solved, inner);
    unscale_values(core.list, small.scale);
  }
  const M coefficients = take<M>(work, solved.x.rows(), core.size());
  scatter(coefficients, solved.x);
  expand_from_basis(core.x, coefficients, work);
  return true;
}

}  // namespace bsda
