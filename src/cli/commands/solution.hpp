// The eigenvalues of a solve, apart from its precision, and what they say.
#pragma once

#include <bsda.h>

#include <vector>

#include "cli/commands/problem.hpp"

namespace bsda::cli {

// The selected eigenvalues, in the units of A.
struct Solution {
  Index order = 0;        // of A
  Index lower_order = 0;  // of D, in the general form
  std::vector<Complex> w;
  std::vector<std::int32_t> sign;
  Index first_index = 1;  // of w[0] among all n
  bsda_report report{};
  std::string routine;
  double seconds = 0;
  std::vector<double>
      zero_levels;  // an eigenvalue up to its own is a zero mode, moved by the errors of the matrix

  Index count() const { return std::ssize(w); }
  bool is_general() const { return lower_order > 0; }
  bool is_imaginary(Index j) const { return !is_general() && w[j].real() == 0 && w[j].imag() != 0; }
  bool has_negative_energy(Index j) const { return sign[j] * w[j].real() < 0; }
};

// The results of xBSEVT, by columns.
struct Amplitudes {
  Index dipoles = 0;
  std::vector<Complex> left, right, p1, p2;

  // left times right
  std::vector<Complex> weights() const;
};

// How near 0 the errors of the matrix can leave a zero mode. They are relative to the transitions that it is
// made of.
class ZeroLevels {
 public:
  ZeroLevels(const Problem& problem, bool is_single);

  // Without an eigenvector, the low transitions stand in for those of the mode.
  double of(const std::vector<Complex>& x, bool is_normalised) const;

 private:
  std::vector<double> scales_;  // for each row of H: about the diagonal of a definite A
  double low_;                  // their lower octile
  double error_;
};

// Selects from all n eigenvalues by the rules of xBSEVX. Returns how many were dropped from the front.
Index keep_selected(Solution& solution, const Selection& selection);

// "real", "negative sign", "imaginary", "complex", "defective" or "zero mode".
std::string_view kind_of(const Solution& solution, Index j);

struct Stability {
  Index zero_modes = 0;
  std::string instabilities;  // such as "1 imaginary, 2 of negative sign"; empty if there is none
};
Stability stability_of(const Solution& solution);

// Throws the failure that a nonzero INFO stands for.
void check_info(bsda_int info, const std::string& routine, const bsda_report& report = {});

}  // namespace bsda::cli
