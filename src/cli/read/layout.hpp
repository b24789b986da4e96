// Reads a table as the square matrix or the dipoles that it is meant to be, and refuses to guess.
#pragma once

#include "cli/read/symmetry.hpp"
#include "cli/read/table.hpp"

namespace bsda::cli {

enum class Order { unknown, rows, columns };
enum class Pairs { unknown, yes, no };

// What the user says about plain text. It counts only where the file's shape leaves a doubt.
struct LayoutHints {
  Order order = Order::unknown;  // of a list of values that is not broken into rows
  Pairs pairs = Pairs::unknown;  // whether neighbouring real numbers are re and im
};

// `scale` is as for has_structure.
Matrix as_square(const Source& source, Table table, Role role, LayoutHints hints, double scale);

// The p x q block B of the general form, column-major. It has no symmetry that could confirm a reading.
Matrix as_coupling(const Source& source, Table table, Index p, Index q, LayoutHints hints);

// Returns an n x k column-major matrix.
Matrix as_dipoles(const Source& source, Table table, Index n, bool problem_is_complex, LayoutHints hints);

}  // namespace bsda::cli
