// The definite complex problem, after Shao, da Jornada, Yang, Deslippe and Louie (2016). With the real form
// M = U^T U, the skew-symmetric W = U J U^T has the eigenvalues i w, and W z = i w z gives x = Q J U^T z /
// sqrt(w).
#pragma once

#include "eigenpairs/modes.hpp"
#include "eigenpairs/problem.hpp"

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

// With t = U^T (Re z + i Im z) in `parts`: x = [ t2 + i t1 ; t2 - i t1 ] / (2 sqrt(w)).
template <class M>
void assemble_vectors(M x, RealMatrixOf<M> parts, std::span<typename M::Real> values, WorkOf<M> work) {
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
      copy(part, parts.block(row, first, n, width));
      transform(t, part, [&](Index, Index j, T, R re) { return T(factors[j] * re); });
      copy(part, parts.block(row, count + first, n, width));
      transform(t, part, [&](Index, Index j, T re, R im) { return T(re.real(), factors[j] * im); });
    }
    transform(t1, t2, [](Index, Index, T a, T b) { return T(b.real() - a.imag(), b.imag() + a.real()); });
    copy(x.block(0, first, n, width), t1);
    transform(t2, t1, [](Index, Index, T b, T sum) { return b + (b - sum); });
    copy(x.block(n, first, n, width), t2);
  }
}

// All eigenvalues, and the wanted vectors from the first column of x on. Nothing if Omega is not positive
// definite. Workspace: 4 n^2.
template <class M>
requires is_complex<ScalarOf<M>> std::optional<IndexRange> definite_modes(const Problem<M>& problem,
                                                                          Modes<M> modes,
                                                                          const Wanted& wanted,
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
  const auto vectors = skew_eigen(m, values, modes.x, work, wanted);
  if (!vectors) return std::nullopt;

  const auto [first, count] = vectors->range;
  const Phase phase(work, "eigenvectors of H", 8.0 * n * n * count);
  multiply_triangular({m, Uplo::upper, Op::transpose}, vectors->z);
  assemble_vectors(modes.x.columns(0, count), vectors->z, values.subspan(first, count), work);
  set_plain_modes(modes.list, values);
  return vectors->range;
}

}  // namespace bsda
