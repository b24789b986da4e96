#include "dense/products.hpp"

#include "dense/fortran_call.hpp"
#include "dense/halving.hpp"

extern "C" {
bsda::fortran::Routine sgemm_, dgemm_, cgemm_, zgemm_, sgemv_, dgemv_, cgemv_, zgemv_;
bsda::fortran::Routine ssyrk_, dsyrk_, cherk_, zherk_, ssymm_, dsymm_, csymm_, zsymm_, chemm_, zhemm_;
bsda::fortran::Routine strmm_, dtrmm_, ctrmm_, ztrmm_, strsm_, dtrsm_, ctrsm_, ztrsm_;
}

namespace bsda {
namespace {

using fortran::call;
using fortran::pick;

constexpr Index granule = 16;  // halves meet on a boundary that suits the BLAS's kernels

}  // namespace

template <class T>
void multiply(Matrix<T> c, OperandOf<Matrix<T>> a, OperandOf<Matrix<T>> b, Given<T> alpha, Given<T> beta) {
  if (c.empty()) return;
  if (c.cols() == 1 && b.op == Op::none && a.cols() > 0) {
    call(pick<T>(sgemv_, dgemv_, cgemv_, zgemv_), a.op, a.matrix.rows(), a.matrix.cols(), alpha, a.matrix,
         b.matrix.data(), 1, beta, c.data(), 1);
    return;
  }
  call(pick<T>(sgemm_, dgemm_, cgemm_, zgemm_), a.op, b.op, c.rows(), c.cols(), a.cols(), alpha, a.matrix,
       b.matrix, beta, c);
}

template <class T>
void multiply_whole(Matrix<T> c, const Triangle<Matrix<T>>& a, Matrix<T> b, Given<T> beta) {
  if (c.empty()) return;
  call(a.symmetry == Symmetry::hermitian ? pick<T>(ssymm_, dsymm_, chemm_, zhemm_)
                                         : pick<T>(ssymm_, dsymm_, csymm_, zsymm_),
       'L', a.uplo, c.rows(), c.cols(), T(1), a.stored, b, beta, c);
}

// By halves: xGEMMT is not in every BLAS, and is slow in some.
template <class T>
void multiply_lower(Matrix<T> c, OperandOf<Matrix<T>> a, OperandOf<Matrix<T>> b, Given<T> alpha,
                    Given<T> beta) {
  // Trades the flops of the unwanted triangle against small, slow products.
  constexpr Index largest_whole = 96;
  multiply_lower_by_halves(c, a, b, alpha, beta, {largest_whole, granule});
}

template <class T>
void gram_triangle(Matrix<T> c, Uplo uplo, Matrix<T> a, RealOf<T> alpha, RealOf<T> beta) {
  if (c.empty()) return;
  call(pick<T>(ssyrk_, dsyrk_, cherk_, zherk_), uplo, 'C', c.rows(), a.rows(), alpha, a, beta, c);
}

template <class T>
void multiply_triangular(const Triangular<Matrix<T>>& t, Matrix<T> b) {
  if (b.empty()) return;
  call(pick<T>(strmm_, dtrmm_, ctrmm_, ztrmm_), 'L', t.uplo, t.op, t.unit_diagonal ? 'U' : 'N', b.rows(),
       b.cols(), T(1), t.matrix, b);
}

template <class T>
void multiply_triangular_from_right(Matrix<T> b, const Triangular<Matrix<T>>& t) {
  if (b.empty()) return;
  call(pick<T>(strmm_, dtrmm_, ctrmm_, ztrmm_), 'R', t.uplo, t.op, t.unit_diagonal ? 'U' : 'N', b.rows(),
       b.cols(), T(1), t.matrix, b);
}

// By halves, which leaves nearly all the work to xGEMM: OpenBLAS's xTRSM is much slower.
template <class T>
void solve_triangular(const Triangular<Matrix<T>>& t, Matrix<T> b) {
  if (b.empty()) return;
  constexpr Index largest_whole = 32;  // trades the share of xTRSM against small, slow products
  constexpr Index least_columns = 32;  // with fewer, xGEMM gains too little on xTRSM
  const auto solve_whole = [](const Triangular<Matrix<T>>& small, Matrix<T> rows) {
    call(pick<T>(strsm_, dtrsm_, ctrsm_, ztrsm_), 'L', small.uplo, small.op, small.unit_diagonal ? 'U' : 'N',
         rows.rows(), rows.cols(), T(1), small.matrix, rows);
  };
  b.cols() < least_columns ? solve_whole(t, b)
                           : solve_triangular_by_halves(t, b, {largest_whole, granule}, solve_whole);
}

#define INSTANTIATE(T)                                                                       \
  template void multiply(Matrix<T>, OperandOf<Matrix<T>>, OperandOf<Matrix<T>>, T, T);       \
  template void multiply_lower(Matrix<T>, OperandOf<Matrix<T>>, OperandOf<Matrix<T>>, T, T); \
  template void multiply_whole(Matrix<T>, const Triangle<Matrix<T>>&, Matrix<T>, T);         \
  template void gram_triangle(Matrix<T>, Uplo, Matrix<T>, RealOf<T>, RealOf<T>);             \
  template void multiply_triangular(const Triangular<Matrix<T>>&, Matrix<T>);                \
  template void multiply_triangular_from_right(Matrix<T>, const Triangular<Matrix<T>>&);     \
  template void solve_triangular(const Triangular<Matrix<T>>&, Matrix<T>);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
