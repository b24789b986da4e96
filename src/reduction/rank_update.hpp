// A -= L R^T in the stored part of A, on the library's own threads.
#pragma once

#include "reduction/reduction_kernels.hpp"

namespace bsda {

template <class R>
class RankUpdate {
 public:
  // For factors with up to n rows and `depth` columns.
  RankUpdate(Index n, Index depth, const ReductionKernels<R>& kernels, Workspace& work)
      : depth_(depth),
        kernels_(kernels),
        left_(work.array<R>((n + kernels.tile_rows) * depth)),
        right_(work.array<R>((n + kernels.tile_columns) * depth)) {}

  // In the rows and columns from `first` on. All threads call it, with the same left(i, c) and right(i, c).
  void subtract(Share share, Matrix<R> a, Parity parity, Index first, auto left, auto right) const {
    pack(share, first, a.rows(), kernels_.tile_rows, left_.data(), left);
    pack(share, first, a.rows(), kernels_.tile_columns, right_.data(), right);
    share.wait_for_all();
    kernels_.subtract_product(a, parity, first, left_.data(), right_.data(), depth_, share);
    share.wait_for_all();
  }

 private:
  void pack(Share share, Index first, Index n, Index strip, R* packed, auto entry) const {
    const auto [start, count] = share.of(0, (n - first + strip - 1) / strip);
    for (Index s = start; s < start + count; ++s) {
      const Index top = first + s * strip, height = std::min(strip, n - top);
      for (Index c = 0; c < depth_; ++c) {
        R* out = packed + (s * depth_ + c) * strip;
        for (Index i = 0; i < height; ++i) out[i] = entry(top + i, c);
        for (Index i = height; i < strip; ++i) out[i] = 0;
      }
    }
  }

  Index depth_;
  ReductionKernels<R> kernels_;
  std::span<R> left_, right_;
};

}  // namespace bsda
