// The basis of least norm for an eigenspace that holds both signs.
// Any hyperbolic rotation gives another Gamma-orthonormal basis of it, with longer vectors.
#pragma once

#include "problem/own_scale.hpp"

namespace bsda {

// Makes the columns orthonormal, and orthogonal in Gamma. `norms` gets their Gamma-norms, ascending. Divided
// by the roots of those, they are the basis of least norm. Workspace: 3 r^2 and half the size of c.
template <class M>
bool diagonalize_metric(Metric metric, M c, std::span<typename M::Real> norms, WorkOf<M> work) {
  const M gram = take<M>(work, c.cols(), c.cols());
  for (int pass = 0; pass < 2; ++pass) {  // the second removes what the first one's conditioning left
    gram_lower(gram, c);
    if (!orthonormalize_by_gram(c, gram, work)) return false;
  }
  metric.gram(gram, c);
  if (!hermitian_eigen(gram, norms, work)) return false;
  multiply_in_place(c, gram, work);
  return true;
}

// The workspace of diagonalize_metric, in columns of order r.
inline Index metric_columns(Index rows, Index r) {
  constexpr Index panels = 2 * Workspace::panel_width();
  return r + std::max(2 * r, (rows + 1) / 2) + panels;
}

// Gives real modes that are equal but for rounding one eigenvalue and the basis of least norm, with the sign
// -1 first. At 0 their twins belong to the eigenspace too. A Jordan block that rounding has split has no such
// basis, and stays as it is.
template <class P, class M>
void unmix_level(const P& problem, Modes<M> level, bool with_twins, WorkOf<M> work) {
  using R = typename M::Real;
  const Index rows = level.x.rows(), k = level.size(), r = with_twins ? 2 * k : k;
  // Across ranks, a quarter of the order fits in any workspace.
  if (M::is_local ? !has_room<M>(r, rows + metric_columns(rows, r) + rows * check_columns(r) / r, work)
                  : 4 * r > rows && r > many_probes)
    return;
  const M basis = take<M>(work, rows, r);
  const auto norms = take_reals<M>(work, r);
  const Modes<M> unmixed{basis.columns(r - k, k), work.template array<Mode<R>>(k)};
  copy(unmixed.x, level.x);
  if (with_twins) copy_twins(basis.columns(0, k), level.x);
  if (!diagonalize_metric(problem.metric(), basis, norms, work)) return;
  scale_columns(basis, [&](Index j) { return 1 / std::sqrt(std::abs(norms[j])); });

  const R value = with_twins ? 0 : std::midpoint(level.list.front().re, level.list.back().re);
  for (Index j = 0; j < k; ++j) unmixed.list[j] = {value, 0, norms[r - k + j] < 0 ? -1 : 1, P::has_twins};
  // The new vectors are shorter, which magnifies their errors. They must stay well inside the contract.
  constexpr double usable_ratio = 8;
  const auto ratios = take_reals<M>(work, k);
  if (!(residual_ratios(problem, unmixed, ratios, usable_ratio, work) < usable_ratio) ||
      !are_sharp(problem, unmixed, problem.tolerances.norm, work))
    return;
  copy(level.x, unmixed.x);
  std::copy(unmixed.list.begin(), unmixed.list.end(), level.list.begin());
}

// Does so for each level that needs it, among measured and sorted modes.
template <class P, class M>
void unmix_degenerate_modes(const P& problem, Modes<M> modes, WorkOf<M> work) {
  using R = typename M::Real;
  // Up to this condition number a vector is as short as it can be.
  const R least_norm = 1 + problem.tolerances.relative_rounding();
  // Beyond this, shortening the vectors would magnify their errors too much.
  constexpr R longest = 100;
  const auto list = modes.list;
  const auto is_plain = [&](Index j) {
    return list[j].is_real() && !list[j].is_defective() && list[j].condition < longest;
  };
  const auto reach = [&](Index j) { return list[j].noise * list[j].condition; };
  for (Index first = 0, end = 1; first < modes.size(); first = end++) {
    if (!is_plain(first)) continue;
    while (end < modes.size() && is_plain(end) && list[end].re - list[first].re <= reach(first) + reach(end))
      ++end;
    const Modes<M> level = modes.part(first, end - first);
    const auto any = [&](auto holds) { return std::any_of(level.list.begin(), level.list.end(), holds); };
    const bool with_twins = P::has_twins && list[end - 1].re <= reach(end - 1);
    if (!with_twins && !any([&](const Mode<R>& mode) { return mode.sign != list[first].sign; })) continue;
    const bool is_done = list[first].re == list[end - 1].re && (!with_twins || list[first].re == 0) &&
                         !any([&](const Mode<R>& mode) { return mode.condition > least_norm; });
    if (!is_done) unmix_level(problem, level, with_twins, work);
  }
}

// The order of the output contract, for measured modes.
template <class P, class M>
void put_in_order(const P& problem, Modes<M> modes, WorkOf<M> work) {
  sort_modes(modes, work);
  unmix_degenerate_modes(problem, modes, work);
  sort_modes(modes, work);
}

}  // namespace bsda
