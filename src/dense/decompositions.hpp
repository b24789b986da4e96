// Eigenvalue and singular value decompositions of local matrices. Each destroys its matrix, and reports a
// failure or an entry that is not finite by false or by an empty result.
#pragma once

#include <optional>

#include "dense/workspace.hpp"

namespace bsda {

// All eigenvalues of the Hermitian matrix in the lower triangle, ascending. The eigenvectors of the wanted
// ones replace its first columns. Workspace: 2 n^2.
template <class T>
std::optional<IndexRange> hermitian_eigen(Matrix<T> a, std::span<RealOf<T>> values, Workspace work,
                                          const Wanted& wanted = {});

template <class M>
struct SkewVectors {
  IndexRange range;
  M z;  // [ Re z, Im z ] or Re z, with unit columns
};

// W z = i s z for the real skew-symmetric W of order 2n that lies strictly below the diagonal of `w`; the
// rest of `w` is kept. Returns all s >= 0, ascending, and the wanted vectors, which stay in the caller's
// workspace. `spare` is any 2n x n matrix that may be overwritten. Workspace: 4 n^2 reals.
template <class R>
std::optional<SkewVectors<Matrix<R>>> skew_eigen(Matrix<R> w, std::span<R> values,
                                                 Matrix<std::complex<R>> spare, Workspace& work,
                                                 const Wanted& wanted);

// The same for Re z alone, which takes half the work but goes through s^2. The vectors lie in `spare`.
// Workspace: 4 n^2 reals.
template <class R>
std::optional<SkewVectors<Matrix<R>>> skew_eigen_real_parts(Matrix<R> w, std::span<R> values,
                                                            Matrix<std::complex<R>> spare, Workspace work,
                                                            const Wanted& wanted);

// Descending singular values of a square matrix, and the adjoint of its right vectors unless `vh` is empty.
template <class T>
bool singular_values(Matrix<T> a, std::span<RealOf<T>> values, Workspace work, Matrix<T> vh = {});

// The QR algorithm without balancing, which would spoil residuals. Real vectors are packed as by xGEEV.
template <class T>
bool general_eigen(Matrix<T> a, std::span<ComplexOf<T>> values, Matrix<T> vectors, Workspace work);

// A = P K P^T with K upper Hessenberg. The reflectors of P lie below K, and `tau` has n entries.
template <class R>
void reduce_to_hessenberg(Matrix<R> a, std::span<R> tau, Workspace work);

// c = op(P) c, for two columns.
template <class R>
void apply_hessenberg_basis(Matrix<R> a, std::span<R> tau, Op op, Matrix<R> c);

}  // namespace bsda
