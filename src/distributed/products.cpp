#include "distributed/products.hpp"

#include "dense/halving.hpp"
#include "distributed/elementwise.hpp"
#include "distributed/scalapack_call.hpp"

extern "C" {
bsda::fortran::Routine pstrsm_, pdtrsm_, pctrsm_, pztrsm_;
bsda::fortran::Routine sgebr2d_, dgebr2d_, cgebr2d_, zgebr2d_;
bsda::fortran::Routine sgebs2d_, dgebs2d_, cgebs2d_, zgebs2d_;
bsda::fortran::Routine psgemm_, pdgemm_, pcgemm_, pzgemm_;
bsda::fortran::Routine pssyrk_, pdsyrk_, pcherk_, pzherk_;
bsda::fortran::Routine pstrmm_, pdtrmm_, pctrmm_, pztrmm_;
}

namespace bsda {
namespace {

using scalapack::call;
using scalapack::pick;

// Parts in which every rank has the same share.
template <class T>
Halving even_halving(Distributed<T> m) {
  constexpr Index largest_whole = 96;  // halving a smaller part would cost more calls than it saves flops
  const Index cycle = m.col_dealing().block * m.grid().longest_side();
  return {std::max(cycle, largest_whole), cycle};
}

template <class T>
void apply_triangular(fortran::Routine* routine, const Triangular<Distributed<T>>& t, Distributed<T> b) {
  if (b.empty()) return;
  call(routine, 'L', t.uplo, t.op, t.unit_diagonal ? 'U' : 'N', b.rows(), b.cols(), T(1), t.matrix, b);
}

constexpr Index largest_tile = 64;  // bounds the copy of the triangle, which lies on the stack

// A triangle inside one block goes to the ranks that hold these rows of b, and each solves its own columns.
template <class T>
void solve_with_tile(const Triangular<Distributed<T>>& t, Distributed<T> b) {
  const Dealing &rows = t.matrix.row_dealing(), &cols = t.matrix.col_dealing();
  if (b.rows() > largest_tile || !rows.is_one_block() || !cols.is_one_block() ||
      !rows.matches(b.row_dealing())) {
    return apply_triangular(pick<T>(pstrsm_, pdtrsm_, pctrsm_, pztrsm_), t, b);
  }
  if (rows.my_turn() != 0) return;
  const Index n = b.rows(), context = b.grid().context();
  std::array<T, largest_tile * largest_tile> buffer{};
  const Matrix<T> tile = cols.my_turn() == 0 ? t.matrix.local() : Matrix<T>(buffer.data(), n, n, n);
  if (cols.my_turn() != 0) {
    fortran::call(pick<T>(sgebr2d_, dgebr2d_, cgebr2d_, zgebr2d_), context, 'R', ' ', n, n, tile, rows.source,
                  cols.source);
  } else if (cols.ranks.size > 1) {
    fortran::call(pick<T>(sgebs2d_, dgebs2d_, cgebs2d_, zgebs2d_), context, 'R', ' ', n, n, tile);
  }
  solve_triangular({tile, t.uplo, t.op, t.unit_diagonal}, b.local());
}

}  // namespace

template <class T>
void multiply(Distributed<T> c, OperandOf<Distributed<T>> a, OperandOf<Distributed<T>> b, Given<T> alpha,
              Given<T> beta) {
  if (c.empty()) return;
  if (a.cols() == 0)
    return transform(c, [=](Index, Index, T value) { return beta == T(0) ? beta : beta * value; });
  call(pick<T>(psgemm_, pdgemm_, pcgemm_, pzgemm_), a.op, b.op, c.rows(), c.cols(), a.cols(), alpha, a.matrix,
       b.matrix, beta, c);
}

template <class T>
void multiply_lower(Distributed<T> c, OperandOf<Distributed<T>> a, OperandOf<Distributed<T>> b,
                    Given<T> alpha, Given<T> beta) {
  multiply_lower_by_halves(c, a, b, alpha, beta, even_halving(c));
}

template <class T>
void gram_lower(Distributed<T> c, Distributed<T> a, RealOf<T> alpha, RealOf<T> beta) {
  if (c.empty()) return;
  call(pick<T>(pssyrk_, pdsyrk_, pcherk_, pzherk_), 'L', 'C', c.rows(), a.rows(), alpha, a, beta, c);
}

template <class T>
void multiply_triangular(const Triangular<Distributed<T>>& t, Distributed<T> b) {
  apply_triangular(pick<T>(pstrmm_, pdtrmm_, pctrmm_, pztrmm_), t, b);
}

// By halves: on many right-hand sides, PxTRSM is no faster on a 1 x 2 grid than on one rank.
template <class T>
void solve_triangular(const Triangular<Distributed<T>>& t, Distributed<T> b) {
  const Index block = b.row_dealing().block,
              tile = block > largest_tile && block % 2 == 0 ? block / 2 : block;
  if (b.cols() <= block) return apply_triangular(pick<T>(pstrsm_, pdtrsm_, pctrsm_, pztrsm_), t, b);
  solve_triangular_by_halves(t, b, {tile, tile}, solve_with_tile<T>);
}

#define INSTANTIATE(T)                                                                                      \
  template void multiply(Distributed<T>, OperandOf<Distributed<T>>, OperandOf<Distributed<T>>, T, T);       \
  template void multiply_lower(Distributed<T>, OperandOf<Distributed<T>>, OperandOf<Distributed<T>>, T, T); \
  template void gram_lower(Distributed<T>, Distributed<T>, RealOf<T>, RealOf<T>);                           \
  template void multiply_triangular(const Triangular<Distributed<T>>&, Distributed<T>);                     \
  template void solve_triangular(const Triangular<Distributed<T>>&, Distributed<T>);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
