// Eigensolvers for local matrices, built from the reductions.
// Each destroys its matrix, and returns nothing after a failure or for an entry that is not finite.
#pragma once

#include <optional>

#include "reduction/bidiagonal_svd.hpp"
#include "reduction/two_stage.hpp"

namespace bsda {

// All eigenvalues of the Hermitian matrix in the lower triangle, ascending. The eigenvectors of the wanted
// ones replace its first columns. Workspace: 2 n^2.
template <class T>
std::optional<IndexRange> hermitian_eigen(Matrix<T> a, std::span<RealOf<T>> values, Workspace work,
                                          const Wanted& wanted = {});

// The same for the eigenvalues up to `bound` alone, which come first in `values`. Returns their number, or
// nothing if that is above `most`. Workspace: the size of their vectors.
template <class R>
std::optional<Index> eigen_below(Matrix<R> a, std::span<R> values, double bound, Index most, Workspace work);

// Orthonormal eigenvectors Z = Q V, kept as the reflectors Q of a reduction and the vectors V of its result.
template <class R>
class Eigenbasis {
 public:
  struct Reflectors {
    Matrix<R> stored;
    std::span<R> tau;
    std::optional<TwoStageReduction<R>> two_stages{};
  };

  // V is a matrix, or for few vectors the merges that it is the product of.
  Eigenbasis(const Reflectors& q, Index size, Matrix<R> v, const std::optional<BidiagonalSvd<R>>& merges = {})
      : q_(q), v_(v), merges_(merges), size_(size), stride_(q.stored.rows() / size) {}

  Index size() const { return size_; }

  // z = the columns of Z from `first` on
  void read(Matrix<R> z, Index first, Workspace work) const;

  // z = Z c
  void expand(Matrix<R> z, Matrix<R> c, Workspace work) const;

  // c = Z^T y, which destroys y
  void project(Matrix<R> c, Matrix<R> y, Workspace work) const;

 private:
  void spread(Matrix<R> z, Matrix<R> reduced, Workspace work) const;
  void multiply_by_v(Matrix<R> c, Op op, Matrix<R> y, Workspace work) const;
  void reflect(Matrix<R> z, Op op, Workspace work) const;

  Reflectors q_;
  Matrix<R> v_;
  std::optional<BidiagonalSvd<R>> merges_;
  Index size_;
  Index stride_;  // V fills every row, or every other one
};

// What the caller of an eigensolver knows. It bears on the cost and the rounding errors alone.
struct EigenHints {
  Index lowest = std::numeric_limits<Index>::max();  // no vectors beyond this many will be read
  bool graded = false;                               // the entries fall steeply along the diagonal
  Index reserve = 0;                                 // the bytes of workspace that must be left afterwards
  bool few_vectors = false;                          // so their back-transformation costs little
};

// The next three give n values, ascending. The basis stays in the matrix and in n^2 entries of the caller's
// workspace. Small values keep the digits that the reduction leaves them.

// For the skew-symmetric W of order 2n strictly below the diagonal of `w`, whose other entries are kept:
// W^T W z = value^2 z, with one z for each pair of eigenvalues, and Z^T W Z = 0.
template <class R>
std::optional<Eigenbasis<R>> skew_eigenbasis(Matrix<R> w, std::span<R> values, const EigenHints& hints,
                                             Workspace& work);

// For the symmetric K in the lower triangle: K z = value^2 z. An eigenvalue below 0 gives the value 0.
template <class R>
std::optional<Eigenbasis<R>> root_eigenbasis(Matrix<R> k, std::span<R> values, const EigenHints& hints,
                                             Workspace& work);

// C^T C z = value^2 z, without forming the product.
template <class R>
std::optional<Eigenbasis<R>> singular_basis(Matrix<R> c, std::span<R> values, const EigenHints& hints,
                                            Workspace& work);

}  // namespace bsda
