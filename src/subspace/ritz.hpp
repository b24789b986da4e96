// The modes of the projected problem, from the dense solver. It works in double precision for any T.
#pragma once

#include "problem/modes.hpp"
#include "subspace/basis.hpp"

namespace bsda {

// The modes are sorted, and their columns are Gamma-orthonormal, as those of a dense problem.
struct RitzModes {
  std::span<Mode<double>> list;
  Coefficients columns;
  double depth = 0;  // how far the eigenvalues of the projected Omega reach below 0

  Index size() const { return std::ssize(list); }
};

// In bytes, for a basis of this capacity.
Index ritz_workspace(Index capacity, bool is_complex);

// What does not count as an instability.
struct RitzNoise {
  double omega;      // a negative eigenvalue of the projected Omega, down to this depth
  double imaginary;  // the imaginary part of a conjugate pair, where dropping it adds no more to the residual
};

// `room` has space for the basis's capacity, and holds the result. All processes get the same modes, or
// nothing if the dense solver fails.
std::optional<RitzModes> solve_projection(const Projection& projection, bool is_complex, RitzNoise noise,
                                          const RitzModes& room, Team& team, Workspace work);

}  // namespace bsda
