// The eigenvectors V of the tridiagonal or bidiagonal matrix that a reduction leaves.
#pragma once

#include "reduction/merges.hpp"

namespace bsda {

// The pivots of T + shift I. As many are negative as T has eigenvalues below -shift, and it returns that
// count.
template <class R>
Index factor_tridiagonal(std::span<R> diagonal, std::span<R> below, double shift, std::span<double> pivots) {
  constexpr double zero_pivot = -1e-100;  // stands in for 0: it counts as negative, and can be divided by
  Index negative = 0;
  for (Index j = 0; j < std::ssize(diagonal); ++j) {
    pivots[j] = diagonal[j] + shift - (j > 0 ? squared_modulus<double>(below[j - 1]) / pivots[j - 1] : 0);
    if (pivots[j] == 0) pivots[j] = zero_pivot;
    negative += pivots[j] < 0;
  }
  return negative;
}

// V is a matrix, or the merges that it is the product of. For a skew-symmetric matrix it fills the even rows.
template <class R>
class ReducedBasis {
 public:
  using Found = std::optional<ReducedBasis>;
  using Kind = typename Merges<R>::Kind;

  // These give ascending values, which may replace the diagonal. Small ones keep their digits. The basis
  // stays in the caller's workspace: n^2 entries, or O(n log n) for a large one that is to be `compact`.

  // The moduli of the eigenvalues of a skew-symmetric matrix of order 2n.
  static Found of_skew(std::span<R> below, std::span<R> values, bool compact, Workspace& work);
  // The eigenpairs of a tridiagonal matrix, or the singular values and right vectors of a bidiagonal one.
  static Found of(Kind kind, std::span<R> diagonal, std::span<R> other, std::span<R> values, bool compact,
                  Workspace& work);
  // The roots of the eigenvalues, or 0 for a negative one.
  static Found of_square(std::span<R> diagonal, std::span<R> below, std::span<R> values, bool compact,
                         Workspace& work);

  Index size() const { return size_; }

  // z = the columns of V from `first` on
  template <class T>
  void read(Matrix<T> z, Index first, Workspace work) const;

  // z = V c, where c may be the first rows of z
  template <class T>
  void expand(Matrix<T> z, Matrix<T> c, Workspace work) const;

  // c = V^T y, which destroys y. c may be its first rows.
  template <class T>
  void project(Matrix<T> c, Matrix<T> y, Workspace work) const;

 private:
  ReducedBasis(Index size, Matrix<R> v, const std::optional<Merges<R>>& merges = {})
      : size_(size), v_(v), merges_(merges) {}

  template <class Entry>
  static Found find(Kind kind, Entry entry, std::span<R> values, bool compact, Workspace& work);
  template <class T>
  void multiply_by_v(Matrix<T> c, Op op, Matrix<T> y, Workspace work) const;

  Index size_;
  Matrix<R> v_;
  std::optional<Merges<R>> merges_;
};

}  // namespace bsda
