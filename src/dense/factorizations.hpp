// LU, Cholesky and QR of local matrices.
#pragma once

#include "bsda_types.h"
#include "dense/workspace.hpp"

namespace bsda {

template <class M>
using Lu = Factors<M, bsda_int>;

// In place. The pivots stay in the caller's workspace.
template <class T>
Lu<Matrix<T>> factor_lu(Matrix<T> a, Workspace& work);

// b = op(A)^-1 b
template <class T>
void solve(const Lu<Matrix<T>>& factors, Matrix<T> b, Op op = Op::none);

// L L^H or U^H U, in one triangle. False if the matrix is not positive definite.
template <class T>
bool factor_cholesky(Matrix<T> a, Uplo uplo);

// L L^H in the lower triangle, as far as it goes. Returns the order of the leading block that has been
// factored.
template <class T>
Index factor_leading_cholesky(Matrix<T> a);

// Cholesky with pivoting on a whole Hermitian matrix, while a pivot exceeds `least_pivot`. Returns the rank.
// Row and column i become what number source[i] was. The first rows then hold the upper factor [ U11 U12 ],
// and the trailing block holds its Schur complement, whole.
template <class T>
Index factor_pivoted_cholesky(Matrix<T> a, RealOf<T> least_pivot, std::span<Index> source, Workspace work);

// Turns the lower Cholesky factor into the lower triangle of the matrix's inverse.
template <class T>
void invert_from_cholesky(Matrix<T> l);

// k = L^-1 k L^-H, for a Hermitian k and in its lower triangle.
template <class T>
void reduce_pencil(Matrix<T> k, Matrix<T> l);

// xGEQRF
template <class T>
void factor_qr(Matrix<T> a, std::span<T> tau, Workspace work);

// Makes the first `given` columns an orthonormal basis of their span, and extends that basis to all columns.
template <class T>
void orthonormalize(Matrix<T> m, Index given, Workspace work);

}  // namespace bsda
