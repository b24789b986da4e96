// Records the amplitudes of the bulk, and checks them by sum rules.
#pragma once

#include "lift/lifted_problem.hpp"
#include "problem/own_scale.hpp"
#include "spectra/amplitudes.hpp"

namespace bsda {

template <class M>
struct TransitionJob {
  using Work = WorkOf<M>;

  Problem<M> problem;
  Amplitudes<ScalarOf<M>> amplitudes;
  M u;          // the dipoles, and two probes for the check
  M omega_u;    // Omega Gamma u
  M core_part;  // of Gamma u: what lies in the span of the core and its twins, and in the end of the zero
                // modes
  bsda_report& report;
  Index core_limit, room_for_methods;
  Index core = 0;
  typename M::Real zero_scale = 0;  // the largest scale of a zero mode, or 0 if there is none
  bool is_unreliable = false;       // a mode that is not zero is defective, or nearly so
  bool may_hide_chain = false;      // the zero modes may form Jordan chains of more than two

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
  constexpr double plain_weight = 3;  // relative to |u|^2: up to this the weights cancel nothing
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
      if (!(error * size <= unit * squared_modulus(std::max(size, sums.size / plain_weight)))) return false;
    }
  }
  return true;
}

// Whether modes from Cholesky are clear of 0, and at most one is doubtful.
template <class R>
bool have_sure_weights(std::span<Mode<R>> list, const Tolerances<R>& tolerances) {
  const auto is_zero = [&](const Mode<R>& mode) {
    return is_near_zero(mode, noise_of_cholesky(tolerances), tolerances);
  };
  return std::none_of(list.begin(), list.end(), is_zero) &&
         std::count_if(list.begin(), list.end(),
                       [&](const Mode<R>& mode) { return is_doubtful(mode, tolerances); }) < 2;
}

// The workspace of record_bulk with k lifted modes, in columns of order n, without its panels.
template <class M>
Index record_columns(const TransitionJob<M>& job, Index k) {
  return 3 * (job.u.cols() + k);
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
  const auto lowest = work.template array<Mode<R>>(std::min(n, low_end_sample + k));
  Index measured = std::ssize(lowest);
  {
    WorkOf<M> inner = work;
    Modes<M> sample{take<M>(inner, 2 * n, measured), lowest};
    factored->read(sample.x, 0, inner);
    set_plain_modes(sample.list, factored->values.first(measured));
    if (k > 0) sample = sample.head(measured = drop_lifted_modes(twin_metric(c), sample, c, k, inner));
    // Errors that mix many modes with the lifted ones would leave too few to be checked.
    if (2 * measured < std::ssize(lowest) - k || !passes_check(problem, sample, job.report, inner) ||
        !are_sharp(problem, sample, factored->values.back(), inner) ||
        !have_sure_weights(sample.list, problem.tolerances))
      return false;
  }

  // The columns: u without its part in the core, then Gamma c, whose products show the lifted modes.
  const M both = take<M>(work, 2 * n, count + k), v = both.columns(0, count);
  copy(v, job.u);
  apply_gamma(v);
  copy(job.core_part, v);
  project_out(v, c, work);
  add(job.core_part, v, -1);
  if (k > 0) {
    // That difference has left rounding errors on every transition, however high.
    WorkOf<M> inner = work;
    const M errors = copy_of(job.core_part, inner);
    project_out(errors, c, inner);
    add(job.core_part, errors, -1);
  }
  copy(both.columns(count, k), c);
  apply_gamma(both);
  const auto products = work.local().template matrix<T>(n, count + k);
  factored->project(products, both, work);
  apply_gamma(v);

  constexpr R lifted_share = 0.5;  // a mode that lies mostly in the span of c is a lifted one
  Index kept = 0, known = 0;
  for (Index j = 0; j < n; ++j) {
    R share = 0;
    for (Index l = count; l < count + k; ++l) share += squared_modulus(products(j, l));
    // Rounding may have mixed a lifted mode into a close neighbour, whose amplitudes lack that share.
    if (!(share < lifted_share)) continue;
    add(job.amplitudes.g.row_range(kept, 1), products.block(j, 0, 1, count), 1 / std::sqrt(1 - share), 0);
    const bool is_measured = known < measured && lowest[known].re == factored->values[j];
    job.amplitudes.list[kept] = is_measured ? lowest[known++] : Mode<R>{factored->values[j]};
    job.amplitudes.is_zero[kept++] = false;
  }
  job.core = k;
  return kept + k == n && meets_sum_rules(job, problem, {0, kept}, v, false, work);
}

}  // namespace bsda
