// One measurement a row, as a table or as CSV.
#pragma once

#include "bsda_types.h"
#include "common/accuracy.hpp"
#include "common/options.hpp"

namespace bsda::bench {

struct Row {
  std::string solver{};
  bool is_ours = false;
  double roundoff = unit_roundoff<double>;
  double seconds = NAN, workspace = NAN, peak_mebibytes = NAN;
  Accuracy accuracy{};
  std::string path{};
  Index steps = 0;
  std::string failure{};  // why there is no result
};

// What a solver hands back. Its memory is gone by the time that the sample is checked.
struct Run {
  Row row{};
  Sample sample{};
  std::string details{};  // lines to print below the row
};

std::string path_name(const bsda_report& report);

// Empty for INFO = 0.
std::string failure_of(Index info);

// printf into a string.
[[gnu::format(printf, 1, 2)]] std::string formatted(const char* format, ...);

// A number, unless it is NaN.
std::string cell(const char* format, double value, const char* missing = "-");

class Table {
 public:
  explicit Table(const Options& options);

  void begin(const Source& source, const std::string& setting);
  void add(Run run);
  bool all_correct() const { return all_correct_; }

 private:
  bool is_correct(const Row& row) const;

  const Options& options_;
  Source source_;
  double first_seconds_ = NAN;
  bool all_correct_ = true;
};

// The inverse of a line of CSV.
Row parse_row(const std::string& line);

}  // namespace bsda::bench
