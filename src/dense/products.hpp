// Level-3 BLAS on local matrices.
#pragma once

#include "dense/matrix.hpp"

namespace bsda {

// A triangular matrix as an operand. The other triangle is not read.
template <class M>
struct Triangular {
  M matrix;
  Uplo uplo;
  Op op = Op::none;
  bool unit_diagonal = false;
};

// The adjoint of the upper triangle of u, in the form that multiplies fastest. What lies below the diagonal
// stays as it is here, but not across ranks.
template <class T>
Triangular<Matrix<T>> adjoint_of_upper(Matrix<T> u) {
  return {u, Uplo::upper, Op::adjoint};
}

// c = alpha a b + beta c
template <class T>
void multiply(Matrix<T> c, OperandOf<Matrix<T>> a, OperandOf<Matrix<T>> b, Given<T> alpha = 1,
              Given<T> beta = 0);

// c = a b + beta c, for the whole matrix that a stored triangle stands for. `conjugated` is not read.
template <class T>
void multiply_whole(Matrix<T> c, const Triangle<Matrix<T>>& a, Matrix<T> b, Given<T> beta = 0);

// The same as `multiply` in the lower triangle of c, for half the work. The upper one is left undefined.
template <class T>
void multiply_lower(Matrix<T> c, OperandOf<Matrix<T>> a, OperandOf<Matrix<T>> b, Given<T> alpha = 1,
                    Given<T> beta = 0);

// c = alpha a^H a + beta c, in one triangle.
template <class T>
void gram_triangle(Matrix<T> c, Uplo uplo, Matrix<T> a, RealOf<T> alpha, RealOf<T> beta);

template <class T>
void gram_lower(Matrix<T> c, Matrix<T> a, RealOf<T> alpha = 1, RealOf<T> beta = 0) {
  gram_triangle(c, Uplo::lower, a, alpha, beta);
}

// b = t b
template <class T>
void multiply_triangular(const Triangular<Matrix<T>>& t, Matrix<T> b);

// b = b t
template <class T>
void multiply_triangular_from_right(Matrix<T> b, const Triangular<Matrix<T>>& t);

// b = t^-1 b
template <class T>
void solve_triangular(const Triangular<Matrix<T>>& t, Matrix<T> b);

}  // namespace bsda
