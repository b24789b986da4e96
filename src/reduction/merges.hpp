// The vectors V that divide and conquer finds, kept as the product of its merges.
#pragma once

#include <array>
#include <optional>

#include "dense/workspace.hpp"

namespace bsda {

// Unlike xBDSDC and xSTEDC it deflates relative to each value, so small values keep their digits. V takes O(n
// log n) entries, and multiplies a vector in O(n^2). Only right vectors are formed, in 1.5 n^2 entries
// against the 5 n^2 of xBDSDC.
template <class R>
class Merges {
 public:
  enum class Kind {
    bidiagonal,   // the singular values and right vectors; `other` lies above the diagonal
    tridiagonal,  // the eigenpairs of the symmetric matrix; `other` lies beside the diagonal
    rank_one,     // those of diag(diagonal) + other other^T
  };

  // For entries up to about 1. The values ascend. Nothing if a secular equation has failed. The result stays
  // in the caller's workspace.
  static std::optional<Merges> find(Kind kind, std::span<const double> diagonal,
                                    std::span<const double> other, std::span<R> values, Workspace& work);

  // v = V. Workspace: n^2 / 4.
  void form(Matrix<R> v, Workspace work) const;

  // rows = rows op(V)
  void multiply_rows(Matrix<R> rows, Op op, Workspace work) const;

  // The secular equation of a merge, with its roots as origin + offset. Its vectors make up Y.
  struct Secular {
    std::span<double> poles, z, origins, offsets, factors;
    bool is_squared;

    // poles(i) - root(j), or the difference of their squares, without cancellation.
    double gap(Index i, Index j) const {
      const double difference = (poles[i] - origins[j]) - offsets[j];
      return is_squared ? difference * ((poles[i] + origins[j]) + offsets[j]) : difference;
    }

    double entry(Index i, Index j) const { return z[i] * factors[j] / gap(i, j); }
  };

 private:
  class Builder;

  static constexpr Index roots_per_thread = 128;  // with fewer, starting a thread costs more than it gains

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
  void mix_by_series(const Merge& merge, Matrix<R> rows, Matrix<R> left, const Secular& part,
                     Workspace work) const;
  void mix_few_rows(const Merge& merge, Matrix<R> rows, Op op, Workspace work) const;

  Kind kind_ = Kind::bidiagonal;
  std::span<Merge> merges_;  // children before their parent
  std::span<Rotation> rotations_;
  std::span<Active> active_;
  std::array<std::span<double>, 5> secular_;
  std::span<Index> order_;
};

}  // namespace bsda
