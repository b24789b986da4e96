// The counterpart of dense/factorizations.hpp, on ScaLAPACK.
// The operands are matrices from the workspace, or their leading blocks.
#pragma once

#include "dense/factorizations.hpp"
#include "distributed/workspace.hpp"

namespace bsda {

template <class T>
Lu<Distributed<T>> factor_lu(Distributed<T> a, GridWorkspace& work);

template <class T>
void solve(const Lu<Distributed<T>>& factors, Distributed<T> b, Op op = Op::none);

// An upper factor also overwrites the lower triangle.
template <class T>
bool factor_cholesky(Distributed<T> a, Uplo uplo);

template <class T>
void invert_from_cholesky(Distributed<T> l);

template <class T>
Index factor_leading_cholesky(Distributed<T> a);

// The operand is a whole matrix from the workspace.
template <class T>
Index factor_pivoted_cholesky(Distributed<T> a, RealOf<T> least_pivot, std::span<Index> source,
                              GridWorkspace work);

template <class T>
void reduce_pencil(Distributed<T> k, Distributed<T> l);

template <class T>
void orthonormalize(Distributed<T> m, Index given, GridWorkspace work);

}  // namespace bsda
