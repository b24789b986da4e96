// The driver behind xBSEVT, for any matrix type.
#pragma once

#include "direct/transition_methods.hpp"
#include "drivers/eigenvalues.hpp"
#include "drivers/transitions.hpp"
#include "problem/output.hpp"
#include "stability/record.hpp"

namespace bsda {

// Each dipole is scaled by a power of two, and `sizes` undoes that. The further columns of u are random.
template <class M>
void load_dipoles(const TransitionRequest<M>& request, M u, std::span<double> sizes, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = RealOf<T>;
  const Index n = u.rows() / 2;
  const Matrix<T> upper = work.local().template matrix<T>(n, u.cols());
  fill_random(upper, 9);
  for (Index k = 0; k < request.d.cols; ++k) {
    R largest = std::numeric_limits<R>::min();
    for (Index i = 0; i < n; ++i)
      largest =
          std::max({largest, std::abs(std::real(request.d(i, k))), std::abs(std::imag(request.d(i, k)))});
    sizes[k] = std::ldexp(1.0, std::ilogb(largest));
    for (Index i = 0; i < n; ++i) upper(i, k) = request.d(i, k) / static_cast<R>(sizes[k]);
  }
  work.share(sizes);
  scatter(u.top(), upper);
  transform(upper, [&](Index, Index, T d) { return request.convention * conjugate(d); });
  scatter(u.bottom(), upper);
}

template <class M>
void clear_zero_mode_terms(const TransitionRequest<M>& request) {
  for (Index k = 0; k < request.d.cols; ++k) {
    for (Index l = 0; l < request.d.cols; ++l) request.p1(k, l) = request.p2(k, l) = 0;
  }
}

// With the part v of Gamma u that belongs to the zero modes, p1 = v^H Gamma v and p2 = v^H Omega v. What is
// of the size of its rounding errors becomes 0, so that a mode that the dipoles do not couple to leaves the
// static limit finite.
template <class M>
void write_zero_mode_terms(const TransitionRequest<M>& request, const TransitionJob<M>& job,
                           std::span<double> sizes, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using Wide = std::complex<double>;
  const Index n = job.problem.order(), count = request.d.cols;
  if (job.zero_scale == 0) return clear_zero_mode_terms(request);
  const auto [p1, p2] = moments_within(job.problem, job.core_part, work);
  const auto squares = work.template array<RealOf<T>>(job.u.cols());
  squared_column_norms(job.u, squares);
  constexpr double stable_changes = 4;  // a margin, since v is a difference
  for (Index k = 0; k < count; ++k) {
    for (Index l = 0; l < count; ++l) {
      const double size =
          std::sqrt(squares[k] * squares[l]) + job.amplitudes.sums({n - job.core, job.core}, k, l).size;
      const double noise = stable_changes * job.problem.tolerances.relative_rounding() * size;
      const auto unscaled = [&](Wide term, double scale) {
        return std::abs(term) <= noise * scale ? 0 : term * sizes[k];
      };
      request.p1(k, l) = ComplexOf<T>(unscaled(p1(k, l), 1) * sizes[l]);
      request.p2(k, l) =
          ComplexOf<T>(unscaled(p2(k, l), job.zero_scale) / double{job.problem.scale} * sizes[l]);
    }
  }
}

template <class M>
Outcome solve_transitions(const TransitionRequest<M>& request, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = RealOf<T>;
  const Index n = request.d.rows, dipoles = request.d.cols, count = dipoles + sum_rule_probes;
  Outcome outcome;
  if (n == 0) return clear_zero_mode_terms(request), empty_outcome();

  // 1. Check and scale the input.
  char fault = 0;
  const auto problem = scaled_problem(request.a, request.b, fault, work);
  if (!problem) return {fault == 'A' ? a_is_not_finite : b_is_not_finite};
  const auto sizes = work.template array<double>(dipoles);
  const auto list = work.template array<Mode<R>>(n);
  TransitionJob<M> job{
      *problem,
      {list, work.local().template matrix<T>(n, count), work.template array<bool>(n), request.convention},
      take<M>(work, 2 * n, count),
      take<M>(work, 2 * n, count),
      take<M>(work, 2 * n, count),
      outcome.report,
      request.core_limit,
      request.room_for_methods};
  load_dipoles(request, job.u, sizes, work);
  copy(job.core_part, job.u);
  apply_gamma(job.core_part);
  apply_omega(*problem, job.omega_u, job.core_part, work);

  // 2. Find the modes and their amplitudes.
  outcome.info = find_amplitudes(job, work);
  if (!has_result(outcome.info)) return outcome;

  // 3. Write them in order.
  const Phase phase(work, "output");
  count_kinds(list, outcome.report);
  record_stability(*problem, list, outcome.report, work);
  outcome.count = n, outcome.report.first_index = 1;
  write_zero_mode_terms(request, job, sizes, work);
  const auto order = sorted_indices(n, work, [&](Index j) { return sort_key(list[j]); });
  const auto sorted = work.template array<Mode<R>>(n);
  for (Index j = 0; j < n; ++j) {
    sorted[j] = list[order[j]];
    for (Index k = 0; k < dipoles; ++k) {
      request.left(j, k) = ComplexOf<T>(job.amplitudes.left(order[j], k) * sizes[k]);
      request.right(j, k) = ComplexOf<T>(job.amplitudes.right(order[j], k) * sizes[k]);
    }
  }
  if (!write_values(request.w, request.isgn, *problem, sorted)) outcome.info = BSDA_INACCURATE;
  const bool is_finite = all_finite(request.left) && all_finite(request.right) && all_finite(request.p1) &&
                         all_finite(request.p2);
  // A semidefinite problem has no longer chains.
  const bool is_unreliable =
      job.is_unreliable ||
      (job.may_hide_chain && Witnesses::verdict(outcome.report.stability, 0, 0) == BSDA_UNSTABLE);
  if (outcome.info == BSDA_SUCCESS)
    outcome.info = !is_finite ? BSDA_NOT_FINITE : is_unreliable ? BSDA_DEFECTIVE : 0;
  return outcome;
}

}  // namespace bsda
