// The accuracy check: residuals and Gamma-orthonormality in O(n^2), as ratios to the contract's unit 2n eps.
// A few random probes see every column. Only where they leave doubt do more follow, which for small problems
// makes the check exact.
#pragma once

#include "problem/bogoliubov.hpp"
#include "problem/general_problem.hpp"
#include "problem/vectors.hpp"

namespace bsda {

// With k probes an estimate is too low by the factor f with a chance of about f^-k.
constexpr Index few_probes = 8, many_probes = 48;

// The most workspace that the check of a few modes takes, in columns of order n: the probes and their images,
// and a panel each of A and B.
inline Index check_columns(Index n) {
  return 9 * std::min(n, many_probes) + 2 * std::min(n, Workspace::panel_width());
}

// The contract's limit on every ratio.
constexpr double contract_ratio = 30;

// The rest of that limit is a margin for the check's own rounding and sampling errors.
inline double passing_ratio(Index n) { return n <= many_probes ? 24 : 15; }

// A stable method has errors that grow like sqrt(n). Completing its modes aims at this ratio.
template <class R>
double aimed_ratio(const Tolerances<R>& tolerances) {
  constexpr double widest_aim = 4, roundings = 5;
  return std::min(widest_aim, roundings * tolerances.rounding / tolerances.unit());
}

// NaN counts as the worst of all.
template <class R>
R worse(R a, R b) {
  return a >= b ? a : b > a ? b : std::numeric_limits<R>::infinity();
}

template <class R>
R worst(std::span<R> ratios) {
  return std::accumulate(ratios.begin(), ratios.end(), R(0), worse<R>);
}

// c = a^H x for an a with few columns. A large one is formed as its adjoint: xGEMM is faster for a tall
// result.
template <class M>
void multiply_few_rows(M c, M a, M x, WorkOf<M> work) {
  constexpr Index least_aspect = 8;  // that repays the transposition
  if (x.cols() < least_aspect * a.cols()) return multiply(c, adjoint(a), x);
  const M tall = take<M>(work, c.cols(), c.rows());
  multiply(tall, adjoint(x), a);
  add(c, adjoint(tall), 1, 0);
}

// |H x - w x| / |x| for the eigenvectors of each mode, given its columns and their images under H.
template <class T>
void relative_residuals(Matrix<T> image, Modes<Matrix<T>> modes, std::span<RealOf<T>> residuals,
                        Workspace work) {
  using R = RealOf<T>;
  const auto vectors = work.matrix<ComplexOf<T>>(image.rows(), 4);
  const Vector<R> x = vectors.entries(0), z = vectors.entries(1), hx = vectors.entries(2),
                  hz = vectors.entries(3);
  for (Index j = 0; j < modes.size(); j += modes.list[j].width()) {
    const Mode<R> mode = modes.list[j];
    if (mode.is_real()) {
      R errors = 0, squares = 0;
      for (Index i = 0; i < image.rows(); ++i)
        errors += squared_modulus(image(i, j) - mode.re * modes.x(i, j)),
            squares += squared_modulus(modes.x(i, j));
      residuals[j] = worse(std::sqrt(errors / squares), R(0));
      continue;
    }
    unpack(modes.x, mode, j, x, z);
    // The twin of H c is -H c~.
    mode.is_imaginary() ? unpack(image, mode, j, hz, hx) : unpack(image, mode, j, hx, hz);
    add_multiple(hx, x, -mode.value());
    add_multiple(hz, z, -std::conj(mode.value()));
    std::fill_n(&residuals[j], mode.width(), worse(length(hx) / length(x), length(hz) / length(z)));
  }
}

// The exact ratios. Workspace: the size of the columns.
template <class P, class M>
void exact_residual_ratios(const P& problem, Modes<M> modes, std::span<typename M::Real> ratios,
                           WorkOf<M> work) {
  const M image = take<M>(work, modes.x.rows(), modes.size());
  apply_omega(problem, image, modes.x, work);
  problem.metric().apply(image);
  const auto whole_image = gather(image, work), whole_x = gather(modes.x, work);
  relative_residuals(whole_image, {whole_x, modes.list}, ratios, work.local());
  for (auto& ratio : ratios) ratio /= problem.tolerances.unit();
  work.share(ratios);
}

// The same from G^T X and G^T H X. With twins, G is applied to both halves of every vector, which keeps their
// structure.
template <class P, class M>
void probe_residuals(const P& problem, Modes<M> modes, Index k, std::span<typename M::Real> ratios,
                     WorkOf<M> work) {
  const Index n = problem.order(), count = P::has_twins ? 2 * k : k;
  if (k >= n) return exact_residual_ratios(problem, modes, ratios, work);
  const M left = take<M>(work, modes.x.rows(), 2 * count), sketch = take<M>(work, 2 * count, modes.size());
  {
    WorkOf<M> inner = work;
    const M g = take<M>(inner, n, k);
    fill_probes(g, 6, inner);
    set_diagonal(left.columns(0, count), 0);
    copy(left.block(0, 0, n, k), g);
    if constexpr (P::has_twins) copy(left.block(n, k, n, k), g);
    if constexpr (!P::has_twins) problem.metric().apply(g);
    apply_omega(problem, left.columns(count, k), P::has_twins ? left.columns(0, k) : g, inner);
  }
  if constexpr (P::has_twins) copy_twins(left.columns(3 * k, k), left.columns(2 * k, k));
  multiply_few_rows(sketch, left, modes.x, work);
  const auto local = gather(sketch, work);
  if constexpr (P::has_twins) apply_gamma(local.bottom());
  relative_residuals(local.bottom(), {local.top(), modes.list}, ratios, work.local());
  for (auto& ratio : ratios) ratio /= problem.tolerances.unit();
  work.share(ratios);
}

// For each column, the 2-norm of its errors in X^H Gamma [ X, X~ ] = [ signs, 0 ]. Each error counts relative
// to the condition numbers |x|^2 of its two columns.
template <class P, class M>
void probe_orthonormality(const P& problem, Modes<M> modes, Index probes, std::span<typename M::Real> ratios,
                          WorkOf<M> work) {
  using R = typename M::Real;
  const Index p = modes.size(), k = std::min(probes, p), count = P::has_twins ? 2 * k : k;
  const auto weights = take_reals<M>(work, p);
  squared_column_norms(modes.x, weights);
  for (Index j = 0; j < p; ++j) weights[j] = modes.list[j].is_defective() ? 0 : 1 / weights[j];

  const M g = take<M>(work, p, k), u = take<M>(work, modes.x.rows(), count), errors = take<M>(work, count, p);
  fill_probes(g, 7, work);
  transform(g, [&](Index i, Index, ScalarOf<M> value) { return weights[i] * value; });
  multiply(u.columns(0, k), modes.x, g);
  if constexpr (P::has_twins) copy_twins(u.columns(k, k), u.columns(0, k));
  problem.metric().apply(u);
  multiply_few_rows(errors, u, modes.x, work);
  transform(g, [&](Index i, Index, ScalarOf<M> value) { return R(modes.list[i].sign) * value; });
  add(errors.row_range(0, k), transposed(g), -1);
  squared_column_norms(errors, ratios);
  for (Index j = 0; j < p; ++j) {
    ratios[j] = std::sqrt(ratios[j] * p / k) * weights[j] / problem.tolerances.relative_unit;
  }
}

// Runs a probe with few vectors, and again with many unless all ratios are far below `limit`.
template <class R, class Probe>
R probe_until_sure(Index n, std::span<R> ratios, double limit, Probe probe) {
  constexpr double sampling_margin = 4;  // the most by which few probes are likely to be too low
  if (ratios.empty()) return 0;
  if (n > many_probes) {
    probe(few_probes);
    if (worst(ratios) < limit / sampling_margin) return worst(ratios);
  }
  probe(many_probes);
  return worst(ratios);
}

// Fills `ratios`, and returns the worst.
template <class P, class M>
typename M::Real residual_ratios(const P& problem, Modes<M> modes, std::span<typename M::Real> ratios,
                                 double limit, WorkOf<M> work) {
  const Phase phase(work, "accuracy check");
  return probe_until_sure(problem.order(), ratios, limit,
                          [&](Index probes) { probe_residuals(problem, modes, probes, ratios, work); });
}

template <class P, class M>
typename M::Real orthonormality_ratio(const P& problem, Modes<M> modes, double limit, WorkOf<M> work) {
  const Phase phase(work, "accuracy check");
  const auto ratios = take_reals<M>(work, modes.size());
  return probe_until_sure(problem.order(), ratios, limit,
                          [&](Index probes) { probe_orthonormality(problem, modes, probes, ratios, work); });
}

// Records the residual in the report. That estimate is a close one if it is near `aim`.
template <class P, class M>
bool has_small_residuals(const P& problem, Modes<M> modes, bsda_report& report, WorkOf<M> work,
                         double aim = contract_ratio) {
  const double limit = passing_ratio(problem.order());
  const auto ratios = take_reals<M>(work, modes.size());
  const auto ratio = residual_ratios(problem, modes, ratios, std::min(limit, aim), work);
  report.residual = ratio * problem.tolerances.relative_unit;
  return ratio < limit;
}

// Whether the modes meet the contract.
template <class P, class M>
bool passes_check(const P& problem, Modes<M> modes, bsda_report& report, WorkOf<M> work) {
  const double limit = passing_ratio(problem.order());
  return has_small_residuals(problem, modes, report, work) &&
         orthonormality_ratio(problem, modes, limit, work) < limit;
}

}  // namespace bsda
