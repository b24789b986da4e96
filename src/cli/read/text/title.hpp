// What a title or a comment says about the numbers below it.
#pragma once

#include "cli/read/text/lines.hpp"

namespace bsda::cli {

struct Title {
  std::string name;               // from "A =" or "Matrix A"
  std::optional<double> factor;   // MATLAB's "1.0e+03 *"
  bool speaks_of_factor = false;  // in other words, which leave open whether it has been applied
  bool speaks_of_order = false;   // "transposed", "by columns"
  bool says_diagonal = false;
  Index rows = 0, cols = 0;  // from "3 x 3 matrix" or "shape (3, 3)"
  Index first_column = 0;    // from "Columns 6 through 10"
  std::string unit;          // from "in eV"
  std::string key, value;    // of a comment as Octave saves them: "# rows: 3"
};

Title parse_title(std::string_view line);

// A line such as "-----", which says nothing.
bool is_rule(std::string_view line);

[[noreturn]] void refuse_factor(const Lines& lines, std::string_view line);

}  // namespace bsda::cli
