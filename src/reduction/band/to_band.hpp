// The first stage: reduces a real matrix to a band.
#pragma once

#include "reduction/tridiagonalize.hpp"

namespace bsda {

// A = Q B P^T. With a parity P is Q, and only the stored part of the lower triangle is touched. Without one,
// B is lower triangular and P is not kept. The reflectors of Q stay below the band, as xGEQRF leaves them.
// Workspace: 500 n, or 660 n without a parity, and 15,000 for each thread.
template <class R>
void reduce_to_band(Matrix<R> a, Parity parity, std::span<R> tau, Workspace work, Index max_vector_bytes);

}  // namespace bsda
