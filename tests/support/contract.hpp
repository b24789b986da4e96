// The output contract of docs/reference.md, checked in double precision and against ZGEEV.
#pragma once

#include <limits>
#include <optional>

#include "support/general.hpp"

namespace support {

template <class T>
constexpr double unit_roundoff = std::numeric_limits<RealOf<T>>::epsilon() / 2;

// In units of 2n eps. Each must stay below 30.
struct Ratios {
  double residual = 0, orthonormality = 0, unit_norm = 0;
};

class Contract {
 public:
  // The problem as the driver saw it, and the unit roundoff of the driver's precision.
  Contract(const Problem& problem, double eps);
  Contract(const GeneralProblem& problem, double eps);

  template <class T>
  static Contract in_precision(const auto& problem) {
    return {rounded<T>(problem), unit_roundoff<T>};
  }

  Ratios ratios(const Result& result) const;

  // Every way in which the result breaks the contract, or "". A range of eigenvalues may be part of the
  // spectrum.
  std::string faults(const Result& result) const;

  // For a graded problem with a Jordan block so far below |H| that ZGEEV takes it for simple eigenvalues.
  void expect_defective_modes() { may_be_defective_ = true; }

 private:
  Contract(Matrix h, bsda_int positive, bool has_twins, double eps);
  Matrix times_gamma(const Matrix& x) const;
  std::string spectrum_faults(const Result& result) const;
  std::string basis_faults(const Result& result) const;

  Matrix h_;  // scaled to norm 1
  bsda_int positive_;
  bool has_twins_;
  double norm_, unit_;
  bool may_be_defective_ = false;
  mutable std::optional<Eigensystem> reference_;
  mutable std::vector<double> conditions_;
};

}  // namespace support
