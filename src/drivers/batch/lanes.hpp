// Takes tiny problems to the lanes of Jacobi's method, and their modes back.
#pragma once

#include "drivers/batch/jacobi.hpp"
#include "general/special_forms.hpp"

namespace bsda {

// The whole Omega, and the path that the report is to name. With any but Cholesky's, the eigenvalues come as
// +-w.
template <class T>
int load_omega(const GeneralProblem<T>& problem, Matrix<T> omega, Workspace work) {
  load(problem, omega);
  if (as_half_problem(problem, Symmetry::symmetric, work)) return BSDA_PATH_SYMMETRIC_B;
  return is_complex<T> && as_half_problem(problem, Symmetry::hermitian, work) ? BSDA_PATH_HERMITIAN_B
                                                                              : BSDA_PATH_DEFINITE;
}

template <class T>
int load_omega(const Problem<Matrix<T>>& problem, Matrix<T> omega, Workspace /*work*/) {
  const Index n = problem.order();
  load(problem, omega.block(0, 0, n, n), omega.block(0, n, n, n));
  transform(omega.bottom(), [&](Index i, Index j, T) { return conjugate(omega(i, j < n ? j + n : j - n)); });
  return BSDA_PATH_SYMMETRIC_B;
}

template <class T>
class Lanes {
 public:
  using R = RealOf<T>;

  Lanes(Index order, Workspace& work)
      : n_(order),
        kernels_(jacobi_kernels<T>()),
        omega_(take_lanes(work)),
        reduced_(take_lanes(work)),
        x_(take_lanes(work)) {}

  Index size() const { return kernels_.lanes; }

  // An empty lane needs no rotation.
  void clear(Index lane) {
    paths_[lane] = BSDA_PATH_DEFINITE;
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i < n_; ++i) omega_.set(i, j, lane, 0);
    }
  }

  void put(Index lane, const auto& problem, Workspace work) {
    const auto omega = work.matrix<T>(n_, n_);
    paths_[lane] = load_omega(problem, omega, work);
    positive_ = problem.metric().positive;
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i < n_; ++i) omega_.set(i, j, lane, omega(i, j));
    }
  }

  void solve() {
    kernels_.diagonalize(omega_, positive_, reduced_, x_);
    for (Index lane = 0; lane < size(); ++lane) {
      if (paths_[lane] != BSDA_PATH_DEFINITE) mirror_modes(lane);
    }
    kernels_.measure(omega_, positive_, reduced_, x_, residuals_.data(), skews_.data());
  }

  // The sorted and measured modes. False unless the problem is definite, meets the contract, and has no low
  // end.
  template <class P>
  bool get(Index lane, const P& problem, Modes<Matrix<T>> modes, bsda_report& report, Workspace work) const {
    const auto& tolerances = problem.tolerances;
    const double limit = passing_ratio(n_), residual = std::sqrt(residuals_[lane]);
    if (!(residual < limit * tolerances.unit() && std::sqrt(skews_[lane]) < limit * tolerances.relative_unit))
      return false;
    const auto energy = [&](Index j) { return reduced_.at(j, j)[lane]; };
    const auto value = [&](Index j) { return j < positive_ ? energy(j) : -energy(j); };
    for (Index j = 0; j < n_; ++j) {
      if (!(energy(j) > 0)) return false;
    }
    const auto order = sorted_indices(modes.size(), work, value);
    for (Index j = 0; j < modes.size(); ++j) {
      modes.list[j] = {value(order[j]), 0, order[j] < positive_ ? 1 : -1, P::has_twins};
      for (Index i = 0; i < n_; ++i) modes.x(i, j) = x_.get(i, order[j], lane);
    }
    if (measure_modes(problem, modes, largest_modulus(modes.list), work)) return false;
    report.path = P::has_twins ? BSDA_PATH_DEFINITE : paths_[lane];
    report.residual = residual / tolerances.norm;
    return true;
  }

 private:
  LaneMatrix<T> take_lanes(Workspace& work) const {
    return {work.array<R>(LaneMatrix<T>::parts * size() * n_ * n_).data(), n_, size()};
  }

  // The modes for -w become the exact images of those for w.
  void mirror_modes(Index lane) {
    const Index half = n_ / 2;
    for (Index j = 0; j < half; ++j) {
      reduced_.at(half + j, half + j)[lane] = reduced_.at(j, j)[lane];
      for (Index i = 0; i < n_; ++i) {
        const T entry = x_.get(i < half ? i + half : i - half, j, lane);
        x_.set(i, half + j, lane, paths_[lane] == BSDA_PATH_SYMMETRIC_B ? conjugate(entry) : entry);
      }
    }
  }

  static constexpr Index most_lanes = widest_vector_bytes / sizeof(R);

  Index n_, positive_ = 0;
  JacobiKernels<T> kernels_;
  LaneMatrix<T> omega_, reduced_, x_;
  std::array<int, most_lanes> paths_{};
  std::array<R, most_lanes> residuals_{}, skews_{};
};

}  // namespace bsda
