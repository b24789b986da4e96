// The first step of the finish: Gram-Schmidt in the Gamma-product.
#pragma once

#include "qr/mode_list.hpp"

namespace bsda {

// Appends the modes that unstructured eigenpairs hold, best conditioned first, while the reciprocal condition
// number is at least `weakest`. The vectors have unit length. They and the values are destroyed. They may be
// redundant.
//
// This is Gram-Schmidt in the Gamma-product with Bunch and Parlett's pivoting. As (w_j - conj(w_i)) x_i^H
// Gamma x_j is a rounding error, a large product shows that two eigenvalues are conjugate, or that one is
// real. So the pivots pair and classify the eigenvalues with no clustering, and each elimination moves a
// residual by no more than a rounding error over the pivot.
template <class T>
void append_by_gram_schmidt(ModeList<T>& list, Matrix<ComplexOf<T>> vectors, std::span<ComplexOf<T>> values,
                            RealOf<T> weakest, Workspace work);

}  // namespace bsda
