// Eigensolvers for local matrices, built from the reductions.
// Each destroys its matrix, and returns nothing after a failure or for an entry that is not finite.
#pragma once

#include <optional>

#include "reduction/band/two_stage.hpp"
#include "reduction/reduced_basis.hpp"

namespace bsda {

// All eigenvalues of the Hermitian matrix in the lower triangle, ascending. The eigenvectors of the wanted
// ones replace its first columns. Workspace: 2 n^2.
template <class T>
std::optional<IndexRange> hermitian_eigen(Matrix<T> a, std::span<RealOf<T>> values, Workspace work,
                                          const Wanted& wanted = {});

// The same for the eigenvalues up to `bound` alone, which come first in `values`. Returns their number, or
// nothing if that is above `most`. Workspace: the size of their vectors.
template <class T>
std::optional<Index> eigen_below(Matrix<T> a, std::span<RealOf<T>> values, double bound, Index most,
                                 Workspace work);

// Orthonormal eigenvectors Z = Q V, kept as the reflectors Q of a reduction and the vectors V of its result.
template <class T>
struct Eigenbasis {
  struct Reflectors {
    Matrix<T> stored;
    std::span<T> tau;
    std::optional<TwoStageReduction<RealOf<T>>> two_stages{};

    // z = op(Q) z
    void apply(Matrix<T> z, Op op, Workspace work) const;
  };

  Reflectors q;
  ReducedBasis<RealOf<T>> v;

  Index size() const { return v.size(); }

  // z = the columns of Z from `first` on
  void read(Matrix<T> z, Index first, Workspace work) const {
    v.read(z, first, work);
    q.apply(z, Op::none, work);
  }

  // z = Z c
  void expand(Matrix<T> z, Matrix<T> c, Workspace work) const {
    v.expand(z, c, work);
    q.apply(z, Op::none, work);
  }

  // c = Z^H y, which destroys y
  void project(Matrix<T> c, Matrix<T> y, Workspace work) const {
    q.apply(y, Op::transpose, work);
    v.project(c, y, work);
  }
};

// What the caller of an eigensolver knows. It bears on the cost and the rounding errors alone.
struct EigenHints {
  Index lowest = std::numeric_limits<Index>::max();  // no vectors beyond this many will be read
  bool graded = false;                               // the entries fall steeply along the diagonal
  Index reserve = 0;                                 // the bytes of workspace that must be left afterwards
  bool few_vectors = false;                          // so their back-transformation costs little
};

// The next four give n values, ascending. The basis stays in the matrix and in n^2 entries of the caller's
// workspace. Small values keep the digits that the reduction leaves them.

// For the skew-symmetric W of order 2n strictly below the diagonal of `w`, whose other entries are kept:
// W^T W z = value^2 z, with one z for each pair of eigenvalues, and Z^T W Z = 0.
template <class R>
std::optional<Eigenbasis<R>> skew_eigenbasis(Matrix<R> w, std::span<R> values, const EigenHints& hints,
                                             Workspace& work);

// For the Hermitian K in the lower triangle: K z = value z.
template <class T>
std::optional<Eigenbasis<T>> hermitian_eigenbasis(Matrix<T> k, std::span<RealOf<T>> values,
                                                  const EigenHints& hints, Workspace& work);

// The same with K z = value^2 z. An eigenvalue below 0 gives the value 0.
template <class T>
std::optional<Eigenbasis<T>> root_eigenbasis(Matrix<T> k, std::span<RealOf<T>> values,
                                             const EigenHints& hints, Workspace& work);

// C^H C z = value^2 z, without forming the product.
template <class T>
std::optional<Eigenbasis<T>> singular_basis(Matrix<T> c, std::span<RealOf<T>> values, const EigenHints& hints,
                                            Workspace& work);

}  // namespace bsda
