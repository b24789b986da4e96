// The library's C interface, in whichever of the four precisions the problem and the options call for.
#pragma once

#include <memory>
#include <vector>

#include "cli/commands/problem.hpp"
#include "cli/commands/solution.hpp"

namespace bsda::cli {

class Solver {
 public:
  static std::unique_ptr<Solver> create(Problem problem, const CommonOptions& options, Console& console);
  virtual ~Solver() = default;

  // The window is in the units of A. The result and its eigenvectors are kept until the next call.
  virtual const Solution& solve(const Selection& selection) = 0;
  // Sets B = 0: the Tamm-Dancoff approximation.
  virtual void drop_coupling() = 0;

  // Solves for all eigenvalues, which renews the solution in place, and for their amplitudes. There may be no
  // dipoles. Complex ones need a complex problem.
  virtual Amplitudes transitions(const Matrix& dipoles, Convention convention) = 0;
  // The response of each dipole in turn at these frequencies, by xBSRSI. Nothing unless that converges.
  virtual std::optional<std::vector<Complex>> response(const Matrix& dipoles, Convention convention,
                                                       const std::vector<Complex>& z) = 0;
  virtual const Solution& solution() const = 0;
  // For eigenvalue j of the last `solve`.
  virtual std::vector<Complex> eigenvector(Index j) const = 0;
  // Writes the 2n x m eigenvectors as .npy: real if all of them are, and in the precision of the solve.
  virtual void write_eigenvectors(const std::function<void(std::string_view)>& sink) const = 0;
};

}  // namespace bsda::cli
