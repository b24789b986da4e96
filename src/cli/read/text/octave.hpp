// The variables that Octave's `save` writes as text.
#pragma once

#include "cli/read/text/line_shape.hpp"

namespace bsda::cli {

// What the comments before a variable's numbers say.
struct OctaveHeader {
  std::string type;
  Index rows = 0, cols = 0, axes = 0, nonzeros = 0;

  void note(const std::string& key, const std::string& value);
  bool is_stated() const { return !type.empty() && (rows > 0 || axes > 0 || type.ends_with("scalar")); }
  // Of a string, a range or a cell, say, whose lines must be skipped.
  bool is_foreign() const;
};

// On entry table.matrix holds all the values in the file's order.
void shape_as_saved(const Source& source, const OctaveHeader& header, const std::vector<LineRun>& runs,
                    Table& table);

// The square matrix with these values on its diagonal.
Matrix diagonal_matrix(const Source& source, const Matrix& values);

}  // namespace bsda::cli
