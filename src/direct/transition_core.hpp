// Records the amplitudes of modes that have their vectors, and finds the zero modes among them.
#pragma once

#include "completion/remainder_basis.hpp"
#include "direct/transition_record.hpp"

namespace bsda {

// Two weights that cancel leave no digit from here on: each is of the size of the condition number, and has
// an error of eps times its cube. Near 0 the two poles of a pair cancel in exact form, and there |w|
// condition stays near the mode's scale.
template <class R>
bool weights_cancel(const Mode<R>& mode, const Tolerances<R>& tolerances) {
  constexpr R reach_of_zero_pairs = 4;
  return is_nearly_defective(mode) &&
         std::abs(mode.value()) * mode.condition > reach_of_zero_pairs * tolerances.norm * mode.share;
}

// Leaves in v what belongs to the marked modes of the core, without errors on higher transitions. Returns the
// largest scale of those modes.
template <class M, class R = typename M::Real>
R isolate_part(const Problem<M>& problem, M v, Modes<M> core, std::span<bool> marks, WorkOf<M> work) {
  for (int pass = 0; pass < 2; ++pass) {  // the second removes the rounding errors of the first
    project_out(
        problem.metric(), v, core.x, [&](Index j) { return marks[j] ? 0 : core.list[j].sign; }, work);
  }
  const auto grading = measure_grading(problem, work);
  R scale = 0;
  for (Index j = 0; j < core.size(); ++j) {
    if (marks[j]) scale = std::max(scale, grading.scale_at(core.list[j].share));
  }
  const auto separation = separation_at(level_ratio<R> * scale, grading, problem.tolerances);
  for (int pass = 0; pass < separation.passes && separation.top < grading.high; ++pass)
    remove_high_parts(problem, v, core, separation.top, work);
  return scale;
}

// v^H Gamma v and v^H Omega v, on every rank. They stay in the caller's workspace.
template <class M>
std::array<Matrix<ScalarOf<M>>, 2> moments_within(const Problem<M>& problem, M v, WorkOf<M>& work) {
  const M first = take<M>(work, v.cols(), v.cols()), second = take<M>(work, v.cols(), v.cols());
  {
    WorkOf<M> inner = work;
    const M image = take<M>(inner, v.rows(), v.cols());
    apply_omega(problem, image, v, inner);
    products_with(first, v, v, -1);
    multiply(second, adjoint(v), image);
  }
  return {gather(first, work), gather(second, work)};
}

// Whether the weights of the marked modes meet both sum rules for their part of the dipoles.
template <class M>
bool weights_suffice(const TransitionJob<M>& job, const Problem<M>& problem, Modes<M> core,
                     std::span<bool> marks, WorkOf<M> work) {
  using Wide = std::complex<double>;
  const Index count = job.u.cols(), first = problem.order() - core.size();
  const M v = copy_of(job.core_part, work);
  const double scale = isolate_part(problem, v, core, marks, work);
  const auto [p1, p2] = moments_within(problem, v, work);
  const auto squares = take_reals<M>(work, count);
  squared_column_norms(job.u, squares);
  const double tolerance = std::sqrt(unit_roundoff<ScalarOf<M>>);  // a response keeps half its digits
  for (Index k = 0; k < count; ++k) {
    for (Index l = k; l < count; ++l) {
      Wide first_error = p1(k, l), second_error = p2(k, l);
      for (Index j = 0; j < core.size(); ++j) {
        if (!marks[j]) continue;
        const auto sums = job.amplitudes.sums({first + j, 1}, k, l);
        first_error -= sums.first, second_error -= sums.second;
      }
      const double error = std::max(std::abs(first_error), std::abs(second_error) / scale);
      if (!(error <= tolerance * std::sqrt(squares[k] * squares[l]) / problem.order())) return false;
    }
  }
  return true;
}

// A mode is zero if rounding cannot tell it from 0. So are the doubtful ones, unless their weights prove
// right.
template <class M>
bool mark_zero_modes(TransitionJob<M>& job, const Problem<M>& problem, Modes<M> core, WorkOf<M> work) {
  using R = typename M::Real;
  const auto& tolerances = problem.tolerances;
  const auto is_zero = job.amplitudes.is_zero.last(core.size()),
             may_be_zero = work.template array<bool>(core.size());
  const bool is_by_cholesky = job.report.path == BSDA_PATH_DEFINITE &&
                              std::all_of(core.list.begin(), core.list.end(), [](const Mode<R>& mode) {
                                return mode.is_real() && mode.sign > 0;
                              });
  for (Index j = 0; j < core.size(); ++j) {
    const Mode<R> mode = core.list[std::min(j, core.list[j].partner(j))];
    is_zero[j] = is_near_zero<R>(mode, is_by_cholesky ? noise_of_cholesky(tolerances) : 1, tolerances);
    may_be_zero[j] = is_zero[j] || is_doubtful(mode, tolerances);
  }
  if (!std::equal(is_zero.begin(), is_zero.end(), may_be_zero.begin()) &&
      !weights_suffice(job, problem, core, may_be_zero, work))
    std::copy(may_be_zero.begin(), may_be_zero.end(), is_zero.begin());
  return std::find(is_zero.begin(), is_zero.end(), true) != is_zero.end();
}

// The last modes have their vectors and are measured, and core_part is set.
template <class M>
void record_core(TransitionJob<M>& job, const Problem<M>& problem, Modes<M> core, WorkOf<M> work) {
  const Index first = problem.order() - core.size();
  const auto is_zero = job.amplitudes.is_zero.subspan(first);
  {
    WorkOf<M> inner = work;
    const M products = take<M>(inner, core.size(), job.u.cols());
    multiply(products, adjoint(core.x), job.u);
    copy(job.amplitudes.g.row_range(first, core.size()), gather(products, inner));
  }
  job.core = core.size();
  const bool has_zero_mode = mark_zero_modes(job, problem, core, work);
  // Zero modes take up what the first two sums leave. The next two show a Jordan chain of more than two.
  (has_zero_mode ? job.may_hide_chain : job.is_unreliable) =
      !meets_sum_rules(job, problem, {first, core.size()}, job.core_part, has_zero_mode, work);
  for (Index j = 0; j < core.size(); ++j) {
    const auto mode = core.list[j];
    job.is_unreliable |= !is_zero[j] && (mode.is_defective() || weights_cancel(mode, problem.tolerances));
  }
  if (has_zero_mode) job.zero_scale = isolate_part(problem, job.core_part, core, is_zero, work);
}

}  // namespace bsda
