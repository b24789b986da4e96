// One Newton step on the subspace that the bulk's modes span.
// X += X~ Z + [ C, C~ ] Y, with C the core's basis. Errors inside the subspace are left to a rotation, or to
// a new Rayleigh-Ritz step, which clusters cannot harm.
#pragma once

#include "problem/bogoliubov.hpp"
#include "problem/conditioning.hpp"
#include "qr/resolvent.hpp"

namespace bsda {

// A correction this large comes from eigenvalues too close for first order, and is left out.
constexpr double largest_correction = 0.1;

// r = Gamma (H X - X L), where L holds the eigenvalues, in 2 x 2 blocks for conjugate pairs.
template <class M>
void gamma_residual(const Problem<M>& problem, Modes<M> bulk, M r, WorkOf<M> work) {
  copy(r, bulk.x);
  scale_columns(r, [&](Index j) { return bulk.list[j].re; });
  for (Index j = 0; j < bulk.size(); ++j) {
    if (bulk.list[j].is_paired()) add(r.column(j), bulk.x.column(bulk.list[j].partner(j)), -bulk.list[j].im);
  }
  apply_gamma(r);
  apply_omega(problem, r, bulk.x, work, -1);
}

// Solves H_core Y - Y L = -(the residual's coordinates in the core), and corrects X.
template <class M>
void correct_along_core(const Problem<M>& problem, Modes<M> bulk, M core, M r, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  const M y = take<M>(work, 2 * core.cols(), bulk.size());
  multiply(y.top(), adjoint(core), r, -1);
  products_with_twins(y.bottom(), core, r, 1);
  {
    WorkOf<M> inner = work;
    const auto small = project_problem(problem, core, inner);
    const Matrix<T> local = gather(y, inner);
    const Resolvent<R> resolvent(small, inner.local());
    const auto vectors = inner.local().template matrix<ComplexOf<T>>(local.rows(), 2);
    const Vector<R> x = vectors.entries(0), z = vectors.entries(1);
    for (Index j = 0; j < bulk.size(); j += bulk.list[j].width()) {
      const Mode<R> mode = bulk.list[j];
      unpack(local, mode, j, x, z);
      const bool finite =
          resolvent.solve(mode.value(), x) == 1 && resolvent.solve(std::conj(mode.value()), z) == 1;
      const bool use = finite && std::max(length(x), length(z)) < largest_correction;
      for (Index i = 0; i < local.rows(); ++i) {
        local(i, j) = use ? narrow<T>((x[i] + z[i]) / R(2)) : 0;
        if (mode.is_paired()) local(i, j + 1) = use ? narrow<T>((x[i] - z[i]) / ComplexOf<T>(0, 2)) : 0;
      }
    }
    scatter(y, local);
  }
  // C~ Y = Pi conj(C) Y
  multiply(bulk.x, core, y.top(), 1, 1);
  conjugate_entries(core);
  multiply(bulk.x.top(), core.bottom(), y.bottom(), 1, 1);
  multiply(bulk.x.bottom(), core.top(), y.bottom(), 1, 1);
}

// The same by itself. `core` is destroyed.
template <class M>
void refine_along_core(const Problem<M>& problem, Modes<M> bulk, M core, WorkOf<M> work) {
  const M residual = take<M>(work, core.rows(), bulk.size());
  gamma_residual(problem, bulk, residual, work);
  correct_along_core(problem, bulk, core, residual, work);
}

// Entry (i, j) of the Z with L Z + side Z L = C. On a block, L = re + im K with K = [ 0 1 ; -1 0 ]. Products
// with K from the left and from the right commute and square to -1, so the inverse is a combination of them
// that two complex divisions give. What has no inverse is left out.
template <class M, class R, class T>
T sylvester_entry(M c, std::span<Mode<R>> list, R side, Index i, Index j, T entry) {
  const R sum = list[i].re + side * list[j].re;
  if constexpr (M::is_local) {  // only that gives a bulk conjugate pairs
    if (!list[i].is_real() || !list[j].is_real()) {
      const Index k = list[i].partner(i), l = list[j].partner(j);
      const auto half_inverse = [&](R im) {
        return sum == 0 && im == 0 && (j == i || j == k) ? 0 : R(0.5) / std::complex(sum, im);
      };
      const auto u = half_inverse(list[i].im + side * list[j].im),
                 v = half_inverse(list[i].im - side * list[j].im);
      return (u + v).real() * entry + (u + v).imag() * c(k, j) - (u - v).imag() * c(i, l) +
             (u - v).real() * c(k, l);
    }
  }
  return side < 0 && i == j ? 0 : entry / sum;
}

// X -= (X S E - X~ S F) / 2, for the errors E and F in the Gamma-products with X and with X~. Small residuals
// bound those only by eps |H| over the gap. Defective modes stay out, and badly conditioned ones are only
// normalised. Workspace: 4 n^2.
template <class M>
void restore_orthonormality(Metric metric, Modes<M> modes, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  const Index p = modes.size();
  const Phase phase(work, "refinement", gemm_flops<T>(7, p));
  const auto conditions = take_reals<M>(work, p);
  squared_column_norms(modes.x, conditions);
  const auto weight = [&](Index i, Index j) {
    const bool is_safe = std::max(conditions[i], conditions[j]) < first_order_condition || i == j ||
                         i == modes.list[j].partner(j);
    return is_safe && !modes.list[j].is_defective() ? R(0.5) * modes.list[i].sign : 0;
  };
  const M errors = take<M>(work, p, p), change = take<M>(work, modes.x.rows(), p);
  metric.gram(errors, modes.x);
  mirror(errors, Symmetry::hermitian, work);
  transform(errors, [&](Index i, Index j, T product) {
    return weight(i, j) * (product - R(i == j ? modes.list[i].sign : 0));
  });
  multiply(change, modes.x, errors);
  add(modes.x, change, -1);
  if (!metric.has_twins) return;
  products_with_twins(errors, modes.x, modes.x, -1);
  transform(errors, [&](Index i, Index j, T product) { return weight(i, j) * conjugate(product); });
  multiply(change, modes.x, errors);
  add_twins(modes.x, change);
}

// X += X Z removes the errors inside the bulk's span to first order, which saves the QR algorithm. c = X^H r
// is destroyed, and so is `scratch`, which has the size of X and may hold c. Returns |Z|, or nothing, with X
// unchanged, if some eigenvalues are too close for that.
template <class M, class R = typename M::Real>
std::optional<R> rotate_within(Modes<M> bulk, M c, M z, M scratch, R noise, WorkOf<M> work) {
  using T = ScalarOf<M>;
  scale_rows(c, [&](Index i) { return R(-bulk.list[i].sign); });
  transform(z, c,
            [&](Index i, Index j, T, T entry) { return sylvester_entry(c, bulk.list, R(-1), i, j, entry); });
  const R size = frobenius_norm(z, work);
  const auto change = [&](Index j) {
    const Index k = bulk.list[j].partner(j);
    return std::complex(std::real(c(j, j) + c(k, k)), std::real(c(j, k) - c(k, j))) / R(-2);
  };
  // A pair may be a double real eigenvalue that errors have split, unless it is this many corrections apart.
  constexpr R certain_split = 100;
  for (Index j = 0; j < bulk.size(); ++j) {
    if (bulk.list[j].is_paired() &&
        !(certain_split * std::abs(change(j)) + noise < std::abs(bulk.list[j].im)))
      return std::nullopt;
  }
  if (!(size < largest_correction)) return std::nullopt;
  for (Index j = 0; j < bulk.size(); ++j) {
    const auto w = bulk.list[j].value() + change(j);
    bulk.list[j].re = w.real(), bulk.list[j].im = w.imag();
  }
  multiply(scratch, bulk.x, z);
  add(bulk.x, scratch);
  return size;
}

// The bulk has no imaginary or defective modes. `core` is destroyed. If asked, the same residual also serves
// to rotate within the bulk. True if that has worked, and the columns are modes again. Workspace: 4 n^2.
template <class M>
bool refine_subspace(const Problem<M>& problem, Modes<M> bulk, M core, bool rotate, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  const Index p = bulk.size();
  const Phase phase(work, "refinement", gemm_flops<T>(rotate ? 12 : 8, p));
  WorkOf<M> inner = work;
  const M r = take<M>(inner, bulk.x.rows(), p);
  gamma_residual(problem, bulk, r, inner);
  if (!core.empty()) correct_along_core(problem, bulk, core, r, inner);

  // Once the residual has its coordinates, its memory takes the corrections.
  const M c = take<M>(inner, bulk.x.rows(), p), along_twins = c.row_range(0, p), z = r.row_range(0, p);
  products_with_twins(along_twins, bulk.x, r, 1);
  if (rotate) multiply(c.row_range(p, p), adjoint(bulk.x), r);

  // The twins have the opposite signs, and H X~ = -X~ L.
  scale_rows(along_twins, [&](Index i) { return R(-bulk.list[i].sign); });
  transform(z, along_twins, [&](Index i, Index j, T, T entry) {
    const T value = sylvester_entry(along_twins, bulk.list, R(1), i, j, entry);
    return squared_modulus(value) < squared_modulus(largest_correction) ? conjugate(value) : T(0);
  });
  std::optional<R> turn;
  if constexpr (M::is_local) {
    if (rotate)
      turn = rotate_within(bulk, c.row_range(p, p), r.row_range(p, p), c, problem.tolerances.noise, inner);
  }
  multiply(c, bulk.x, z);
  add_twins(bulk.x, c);
  if (turn && *turn * *turn > problem.tolerances.relative_unit)
    restore_orthonormality(problem.metric(), bulk, work);
  return turn.has_value();
}

}  // namespace bsda
