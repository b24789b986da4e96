// The drivers for distributed matrices, and their workspace.
#pragma once

#include "distributed/workspace.hpp"
#include "drivers/transitions.hpp"

namespace bsda {

// The solver's layout for a problem of order n. It keeps the caller's block size where that is a good one.
Layout choose_layout(const Grid& grid, Index n, Index callers_block);

// The smallest workspace holds a core of this many modes.
inline Index default_core_limit(Index n) { return std::min<Index>(n, 256); }

// What a workspace depends on.
struct GridJob {
  Index n;
  bool x_is_scratch = false;
  std::optional<Index> dipoles{};  // of PxBSEVT
};

// Each rank's workspace in entries of T, for a core of up to `core` modes. It is a double, which cannot wrap.
template <class T>
double distributed_workspace(const Layout& layout, const GridJob& job, Index core);

// The most modes that a core may have in `length` entries.
template <class T>
Index distributed_core_limit(const Layout& layout, const GridJob& job, Index length);

// Every rank gets the same outcome.
template <class T>
Outcome solve_distributed(const Request<Distributed<T>>& request, GridWorkspace work);
template <class T>
Outcome solve_distributed(const TransitionRequest<Distributed<T>>& request, GridWorkspace work);

}  // namespace bsda
