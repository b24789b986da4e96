#include "dense/products.hpp"

#include "dense/fortran_call.hpp"

extern "C" {
bsda::fortran::Routine sgemm_, dgemm_, cgemm_, zgemm_, sgemv_, dgemv_, cgemv_, zgemv_;
bsda::fortran::Routine ssyrk_, dsyrk_, cherk_, zherk_;
bsda::fortran::Routine strmm_, dtrmm_, ctrmm_, ztrmm_, strsm_, dtrsm_, ctrsm_, ztrsm_;
}

namespace bsda {
namespace {

using fortran::call;
using fortran::pick;

// About half of n, on a boundary that suits the BLAS's kernels.
Index split_point(Index n) { return (n / 2 + 15) / 16 * 16; }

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

// By halves: xGEMMT is not in every BLAS, and is slow in some.
template <class T>
void multiply_lower(Matrix<T> c, OperandOf<Matrix<T>> a, OperandOf<Matrix<T>> b, Given<T> alpha,
                    Given<T> beta) {
  const Index n = c.rows(), inner = a.cols();
  if (n <= 96) return multiply(c, a, b, alpha, beta);
  const Index head = split_point(n), tail = n - head;
  const auto a_head = a.block(0, 0, head, inner), a_tail = a.block(head, 0, tail, inner);
  const auto b_head = b.block(0, 0, inner, head), b_tail = b.block(0, head, inner, tail);
  multiply_lower(c.block(0, 0, head, head), a_head, b_head, alpha, beta);
  multiply(c.block(head, 0, tail, head), a_tail, b_head, alpha, beta);
  multiply_lower(c.block(head, head, tail, tail), a_tail, b_tail, alpha, beta);
}

template <class T>
void gram_lower(Matrix<T> c, Matrix<T> a, RealOf<T> alpha, RealOf<T> beta) {
  if (c.empty()) return;
  call(pick<T>(ssyrk_, dsyrk_, cherk_, zherk_), 'L', 'C', c.rows(), a.rows(), alpha, a, beta, c);
}

template <class T>
void multiply_triangular(const Triangular<Matrix<T>>& t, Matrix<T> b) {
  if (b.empty()) return;
  call(pick<T>(strmm_, dtrmm_, ctrmm_, ztrmm_), 'L', t.uplo, t.op, t.unit_diagonal ? 'U' : 'N', b.rows(),
       b.cols(), T(1), t.matrix, b);
}

// By halves, which leaves nearly all the work to xGEMM: OpenBLAS's xTRSM is much slower.
template <class T>
void solve_triangular(const Triangular<Matrix<T>>& t, Matrix<T> b) {
  if (b.empty()) return;
  const Index n = b.rows();
  if (n <= 32 || b.cols() < 32) {
    call(pick<T>(strsm_, dtrsm_, ctrsm_, ztrsm_), 'L', t.uplo, t.op, t.unit_diagonal ? 'U' : 'N', n, b.cols(),
         T(1), t.matrix, b);
    return;
  }
  IndexRange first{0, split_point(n)}, second{first.count, n - first.count};
  if ((t.uplo == Uplo::lower) != (t.op == Op::none)) std::swap(first, second);
  const auto rows = [&](IndexRange part) { return b.row_range(part.first, part.count); };
  const auto solve_part = [&](IndexRange part) {
    auto diagonal = t;
    diagonal.matrix = t.matrix.block(part.first, part.first, part.count, part.count);
    solve_triangular(diagonal, rows(part));
  };
  solve_part(first);
  const auto coupling = Operand(t.matrix, t.op).block(second.first, first.first, second.count, first.count);
  multiply(rows(second), coupling, rows(first), -1, 1);
  solve_part(second);
}

#define INSTANTIATE(T)                                                                       \
  template void multiply(Matrix<T>, OperandOf<Matrix<T>>, OperandOf<Matrix<T>>, T, T);       \
  template void multiply_lower(Matrix<T>, OperandOf<Matrix<T>>, OperandOf<Matrix<T>>, T, T); \
  template void gram_lower(Matrix<T>, Matrix<T>, RealOf<T>, RealOf<T>);                      \
  template void multiply_triangular(const Triangular<Matrix<T>>&, Matrix<T>);                \
  template void solve_triangular(const Triangular<Matrix<T>>&, Matrix<T>);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
