// Views of block-cyclic matrices.
// Everything but the local entries is the same on every rank, so all ranks take the same branch on a view's
// size or layout.
#pragma once

#include "dense/matrix.hpp"
#include "distributed/grid.hpp"

namespace bsda {

class GridWorkspace;

// How the rows, or the columns, of a view are dealt out to the ranks.
struct Dealing {
  Index count = 0, block = 1;
  Index offset = 0;  // of index 0 in its block
  Index source = 0;  // the rank that owns that block
  GridAxis ranks{1, 0};

  // How many of the indices below `end` lie on the rank that comes `turn` places after the source.
  Index owned_before(Index end, Index turn) const {
    const Index cycle = block * ranks.size, reach = offset + end;
    return reach / cycle * block + std::clamp<Index>(reach % cycle - turn * block, 0, block) -
           (turn == 0 ? offset : 0);
  }

  Index my_turn() const { return (ranks.position - source + ranks.size) % ranks.size; }
  Index owned_before(Index end) const { return owned_before(end, my_turn()); }
  Index owner(Index i) const { return (source + (offset + i) / block) % ranks.size; }
  Index owned() const { return owned_before(count); }

  // The local entries of the first block that come before the view.
  Index skipped() const { return my_turn() == 0 ? offset : 0; }

  // No rank owns more.
  Index most_owned() const { return std::min(count, owned_before(count, 0) + offset); }

  bool is_one_block() const { return offset + count <= block; }

  Dealing part(Index first, Index length) const {
    return {length, block, (offset + first) % block, owner(first), ranks};
  }

  // Whether each index lies on the same rank in both.
  bool matches(const Dealing& other) const {
    if (ranks.size == 1) return true;
    if (source != other.source) return false;
    return (block == other.block && offset == other.offset) || (is_one_block() && other.is_one_block());
  }

  // The same indices as another rank along this axis sees them.
  Dealing seen_by(int position) const { return {count, block, offset, source, {ranks.size, position}}; }

  // Calls visit(first index, first local index, length) for each block that this rank owns.
  template <class Visit>
  void for_each_block(Visit visit) const {
    if (ranks.size == 1) return visit(0, 0, count);
    for (Index start = my_turn() * block - offset, local = 0; start < count; start += block * ranks.size) {
      const Index first = std::max<Index>(start, 0), length = std::min(start + block, count) - first;
      visit(first, local, length);
      local += length;
    }
  }
};

template <class T>
class Distributed : public Blocks<Distributed<T>> {
 public:
  using Scalar = T;
  using Real = RealOf<T>;
  using Work = GridWorkspace;
  template <class U>
  using With = Distributed<U>;
  static constexpr bool is_local = false;

  Distributed() = default;
  // `first` is this rank's first entry in the view.
  Distributed(const Grid& grid, T* first, Index ld, Dealing rows, Dealing cols)
      : grid_(&grid), first_(first), ld_(ld), rows_(rows), cols_(cols) {}

  const Grid& grid() const { return *grid_; }
  Index rows() const { return rows_.count; }
  Index cols() const { return cols_.count; }
  const Dealing& row_dealing() const { return rows_; }
  const Dealing& col_dealing() const { return cols_; }

  // This rank's entries.
  Matrix<T> local() const { return {first_, rows_.owned(), cols_.owned(), ld_}; }

  Distributed block(Index row, Index col, Index rows, Index cols) const {
    Distributed part = *this;
    part.rows_ = rows_.part(row, rows);
    part.cols_ = cols_.part(col, cols);
    if (!part.empty()) part.first_ += rows_.owned_before(row) + cols_.owned_before(col) * ld_;
    return part;
  }

  template <class U>
  bool matches(const Distributed<U>& other) const {
    return rows_.matches(other.row_dealing()) && cols_.matches(other.col_dealing());
  }

  // Calls visit(i, j, tile) for the local pieces of the view, where (i, j) is the place of the tile's corner.
  template <class Visit>
  void for_each_tile(Visit visit) const {
    if (this->empty()) return;
    const Matrix<T> entries = local();
    cols_.for_each_block([&](Index j, Index local_j, Index width) {
      rows_.for_each_block([&](Index i, Index local_i, Index height) {
        visit(i, j, entries.block(local_i, local_j, height, width));
      });
    });
  }

 private:
  const Grid* grid_ = nullptr;
  T* first_ = nullptr;
  Index ld_ = 1;
  Dealing rows_, cols_;
};

}  // namespace bsda
