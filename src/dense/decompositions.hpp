// LAPACK's eigenvalue and singular value routines.
// Each destroys its matrix, and returns false after a failure.
#pragma once

#include "dense/workspace.hpp"

namespace bsda {

// The LAPACK routines overflow their indices where a leading dimension times the columns passes 2^31. So
// these functions, like those of factorizations.hpp, get matrices from the workspace, and never the caller's
// X.

// LAPACK's eigensolvers answer NaN by calling XERBLA, which may stop the program.
template <class T>
bool is_finite(Matrix<T> a, Uplo uplo);

// xHETRD('L'), for complex matrices.
template <class T>
void tridiagonalize_hermitian(Matrix<T> a, std::span<RealOf<T>> diagonal, std::span<RealOf<T>> below,
                              std::span<T> tau, Workspace work);

// All eigenpairs of a symmetric tridiagonal matrix, ascending in the place of its diagonal. Workspace: n^2.
template <class R>
bool tridiagonal_eigen(std::span<R> diagonal, std::span<R> below, Matrix<R> z, Workspace work);

// The same by the QR iteration, which is slow for a large matrix, in O(n) of workspace.
template <class R>
bool tridiagonal_eigen_by_qr(std::span<R> diagonal, std::span<R> below, Matrix<R> z, Workspace work);

// The same for as many of the lowest as z has columns, in O(n) of workspace.
template <class R>
bool lowest_tridiagonal_eigen(std::span<R> diagonal, std::span<R> below, Matrix<R> z, Workspace work);

// xGEBRD on a square matrix. `tau` belongs to the reflectors from the right.
template <class T>
void bidiagonalize(Matrix<T> a, std::span<RealOf<T>> diagonal, std::span<RealOf<T>> above, std::span<T> tau,
                   Workspace work);

// The singular values and right vectors of an upper bidiagonal matrix by the QR iteration, which is slow.
// The values replace the diagonal, in no promised order.
template <class R>
bool bidiagonal_svd_by_qr(std::span<R> diagonal, std::span<R> above, Matrix<R> v, Workspace work);

// Singular value number j of [ diag(poles) ; size z^T ], for ascending poles and a unit z, as its distances
// poles(i) - value. `scratch` is as long as the others.
bool solve_squared_secular_equation(std::span<const double> poles, std::span<const double> z, double size,
                                    Index j, std::span<double> distances, std::span<double> scratch);

// The same for eigenvalue number j of diag(poles) + rho z z^T, with rho > 0.
bool solve_secular_equation(std::span<const double> poles, std::span<const double> z, double rho, Index j,
                            std::span<double> distances);

// Descending singular values of a square matrix, and the adjoint of its right vectors unless `vh` is empty.
template <class T>
bool singular_values(Matrix<T> a, std::span<RealOf<T>> values, Workspace work, Matrix<T> vh = {});

// The QR algorithm without balancing, which would spoil residuals. Real vectors are packed as by xGEEV.
template <class T>
bool general_eigen(Matrix<T> a, std::span<ComplexOf<T>> values, Matrix<T> vectors, Workspace work);

// A = P K P^H with K upper Hessenberg. The reflectors of P lie below K, and `tau` has n entries.
template <class T>
void reduce_to_hessenberg(Matrix<T> a, std::span<T> tau, Workspace work);

// Writes P itself.
template <class T>
void form_hessenberg_basis(Matrix<T> a, std::span<T> tau, Matrix<T> p, Workspace work);

// c = op(P) c, for one or two columns.
template <class T>
void apply_hessenberg_basis(Matrix<T> a, std::span<T> tau, Op op, Matrix<T> c);

}  // namespace bsda
