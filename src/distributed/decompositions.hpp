// Hermitian eigenproblems and singular values, on ELPA where the build has it and on ScaLAPACK otherwise.
// The operands are matrices from the workspace. Values and failures are the same on every rank.
#pragma once

#include "distributed/elementwise.hpp"

namespace bsda {

// The eigensolvers answer NaN by stopping the program, or by never returning.
template <class T>
bool is_finite(Distributed<T> a, Uplo uplo) {
  return std::isfinite(largest_entry<T>({a, uplo, Symmetry::symmetric}));
}

// Gives every rank the first one's values, and tells whether they are finite.
template <class R>
bool settle(std::span<R> values, const GridWorkspace& work) {
  work.share(values);
  return std::all_of(values.begin(), values.end(), [](R value) { return std::isfinite(value); });
}

// As in reduction/eigensolvers.hpp. Workspace: 2 n^2 with ELPA. Otherwise 3 n^2 reals.
template <class T>
std::optional<IndexRange> hermitian_eigen(Distributed<T> a, std::span<RealOf<T>> values, GridWorkspace work,
                                          const Wanted& wanted = {});

// The view may have any offsets. Workspace: one more copy than hermitian_eigen.
template <class T>
std::optional<Index> eigen_below(Distributed<T> a, std::span<RealOf<T>> values, double bound, Index most,
                                 GridWorkspace work);

template <class T>
bool singular_values(Distributed<T> a, std::span<RealOf<T>> values, GridWorkspace work);

}  // namespace bsda
