// Shares a pass over a large matrix among threads.
// Such a pass waits for memory, and most of all for pages that it is the first to touch.
#pragma once

#include "dense/threads.hpp"
#include "dense/workspace.hpp"

namespace bsda {

// Calls body(share, workspace) with an equal part of the workspace for each thread. A single one gets all of
// it. The body must not wait for the others.
template <class Body>
void on_threads_with_workspace(Index threads, const Workspace& work, Body body) {
  if (threads < 2) return body(Share{}, work);
  std::atomic<bool> is_exhausted = false;
  on_threads(threads, [&](Share share) {
    try {
      body(share, work.part(share.rank, share.size));
    } catch (const WorkspaceExhausted&) {
      is_exhausted = true;
    }
  });
  if (is_exhausted) throw WorkspaceExhausted{};
}

inline Index threads_for_pass(Index entries) {
  constexpr Index entries_per_thread = Index{1} << 20;  // a millisecond, which repays waking the thread
  return entries < 2 * entries_per_thread ? 1 : std::min(entries / entries_per_thread, allowed_threads());
}

// Calls use(first, count) for ranges that make up the rows of m.
template <class T, class Use>
void share_rows(Matrix<T> m, Use use) {
  constexpr Index rows_per_thread = 512;  // so that each has whole pages
  const Index threads = std::min(threads_for_pass(m.rows() * m.cols()), m.rows() / rows_per_thread);
  if (threads < 2) return use(Index{0}, m.rows());
  on_threads(threads, [&](Share share) { std::apply(use, share.of(0, m.rows())); });
}

// Calls use(first, width, workspace) for the narrow panels of m, in any order and side by side. `use` must
// not call the BLAS, and may take four panels of the size of m's.
template <class M, class Use>
void share_panels(M m, const WorkOf<M>& work, Use use) {
  const Index width = work.narrow_width();
  const auto take_panels = [&](Index first, Index count, const WorkOf<M>& inner) {
    for (Index j = first; j < first + count; j += width) use(j, std::min(width, first + count - j), inner);
  };
  if constexpr (M::is_local) {
    const Index bytes = 4 * Workspace::entries_for<char, ScalarOf<M>>(m.rows(), width + 2);
    const Index threads = std::min(threads_for_pass(m.rows() * m.cols()), work.template room<char>() / bytes);
    if (threads > 1) {
      return on_threads_with_workspace(threads, work, [&](Share share, const Workspace& own) {
        const auto [first, count] = share.of(0, m.cols());
        take_panels(first, count, own);
      });
    }
  }
  take_panels(0, m.cols(), work);
}

}  // namespace bsda
