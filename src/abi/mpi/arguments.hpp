// The arguments of a distributed routine, and their check across all ranks.
#pragma once

#include "abi/frame.hpp"
#include "distributed/matrix.hpp"

namespace bsda {

// The entries of an array descriptor, counted from 1 as ScaLAPACK's INFO does.
enum class Entry { type = 1, context, rows, cols, row_block, col_block, row_source, col_source, ld };

// A, IA, JA, DESCA
struct MatrixArgument {
  const void* data = nullptr;
  const bsda_int *row = nullptr, *col = nullptr, *descriptor = nullptr;

  Index operator[](Entry entry) const { return descriptor[static_cast<int>(entry) - 1]; }
  Dealing all_rows(const Grid& grid) const {
    return {(*this)[Entry::rows], (*this)[Entry::row_block], 0, (*this)[Entry::row_source], grid.rows};
  }
  Dealing all_cols(const Grid& grid) const {
    return {(*this)[Entry::cols], (*this)[Entry::col_block], 0, (*this)[Entry::col_source], grid.cols};
  }

  // The argument must be legal.
  template <class T>
  Distributed<T> view(const Grid& grid, Index rows, Index cols) const {
    // The PBLAS want room for the rows even on a rank without columns.
    const Index ld = std::max((*this)[Entry::ld], all_rows(grid).owned());
    const Distributed<T> all(grid, static_cast<T*>(const_cast<void*>(data)), ld, all_rows(grid),
                             all_cols(grid));
    return all.block(*row - 1, *col - 1, rows, cols);
  }
};

// DESCA's context, unless the other descriptors show that it is the wrong one. A rank with one bad context
// can then still tell the others. X has no descriptor where it is not referenced.
int working_context(const MatrixArgument& a, const MatrixArgument& b, const MatrixArgument& x);

// Walks along the arguments and collects this rank's findings. Each method takes the next ones in order, and
// every rank must make the same calls.
class GridArgumentList {
 public:
  // A workspace query reads no array.
  GridArgumentList(const Grid& grid, bool is_query) : grid_(grid), is_query_(is_query) {}

  void take(bool legal) { require(++position_, legal); }

  // A value that must be the same on all ranks.
  void global(Index value, bool legal) { require_global(++position_, value, legal); }

  void option(char given, std::string_view choices) { global(upper_case(given), is_one_of(given, choices)); }
  void array(const void* data, Index length) { take(is_query_ || length <= 0 || data != nullptr); }

  // An array that every rank holds whole, and its leading dimension.
  void whole_matrix(const void* data, Index ld, Index rows, Index cols) {
    array(data, std::min(rows, cols));
    take(ld >= std::max<Index>(rows, 1));
  }

  void submatrix(const MatrixArgument& m, Index rows, Index cols, bool is_referenced = true);

  // Returns the position of LWORK, which is only known to be positive afterwards.
  template <class T>
  int workspace(const WorkArrays<T>& given) {
    const int lwork = position_ + 2;
    require_global(lwork, is_query_, true);
    const auto take_array = [&](const void* data, Index length) {
      take(data != nullptr), take(is_query_ || length >= 1);
    };
    take_array(given.work, given.lwork);
    if constexpr (is_complex<T>) take_array(given.rwork, given.lrwork);
    take_array(given.iwork, given.liwork);
    return lwork;
  }

  // The first argument that is illegal on any rank, or that is global and differs between ranks: its position
  // i, or 100 i + j for entry j of a descriptor. 0 if there is none.
  int first_illegal();

 private:
  void require(int position, bool holds, int entry = 0);
  void require_global(int position, Index value, bool holds, int entry = 0);

  static constexpr Index none = std::numeric_limits<Index>::max();
  static constexpr std::size_t capacity = 40;
  const Grid& grid_;
  bool is_query_;
  int position_ = 0;
  Index first_ = none;
  std::array<Index, capacity> keys_{};
  std::array<Index, 2 * capacity> extremes_{};
  std::size_t count_ = 0;
};

}  // namespace bsda
