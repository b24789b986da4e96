// Proves by Cholesky factorisations that k known modes are the lowest ones, and that Omega is definite.
// Each mode below sigma gives Omega - sigma Gamma a negative eigenvalue, and so does each unstable one.
// Adding 2 sigma (Gamma x) (Gamma x)^H for the known modes and their twins raises those by 2 sigma, and moves
// no other mode. So if the sum is definite, there is no other.
#pragma once

#include "dense/passes.hpp"
#include "problem/modes.hpp"
#include "problem/problem.hpp"

namespace bsda {

// The factorisations work in the precision of S, on matrices that are scaled by the diagonal of A.
template <class S, class T>
class InertiaProof {
 public:
  using R = RealOf<T>;

  // What their rounding errors may change the diagonal by, relative to itself.
  static double rounding(Index order) {
    return 2 * Tolerances<R>::stable_roundings * std::sqrt(static_cast<double>(order)) * unit_roundoff<S>;
  }

  // sigma is the last known eigenvalue. The diagonal loses the part `margin` of itself. With rounding(), the
  // proof is strict, and needs a gap above sigma. With its negative, a mode may hide within rounding of
  // sigma.
  InertiaProof(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> known, double margin, Workspace work)
      : problem_(problem),
        known_(known),
        n_(problem.order()),
        sigma_(known.list.back().re),
        kept_(static_cast<Part>(1 - margin)),
        weights_(work.array<R>(n_)),
        work_(work) {
    read_diagonal(problem, weights_);
    for (R& weight : weights_) weight = 1 / std::sqrt(weight);
  }

  // In the real form that matrix is [ K, C + i sigma ; C^T - i sigma, M ], with K = Re(A - B), M = Re(A + B)
  // and C = Im(A + B). It is definite if K and its Schur complement are. Only that needs complex arithmetic.
  // Workspace: 2.5 n^2 entries of S, or 2 n^2 if they are real.
  bool holds() const {
    Workspace work = work_;
    const auto k = work.matrix<Part>(n_, n_), m = work.matrix<Part>(n_, n_),
               c = work.matrix<Part>(n_, is_complex<T> ? n_ : 0);
    for_each_entry(work, [&](Index i, Index j, T a, T b) {
      if (i >= j) k(i, j) = Part(std::real(a - b)), m(i, j) = Part(std::real(a + b));
      if constexpr (is_complex<T>) c(i, j) = Part(std::imag(a + b));
    });
    raise_known_modes(k, m, c, work);
    for (Index i = 0; i < n_; ++i) k(i, i) *= kept_, m(i, i) *= kept_;
    if (!factor_cholesky(k, Uplo::lower)) return false;
    if constexpr (is_complex<T>) {  // M -= C^T K^-1 C, and C = K^-1 C
      solve_triangular({k, Uplo::lower}, c);
      gram_lower(m, c, -1, 1);
      solve_triangular({k, Uplo::lower, Op::transpose}, c);
    }
    invert_from_cholesky(k);
    const auto shifts = work.array<Part>(n_);
    for (Index i = 0; i < n_; ++i) shifts[i] = Part(sigma_ * weights_[i] * weights_[i]);
    Matrix<S> complement;
    if constexpr (is_complex<T>) {
      complement = work.matrix<S>(n_, n_);
    } else {
      complement = m;
    }
    for (Index j = 0; j < n_; ++j) {
      for (Index i = j; i < n_; ++i) {
        complement(i, j) = m(i, j) - shifts[i] * shifts[j] * k(i, j);
        if constexpr (is_complex<T>) complement(i, j).imag(shifts[i] * c(i, j) - shifts[j] * c(j, i));
      }
    }
    return factor_cholesky(complement, Uplo::lower);
  }

 private:
  using Part = RealOf<S>;

  // In the real form Gamma [ x ; y ] has the halves -i (x + y) and x - y, over sqrt(2). A mode and its twin
  // span the same as the real and the imaginary part of that.
  void raise_known_modes(Matrix<Part> k, Matrix<Part> m, Matrix<Part> c, Workspace work) const {
    const auto half = [&](R side, std::complex<R> unit) {
      const auto rows = work.matrix<Part>(2 * known_.size(), n_);
      transform(rows, [&](Index l, Index i, Part) {
        const std::complex<R> entry = unit * (known_.x(i, l / 2) + side * known_.x(n_ + i, l / 2)) *
                                      weights_[i] * std::sqrt(2 * sigma_);
        return Part(l % 2 == 0 ? entry.real() : entry.imag());
      });
      return rows;
    };
    const auto first = half(1, {0, -1}), second = half(-1, 1);
    gram_lower(k, first, 1, 1);
    gram_lower(m, second, 1, 1);
    if constexpr (is_complex<T>) multiply(c, adjoint(first), second, 1, 1);
  }

  // Calls use(i, j, a, b) with the scaled entries of A and B.
  void for_each_entry(Workspace work, auto use) const {
    share_panels(problem_.a.stored, work, [&](Index first, Index width, Workspace inner) {
      const auto a = inner.matrix<T>(n_, width), b = inner.matrix<T>(n_, width);
      load(problem_, a, b, first);
      for (Index j = 0; j < width; ++j) {
        for (Index i = 0; i < n_; ++i) {
          const R weight = weights_[i] * weights_[first + j];
          use(i, first + j, weight * a(i, j), weight * b(i, j));
        }
      }
    });
  }

  Problem<Matrix<T>> problem_;
  Modes<Matrix<T>> known_;
  Index n_;
  R sigma_;
  Part kept_;
  std::span<R> weights_;
  Workspace work_;
};

}  // namespace bsda
