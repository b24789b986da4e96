// Completes the result of Cholesky, which gets weak modes wrong.
// A mode is "weak" if x^H Omega x is far below what the diagonal alone would give it, as near a Goldstone
// mode. Through U^-1 such modes spoil the others.
#pragma once

#include "completion/completion.hpp"

namespace bsda {

// A weak mode has at most this part of its diagonal's energy.
constexpr double weakness = 0.005;

// From the least eigenvalue of Omega with its diagonal scaled to 1, of which there is only a rough estimate.
inline bool has_weak_modes(double least_scaled_eigenvalue) {
  constexpr double roughness = 10;
  return least_scaled_eigenvalue < roughness * weakness;
}

// H all but annihilates a vector's error along the weak modes, so that error is the residual's part there
// over -w. With an orthonormal basis G of their span, X += G G^H (H X - X W) W^-1.
template <class M>
void remove_weak_parts(const Problem<M>& problem, Modes<M> bulk, Modes<M> weak, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const Index k = weak.size();
  const M g = take<M>(work, weak.x.rows(), 2 * k), image = take<M>(work, g.rows(), 2 * k);
  const M parts = take<M>(work, 2 * k, bulk.size());
  copy(g.columns(0, k), weak.x);
  copy_twins(g.columns(k, k), weak.x);
  orthonormalize(g, 2 * k, work);
  apply_gamma(g);
  apply_omega(problem, image, g, work);
  apply_gamma(g);
  multiply(parts, adjoint(image), bulk.x);
  constexpr int least_separation = 4;  // the formula neglects the weak modes' eigenvalues beside w
  const auto floor = least_separation * weak.list.back().re;
  scale_columns(parts, [&](Index j) { return 1 / bulk.list[j].re; });
  multiply(parts, adjoint(g), bulk.x, -1, 1);
  transform(parts, [&](Index, Index j, T part) { return bulk.list[j].re > floor ? part : T(0); });
  multiply(bulk.x, g, parts, 1, 1);
}

// Completes the first `found` modes, which Cholesky gave in ascending order. A few weak ones join the core.
// If `values_are_sound`, there can be weak ones only if the factor is near to singular.
template <class M>
bool complete_cholesky_modes(const Task<M>& task, Index found, typename M::Real least_scaled_eigenvalue,
                             bool values_are_sound, WorkOf<M> work) {
  const Index n = task.problem.order();
  const bool spoils_others = has_weak_modes(least_scaled_eigenvalue);
  if (spoils_others || !values_are_sound) {
    WorkOf<M> inner = work;
    const auto bare = take_reals<M>(inner, found);
    bare_energies(task.modes.x.columns(0, found), measure_grading(task.problem, inner), bare, inner);
    const auto is_weak = [&](Index j) { return !(task.modes.list[j].re > weakness * bare[j]); };
    const auto order = sorted_indices(found, inner, is_weak);
    const Index bulk = std::partition_point(order.begin(), order.end(), std::not_fn(is_weak)) - order.begin();
    if (bulk > 0 && bulk < found && found - bulk <= small_core(n) && n - bulk <= task.core_limit) {
      permute_modes(task.modes.head(found), order, inner);
      if (spoils_others)
        remove_weak_parts(task.problem, task.modes.head(bulk), task.modes.part(bulk, found - bulk), inner);
      found = bulk;
    }
  }
  return complete_modes(task, found, 0, work);
}

}  // namespace bsda
