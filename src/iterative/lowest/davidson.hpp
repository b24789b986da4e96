// Davidson's method for the lowest modes, with a bounded basis.
#pragma once

#include "iterative/lowest/seeds.hpp"
#include "iterative/lowest/stall.hpp"
#include "subspace/preconditioner.hpp"
#include "subspace/ritz.hpp"

namespace bsda {

template <class T>
struct Goal {
  Plan plan;
  double tol, above;  // in the units of A
  Matrix<T> start;    // the caller's columns [ x ; y ], if any
};

template <class T>
class Davidson {
 public:
  // In entries of T.
  static Index workspace(Index rows, const Plan& plan);

  // `order` counts the rows of all processes. It keeps the rest of the workspace.
  Davidson(const Operator<T>& op, const Goal<T>& goal, Index order, Team& team, Workspace work);

  // Returns INFO. Unless a function of the caller or the dense solver has failed, the modes are then valid.
  int run();
  bool has_modes() const { return has_modes_; }

  const Basis<T>& basis() const { return basis_; }
  const Products<T>& products() const { return products_; }
  Index steps() const { return steps_; }
  Index restarts() const { return restarts_; }
  Workspace free_workspace() const { return work_; }

  // The wanted modes, and then the guards. They and all the following belong to basis().scale() H.
  RitzModes followed() const { return part(window_.first, window_.followed); }
  Index wanted_count() const { return window_.wanted; }
  double residual(Index j) const { return residuals_[j]; }
  double tolerance() const { return goal_.tol * basis_.scale(); }
  // The size of the energies in question.
  double energy() const { return std::max(1.0, seeds_.scale() * basis_.scale()); }

 private:
  // The Ritz modes that matter: `followed` of them from `first` on, which begin with the wanted ones.
  struct Window {
    Index first = 0, wanted = 0, followed = 0;
  };

  RitzModes part(Index first, Index count) const {
    return {ritz_.list.subspan(first, count), ritz_.columns.columns(first, count), ritz_.depth};
  }

  double seed_residual() const { return kernel_size_ + seeds_.admixed_residual() * basis_.scale(); }
  double search_residual() const;
  double strictest_tolerance() const { return std::min(tolerance(), search_residual()); }
  int start();
  int add_seeds(Index count);
  int project();
  int check_form();
  void choose_window();
  void find_active_modes();
  void measure(bool is_thorough);
  Index measure_batch(Index& next, bool is_thorough);
  bool needs_work(Index j) const;
  bool is_mixture(Index j) const;
  bool is_spurious(Index j) const;
  bool finds_noise_floor();
  bool widens_search();
  bool is_stopped_by_monitor();
  int correct();
  bool has_drifted();
  void restart(Index needed);
  void purge();
  int conclude(int info);

  const Operator<T>& op_;
  const Goal<T>& goal_;
  Team& team_;
  Workspace work_;
  Products<T> products_;
  Basis<T> basis_;
  Seeds<T> seeds_;

  RitzModes room_, ritz_;
  Window window_;
  // For each followed mode: its last known residual, and the eigenvalue at which it was locked, if it is.
  std::span<double> residuals_;
  std::span<std::complex<double>> locks_;
  // The modes whose residuals lie in the scratch of the products.
  std::span<Index> active_;
  Index active_count_ = 0;
  // The columns of the modes that the last step has corrected.
  Coefficients previous_;
  Index previous_count_ = 0;

  StallWatch stall_watch_;
  bool tests_stall_ = false, has_tested_stall_ = false, has_modes_ = false;
  bool has_checked_form_ = false, has_measured_kernel_ = false;
  double noise_floor_ = 0;           // residuals cannot pass it
  double kernel_size_ = 0;           // of what the caller's diagonal leaves out
  Index searched_;                   // so many modes must converge
  double sum_of_wanted_ = HUGE_VAL;  // when they last did
  Index steps_ = 0, restarts_ = 0, restarts_at_renewal_ = 0;
};

}  // namespace bsda
