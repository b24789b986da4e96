// A quantity on a grid of energies, from the eigenvalues and the transition amplitudes.
#pragma once

#include "cli/commands/solution.hpp"
#include "cli/write/plot.hpp"

namespace bsda::cli {

// In the output unit.
struct Grid {
  std::vector<double> energies;
  double width = 0;
};

// Absorption and the density of states are real sums of lines. The others are complex responses.
inline bool is_response(Quantity quantity) {
  return quantity != Quantity::absorption && quantity != Quantity::dos;
}

// Takes what the options leave open from the eigenvalues. A plot shows the low energies, and a table all.
Grid make_grid(const SpectrumOptions& options, const Solution& solution, const Amplitudes& amplitudes,
               const Units& units);

// The same where the options give the range, or ask for the static limit.
Grid make_grid(const SpectrumOptions& options);

// Each energy plus i times the width, in the units of A.
std::vector<Complex> frequencies(const Grid& grid, const Units& units);

// The lines on the grid, each as high as its own peak in the plotted column. Degenerate ones are joined.
std::vector<Stick> sticks(const SpectrumOptions& options, const Grid& grid, const Units& units,
                          const std::vector<Complex>& w, const Amplitudes& amplitudes);

// The columns of the CSV file: one for each dipole, and their mean if there are several. A response has
// Re and Im for each. The last column is the one to plot.
std::vector<Curve> evaluate(const SpectrumOptions& options, const Grid& grid, const Units& units,
                            const std::vector<Complex>& w, const Amplitudes& amplitudes);

// The same from the response of each dipole in turn, at those frequencies. The lines must be Lorentzian.
std::vector<Curve> evaluate(const SpectrumOptions& options, const Grid& grid, const Units& units,
                            std::vector<Complex> response);

}  // namespace bsda::cli
