// Finds the modes with x^H Omega x <= 0 of a problem that is diagonal but for a part of low rank.
#pragma once

#include "dense/workspace.hpp"

namespace bsda {

// A = diag(d) - g g^H and B = -g diag(signs) g^T, with a positive and ascending d. It is held in double
// precision.
template <class S>
struct LowRankProblem {
  std::span<const double> d;
  Matrix<S> g;
  std::span<const double> signs;
};

// Puts a Bogoliubov basis of those modes, and of any others whose energy nearly cancels, in the first columns
// of `found`. Returns their number, or 0 if they do not fit `found` or the workspace. The basis is invariant
// to about `accuracy`, relative to its own scale.
template <class S>
Index search_unstable_modes(const LowRankProblem<S>& problem, Matrix<S> found, double accuracy,
                            Workspace work);

// The entries of the workspace that give a search for this many modes all the room it can use.
Index search_workspace(Index n, Index modes);

}  // namespace bsda
