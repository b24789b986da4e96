// The workspace of all ranks as one stack.
// Every rank takes the same amount from it, whatever it owns, and has the same room. So if one rank runs out,
// all do.
#pragma once

#include <optional>

#include "dense/workspace.hpp"
#include "distributed/matrix.hpp"

namespace bsda {

// How the solver lays out its own matrices: in square blocks, from the first rank on.
struct Layout {
  const Grid* grid;
  Index block;
  Index panel_width;

  Dealing rows(Index count) const { return {count, block, 0, 0, grid->rows}; }
  Dealing cols(Index count) const { return {count, block, 0, 0, grid->cols}; }

  // The first rank owns the most.
  Index most_rows(Index count) const { return rows(count).owned_before(count, 0); }
  Index most_cols(Index count) const { return cols(count).owned_before(count, 0); }
};

class GridWorkspace {
 public:
  GridWorkspace(const Layout& layout, Workspace memory) : layout_(layout), memory_(memory) {}

  template <class T>
  std::span<T> array(Index count) {
    return memory_.array<T>(count);
  }

  template <class T>
  Distributed<T> matrix(Index rows, Index cols) {
    const Matrix<T> entries = memory_.matrix<T>(layout_.most_rows(rows), layout_.most_cols(cols));
    return {grid(), entries.data(), entries.ld(), layout_.rows(rows), layout_.cols(cols)};
  }

  // A matrix whose leading dimension is its number of local rows.
  template <class T>
  Distributed<T> packed_matrix(Index rows, Index cols) {
    T* entries = array<T>(layout_.most_rows(rows) * layout_.most_cols(cols)).data();
    return {grid(), entries, std::max<Index>(layout_.rows(rows).owned(), 1), layout_.rows(rows),
            layout_.cols(cols)};
  }

  template <class T>
  void share(std::span<T> values) const {
    grid().share(values);
  }

  // Only the first rank calls task(local workspace). Every rank gets its result, or its failure.
  template <class Task>
  auto on_first_rank(Task task) const {
    std::optional<decltype(task(memory_))> result;
    try {
      if (grid().is_first()) result = task(memory_);
    } catch (const WorkspaceExhausted&) {
      result.reset();
    }
    share(std::span(&result, 1));
    if (!result) throw WorkspaceExhausted{};
    return *result;
  }

  // Every rank calls task(local workspace), which must not communicate. It tells whether all have succeeded,
  // and then they keep what the task has taken, which must be the same. If one runs out of room, all do.
  template <class Task>
  bool on_every_rank(Task task) {
    Workspace memory = memory_;
    Index outcome = -1;
    try {
      outcome = task(memory) ? 1 : 0;
    } catch (const WorkspaceExhausted&) {
      outcome = -1;
    }
    outcome = grid().minimum(outcome);
    if (outcome < 0) throw WorkspaceExhausted{};
    if (outcome > 0) memory_ = memory;
    return outcome > 0;
  }

  const Layout& layout() const { return layout_; }
  const Grid& grid() const { return *layout_.grid; }
  Index panel_width() const { return layout_.panel_width; }
  Index narrow_width() const { return layout_.panel_width; }
  PhaseLog* log() const { return memory_.log(); }
  Workspace& local() { return memory_; }

 private:
  Layout layout_;
  Workspace memory_;
};

}  // namespace bsda
