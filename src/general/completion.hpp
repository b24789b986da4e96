// From most modes of a general problem to a checked decomposition. The others span the core.
#pragma once

#include "completion/final_check.hpp"
#include "completion/remainder.hpp"
#include "problem/conditioning.hpp"

namespace bsda {

template <class T>
using GeneralTask = Task<Matrix<T>, GeneralProblem<T>>;

// Turns an orthonormal basis into the Gamma-orthonormal one of least norm. Returns the number of its columns
// with the sign 1, which come first.
template <class T>
std::optional<Index> gamma_orthonormalize(Metric metric, Matrix<T> c, Workspace work) {
  const Index r = c.cols();
  const auto gram = work.matrix<T>(r, r);
  const auto values = work.array<RealOf<T>>(r);
  metric.gram(gram, c);
  scale_and_shift(gram, -1);
  constexpr RealOf<T> least_gamma_norm =
      16 * unit_roundoff<T>;  // of a unit vector, whose sign must be certain
  const auto is_usable = [](RealOf<T> value) { return std::abs(value) > least_gamma_norm; };
  if (!hermitian_eigen(gram, values, work) || !std::all_of(values.begin(), values.end(), is_usable))
    return std::nullopt;
  scale_columns(gram, [&](Index j) { return 1 / std::sqrt(std::abs(values[j])); });
  multiply(c, copy_of(c, work), gram);
  return std::count_if(values.begin(), values.end(), [](auto value) { return value < 0; });
}

// The modes from `found` on become those of the complement of the first.
template <class T>
bool solve_complement(const GeneralTask<T>& task, Index found, Workspace work) {
  const GeneralProblem<T>& problem = task.problem;
  const Modes<Matrix<T>> modes = task.modes;
  const Phase phase(work, "core");
  const Index r = modes.size() - found;
  const auto c = modes.x.columns(found, r);
  std::optional<Index> p;
  {
    Workspace inner = work;
    const auto basis = inner.matrix<T>(c.rows(), r);
    orthonormal_complement(problem.metric(), basis, modes.head(found), inner);
    p = gamma_orthonormalize(problem.metric(), basis, inner);
    if (!p) return false;
    copy(c, basis);
  }
  const Modes<Matrix<T>> solved{work.matrix<T>(r, r), modes.list.subspan(found)};
  {
    Workspace inner = work;
    const auto omega = inner.matrix<T>(r, r);
    {
      Workspace held = inner;
      const auto image = held.matrix<T>(c.rows(), r);
      apply_omega(problem, image, c, held);
      multiply(omega, adjoint(c), image);
    }
    GeneralProblem<T> small{
        {omega.block(0, 0, *p, *p)}, omega.block(0, *p, *p, r - *p), {omega.block(*p, *p, r - *p, r - *p)}};
    inherit_tolerances(small, problem, c, inner);
    if (!task.core_solver(small, solved, inner)) return false;
    unscale_values(solved.list, small.scale);
  }
  multiply(c, copy_of(c, work), solved.x);
  return true;
}

// There is no refinement here, so the aim is twice as wide as with twins. A small problem has so small a unit
// that a stable method comes near the contract's limit.
template <class T>
double general_aimed_ratio(const GeneralProblem<T>& problem) {
  return std::max(2 * aimed_ratio(problem.tolerances), 64.0 / (problem.order() + 4));
}

// A graded problem has lost its low end, which lies below all the sound modes. Those are kept.
template <class T>
bool solve_below_sound_modes(const GeneralTask<T>& task, Index sound, Workspace work) {
  const Index n = task.problem.order();
  const auto grading = measure_grading(task.problem, work);
  if (sound == 0 || !grading.is_steep()) return false;
  permute_modes(task.modes, sorted_indices(n, work, [=](Index j) { return j < sound; }), work);
  const auto separation =
      separation_at(grading.high / level_ratio<RealOf<T>>, grading, task.problem.tolerances);
  return solve_remainder(task, n - sound, 0, separation, work).has_value();
}

// The first `found` modes are given. Those that are inaccurate or badly conditioned join the core.
template <class T>
bool complete_modes(const GeneralTask<T>& task, Index found, Workspace work) {
  using R = RealOf<T>;
  const Index n = task.problem.order();
  const auto ratios = work.array<R>(found), conditions = work.array<R>(found);
  const Modes<Matrix<T>> bulk = task.modes.head(found);
  const double aim = general_aimed_ratio(task.problem);
  const R worst_ratio = residual_ratios(task.problem, bulk, ratios, close_estimate_factor * aim, work);
  task.report.residual = worst_ratio * task.problem.tolerances.relative_unit;
  task.report.core_order = 0;
  squared_column_norms(bulk.x, conditions);
  const auto is_sound = [&](Index j) {
    return ratios[j] <= aim && conditions[j] < largest_bulk_condition(n) + first_order_condition;
  };
  Index core = n;
  for (Index j = 0; j < found; ++j) core -= is_sound(j);
  const bool may_stand = found == n && worst_ratio < passing_ratio(n);
  if (core == 0 || (core > task.core_limit && may_stand)) return may_stand && make_orthonormal(task, work);
  task.report.core_order = core;
  const Index sound = keep_modes(bulk, is_sound);
  return (core > task.core_limit ? solve_below_sound_modes(task, sound, work)
                                 : solve_complement(task, sound, work)) &&
         passes_final_check(task, work);
}

}  // namespace bsda
