// Householder reduction of a real symmetric or skew-symmetric matrix. LAPACK has none for the second.
#pragma once

#include "dense/workspace.hpp"
#include "reduction/processor.hpp"

namespace bsda {

// A^T = parity A. A matrix with none is stored whole, and only the two stages can reduce it.
enum class Parity { symmetric = 1, skew = -1, none = 0 };

// A = Q T Q^T from the lower triangle of A, with Q stored as by xSYTRD('L'). `below` gets the subdiagonal of
// T. The diagonal of T replaces that of a symmetric A. For a skew A, only entries below the diagonal are
// touched. The result depends on the number of threads, but not on their timing. Workspace: 264 n.
template <class R>
void tridiagonalize(Matrix<R> a, Parity parity, std::span<R> below, std::span<R> tau, Workspace work,
                    Index max_vector_bytes = widest_vector_bytes);

}  // namespace bsda
