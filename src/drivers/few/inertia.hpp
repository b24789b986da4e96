// Proves by Cholesky factorisations that k known modes are the lowest ones, and that Omega is definite.
// Each mode below sigma gives Omega - sigma Gamma a negative eigenvalue, and so does each unstable one. If a
// term of rank k makes that matrix definite, it has no more than k of them.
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
        kept_(static_cast<RealOf<S>>(1 - margin)),
        weights_(work.array<R>(n_)),
        work_(work) {
    read_diagonal(problem, weights_);
    for (R& weight : weights_) weight = 1 / std::sqrt(weight);
  }

  // Omega - sigma Gamma + 2 sigma (Gamma X) (Gamma X)^H. Workspace: 4 n^2 entries of S.
  bool holds() const requires is_complex<T> {
    Workspace work = work_;
    const auto m = work.matrix<S>(2 * n_, 2 * n_), lift = work.matrix<S>(known_.size(), 2 * n_);
    const auto first = m.block(0, 0, n_, n_), second = m.block(n_, n_, n_, n_),
               coupling = m.block(0, n_, n_, n_);
    for_each_entry(work, [&](Index i, Index j, T a, T b) {
      const R shift = i == j ? sigma_ * weights_[i] * weights_[i] : 0;
      if (i <= j) first(i, j) = S(a - shift), second(i, j) = S(std::conj(a) + shift);
      coupling(i, j) = S(b);
    });
    transform(lift, [&](Index k, Index i, S) {
      return S(std::conj(known_.x(i, k)) *
               (std::sqrt(2 * sigma_) * (i < n_ ? weights_[i] : -weights_[i - n_])));
    });
    gram_triangle(m, Uplo::upper, lift, 1, 1);
    // The shift has cancelled a part of the diagonal, but not of its errors.
    for (Index i = 0; i < 2 * n_; ++i) m(i, i) -= (1 - kept_) * std::max<RealOf<S>>(m(i, i).real(), 1);
    return factor_cholesky(m, Uplo::upper);
  }

  // That matrix is definite if K = A - B is, and M - sigma^2 K^-1 with M = A + B. Adding c v v^T to M, for
  // the half v = x - y of a mode, raises its w^2 by c w. Workspace: 2 n^2 entries of S.
  bool holds() const {
    Workspace work = work_;
    const auto k = work.matrix<S>(n_, n_), m = work.matrix<S>(n_, n_),
               lift = work.matrix<S>(known_.size(), n_);
    for_each_entry(work, [&](Index i, Index j, T a, T b) {
      if (i >= j) k(i, j) = S(a - b), m(i, j) = S(a + b);
    });
    transform(lift, [&](Index l, Index i, S) {
      return S((known_.x(i, l) - known_.x(n_ + i, l)) * weights_[i] * sigma_ *
               std::sqrt(2 / known_.list[l].re));
    });
    gram_lower(m, lift, 1, 1);
    for (Index i = 0; i < n_; ++i) k(i, i) *= kept_, m(i, i) *= kept_;
    if (!factor_cholesky(k, Uplo::lower)) return false;
    invert_from_cholesky(k);
    const auto ratios = work.array<S>(n_);
    for (Index i = 0; i < n_; ++i) ratios[i] = S(sigma_ * weights_[i] * weights_[i]);
    for (Index j = 0; j < n_; ++j) {
      for (Index i = j; i < n_; ++i) m(i, j) -= ratios[i] * ratios[j] * k(i, j);
    }
    return factor_cholesky(m, Uplo::lower);
  }

 private:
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
  RealOf<S> kept_;
  std::span<R> weights_;
  Workspace work_;
};

}  // namespace bsda
