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

// LAPACK's first letter.
template <class T>
std::string precision_letter() {
  constexpr bool single = std::is_same_v<RealOf<T>, float>;
  return is_complex<T> ? (single ? "C" : "Z") : (single ? "S" : "D");
}

// Entry i of eigenvector j, where real columns hold conjugate pairs as in xGEEV.
template <class T>
Complex unpacked(Matrix<T> x, Index i, Index j, double imaginary_part) {
  if constexpr (!is_complex<T>) {
    if (imaginary_part > 0) return {x(i, j), x(i, j + 1)};
    if (imaginary_part < 0) return {x(i, j - 1), -x(i, j)};
  }
  return Complex(x(i, j));
}

// The same for BSDA's columns, where a real c for an imaginary w stands for (c + Pi c) / 2 + i (c - Pi c)
// / 2.
template <class T>
Complex eigenvector_entry(Matrix<T> x, Index i, Index j, Complex w) {
  if (is_complex<T> || w.real() != 0 || w.imag() == 0) return unpacked(x, i, j, w.imag());
  const double c = std::real(x(i, j)), swapped = std::real(x((i + x.rows() / 2) % x.rows(), j));
  return Complex(c + swapped, c - swapped) / 2.0;
}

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
