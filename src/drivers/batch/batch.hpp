// xBSEVB and xBSGEVB: many problems of one size, and their workspace.
#pragma once

#include "drivers/batch/jacobi.hpp"
#include "drivers/general.hpp"

namespace bsda {

// Threads call both functions at once, for different problems.
template <class AnyRequest>
struct Batch {
  Index count, order;  // of the problems, and of H
  Index length;        // of the workspace of one problem
  std::function<AnyRequest(Index)> request;
  std::function<void(Index, const Outcome&)> deliver;
};

// Up to this order of H each thread solves whole problems. Beyond it, the threads can share one.
constexpr Index largest_shared_order = 128;

// A thread's part, in entries of T: the workspace of a problem, its reserve, and the lanes of Jacobi's
// method.
template <class T>
Index batch_part(Index order, Index length) {
  constexpr Index matrices = 3, most_lanes = widest_vector_bytes / sizeof(RealOf<T>), padding = 128;
  return length + useful_reserve(length) +
         (order <= largest_jacobi_order ? matrices * most_lanes * order * order : 0) + padding;
}

// The workspace has a part for each thread, but must not depend on the threads of the moment.
template <class T>
Index batch_parts(Index count, Index order, Index length) {
  constexpr Index most_parts = 64, most_entries = Index{1} << 24;
  return std::clamp<Index>(count, 1, std::min(most_parts, most_entries / batch_part<T>(order, length)));
}

// In entries of T, from the length for one problem.
template <class T>
std::optional<Index> batch_workspace(Index count, Index order, std::optional<Index> length) {
  if (!length || order > largest_shared_order) return length;
  return batch_parts<T>(count, order, *length) * batch_part<T>(order, *length);
}

template <class AnyRequest>
void solve_batch(const Batch<AnyRequest>& batch, Workspace work);

}  // namespace bsda
