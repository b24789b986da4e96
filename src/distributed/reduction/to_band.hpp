// The first stage across ranks: reduces a real skew-symmetric matrix to a band.
#pragma once

#include "distributed/workspace.hpp"

namespace bsda {

// `a` holds what lies below the diagonal, and zeros elsewhere. The reflectors stay below the band, and every
// rank gets their factors.
template <class R>
void reduce_to_band(Distributed<R> a, std::span<R> tau, GridWorkspace work);

}  // namespace bsda
