// xBSSTB.
#pragma once

#include "abi/frame.hpp"
#include "stability/witnesses.hpp"

#define NO_RESULT_MESSAGE "is null or does not come from a solve that had a result"

// clang-format off
#define BSSTB(X)                                                                                   \
  OPTION(X, jobmu, "VA")                                                                           \
  X(IN_C, ADDRESS, const bsda_report*, report, judge(0, 0).has_value(), NO_RESULT_MESSAGE)         \
  X(IN_FORTRAN, ADDRESS, const R*, rstat, judge(0, 0).has_value(), NO_RESULT_MESSAGE)              \
  SCALAR(X, R, accuracy, accuracy >= 0 && std::isfinite(accuracy), "must be finite and not negative") \
  SCALAR(X, R, mu, is_letter(jobmu, 'A') || std::isfinite(mu), "must be finite")                   \
  OUTPUT_VECTOR(X, bsda_int, verdict, 1)
// clang-format on

namespace bsda {

template <class T>
struct Bsstb : Call {
  ARGUMENTS(BSSTB, NO_WORKSPACE);

  std::optional<int> judge(double error, std::optional<double> at) const {
    double record[BSDA_STABILITY_LENGTH] = {};
    if (rstat != nullptr) std::copy_n(rstat + first_stability_entry, BSDA_STABILITY_LENGTH, record);
    if (report != nullptr && report->size >= offsetof(bsda_report, stability) + sizeof record)
      std::copy_n(report->stability, BSDA_STABILITY_LENGTH, record);
    return Witnesses::verdict(record, error, at);
  }

  bsda_int compute() const {
    *verdict = *judge(accuracy, is_letter(jobmu, 'A') ? std::nullopt : std::optional<double>(mu));
    return BSDA_SUCCESS;
  }
};

}  // namespace bsda
