// The four ways to all modes of a problem. Each ends with the accuracy check.
#pragma once

#include "doubling/iteration.hpp"
#include "lift/lift.hpp"

namespace bsda {

// What the methods share.
template <class M>
struct Task {
  const Problem<M>& problem;
  Modes<M> modes;
  const bsda_options& options;
  Index core_limit;  // the most modes that the core may have
  bsda_report& report;

  bool complete(Index found, Index unresolved, WorkOf<M> work) const {
    return complete_modes(problem, modes, found, unresolved, core_limit, report, work);
  }
};

// Returns BSDA_SUCCESS, an INFO that the caller's options caused, or nothing if another method should go on.
// If F converges, it is copied to `f` unless that is empty.
template <class M>
std::optional<int> solve_by_doubling(const Task<M>& task, M f, WorkOf<M> work) {
  constexpr int max_attempts = 3;
  const Index n = task.problem.order();
  task.report.path = BSDA_PATH_DOUBLING;
  Iteration<M> iteration(task.problem, task.options, task.core_limit, task.modes.x, task.report);
  for (int attempt = 0; attempt < max_attempts; ++attempt) {
    // 1. A basis of the invariant subspace with Re w > 0, or of its converged part.
    task.report.restarts = attempt;
    const auto boost = Boost<ScalarOf<M>>::for_attempt(attempt);
    const Ending ending = iteration.run(boost, work);
    if (ending == Ending::stopped) return BSDA_STOPPED;
    if (ending == Ending::step_limit) return BSDA_NO_CONVERGENCE;
    if (ending == Ending::stagnant) break;
    if (ending == Ending::unstable) continue;
    const Modes<M> basis = task.modes.head(n - iteration.deflation().dropped);
    const bool is_graph = ending == Ending::converged && boost.is_identity();
    if (is_graph && !f.empty()) add(f, basis.x.bottom(), -1, 0);
    boost_vectors(basis.x, boost, work);

    // 2. The modes in it.
    const bool definite = is_graph && definite_modes_of_graph(task.problem, basis, work);
    const Index found = definite ? n : ritz_modes(task.problem, basis, work);
    if (found == 0 && !M::is_local) break;

    // 3. The rest, and the check.
    if (task.complete(found, iteration.deflation().unresolved, work)) return BSDA_SUCCESS;
  }
  return std::nullopt;
}

// The Cholesky methods are accurate for eigenvalues down to a fraction of the largest.
template <class R>
R trusted_floor(std::span<Mode<R>> ascending, Index n) {
  return ascending.back().re / (4 * n);
}

// The eigenvalues below that join the core.
template <class M>
bool complete_definite(const Task<M>& task, Index found, WorkOf<M> work) {
  const auto list = task.modes.list;
  const auto floor = trusted_floor(list.first(found), task.problem.order());
  return task.complete(keep_modes(task.modes.head(found), [&](Index j) { return list[j].re > floor; }), 0,
                       work);
}

// Tries the definite method, then the lift. On success, x holds the vectors of the returned range of modes
// from its first column on: all of them, or only the wanted ones if those were enough.
template <class M>
std::optional<IndexRange> solve_by_cholesky(const Task<M>& task, const Wanted& wanted, WorkOf<M> work) {
  const Index n = task.problem.order();
  const IndexRange all{0, n};
  task.report.path = BSDA_PATH_DEFINITE;
  auto range = definite_modes(task.problem, task.modes, wanted, work);
  if (range) {
    const Modes<M> part{task.modes.x.columns(0, range->count),
                        task.modes.list.subspan(range->first, range->count)};
    // A small eigenvalue may be inaccurate, and so out of place, unless its vector passes the check.
    const auto list = task.modes.list;
    const Index small = std::count_if(list.begin(), list.end(),
                                      [&](const auto& mode) { return mode.re <= trusted_floor(list, n); });
    const bool placed = small == 0 || (range->first == 0 && small <= range->count && list.front().re > 0);
    if (placed && passes_check(task.problem, part, task.report, work)) return range;
    if (range->count < n) range = definite_modes(task.problem, task.modes, {}, work);
    return range && complete_definite(task, n, work) ? std::optional(all) : std::nullopt;
  }
  // Below this the search costs more than QR on the whole problem, which ranks would have to gather.
  if (n < (M::is_local ? 128 : 64)) return std::nullopt;
  task.report.path = BSDA_PATH_LIFT;
  const Index lifted = modes_by_lift(task.problem, task.modes, work);
  return lifted > 0 && complete_definite(task, n - lifted, work) ? std::optional(all) : std::nullopt;
}

// The last resort: the whole problem is the core.
template <class M>
int solve_whole_by_qr(const Task<M>& task, WorkOf<M> work) {
  using T = ScalarOf<M>;
  constexpr int max_variants = 4;
  const Index n = task.problem.order();
  task.report.path = BSDA_PATH_QR;
  task.report.core_order = 2 * n;
  if constexpr (M::is_local) {
    Quality quality = Quality::no_result;
    for (int variant = 0; variant < max_variants; ++variant) {
      quality = solve_by_qr(task.problem, task.modes, variant, work);
      const bool accurate =
          quality != Quality::no_result && passes_check(task.problem, task.modes, task.report, work);
      if (accurate && quality == Quality::sound) return BSDA_SUCCESS;
    }
    return quality == Quality::no_result ? BSDA_NO_CONVERGENCE : BSDA_INACCURATE;
  } else {
    if (n > task.core_limit) return BSDA_CORE_TOO_LARGE;
    const M a = take<M>(work, n, n), b = take<M>(work, n, n);
    load(task.problem, a, b);
    const Problem<Matrix<T>> whole{
        {gather(a, work)}, {gather(b, work), Uplo::lower, Symmetry::symmetric}, 1, task.problem.tolerances};
    const Modes<Matrix<T>> modes{work.local().template matrix<T>(2 * n, n), task.modes.list};
    const int info = work.on_first_rank([&](Workspace local) {
      return solve_whole_by_qr<Matrix<T>>({whole, modes, task.options, n, task.report}, local);
    });
    share_modes(modes, work);
    scatter(task.modes.x, modes.x);
    return info;
  }
}

}  // namespace bsda
