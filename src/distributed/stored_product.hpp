// The product of a block-cyclic triangle with a few columns that every rank holds whole.
#pragma once

#include "dense/products.hpp"
#include "distributed/elementwise.hpp"

namespace bsda {

// c += this rank's terms of a b, for the whole matrix that the triangle stands for. The caller sums c over
// the grid. Each entry is read where it lies, and no part of the matrix is sent. Workspace: two of b.
template <class T>
void add_own_terms(Matrix<T> c, const Triangle<Distributed<T>>& a, Matrix<T> b, Workspace work) {
  constexpr Index panel_width = 32;  // trades the share of the slow diagonal blocks against narrow products
  const Dealing& rows = a.stored.row_dealing();
  const Matrix<T> entries = a.stored.local();
  const bool is_lower = a.uplo == Uplo::lower, is_hermitian = a.symmetry == Symmetry::hermitian;
  // The rows of b and of c that meet this rank's rows of a.
  const auto own_b = work.matrix<T>(entries.rows(), b.cols()),
             own_c = work.matrix<T>(entries.rows(), b.cols());
  rows.for_each_block(
      [&](Index i, Index local, Index count) { copy(own_b.row_range(local, count), b.row_range(i, count)); });
  transform(own_c, [](Index, Index, T) { return T(0); });

  const auto add_diagonal_block = [&](Index first, Index width) {
    a.stored.block(first, first, width, width).for_each_tile([&](Index row, Index col, Matrix<T> tile) {
      for (Index k = 0; k < c.cols(); ++k) {
        for (Index j = first + col; j < first + col + tile.cols(); ++j) {
          for (Index i = first + row; i < first + row + tile.rows(); ++i) {
            if (is_lower ? i < j : i > j) continue;
            const T entry = tile(i - first - row, j - first - col);
            c(i, k) += (i == j && is_hermitian ? std::real(entry) : entry) * b(j, k);
            if (i != j) c(j, k) += (is_hermitian ? conjugate(entry) : entry) * b(i, k);
          }
        }
      }
    });
  };
  a.stored.col_dealing().for_each_block([&](Index start, Index local, Index count) {
    for (Index done = 0; done < count; done += panel_width) {
      const Index j = start + done, width = std::min(panel_width, count - done);
      add_diagonal_block(j, width);
      const Index top = is_lower ? rows.owned_before(j + width) : 0;
      const Index height = is_lower ? entries.rows() - top : rows.owned_before(j);
      if (height == 0) continue;
      const Matrix<T> panel = entries.block(top, local + done, height, width);
      multiply(own_c.row_range(top, height), panel, b.row_range(j, width), 1, 1);
      multiply(c.row_range(j, width), is_hermitian ? adjoint(panel) : transposed(panel),
               own_b.row_range(top, height), 1, 1);
    }
  });
  rows.for_each_block(
      [&](Index i, Index local, Index count) { add(c.row_range(i, count), own_c.row_range(local, count)); });
}

}  // namespace bsda
