// The vectorised inner loops of the tridiagonal reduction.
// They stand in for the BLAS, whose threads would fight the reduction's own. Each call does one thread's
// share.
#pragma once

#include "dense/threads.hpp"
#include "reduction/tridiagonalize.hpp"

namespace bsda {

template <class R>
struct ReductionKernels {
  static constexpr Index tile_columns = 4;  // of three vectors each, whose sums take 12 of the 16 registers
  Index tile_rows;

  // y += A v over rows and columns from `first` on, in one pass over this thread's columns of the triangle.
  void (*multiply_vector)(Matrix<R> a, Parity parity, Index first, const R* v, R* y, Share share,
                          bool backwards);

  // A -= L R^T in the stored part from `first` on. The factors have `depth` columns. Their rows from `first`
  // on are packed in strips of tile_rows and tile_columns, column by column.
  void (*subtract_product)(Matrix<R> a, Parity parity, Index first, const R* left, const R* right,
                           Index depth, Share share);

  // out = P^T v and y -= P c, for a tall and narrow P.
  void (*project)(Matrix<R> p, const R* v, R* out);
  void (*subtract_combination)(Matrix<R> p, const R* c, R* y);
};

// The kernels for the widest vectors that this processor has, up to `max_bytes`.
template <class R>
ReductionKernels<R> reduction_kernels(Index max_bytes);

}  // namespace bsda
