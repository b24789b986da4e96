// The singular values and right vectors of a bidiagonal matrix, by divide and conquer.
#pragma once

#include <array>
#include <optional>

#include "dense/workspace.hpp"

namespace bsda {

// Unlike xBDSDC it deflates relative to each value, so small values keep their digits. V is kept as the
// product of the merges, in O(n log n) entries, and multiplies a vector in O(n^2).
template <class R>
class BidiagonalSvd {
 public:
  // For the upper bidiagonal matrix with entries up to about 1. The values ascend. Nothing if a secular
  // equation has failed. The result stays in the caller's workspace.
  static std::optional<BidiagonalSvd> factor(std::span<const double> diagonal, std::span<const double> above,
                                             std::span<R> values, Workspace& work);

  // v = V. Workspace: n^2 / 4.
  void form(Matrix<R> v, Workspace work) const;

  // rows = rows op(V)
  void multiply_rows(Matrix<R> rows, Op op, Workspace work) const;

  // The secular equation of a merge, with its roots as origin + offset. Column j of Y is factor(j) z / gap(:,
  // j).
  struct Secular {
    std::span<double> poles, z, origins, offsets, factors;

    // poles(i)^2 - root(j)^2, without cancellation.
    double gap(Index i, Index j) const {
      return ((poles[i] - origins[j]) - offsets[j]) * ((poles[i] + origins[j]) + offsets[j]);
    }
  };

 private:
  class Builder;

  struct Rotation {
    std::int32_t first, second;
    double c, s;
  };

  struct Active {
    std::int32_t column;
    bool in_half[2];  // whether it is nonzero in the rows of that half
  };

  // The columns from `first` to `end` are rotated, and the active ones multiplied by Y.
  struct Merge {
    Index first, middle, end, level;
    Index rotations = 0, active = 0;
  };

  Secular secular(const Merge& merge) const;
  std::span<Active> active(const Merge& merge) const { return active_.subspan(place(merge), merge.active); }
  Index place(const Merge& merge) const { return merge.level * std::ssize(order_) + merge.first; }
  void rotate(const Merge& merge, Matrix<R> rows, Op op) const;
  void mix(const Merge& merge, Matrix<R> rows, Op op, std::optional<int> half, Workspace work) const;

  std::span<Merge> merges_;  // children before their parent
  std::span<Rotation> rotations_;
  std::span<Active> active_;
  std::array<std::span<double>, 5> secular_;
  std::span<Index> order_;
};

}  // namespace bsda
