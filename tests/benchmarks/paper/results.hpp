// The results of Guo, Chu and Lin, "Doubling Algorithm for the Discretized Bethe-Salpeter Eigenvalue
// Problem". Each function prints one, and returns whether BSDA's answers were right.
//
// The paper's shift alpha > 0 converges to the left half plane of H. That is the right half plane of -H, so
// its iterates are those of xBSDAX on -A and -B with the shift alpha.
#pragma once

#include "common/table.hpp"
#include "support/contract.hpp"

namespace bsda::bench {

bool breakdown_example(const std::string& folder);
bool defective_example(const std::string& folder);
bool table_rows(const Source& source, const Options& options);

// The paper's "prec": log10 of the largest relative distance from a reference to the nearest of +-w.
inline double precision(const std::vector<Complex>& w, const std::vector<Complex>& reference) {
  double worst = 0;
  for (const Complex exact : reference) {
    double nearest = std::numeric_limits<double>::infinity();
    for (const Complex value : w)
      nearest = std::min({nearest, std::norm(value - exact), std::norm(value + exact)});
    worst = std::max(worst, nearest / std::norm(exact));
  }
  return std::log10(worst) / 2;
}

// What the solver did besides plain steps.
inline std::string events(const bsda_report& report) {
  const std::pair<const char*, std::int64_t> counts[] = {
      {"double-Cayley", report.double_cayley}, {"three-recursion", report.three_recursion},
      {"restarts", report.restarts},           {"refinements", report.refinements},
      {"core of order", report.core_order},    {"defective", report.defective_count}};
  std::string text;
  for (const auto& [name, count] : counts) {
    if (count > 0) text += formatted("%s%s %d", text.empty() ? "" : ", ", name, static_cast<int>(count));
  }
  return text;
}

}  // namespace bsda::bench
