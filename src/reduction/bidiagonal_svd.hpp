// The singular values and right vectors of a bidiagonal matrix, by divide and conquer.
#pragma once

#include "dense/workspace.hpp"

namespace bsda {

// The upper bidiagonal matrix is given in double precision whatever R is, with entries of order 1 or less.
// `values` ascend. Each is accurate relative to itself, down to 1e-24.
//
// xBDSDC would not do: it drops what is small beside the largest value, and forms the left vectors too, which
// doubles its products and takes 5 n^2 entries. Workspace: n^2 / 2.
template <class R>
bool bidiagonal_svd(std::span<const double> diagonal, std::span<const double> above, std::span<R> values,
                    Matrix<R> v, Workspace work);

}  // namespace bsda
