// Operations that cost one pass over a local matrix.
#pragma once

#include <array>

#include "dense/workspace.hpp"

namespace bsda {

// m(i, j) = f(i, j, m(i, j))
template <class T, class F>
void transform(Matrix<T> m, F f) {
  for (Index j = 0; j < m.cols(); ++j) {
    for (Index i = 0; i < m.rows(); ++i) m(i, j) = f(i, j, m(i, j));
  }
}

// m(i, j) = f(i, j, m(i, j), other(i, j)). The scalar types may differ. Distributed operands must be
// laid out alike, so shared code passes whole matrices from the workspace.
template <class T, class U, class F>
void transform(Matrix<T> m, Matrix<U> other, F f) {
  for (Index j = 0; j < m.cols(); ++j) {
    for (Index i = 0; i < m.rows(); ++i) m(i, j) = f(i, j, m(i, j), other(i, j));
  }
}

template <class T>
void copy(Matrix<T> target, Matrix<T> source);

// c = alpha a + beta c. With beta = 0, c is not read.
template <class T>
void add(Matrix<T> c, OperandOf<Matrix<T>> a, Given<T> alpha = 1, Given<T> beta = 1);

// Copies what lies strictly below the diagonal.
template <class T>
void copy_strictly_lower(Matrix<T> target, Matrix<T> source);

// Fills the upper triangle from the lower one. A Hermitian matrix also gets a real diagonal.
template <class T>
void mirror(Matrix<T> m, Symmetry symmetry, Workspace work);

// The same from either triangle.
template <class T>
void fill_other_triangle(const Triangle<Matrix<T>>& triangle);

// Row or column i becomes what number source[i] was. Workspace: one column, and as many indices.
template <class T>
void permute_rows(Matrix<T> m, std::span<const Index> source, Workspace work);
template <class T>
void permute_columns(Matrix<T> m, std::span<const Index> source, Workspace work);

// values(j) = Re a(j + below, j)
template <class T>
void read_diagonal(Matrix<T> a, std::span<RealOf<T>> values, Index below = 0) {
  for (Index j = 0; j + below < a.rows(); ++j) values[j] = std::real(a(j + below, j));
}

// The same memory, with a row for the real and one for the imaginary part of each complex row.
template <class T>
Matrix<RealOf<T>> as_real_rows(Matrix<T> m) {
  constexpr Index parts = is_complex<T> ? 2 : 1;
  return {reinterpret_cast<RealOf<T>*>(m.data()), parts * m.rows(), m.cols(), parts * m.ld()};
}

// Two real matrices that may use the memory of x, which has 2n rows. They have n rows for a real x, and 2n
// for a complex one. Their column j overlaps no column of x but j.
template <class T>
std::array<Matrix<RealOf<T>>, 2> real_pair(Matrix<T> x, Workspace& /*work*/) {
  return {as_real_rows(x).top(), as_real_rows(x).bottom()};
}

// The squared 2-norm of each column. Scaled problems keep the entries far from overflow.
template <class T>
void squared_column_norms(Matrix<T> m, std::span<RealOf<T>> norms);

// The largest real or imaginary part in modulus; not finite if an entry is not.
template <class T>
RealOf<T> largest_entry(const Triangle<Matrix<T>>& triangle);
template <class T>
RealOf<T> largest_entry(Matrix<T> m);

// Adds the 1-norm of each column of scale * (the full matrix) to `sums`.
template <class T>
void add_column_sums(const Triangle<Matrix<T>>& triangle, RealOf<T> scale, std::span<RealOf<T>> sums);

// The same for the rows and for the columns of any matrix.
template <class T>
void add_row_and_column_sums(Matrix<T> m, RealOf<T> scale, std::span<RealOf<T>> rows,
                             std::span<RealOf<T>> columns);

// target = scale * (the full matrix's columns from `first` on)
template <class T>
void expand(Matrix<T> target, const Triangle<Matrix<T>>& triangle, Index first, RealOf<T> scale);

// A matrix that every rank holds whole, and the way back. A local matrix needs no copy to be gathered.
template <class T>
Matrix<T> gather(Matrix<T> m, Workspace& /*work*/) {
  return m;
}

template <class T>
Triangle<Matrix<T>> gather(const Triangle<Matrix<T>>& triangle, Workspace& /*work*/) {
  return triangle;
}

template <class T>
void scatter(Matrix<T> target, Matrix<T> whole) {
  if (target.data() != whole.data()) copy(target, whole);
}

}  // namespace bsda
