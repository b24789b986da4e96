// What a grid adds to the check of arguments: descriptors, and the agreement of all ranks.
#pragma once

#include "abi/argument_list.hpp"
#include "distributed/matrix.hpp"

namespace bsda {

// The entries of an array descriptor, counted from 1 as ScaLAPACK's INFO does.
enum class Entry { none, type, context, rows, cols, row_block, col_block, row_source, col_source, ld };

// A, IA, JA and DESCA, and the shape that the routine needs.
struct Submatrix {
  const void* data = nullptr;
  const bsda_int *row = nullptr, *col = nullptr, *descriptor = nullptr;
  Index rows = 0, cols = 0;
  bool is_referenced = false;

  Index operator[](Entry entry) const { return descriptor[static_cast<int>(entry) - 1]; }
  Dealing all_rows(const Grid& grid) const {
    return {(*this)[Entry::rows], (*this)[Entry::row_block], 0, (*this)[Entry::row_source], grid.rows};
  }
  Dealing all_cols(const Grid& grid) const {
    return {(*this)[Entry::cols], (*this)[Entry::col_block], 0, (*this)[Entry::col_source], grid.cols};
  }

  // The argument must be legal.
  template <class T>
  Distributed<T> view(const Grid& grid) const {
    if (!is_referenced) return {};
    // The PBLAS want room for the rows even on a rank without columns.
    const Index ld = std::max((*this)[Entry::ld], all_rows(grid).owned());
    const Distributed<T> all(grid, static_cast<T*>(const_cast<void*>(data)), ld, all_rows(grid),
                             all_cols(grid));
    return all.block(*row - 1, *col - 1, rows, cols);
  }
};

// DESCA's context, unless the other descriptors show that it is the wrong one. A rank with one bad context
// can then still tell the others. DESCX is null where X is not referenced.
int working_context(const bsda_int* desca, const bsda_int* descb, const bsda_int* descx);

class GridArgumentList : public ArgumentList {
 public:
  GridArgumentList(const auto& call, const Grid& grid) : ArgumentList(call), grid_(grid) {}

  // Keeps the value, to compare it with the other ranks' afterwards.
  bool agree_on(Index value);

  // The rules for A, for IA and JA, and for DESCA.
  bool has_share_of(const Submatrix& m) const;
  bool is_start(Index index) { return agree_on(index) && index >= 1; }
  bool describes(const Submatrix& m);

  // Every rank must call, with the result of its walk. Returns -INFO for the first argument that is illegal
  // on any rank or differs between ranks, or 0.
  int first_fault_on_grid(bool obeys);

 private:
  bool is_legal(const Submatrix& m, Entry entry) const;
  Index place() const { return descriptor_factor * position() + static_cast<int>(entry_); }

  // Enough for any table: a submatrix has 8 values to agree on, and PxBSEVX has three and 10 more.
  static constexpr std::size_t capacity = 64;
  const Grid& grid_;
  Entry entry_ = Entry::none;
  std::array<Index, capacity> places_{}, values_{};
  std::size_t count_ = 0;
};

}  // namespace bsda
