// Operations that every matrix type gets from its basic ones.
// The methods include this file for all of them.
#pragma once

#include <numeric>

#include "dense/decompositions.hpp"
#include "dense/elementwise.hpp"
#include "dense/factorizations.hpp"
#include "dense/passes.hpp"
#include "dense/products.hpp"

namespace bsda {

// A new matrix of the same type as M.
template <class M>
M take(WorkOf<M>& work, Index rows, Index cols) {
  return work.template matrix<ScalarOf<M>>(rows, cols);
}

template <class M>
std::span<typename M::Real> take_reals(WorkOf<M>& work, Index count) {
  return work.template array<typename M::Real>(count);
}

template <class M>
M copy_of(M m, WorkOf<M>& work) {
  const M result = take<M>(work, m.rows(), m.cols());
  copy(result, m);
  return result;
}

// The indices 0 to count - 1, by ascending key. Ties keep their order.
template <class Work, class Key>
std::span<Index> sorted_indices(Index count, Work& work, Key key) {
  const auto indices = work.template array<Index>(count);
  std::iota(indices.begin(), indices.end(), 0);
  std::sort(indices.begin(), indices.end(),
            [&](Index i, Index j) { return std::pair(key(i), i) < std::pair(key(j), j); });
  return indices;
}

// The first rank's value, on every rank.
template <class Value, class Work>
Value agreed(Value value, const Work& work) {
  work.share(std::span<Value>(&value, 1));
  return value;
}

// m = value I
template <class M>
void set_diagonal(M m, ScalarOf<M> value) {
  transform(m, [=](Index i, Index j, ScalarOf<M>) { return i == j ? value : ScalarOf<M>(0); });
}

// m = factor m + shift I
template <class M>
void scale_and_shift(M m, typename M::Real factor, typename M::Real shift = 0) {
  transform(m, [=](Index i, Index j, ScalarOf<M> value) { return factor * value + (i == j ? shift : 0); });
}

template <class M>
void conjugate_entries(M m) {
  if constexpr (is_complex<ScalarOf<M>>)
    transform(m, [](Index, Index, auto value) { return std::conj(value); });
}

// Column j is multiplied by factor(j).
template <class M, class F>
void scale_columns(M m, F factor) {
  transform(m, [&](Index, Index j, ScalarOf<M> value) { return value * factor(j); });
}

template <class M, class F>
void scale_rows(M m, F factor) {
  transform(m, [&](Index i, Index, ScalarOf<M> value) { return value * factor(i); });
}

template <class M>
void fill_random(M m, Index seed) {
  using R = typename M::Real;
  transform(m, [=](Index i, Index j, ScalarOf<M>) {
    return narrow<ScalarOf<M>>(
        {static_cast<R>(scrambled(i, j, 2 * seed)), static_cast<R>(scrambled(i, j, 2 * seed + 1))});
  });
}

// Real orthonormal columns in a random position. They keep k / n of any vector's squared norm, on average.
template <class M>
void fill_probes(M m, Index seed, WorkOf<M> work) {
  if (m.rows() == m.cols()) return set_diagonal(m, 1);
  transform(m, [=](Index i, Index j, ScalarOf<M>) { return ScalarOf<M>(scrambled(i, j, seed)); });
  orthonormalize(m, m.cols(), work);
}

template <class M>
typename M::Real frobenius_norm(M m, WorkOf<M> work) {
  const auto squares = take_reals<M>(work, m.cols());
  squared_column_norms(m, squares);
  return static_cast<typename M::Real>(std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0)));
}

// Calls use(first, width, workspace) for each panel of `count` columns.
template <class Work, class Use>
void in_panels(Index count, Index width, const Work& work, Use use) {
  for (Index first = 0; first < count; first += width) use(first, std::min(width, count - first), work);
}

// Whether local memory has room for these columns. A distributed workspace is sized for every step.
template <class M>
bool has_room(Index rows, Index cols, WorkOf<M> work) {
  return !M::is_local || work.local().template holds<ScalarOf<M>>(rows, cols);
}

// m(:, :k) = m y, for a y with k columns. Workspace: half of the result.
template <class M>
void multiply_in_place(M m, M y, WorkOf<M> work) {
  in_panels(m.rows(), (m.rows() + 1) / 2, work, [&](Index first, Index count, WorkOf<M> inner) {
    const M half = m.row_range(first, count), product = take<M>(inner, count, y.cols());
    multiply(product, half, y);
    copy(half.columns(0, y.cols()), product);
  });
}

// m = m L^-H, for the Cholesky factor L of `gram`, which replaces its lower triangle. That makes the columns
// orthonormal in the product that gave `gram`. Unlike reflectors, it leaves small rows their digits.
template <class M>
bool orthonormalize_by_gram(M m, M gram, WorkOf<M> work) {
  if (!factor_cholesky(gram, Uplo::lower)) return false;
  in_panels(m.rows(), work.panel_width(), work, [&](Index first, Index count, WorkOf<M> inner) {
    const M rows = take<M>(inner, m.cols(), count);
    add(rows, adjoint(m.row_range(first, count)), 1, 0);
    solve_triangular({gram, Uplo::lower}, rows);
    add(m.row_range(first, count), adjoint(rows), 1, 0);
  });
  return true;
}

// An estimate of |A^-1|_2 from below, by one step of the power method on a few vectors. Infinite if A is
// singular.
template <class M>
typename M::Real inverse_norm(const Lu<M>& factors, WorkOf<M> work) {
  using R = typename M::Real;
  constexpr R infinity = std::numeric_limits<R>::infinity();
  if (factors.singular) return infinity;
  const M probes = take<M>(work, factors.lu.rows(), 2);
  fill_random(probes, 1);
  solve(factors, probes, Op::adjoint);
  const R before = frobenius_norm(probes, work);
  if (!(before < 1 / (unit_roundoff<R> * unit_roundoff<R>))) return infinity;
  scale_and_shift(probes, 1 / before);
  solve(factors, probes);
  return frobenius_norm(probes, work);
}

// An estimate from above of the least eigenvalue of D^-1 U^H U D^-1, where D has the entries root(i), by one
// step of inverse iteration. Cholesky can succeed by luck on a singular matrix.
template <class M, class Root>
typename M::Real least_eigenvalue(M u, Root root, WorkOf<M> work) {
  const M probes = take<M>(work, u.rows(), 2);
  fill_random(probes, 1);
  scale_rows(probes, root);
  solve_triangular({u, Uplo::upper, Op::adjoint}, probes);
  const auto before = frobenius_norm(probes, work);
  solve_triangular({u, Uplo::upper}, probes);
  scale_rows(probes, root);
  return squared_modulus(before / frobenius_norm(probes, work));
}

}  // namespace bsda
