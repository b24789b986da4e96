// How far the two triangles of a block may differ, for the tool and the Python package alike.
#pragma once

#include <algorithm>
#include <cmath>

namespace bsda {

// Up to this share of the largest entry, an asymmetry may come from few printed digits or loose convergence.
constexpr double slight_asymmetry = 1e-3;
// The diagonal often dwarfs the rest, so an asymmetry must also stay within this share of the other entries.
constexpr double slight_off_diagonal_asymmetry = 0.1;

// Over a block and those that it belongs with.
struct EntrySizes {
  double largest = 0, off_diagonal = 0;
  double least_diagonal = HUGE_VAL;  // above 0, and not of B

  void include(const EntrySizes& other) {
    largest = std::max(largest, other.largest), off_diagonal = std::max(off_diagonal, other.off_diagonal);
    least_diagonal = std::min(least_diagonal, other.least_diagonal);
  }
};

struct AsymmetryLimits {
  double negligible;  // up to this, nothing is said
  double slight;      // up to this, the mean of the triangles is taken, with a warning. More is refused.
};

// For a block with this largest entry off its diagonal. `epsilon` is that of the entries' precision.
inline AsymmetryLimits asymmetry_limits(double own_off_diagonal, const EntrySizes& all, double epsilon) {
  constexpr double printed_error = 1e-6;    // matrices often come from files with six or seven digits
  constexpr double summed_roundings = 100;  // each entry is a sum of many rounded terms
  constexpr double diagonal_roundings =
      16;                              // a change of basis spreads those of the diagonal over all entries
  constexpr double mere_noise = 1e-4;  // of the lowest transition: the other entries may be no more
  const double negligible = std::max(printed_error, summed_roundings * epsilon) * all.off_diagonal +
                            diagonal_roundings * epsilon * all.largest;
  const double slight =
      std::clamp(slight_off_diagonal_asymmetry * own_off_diagonal,
                 mere_noise * std::min(all.least_diagonal, all.largest), slight_asymmetry * all.largest);
  return {negligible, std::max(negligible, slight)};
}

}  // namespace bsda
