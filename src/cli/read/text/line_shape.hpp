// Gives the values of a plain text file the shape that the lengths of its lines show.
#pragma once

#include "cli/read/table.hpp"

namespace bsda::cli {

// Consecutive data lines of one length.
struct LineRun {
  Index length;
  Index lines;
  Index first_line;
};

// Steps through the lines.
class Cursor {
 public:
  Cursor(const Matrix& values, const std::vector<LineRun>& runs)
      : values_(&values), run_(runs.begin()), end_(runs.end()) {}

  Index length() const { return run_ == end_ ? 0 : run_->length; }
  Index offset() const { return offset_; }
  Complex operator[](Index k) const { return values_->get(offset_ + k); }

  // Whether the line is first, first + 1, ...
  bool counts_from(Index first) const {
    for (Index k = 0; k < length(); ++k) {
      if ((*this)[k] != double(first + k)) return false;
    }
    return length() > 0;
  }

  void advance() {
    offset_ += run_->length;
    if (++done_ == run_->lines) ++run_, done_ = 0;
  }

 private:
  const Matrix* values_;
  std::vector<LineRun>::const_iterator run_, end_;
  Index done_ = 0, offset_ = 0;
};

// What the way of writing shows about the first numbers.
struct Opening {
  std::vector<Complex>
      heading;         // those of the first line, if they are integers: sizes or column numbers, or data
  Index integers = 0;  // how many of the first two are written as integers, in a file with fractions
};

// On entry table.matrix holds all the values in the file's order.
void shape_by_lines(const Source& source, std::vector<LineRun> runs, const Opening& opening,
                    const LayoutHints& hints, Table& table);

// Nothing unless the lines are numbered blocks of columns.
std::optional<Matrix> from_column_blocks(const Source& source, const Matrix& values,
                                         const std::vector<LineRun>& runs);

// Empty unless the lines are several arrays, each after a line with its size, and the first two of the same
// size.
std::vector<Table> sized_arrays(const Matrix& values, const std::vector<LineRun>& runs,
                                const LayoutHints& hints);

// Whether value(0), value(1), ... are 0, 1, 2, ... or 1, 2, 3, ...
template <class Value>
bool counts_up(Index count, Value value) {
  const Complex first = value(0);
  for (Index k = 1; k < count; ++k) {
    if (value(k) != first + double(k)) return false;
  }
  return count > 1 && (first == 0.0 || first == 1.0);
}

inline bool has_row_numbers(const Matrix& matrix) {
  return matrix.cols > 1 && counts_up(matrix.rows, [&](Index i) { return matrix.get(i, 0); });
}

inline bool has_column_numbers(const Matrix& matrix) {
  return matrix.rows > 1 && counts_up(matrix.cols, [&](Index j) { return matrix.get(0, j); });
}

}  // namespace bsda::cli
