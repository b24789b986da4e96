// The response on a grid from products with the stored blocks, where that beats finding all eigenvalues.
#pragma once

#include "cli/commands/solver.hpp"
#include "cli/commands/spectrum.hpp"

namespace bsda::cli {

// Whether the options ask for nothing but the response at energies that few transitions lie near.
bool suits_direct_response(const SpectrumOptions& options, const CommonOptions& common,
                           const Problem& problem);

// The columns of the CSV file. Nothing unless the reference state is clearly stable and the iteration
// converges.
std::optional<std::vector<Curve>> direct_response(const SpectrumOptions& options, const CommonOptions& common,
                                                  const Grid& grid, Solver& solver, const Matrix& dipoles,
                                                  Convention convention);

}  // namespace bsda::cli
