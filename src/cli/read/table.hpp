// What a reader finds in a file, before it is known to be A, B, H or dipoles.
#pragma once

#include <string>
#include <vector>

#include "cli/read/matrix.hpp"
#include "cli/read/source.hpp"
#include "cli/read/text/lines.hpp"

namespace bsda::cli {

struct Table {
  Matrix matrix;
  std::vector<Index> axes;  // of a .npy array with more than two; its entries are then in C order

  // Plain text states no shape: the rows of `matrix` are merely its lines.
  bool is_plain_text = false;
  bool is_fortran_record = false;  // one run of (re,im) values, as `write (unit, *) a` leaves it
  bool doubtful_commas = false;    // every line is like "1,5": two numbers, or one
  std::string irregularity;        // where the lines differ in length; `matrix` is then a single row
  Index last_title_line = 0;
};

// Tells the format from the content, never from the name.
Table read_table(Source& source);

Table read_npy(Source& source);
// Plain text, or Matrix Market if its banner comes before the first number.
Table read_text(Lines& lines);
// `banner` is the line that `lines` has just returned.
Table read_matrix_market(Lines& lines, std::string_view banner);
bool is_matrix_market_banner(std::string_view line);

}  // namespace bsda::cli
