// Measures and restores the structure of A and D (Hermitian), B (symmetric) and H.
#pragma once

#include <algorithm>

#include "cli/read/matrix.hpp"
#include "cli/read/source.hpp"
#include "front/symmetry_rule.hpp"

namespace bsda::cli {

inline bool is_slight_asymmetry(double defect, double largest, double largest_off_diagonal) {
  return defect <= std::min(slight_asymmetry * largest, slight_off_diagonal_asymmetry * largest_off_diagonal);
}

enum class Role { a, b, d, h };
// Which part of A and B counts. `automatic` takes the only filled triangle, or the mean of two that agree.
enum class Triangle { automatic, lower, upper, mean };

// Names the first NaN or Inf in that part of the matrix.
void require_finite(const Source& source, const Matrix& matrix, Triangle part = Triangle::mean);

// Whether a square matrix has its role's structure, up to a slight asymmetry, with both triangles filled.
// `scale` is the largest entry of A where that is known, and otherwise 0.
bool has_structure(const Matrix& matrix, Role role, double scale);

// Makes A or B exactly Hermitian or symmetric, and column-major. `sizes` covers the blocks before it, and
// then this one too.
void symmetrise(const Source& source, Matrix& matrix, Role role, Triangle triangle, EntrySizes& sizes);

// Refuses an H whose lower half is not [ -conj(B) -conj(A) ].
void require_block_structure(const Source& source, const Matrix& h);

// The order p of A, if H is [ A B ; -B^H -D ] with a B that is not 0, and has not the form above. Otherwise
// 0.
Index general_split(const Matrix& h);

// Refuses an H whose lower left block is not -B^H.
void require_general_structure(const Source& source, const Matrix& h, Index p);

}  // namespace bsda::cli
