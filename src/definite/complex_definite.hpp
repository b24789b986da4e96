// The definite complex problem, after Shao, da Jornada, Yang, Deslippe and Louie (2016). With the real form
// M = U^T U, the skew-symmetric W = U J U^T has the eigenvalues i w, and W z = i w z gives x = Q J U^T z /
// sqrt(w).
#pragma once

#include "problem/modes.hpp"
#include "problem/problem.hpp"

namespace bsda {

// W = [ U11 U12^T - U12 U11^T, U11 U22^T ; -U22 U11^T, 0 ] goes below the diagonal, and U stays above it.
// Workspace: 2 n^2 reals.
template <class RealMatrix>
void form_skew_matrix(RealMatrix m, WorkOf<RealMatrix> work) {
  using R = typename RealMatrix::Real;
  const Index n = m.rows() / 2;
  const Phase phase(work, "skew-symmetric matrix", products<R>(0.83, n));
  const RealMatrix u11 = m.block(0, 0, n, n), u12 = m.block(0, n, n, n), u22 = m.block(n, n, n, n);
  const RealMatrix first = take<RealMatrix>(work, n, n), second = take<RealMatrix>(work, n, n);

  add(first, transposed(u12), 1, 0);
  multiply_triangular({u11, Uplo::upper}, first);
  copy(second, first);
  add(first, transposed(second), -1);

  // Columns of U11^T start at the diagonal, so each panel needs only part of U22.
  add(second, transposed(u11), -1, 0);
  transform(second, [](Index i, Index j, R value) { return i < j ? 0 : value; });
  const Index width = std::max(work.panel_width(), n / 8 / work.panel_width() * work.panel_width());
  const RealMatrix w21 = m.block(n, 0, n, n);
  for (Index j = 0; j < n; j += width) {
    const Index k = std::min(width, n - j);
    const RealMatrix tail = second.block(j, j, n - j, k);
    multiply(w21.block(0, j, j, k), u22.block(0, j, j, n - j), tail);
    multiply_triangular({u22.block(j, j, n - j, n - j), Uplo::upper}, tail);
    copy(w21.block(j, j, n - j, k), tail);
  }

  copy_strictly_lower(u11, first);
  set_diagonal(first, 0);
  copy_strictly_lower(u22, first);
}

// x = [ t2 + i t1 ; t2 - i t1 ] / (2 sqrt(w)), from the real and imaginary parts of t = U^T z.
template <class M>
void assemble_vectors(M x, RealMatrixOf<M> re, RealMatrixOf<M> im, std::span<typename M::Real> values,
                      WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  const Index n = x.rows() / 2, count = x.cols();
  for (Index first = 0; first < count; first += work.panel_width()) {
    WorkOf<M> inner = work;
    const Index width = std::min(work.panel_width(), count - first);
    const auto part = take<RealMatrixOf<M>>(inner, n, width);
    const M t1 = take<M>(inner, n, width), t2 = take<M>(inner, n, width);
    const auto factors = take_reals<M>(inner, width);
    for (Index j = 0; j < width; ++j)
      factors[j] = values[first + j] > 0 ? R(0.5) / std::sqrt(values[first + j]) : 0;
    for (const auto& [t, row] : {std::pair(t1, Index{0}), std::pair(t2, n)}) {
      copy(part, re.block(row, first, n, width));
      transform(t, part, [&](Index, Index j, T, R value) { return T(factors[j] * value); });
      copy(part, im.block(row, first, n, width));
      transform(t, part, [&](Index, Index j, T old, R value) { return T(old.real(), factors[j] * value); });
    }
    transform(t1, t2, [](Index, Index, T a, T b) { return T(b.real() - a.imag(), b.imag() + a.real()); });
    copy(x.block(0, first, n, width), t1);
    transform(t2, t1, [](Index, Index, T b, T sum) { return b + (b - sum); });
    copy(x.block(n, first, n, width), t2);
  }
}

// `m` holds U and W. Workspace: 2 n^2.
template <class M>
std::optional<IndexRange> vectors_from_both_parts(RealMatrixOf<M> m, M x, std::span<typename M::Real> values,
                                                  const Wanted& wanted, WorkOf<M> work) {
  const auto vectors = skew_eigen(m, values, x, work, wanted);
  if (!vectors) return std::nullopt;
  const auto [first, count] = vectors->range;
  const Phase phase(work, "eigenvectors of H", 2.0 * m.rows() * m.rows() * count);
  const auto t = vectors->z;
  if constexpr (M::is_local) {
    multiply_triangular({m, Uplo::upper, Op::transpose}, t);
  } else {  // the PBLAS are much slower with a transposed operand
    fill_other_triangle(Triangle<RealMatrixOf<M>>{m, Uplo::upper});
    multiply_triangular({m, Uplo::lower}, t);
  }
  assemble_vectors(x.columns(0, count), t.columns(0, count), t.columns(count, count), values.subspan(first),
                   work);
  return vectors->range;
}

// The same with only Re z transformed back. W z = i w z says that J U^T z = i w U^-1 z, so Im t = -w J U^-1
// Re z. Rounding errors then grow with the condition number of M, not with its root. Workspace: 2 n^2.
template <class M>
std::optional<IndexRange> vectors_from_real_parts(RealMatrixOf<M> m, M x, std::span<typename M::Real> values,
                                                  const Wanted& wanted, WorkOf<M> work) {
  using R = typename M::Real;
  const auto vectors = skew_eigen_real_parts(m, values, x, work, wanted);
  if (!vectors) return std::nullopt;
  const IndexRange range = vectors->range;
  const Phase phase(work, "eigenvectors of H", 2.0 * m.rows() * m.rows() * range.count);
  const auto w = values.subspan(range.first);
  const auto u = vectors->z, re = copy_of(u, work), im = take<RealMatrixOf<M>>(work, m.rows(), range.count);
  multiply_triangular({m, Uplo::upper, Op::transpose}, re);
  solve_triangular({m, Uplo::upper}, u);
  transform(im.top(), u.bottom(), [&](Index, Index j, R, R value) { return -w[j] * value; });
  transform(im.bottom(), u.top(), [&](Index, Index j, R, R value) { return w[j] * value; });
  assemble_vectors(x.columns(0, range.count), re, im, w, work);
  return range;
}

// All eigenvalues, and the wanted vectors from the first column of x on. Nothing if Omega is not positive
// definite. Workspace: 4 n^2.
template <ComplexValued M>
std::optional<IndexRange> definite_modes(const Problem<M>& problem, Modes<M> modes, const Wanted& wanted,
                                         WorkOf<M> work) {
  using R = typename M::Real;
  const Index n = problem.order();
  const auto values = take_reals<M>(work, n);
  const auto m = take<RealMatrixOf<M>>(work, 2 * n, 2 * n);
  {
    const Phase phase(work, "real form and Cholesky", products<R>(1.0 / 6, 2 * n));
    load_real_form(problem, m, work);
    if (!factor_cholesky(m, Uplo::upper)) return std::nullopt;
  }
  form_skew_matrix(m, work);
  const auto range = [&] {
    if constexpr (M::is_local) {
      const bool well_conditioned = least_eigenvalue(m, Uplo::upper, work) * n > 4 * problem.tolerances.norm;
      if (well_conditioned) return vectors_from_real_parts(m, modes.x, values, wanted, work);
    }
    return vectors_from_both_parts(m, modes.x, values, wanted, work);
  }();
  if (range) set_plain_modes(modes.list, values);
  return range;
}

}  // namespace bsda
