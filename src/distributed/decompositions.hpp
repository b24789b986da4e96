// The counterpart of reduction/eigensolvers.hpp, on ELPA where the build has it and on ScaLAPACK otherwise.
// The operands are matrices from the workspace. Values and failures are the same on every rank.
#pragma once

#include "distributed/workspace.hpp"
#include "reduction/eigensolvers.hpp"

namespace bsda {

// Whether ELPA solves eigenproblems of this order. It needs entries on every rank.
bool elpa_solves(const Layout& layout, Index order);

// Workspace: 2 n^2 with ELPA. Otherwise 3 n^2 reals.
template <class T>
std::optional<IndexRange> hermitian_eigen(Distributed<T> a, std::span<double> values, GridWorkspace work,
                                          const Wanted& wanted = {});

// The view may have any offsets. Workspace: one more copy than hermitian_eigen.
std::optional<Index> eigen_below(Distributed<double> a, std::span<double> values, double bound, Index most,
                                 GridWorkspace work);

// The counterpart of Eigenbasis. ELPA does not hand out its reflectors, so this holds Z itself.
struct WholeEigenbasis {
  Distributed<double> vectors;

  Index size() const { return vectors.cols(); }
  void read(Distributed<double> z, Index first, const GridWorkspace& work) const;
  void expand(Distributed<double> z, Distributed<double> c, const GridWorkspace& work) const;
  void project(Distributed<double> c, Distributed<double> y, const GridWorkspace& work) const;
};

// The errors of both are relative to the largest value. This one keeps 4 n^2 reals of the workspace, and
// needs 12 n^2 with ELPA, or else 16 n^2.
std::optional<WholeEigenbasis> skew_eigenbasis(Distributed<double> w, std::span<double> values,
                                               const EigenHints& hints, GridWorkspace& work);

std::optional<WholeEigenbasis> root_eigenbasis(Distributed<double> k, std::span<double> values,
                                               const EigenHints& hints, GridWorkspace& work);

template <class T>
bool singular_values(Distributed<T> a, std::span<double> values, GridWorkspace work);

}  // namespace bsda
