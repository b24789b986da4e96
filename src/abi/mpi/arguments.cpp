#include "abi/mpi/arguments.hpp"

namespace bsda {

int working_context(const MatrixArgument& a, const MatrixArgument& b, const MatrixArgument& x) {
  const auto first = static_cast<int>(a[Entry::context]), second = static_cast<int>(b[Entry::context]);
  const bool outvoted = x.descriptor != nullptr && x[Entry::context] == second;
  return GridShape(second).exists() && (outvoted || !GridShape(first).exists()) ? second : first;
}

void GridArgumentList::require(int position, bool holds, int entry) {
  if (!holds) first_ = std::min<Index>(first_, 100 * position + entry);
}

void GridArgumentList::require_global(int position, Index value, bool holds, int entry) {
  require(position, holds, entry);
  keys_[count_] = 100 * position + entry;
  extremes_[2 * count_] = value;
  extremes_[2 * count_ + 1] = ~value;
  ++count_;
}

void GridArgumentList::submatrix(const MatrixArgument& m, Index rows, Index cols, bool is_referenced) {
  const int position = position_ + 1;
  position_ += 4;
  const auto in_range = [&](Entry entry, Index low, Index high = none) {
    const Index value = is_referenced ? m[entry] : 0;
    const bool holds = !is_referenced || (value >= low && value <= high);
    require_global(position + 3, value, holds, static_cast<int>(entry));
    return holds;
  };
  const Index row = is_referenced ? *m.row : 1, col = is_referenced ? *m.col : 1;
  require_global(position + 1, row, row >= 1);
  require_global(position + 2, col, col >= 1);
  bool sound = row >= 1 && col >= 1 && rows >= 0 && cols >= 0;
  sound &= in_range(Entry::rows, rows > 0 ? row - 1 + rows : 0);
  sound &= in_range(Entry::cols, cols > 0 ? col - 1 + cols : 0);
  sound &= in_range(Entry::row_block, 1);
  sound &= in_range(Entry::col_block, 1);
  sound &= in_range(Entry::row_source, 0, grid_.rows.size - 1);
  sound &= in_range(Entry::col_source, 0, grid_.cols.size - 1);
  if (!is_referenced) return;

  const auto require_entry = [&](Entry entry, bool holds) {
    require(position + 3, holds, static_cast<int>(entry));
  };
  require_entry(Entry::type, m[Entry::type] == 1);
  require_entry(Entry::context, m[Entry::context] == grid_.context());
  if (!sound) return;
  const Dealing all_rows = m.all_rows(grid_), all_cols = m.all_cols(grid_);
  // As in ScaLAPACK, a rank without columns needs no room for rows.
  require_entry(Entry::ld, m[Entry::ld] >= std::max<Index>(all_cols.owned() > 0 ? all_rows.owned() : 0, 1));
  const bool owns = all_rows.part(row - 1, rows).owned() > 0 && all_cols.part(col - 1, cols).owned() > 0;
  require(position, is_query_ || !owns || m.data != nullptr);
}

int GridArgumentList::first_illegal() {
  Index first = grid_.minimum(first_);
  grid_.minimize(std::span(extremes_).first(2 * count_));
  for (std::size_t k = 0; k < count_; ++k) {
    if (extremes_[2 * k] != ~extremes_[2 * k + 1]) first = std::min(first, keys_[k]);
  }
  return static_cast<int>(first == none ? 0 : first % 100 == 0 ? first / 100 : first);
}

}  // namespace bsda
