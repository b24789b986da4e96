// Reads a table as the matrices or the dipoles that it is meant to be, and refuses to guess.
#pragma once

#include <array>

#include "cli/read/table.hpp"

namespace bsda::cli {

// `scale` is as for has_structure.
Matrix as_square(const Source& source, Table table, Role role, const LayoutHints& hints, double scale);

// The p x q block B of the general form, column-major. It has no symmetry that could confirm a reading.
Matrix as_coupling(const Source& source, Table table, Index p, Index q, const LayoutHints& hints);

// A and B, if the table holds them one after the other, or side by side. Otherwise it stays as it is.
std::optional<std::array<Table, 2>> split_into_blocks(const Source& source, Table& table,
                                                      const LayoutHints& hints);

// Returns an n x k column-major matrix, for a problem with this A.
Matrix as_dipoles(const Source& source, Table table, const Matrix& a, const LayoutHints& hints);

// Whether an array has the axes of a square matrix, such as i, a, j, b, with or without a last one for re and
// im.
bool has_square_axes(const Axes& axes, bool is_complex);

void refuse_doubtful_commas(const Source& source, const Table& table);

// Refuses a table that a skipped line gives another shape, which `holds` judges.
void require_stated_shape(const Source& source, const Table& table,
                          const std::function<bool(Index, Index)>& holds);

}  // namespace bsda::cli
