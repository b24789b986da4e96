// Hands a report to the caller: as a structure that can grow, or as the arrays ISTAT and RSTAT.
#pragma once

#include <algorithm>
#include <cstring>

#include "bsda_types.h"

namespace bsda {

// The entries of ISTAT.
constexpr std::int64_t bsda_report::*integer_statistics[] = {&bsda_report::path,
                                                             &bsda_report::steps,
                                                             &bsda_report::double_cayley,
                                                             &bsda_report::three_recursion,
                                                             &bsda_report::restarts,
                                                             &bsda_report::refinements,
                                                             &bsda_report::svds,
                                                             &bsda_report::core_order,
                                                             &bsda_report::imaginary_count,
                                                             &bsda_report::complex_count,
                                                             &bsda_report::negative_count,
                                                             &bsda_report::defective_count,
                                                             &bsda_report::first_index,
                                                             &bsda_report::products,
                                                             &bsda_report::calls};

// Of RSTAT, from 0.
constexpr int first_stability_entry = 2;

template <class R>
void write_statistics(const bsda_report& report, bsda_int* istat, R* rstat) {
  std::fill_n(istat, BSDA_PARAM_LENGTH, 0);
  std::fill_n(rstat, BSDA_PARAM_LENGTH, 0);
  for (const auto field : integer_statistics) *istat++ = static_cast<bsda_int>(report.*field);
  rstat[0] = static_cast<R>(report.shift);
  rstat[1] = static_cast<R>(report.residual);
  std::copy_n(report.stability, BSDA_STABILITY_LENGTH, rstat + first_stability_entry);
}

// Does nothing if the routine has no report, or the caller passed none.
void write_report(bsda_report report, const auto& call) {
  if constexpr (requires { call.report; }) {
    if (call.report != nullptr) {
      report.size = std::min(call.report->size, sizeof report);
      std::memcpy(call.report, &report, report.size);
    }
  }
  if constexpr (requires { call.istat; }) {
    if (call.istat != nullptr) write_statistics(report, call.istat, call.rstat);
  }
}

}  // namespace bsda
