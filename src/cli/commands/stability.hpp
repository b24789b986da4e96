// The library's verdict on the reference state, in words.
#pragma once

#include "cli/commands/solution.hpp"

namespace bsda::cli {

struct Stability {
  bsda_int verdict = BSDA_STABLE;
  Index zero_modes = 0;       // among the selected eigenvalues, if they have vectors
  std::string instabilities;  // such as "1 imaginary, 2 of negative sign", if the state is unstable
  std::string hint;           // an option that would change the verdict, or nothing
  bool is_near_marginal = false;

  // Such as "marginally stable: 2 zero modes".
  std::string describe() const;
};

Stability stability_of(const Solution& solution, const CommonOptions& options);

// "real", "negative sign", "imaginary", "complex", "defective" or "zero mode".
std::string_view kind_of(const Solution& solution, Index j);

// For each row of H, about the diagonal of a definite A.
std::vector<double> row_scales(const Problem& problem);

// Whether errors of the entries and of rounding could have moved eigenvalue j, which has the vector x, from
// mu.
bool is_zero_mode(const Solution& solution, Index j, const std::vector<Complex>& x,
                  const std::vector<double>& scales, const CommonOptions& options);

}  // namespace bsda::cli
