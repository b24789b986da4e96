// The counterpart of dense/decompositions.hpp, on ELPA where the build has it and on ScaLAPACK otherwise.
// The operands are matrices from the workspace. Values and failures are the same on every rank.
#pragma once

#include "dense/decompositions.hpp"
#include "distributed/workspace.hpp"

namespace bsda {

// Whether ELPA solves eigenproblems of this order. It needs entries on every rank.
bool elpa_solves(const Layout& layout, Index order);

// Workspace: 2 n^2 with ELPA. Otherwise 3 n^2 reals.
template <class T>
std::optional<IndexRange> hermitian_eigen(Distributed<T> a, std::span<double> values, GridWorkspace work,
                                          const Wanted& wanted = {});

// Vectors lose accuracy as s nears 0, where z and conj(z) mix. Workspace: 12 n^2 reals with ELPA, else 16
// n^2.
std::optional<SkewVectors<Distributed<double>>> skew_eigen(Distributed<double> w, std::span<double> values,
                                                           Distributed<std::complex<double>> spare,
                                                           GridWorkspace& work, const Wanted& wanted);

template <class T>
bool singular_values(Distributed<T> a, std::span<double> values, GridWorkspace work);

}  // namespace bsda
