// The lines and weights of a Lanczos recurrence, by xBSEVT, and the error of their spectrum.
#pragma once

#include <optional>

#include "dense/workspace.hpp"
#include "iterative/lanczos/record.hpp"

namespace bsda {

// The response is the sum of f 2 w / (w^2 - z^2), for the scaled H of the record.
struct Lines {
  std::span<std::complex<double>> w, f;
  int info = 0;  // of the dense solver
};

// Where a spectrum is wanted: with this half width, from 0 up to `top`, or everywhere if that is 0.
struct SpectralRange {
  double width, top;
};

// As parts of the spectrum's largest modulus.
struct LinesError {
  double change = HUGE_VAL;  // over the last steps
  double noise = 0;          // from rounding, and from a faulty operator

  double total() const { return change + noise; }
};

// In bytes, for either function below, or nothing if that overflows.
std::optional<Index> lines_workspace(Index steps);

// The steps over which the change is taken.
inline Index steps_between_checks(Index steps) {
  constexpr Index fewest = 4, parts = 7;  // over a seventh of the steps, an error of 1e-3 more than halves
  return std::max(fewest, steps / parts);
}

// For the first steps of the record, which end a cluster. There are fewer than twice as many lines, in the
// order of the dense drivers. They stay in the workspace.
Lines find_lines(const ChainRecord& record, Index steps, Workspace& work);

// `lines` are those of all steps, and `rounding` is the unit roundoff of the long vectors.
LinesError estimate_error(const ChainRecord& record, const Lines& lines, SpectralRange range, double rounding,
                          Workspace work);

}  // namespace bsda
