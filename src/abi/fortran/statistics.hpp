// A report as the arrays ISTAT and RSTAT.
#pragma once

#include <algorithm>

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
                                                             &bsda_report::first_index};

template <class R>
void write_statistics(const bsda_report& report, bsda_int* istat, R* rstat) {
  std::fill_n(istat, BSDA_PARAM_LENGTH, 0);
  std::fill_n(rstat, BSDA_PARAM_LENGTH, 0);
  for (const auto field : integer_statistics) *istat++ = static_cast<bsda_int>(report.*field);
  rstat[0] = static_cast<R>(report.shift);
  rstat[1] = static_cast<R>(report.residual);
}

}  // namespace bsda
