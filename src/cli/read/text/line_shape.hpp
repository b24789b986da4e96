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

// On entry table.matrix holds all the values in the file's order. `heading` holds those of the first line
// if they are integers: they may be sizes or column numbers, and not data.
void shape_by_lines(const Source& source, std::vector<LineRun> runs, const std::vector<Complex>& heading,
                    Table& table);

// Whether value(0), value(1), ... are 0, 1, 2, ... or 1, 2, 3, ...
template <class Value>
bool counts_up(Index count, Value value) {
  const Complex first = value(0);
  for (Index k = 1; k < count; ++k) {
    if (value(k) != first + double(k)) return false;
  }
  return count > 1 && (first == 0.0 || first == 1.0);
}

}  // namespace bsda::cli
