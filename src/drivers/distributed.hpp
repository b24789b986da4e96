// The driver for distributed matrices, and its workspace.
#pragma once

#include "distributed/workspace.hpp"
#include "drivers/request.hpp"

namespace bsda {

// The solver's layout for a problem of order n. It keeps the caller's block size where that is a good one.
Layout choose_layout(const Grid& grid, Index n, Index callers_block);

// The smallest workspace holds a core of this many modes.
inline Index default_core_limit(Index n) { return std::min<Index>(n, 256); }

// Each rank's workspace in entries of T, for a core of up to `core` modes. It is a double, which cannot wrap.
template <class T>
double distributed_workspace(const Layout& layout, Index n, Index core, bool x_is_scratch);

// The most modes that a core may have in `length` entries.
template <class T>
Index distributed_core_limit(const Layout& layout, Index n, Index length, bool x_is_scratch);

template <class T>
Outcome solve_distributed(const Request<Distributed<T>>& request, GridWorkspace work);

}  // namespace bsda
