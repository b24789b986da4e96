// The counterpart of the eigenbases in reduction/eigensolvers.hpp, for real matrices from the workspace.
#pragma once

#include "distributed/reduction/band_chase.hpp"
#include "reduction/eigensolvers.hpp"

namespace bsda {

// Z = Q V, where every rank holds the merges of V. ELPA does not hand out its reflectors, so after it this
// holds Z.
template <class R>
struct GridEigenbasis {
  Distributed<R> stored;  // the reflectors, or Z
  std::optional<ReducedBasis<R>> v{};
  std::span<R> tau{};
  std::optional<GridChase<R>> chase{};

  Index size() const { return v ? v->size() : stored.cols(); }
  void read(Distributed<R> z, Index first, GridWorkspace work) const;
  void expand(Distributed<R> z, Distributed<R> c, GridWorkspace work) const;
  void project(Distributed<R> c, Distributed<R> y, GridWorkspace work) const;

 private:
  void apply(Distributed<R> z, Op op, GridWorkspace work) const;
};

// Keeps 6.3 n^2 reals of the workspace. With ELPA it keeps 4 n^2, and needs 12 n^2.
template <class R>
std::optional<GridEigenbasis<R>> skew_eigenbasis(Distributed<R> w, std::span<R> values,
                                                 const EigenHints& hints, GridWorkspace& work);

template <class R>
std::optional<GridEigenbasis<R>> root_eigenbasis(Distributed<R> k, std::span<R> values,
                                                 const EigenHints& hints, GridWorkspace& work);

template <class R>
std::optional<GridEigenbasis<R>> singular_basis(Distributed<R> c, std::span<R> values,
                                                const EigenHints& hints, GridWorkspace& work);

}  // namespace bsda
