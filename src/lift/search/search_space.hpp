// The space of the search: an orthonormal n x m matrix V, which stands for [ V ; 0 ] and its twin.
#pragma once

#include "problem/vectors.hpp"

namespace bsda {

template <class S>
class SearchSpace {
 public:
  explicit SearchSpace(Matrix<S> space) : space_(space) {}

  Index size() const { return size_; }
  Matrix<S> basis() const { return space_.columns(0, size_); }
  bool is_complete() const { return size_ == space_.rows(); }

  // A space that may grow to be complete never needs a restart.
  bool has_room_for(Index columns) const {
    return size_ + columns <= space_.cols() || space_.cols() >= space_.rows();
  }

  void clear() { size_ = 0; }

  // The space becomes the least one that holds these vectors. `scratch` has the size of one of their halves.
  void restart_from(Matrix<S> vectors, Matrix<S> scratch, Workspace work) {
    clear();
    copy(scratch, vectors.top());
    extend(scratch, work);
    copy(scratch, vectors.bottom());
    conjugate_entries(scratch);
    extend(scratch, work);
  }

  // Adds what is new in the columns of the block, as far as there is room.
  void extend(Matrix<S> block, Workspace work) {
    const auto overlaps = work.matrix<S>(space_.cols(), block.cols());
    const auto orthogonalize = [&](Matrix<S> columns, Matrix<S> known) {
      if (known.empty()) return;
      const auto c = overlaps.block(0, 0, known.cols(), columns.cols());
      multiply(c, adjoint(known), columns);
      multiply(columns, known, c, -1, 1);
    };
    const auto normalize_column = [](Matrix<S> column) {
      const double size = length(column.entries(0));
      if (size > 0) scale_and_shift(column, 1 / size);
      return size;
    };
    for (Index j = 0; j < block.cols(); ++j) normalize_column(block.column(j));
    // The first pass drops what rounding leaves of a dependent column. The second removes the first one's
    // errors, and drops a column that consisted of them.
    constexpr double rounding_remainder = 1e-14, sound_remainder = 0.1;
    for (const double least : {rounding_remainder, sound_remainder}) {
      orthogonalize(block, basis());
      Index kept = 0;
      for (Index j = 0; j < block.cols() && size_ + kept < space_.cols(); ++j) {
        const auto column = block.column(j);
        const double before = length(column.entries(0));
        orthogonalize(column, block.columns(0, kept));
        const bool has_cancelled = length(column.entries(0)) < before / 2;
        if (has_cancelled) orthogonalize(column, block.columns(0, kept));
        if (!(normalize_column(column) > least)) continue;
        if (kept++ != j) copy(block.column(kept - 1), column);
      }
      block = block.columns(0, kept);
    }
    copy(space_.columns(size_, block.cols()), block);
    size_ += block.cols();
  }

  // x = [ V 0 ; 0 conj(V) ] y
  void expand(Matrix<S> x, Matrix<S> y, Workspace work) const {
    const auto lower = copy_of(y.bottom(), work);
    conjugate_entries(lower);
    multiply(x.top(), basis(), y.top());
    multiply(x.bottom(), basis(), lower);
    conjugate_entries(x.bottom());
  }

 private:
  Matrix<S> space_;
  Index size_ = 0;
};

}  // namespace bsda
