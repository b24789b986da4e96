// The promises on small eigenvalues and on the verdict, checked in a higher precision and at each mode's
// scale.
#pragma once

#include "support/contract.hpp"
#include "support/transitions.hpp"

namespace support {

bsda_int verdict_of(const Result& result, double accuracy = 0, std::optional<double> mu = 0);

class OwnScale {
 public:
  // The problem as the driver saw it, and the unit roundoff of the driver's precision.
  OwnScale(const Problem& problem, double eps);
  OwnScale(const GeneralProblem& problem, double eps);

  template <class T>
  static OwnScale in_precision(const auto& problem) {
    return {rounded<T>(problem), unit_roundoff<T>};
  }

  // "" if each eigenvalue, however small, is as accurate as the manual promises for a graded problem.
  std::string low_end_faults(const Result& result) const;

  // The largest condition number of an eigenvalue.
  double worst_condition() const;

  // "" unless a Cholesky factorisation in long double contradicts the verdict.
  std::string verdict_faults(const Result& result) const;

  // The error of the response at a frequency among the lowest transitions, relative to its largest entry.
  double low_response_error(const Matrix& d, char conv, const Transitions& t) const;

 private:
  // An eigenvalue, and what a relative change of 1 in every entry may move it by.
  struct Reference {
    Complex value;
    double sensitivity, condition;
    int level;
  };

  OwnScale(const Matrix& h, bsda_int positive, bool has_twins, double eps);
  Matrix resolvent(Complex z) const;
  void find_references() const;
  bool is_definite_with(double part) const;

  Matrix h_;  // scaled to a norm of about 1
  bsda_int positive_;
  bool has_twins_;
  double unit_, eps_;
  std::vector<double> scales_;  // of the rows
  mutable std::vector<Reference> references_;
  mutable std::optional<std::pair<bsda_int, bsda_int>> verdicts_;  // the best and the worst that are right
};

}  // namespace support
