// The first stage: reduces a real skew-symmetric matrix to a band.
#pragma once

#include "dense/workspace.hpp"

namespace bsda {

// Touches only what lies below the diagonal. The reflectors stay below the band, as xGEQRF leaves them.
// Workspace: 500 n, and 15,000 for each thread.
template <class R>
void reduce_to_band(Matrix<R> a, std::span<R> tau, Workspace work, Index max_vector_bytes);

}  // namespace bsda
