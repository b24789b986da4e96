// From the modes that a method found, the "bulk", to a checked decomposition. The modes that are missing or
// inaccurate span the "core", which the QR algorithm solves.
#pragma once

#include "completion/pencil.hpp"
#include "completion/refinement.hpp"
#include "problem/check.hpp"

namespace bsda {

// A core of this many modes counts as small.
inline Index small_core(Index n) { return std::max<Index>(10, n / 4); }

template <class T, class Work>
void share_modes(Modes<Matrix<T>> modes, const Work& work) {
  work.share(modes.list);
  work.share(std::span(modes.x.data(), modes.x.ld() * modes.x.cols()));
}

// Solves a local problem that every rank holds, and gives all ranks the same result.
template <class T, class Work>
bool solve_replicated(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Work work) {
  const bool sound = work.on_first_rank(
      [&](Workspace local) { return solve_by_qr(problem, modes, 0, local) == Quality::sound; });
  share_modes(modes, work);
  return sound;
}

// Fills the columns after the first `bulk`.
template <class M>
bool solve_core(const Problem<M>& problem, Modes<M> modes, Index bulk, WorkOf<M> work) {
  const Index r = modes.size() - bulk;
  const Modes<M> core = modes.part(bulk, r);
  const Phase phase(work, "core");
  if (!complement_basis(core.x, modes.head(bulk), work)) return false;
  const auto y = work.local().template matrix<ScalarOf<M>>(2 * r, r);
  {
    WorkOf<M> inner = work;
    const auto small = project_problem(problem, core.x, inner);
    if (!solve_replicated(small, {y, core.list}, inner)) return false;
  }
  expand_from_basis(core.x, y, work);
  return true;
}

// The first `found` modes are given. A method that knows how many of all n it cannot have resolved passes
// that as `unresolved`. The core may have `core_limit` modes.
template <class M>
bool complete_modes(const Problem<M>& problem, Modes<M> modes, Index found, Index unresolved,
                    Index core_limit, bsda_report& report, WorkOf<M> work) {
  using R = typename M::Real;
  constexpr int max_refinements = 3;
  constexpr double bulk_ratio = 4;  // the core inherits the bulk's errors, so they stay well below the limit
  constexpr double refinable_residual = 3e-3;
  const Index n = problem.order();
  const auto ratios = take_reals<M>(work, n), conditions = take_reals<M>(work, n);

  for (int round = 0;; ++round) {
    found = keep_modes(modes.head(found), [&](Index j) { return modes.list[j].re > 0; });
    const R worst_ratio = residual_ratios(problem, modes.head(found), ratios.first(found), bulk_ratio, work);
    const auto is_accurate = [&](Index j) { return ratios[j] <= bulk_ratio; };
    if (found == n && worst_ratio <= bulk_ratio && is_orthonormal(problem, modes, work)) {
      report.residual = worst_ratio * problem.tolerances.relative_unit;
      report.core_order = 0;
      return true;
    }

    // A few inaccurate modes join the core. Many call for refinement.
    const Index core =
        n - std::count_if(&ratios[0], &ratios[0] + found, [](R ratio) { return ratio <= bulk_ratio; });
    const Index tolerable = std::max({n - found, unresolved, std::min(small_core(n), n - found + found / 4)});
    const bool last = round == max_refinements;
    if (core > 0 && core < n && core <= core_limit && (core <= tolerable || last)) {
      found = keep_modes(modes.head(found), is_accurate);
      report.core_order = 2 * (n - found);
      if (solve_core(problem, modes, found, work) && passes_check(problem, modes, report, work)) return true;
      std::fill(ratios.begin(), ratios.end(), R(0));
    }
    if (last) return false;

    squared_column_norms(modes.x.columns(0, found), conditions);
    found = keep_modes(modes.head(found), [&](Index j) {
      return ratios[j] * problem.tolerances.relative_unit < refinable_residual && conditions[j] < 8 * n;
    });
    const M rest = modes.x.columns(found, n - found);
    if (found == 0 || n - found > core_limit) return false;
    if (!rest.empty() && !complement_basis(rest, modes.head(found), work)) return false;
    refine_subspace(problem, modes.head(found), rest, work);
    ++report.refinements;
    found = ritz_modes(problem, modes.head(found), work);
  }
}

}  // namespace bsda
