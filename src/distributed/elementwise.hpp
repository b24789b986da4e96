// The counterpart of dense/elementwise.hpp, which describes each operation.
// Views may have any offsets and block sizes, and results in local memory are the same on every rank.
#pragma once

#include <stdexcept>

#include "dense/elementwise.hpp"
#include "distributed/workspace.hpp"

namespace bsda {

template <class T, class F>
void transform(Distributed<T> m, F f) {
  m.for_each_tile([&](Index row, Index col, Matrix<T> tile) {
    transform(tile, [&](Index i, Index j, T value) { return f(row + i, col + j, value); });
  });
}

template <class T, class U, class F>
void transform(Distributed<T> m, Distributed<U> other, F f) {
  if (m.empty()) return;
  if (!m.matches(other)) throw std::logic_error("the operands are not laid out alike");
  m.for_each_tile([&](Index row, Index col, Matrix<T> tile) {
    transform(tile, other.block(row, col, tile.rows(), tile.cols()).local(),
              [&](Index i, Index j, T value, U partner) { return f(row + i, col + j, value, partner); });
  });
}

template <class T>
void copy(Distributed<T> target, Distributed<T> source);

template <class T>
void add(Distributed<T> c, OperandOf<Distributed<T>> a, Given<T> alpha = 1, Given<T> beta = 1);

template <class T>
void copy_strictly_lower(Distributed<T> target, Distributed<T> source);

template <class T>
void fill_other_triangle(const Triangle<Distributed<T>>& triangle);

template <class T>
void mirror(Distributed<T> m, Symmetry symmetry, const GridWorkspace& work);

template <class T>
void permute_rows(Distributed<T> m, std::span<const Index> source, GridWorkspace work);

template <class T>
void permute_columns(Distributed<T> m, std::span<const Index> source, GridWorkspace work);

template <class T>
void read_diagonal(Distributed<T> a, std::span<RealOf<T>> values, Index below = 0);

// The two matrices stay in the caller's workspace.
template <class T>
std::array<Distributed<RealOf<T>>, 2> real_pair(Distributed<T> x, GridWorkspace& work) {
  const Index rows = is_complex<T> ? x.rows() : x.rows() / 2;
  return {work.matrix<RealOf<T>>(rows, x.cols()), work.matrix<RealOf<T>>(rows, x.cols())};
}

template <class T>
void squared_column_norms(Distributed<T> m, std::span<RealOf<T>> norms);

template <class T>
RealOf<T> largest_entry(const Triangle<Distributed<T>>& triangle);

template <class T>
void add_column_sums(const Triangle<Distributed<T>>& triangle, RealOf<T> scale, std::span<RealOf<T>> sums);

template <class T>
void expand(Distributed<T> target, const Triangle<Distributed<T>>& triangle, Index first, RealOf<T> scale);

// A copy on every rank. It stays in the caller's workspace.
template <class T>
Matrix<T> gather(Distributed<T> m, GridWorkspace& work);

template <class T>
Triangle<Matrix<T>> gather(const Triangle<Distributed<T>>& triangle, GridWorkspace& work) {
  return {gather(triangle.stored, work), triangle.uplo, triangle.symmetry, triangle.conjugated};
}

// The first rank's copy counts, and replaces the others.
template <class T>
void scatter(Distributed<T> target, Matrix<T> whole);

}  // namespace bsda
