// The eigenvalues of a solve, apart from its precision.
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
  double least_diagonal = 0;  // of A and D, above 0
  std::vector<bool> is_zero;  // all false where there are no vectors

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

// Selects from all n eigenvalues by the rules of xBSEVX. Returns how many were dropped from the front.
Index keep_selected(Solution& solution, const Selection& selection);

// Throws the failure that a nonzero INFO stands for.
void check_info(bsda_int info, const std::string& routine, const bsda_report& report = {});

}  // namespace bsda::cli
