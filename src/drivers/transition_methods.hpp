// The ways to the amplitudes. The first two apply the factors forward to the dipoles, and never form X.
#pragma once

#include "drivers/solve.hpp"
#include "lift/updated_modes.hpp"
#include "spectra/amplitudes.hpp"

namespace bsda {

template <class M>
struct TransitionJob {
  using Work = WorkOf<M>;

  Problem<M> problem;
  Amplitudes<ScalarOf<M>> amplitudes;
  M u;          // the dipoles, and two probes for the check
  M omega_u;    // Omega Gamma u
  M core_part;  // of Gamma u: what lies in the span of the last `core` modes and their twins
  bsda_report& report;
  Index core_limit, room_for_methods;
  Index core = 0;
  bool is_unreliable = false;  // a mode that is not zero is defective, or nearly so

  // u^H v and u^H H v, on every rank.
  std::array<Matrix<ScalarOf<M>>, 2> moments(M v, WorkOf<M>& work) const {
    const M first = take<M>(work, u.cols(), v.cols()), second = take<M>(work, u.cols(), v.cols());
    multiply(first, adjoint(u), v);
    multiply(second, adjoint(omega_u), v);
    return {gather(first, work), gather(second, work)};
  }
};

// Whether these modes account for all of v and H v, or if `squared` for H^2 v and H^3 v. Large weights
// cancel, each with an error of its own size squared.
template <class M>
bool meets_sum_rules(const TransitionJob<M>& job, const Problem<M>& problem, IndexRange modes, M v,
                     bool squared, WorkOf<M> work) {
  if (squared) {
    const M image = take<M>(work, v.rows(), v.cols());
    v = copy_of(v, work);
    for (const auto& [from, to] : {std::pair(v, image), std::pair(image, v)})
      apply_omega(problem, to, from, work), apply_gamma(to);
  }
  const auto [first, second] = job.moments(v, work);
  const auto squares = take_reals<M>(work, v.cols());
  squared_column_norms(job.u, squares);
  const double sign = problem.scale / job.problem.scale, norm = problem.tolerances.norm;
  // Within the spectrum, where z is small beside |H|, the higher moments weigh several times as much.
  const double unit =
      passing_ratio(problem.order()) * problem.tolerances.relative_unit * (squared ? norm * norm / 4 : 1);
  for (Index k = 0; k < v.cols(); ++k) {
    for (Index l = k; l < v.cols(); ++l) {
      // A wrong mode shows in any pair. What a long chain leaves out may show in a single one.
      if (!squared && l != k && l != v.cols() - 1) continue;
      const auto sums = job.amplitudes.sums(modes, k, l, squared);
      const double size = std::sqrt(squares[k] * squares[l]);
      const double error = std::max(std::abs(sums.first - std::complex<double>(first(k, l))),
                                    std::abs(sums.second - sign * std::complex<double>(second(k, l))) / norm);
      if (!(error * size <= unit * squared_modulus(std::max(size, sums.size / 3)))) return false;
    }
  }
  return true;
}

// The last modes have their vectors, and core_part is set.
template <class M>
void record_core(TransitionJob<M>& job, const Problem<M>& problem, Modes<M> core, WorkOf<M> work) {
  using R = typename M::Real;
  const Index first = problem.order() - core.size();
  const auto is_zero = job.amplitudes.is_zero.subspan(first);
  {
    WorkOf<M> inner = work;
    const M products = take<M>(inner, core.size(), job.u.cols());
    multiply(products, adjoint(core.x), job.u);
    copy(job.amplitudes.g.row_range(first, core.size()), gather(products, inner));
  }
  // Zero modes take up what the first two sums leave. The next two show a Jordan chain of more than two.
  const bool has_zero_mode = mark_zero_modes(problem, core, is_zero, work);
  job.core = core.size();
  job.is_unreliable =
      !meets_sum_rules(job, problem, {first, core.size()}, job.core_part, has_zero_mode, work);
  const auto conditions = take_reals<M>(work, core.size());
  squared_column_norms(core.x, conditions);
  for (Index j = 0; j < core.size(); ++j) {
    // Near 0 the two poles of a pair cancel in exact form. Elsewhere the sum may have no correct digit.
    const bool cancels = conditions[j] * std::cbrt(unit_roundoff<R>) > 1 &&
                         std::abs(core.list[j].value()) * conditions[j] > 4 * problem.tolerances.norm;
    job.is_unreliable |= !is_zero[j] && (core.list[j].is_defective() || cancels);
  }
}

// The amplitudes of all modes but those in the span of c, which `factored` has lifted. The lowest
// eigenvectors and the sum rules check them.
template <class M, class Factored>
bool record_bulk(TransitionJob<M>& job, const Problem<M>& problem, const std::optional<Factored>& factored,
                 M c, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  const Index n = problem.order(), count = job.u.cols(), k = c.cols();
  if (!factored || !(factored->values.front() > 0)) return false;
  {
    WorkOf<M> inner = work;
    const Index size = std::min(n, low_end_sample);
    Modes<M> sample{take<M>(inner, 2 * n, size), inner.template array<Mode<R>>(size)};
    factored->read(sample.x, 0, inner);
    set_plain_modes(sample.list, factored->values.first(size));
    if (k > 0) sample = sample.head(drop_lifted_modes(twin_metric(c), sample, c, k, inner));
    if (!passes_check(problem, sample, job.report, inner) ||
        mark_zero_modes(problem, sample, job.amplitudes.is_zero, inner))
      return false;
  }

  // The columns: u without its part in the core, then Gamma c, whose products show the lifted modes.
  const M both = take<M>(work, 2 * n, count + k), v = both.columns(0, count);
  copy(v, job.u);
  apply_gamma(v);
  copy(job.core_part, v);
  project_out(v, c, work);
  add(job.core_part, v, -1);
  copy(both.columns(count, k), c);
  apply_gamma(both);
  const auto products = work.local().template matrix<T>(n, count + k);
  factored->project(products, both, work);
  apply_gamma(v);

  Index kept = 0;
  for (Index j = 0; j < n; ++j) {
    R share = 0;
    for (Index l = count; l < count + k; ++l) share += squared_modulus(products(j, l));
    // Rounding may have mixed a lifted mode into a close neighbour, whose amplitudes lack that share.
    if (!(share < R(0.5))) continue;
    add(job.amplitudes.g.row_range(kept, 1), products.block(j, 0, 1, count), 1 / std::sqrt(1 - share), 0);
    job.amplitudes.list[kept] = {factored->values[j]};
    job.amplitudes.is_zero[kept++] = false;
  }
  job.core = k;
  return kept + k == n && meets_sum_rules(job, problem, {0, kept}, v, false, work);
}

// The same from a Cholesky factorisation of the lifted problem, whose spread is given if it is known.
template <class M>
bool factor_and_record_bulk(TransitionJob<M>& job, const Problem<M>& problem, const Problem<M>& lifted, M c,
                            typename M::Real spread, WorkOf<M> work) {
  const auto factored =
      factor_modes(lifted, {.hints = {.few_vectors = true}, .needs_definite = true, .spread = spread}, work);
  return record_bulk(job, problem, factored, c, work);
}

// The same from the modes of P, if that is cheaper and keeps the low end.
template <class M>
bool update_and_record_bulk(TransitionJob<M>& job, const Problem<M>& problem, const FactoredModes<M>& raised,
                            const Directions<M>& directions, M c, WorkOf<M> work) {
  const Index worthwhile = problem.order() / (ComplexValued<M> ? 40 : 120);
  if (2 * c.cols() + directions.z.cols() > worthwhile || (raised.is_squared && !may_square(raised.spread())))
    return false;
  try {
    const auto updated = lift_by_updates(raised, directions.z, directions.signs, c, work);
    return record_bulk(job, problem, updated, c, work);
  } catch (const WorkspaceExhausted&) {  // a second factorisation has more room
    return false;
  }
}

// Calls method(problem), or the same for -H if that is nearer to being definite. Its modes are the twins.
template <class M, class Method>
Verdict with_positive_sign(TransitionJob<M>& job, Method method, WorkOf<M> work) {
  Problem<M> problem = job.problem;
  if (!is_mostly_negative(problem, work)) return success_if(method(problem));
  problem.scale = -problem.scale;
  if (!method(problem)) return std::nullopt;
  const auto list = job.amplitudes.list;
  const auto is_kept = [&](Index j) { return list[j].value() == typename M::Real(0); };
  transform(job.amplitudes.g, [&](Index j, Index, auto g) {
    return is_kept(j) ? g : job.amplitudes.convention * conjugate(g);
  });
  for (Index j = 0; j < problem.order(); ++j) list[j].sign *= is_kept(j) ? 1 : -1;
  return BSDA_SUCCESS;
}

template <class M>
Verdict amplitudes_by_cholesky(TransitionJob<M>& job, WorkOf<M> work) {
  job.report.path = BSDA_PATH_DEFINITE;
  return with_positive_sign(
      job,
      [&](const Problem<M>& problem) {
        return factor_and_record_bulk(job, problem, problem, job.u.columns(0, 0), 0, work);
      },
      work);
}

template <class M>
Verdict amplitudes_by_lift(TransitionJob<M>& job, WorkOf<M> work) {
  const Index n = job.problem.order();
  const auto grading = measure_grading(job.problem, work);
  if (!is_worth_lifting(n, grading)) return std::nullopt;
  job.report.path = BSDA_PATH_LIFT;
  const Index most = max_directions<M>(n, grading);
  const auto signs = work.template array<double>(most);
  const M x = take<M>(work, 2 * n, most + 2);
  const auto method = [&](const Problem<M>& problem) {
    auto directions = find_directions(problem, grading, x.columns(0, most), signs, work);
    WorkOf<M> inner = work;
    const auto raised = factor_raised_problem(problem, directions.z, inner);
    if (!raised) return false;
    const M far_end = x.columns(x.cols() - directions.z.cols(), directions.z.cols());
    const bool keeps_z = 2 * far_end.cols() <= most;  // beyond the modes that the search can return
    if (keeps_z) copy(far_end, std::exchange(directions.z, far_end));
    const Index k = find_unstable_modes(*raised, directions, x, inner);
    if (k == 0 || k > job.core_limit) return false;
    const Modes<M> core{x.columns(0, k), job.amplitudes.list.last(k)};
    if (!keeps_z || !update_and_record_bulk(job, problem, *raised, directions, core.x, inner)) {
      const auto spread = raised->spread();
      inner = work;
      const auto lifted = lifted_problem(problem, grading, core.x, x.columns(k, x.cols() - k), inner);
      if (!factor_and_record_bulk(job, problem, lifted, core.x, 2 * spread, inner)) return false;
    }
    const double residual = job.report.residual;
    if (!solve_core(problem, core, work) || !passes_check(problem, core, job.report, work)) return false;
    job.report.residual = std::max(job.report.residual, residual);
    job.report.core_order = 2 * k;
    record_core(job, problem, core, work);
    return true;
  };
  return with_positive_sign(job, method, work);
}

// Every method of xBSEV where the workspace holds them beside X, and otherwise QR alone.
template <class M>
Verdict amplitudes_from_eigenvectors(TransitionJob<M>& job, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const Index n = job.problem.order();
  const Modes<M> modes{take<M>(work, 2 * n, n), job.amplitudes.list};
  const bsda_options options{};
  Job<M> whole{{job.problem, modes, job.core_limit, job.report}, options, {}, {}};
  const int info = work.local().template room<T>() >= job.room_for_methods
                       ? find_modes(whole, Method::fastest, work)
                       : put_in_order(whole, first_success<Job<M>>(whole, work, {by_qr}), work);
  if (info != BSDA_SUCCESS && info != BSDA_INACCURATE) return info;
  copy(job.core_part, job.u);
  apply_gamma(job.core_part);
  record_core(job, job.problem, modes, work);
  return info;
}

}  // namespace bsda
