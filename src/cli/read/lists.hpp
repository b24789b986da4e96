// Matrices that are stored as lists: packed triangles, and entries with their indices.
#pragma once

#include "cli/read/hints.hpp"
#include "cli/read/source.hpp"

namespace bsda::cli {

// The n with n^2 = count, or with n (n + 1) / 2 = count. Otherwise 0.
inline Index exact_root(Index count) {
  const Index n = std::llround(std::sqrt(double(count)));
  return n * n == count ? n : 0;
}
inline Index triangular_root(Index count) { return exact_root(8 * count + 1) / 2; }

// Neighbouring values become re and im. The shape is left to the caller.
void take_as_pairs(const Source& source, Matrix& values, const LayoutHints& hints);

// The other triangle is 0.
Matrix unpack_triangle(const Source& source, const Matrix& packed, bool is_lower, bool by_columns);

// The list as --packed describes it.
Matrix from_packed(const Source& source, Matrix list, const LayoutHints& hints);

// Lines of "i j" or "i a j b", then "value" or "re im", that fill a matrix or a triangle exactly.
std::optional<Matrix> from_index_list(const Source& source, const Matrix& list);

}  // namespace bsda::cli
