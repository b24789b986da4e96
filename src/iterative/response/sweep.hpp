// The response at many frequencies, from one subspace that grows where the error peaks.
#pragma once

#include "iterative/response/estimate.hpp"
#include "iterative/response/frequencies.hpp"
#include "iterative/response/plan.hpp"
#include "spectra/views.hpp"

namespace bsda {

// A frequency's results are written when it is closed.
template <class T>
struct SweepResults {
  spectra::Strided<ComplexOf<T>> tensor;  // a row for each frequency, and the columns k + nd l
  RealOf<T>* errors;
  Matrix<ComplexOf<T>> x;  // the columns k + nd i for frequency i, unless it has none
};

template <class T>
struct SweepGoal {
  SweepPlan plan;
  std::span<const ComplexOf<T>> z;
  double tol;
  SweepResults<T> results;
};

template <class T>
class Sweep {
 public:
  // In entries of T.
  static Index workspace(Index rows, Index dipoles, Index frequencies, const SweepPlan& plan);

  // It keeps the rest of the workspace.
  Sweep(const Operator<T>& op, const Sources<T>& sources, const SweepGoal<T>& goal, Team& team,
        Workspace work);

  // Returns INFO. Unless a function of the caller has failed, every frequency has its results then.
  int run();

  const Products<T>& products() const { return products_; }
  Index steps() const { return steps_; }
  Index restarts() const { return restarts_; }
  double largest_relative_error() const { return frequencies_.largest_relative_error(); }

 private:
  using Complex = std::complex<double>;

  // The frequencies that one measurement takes. Their peaks show where a correction helps most.
  static constexpr Index most_samples = 32;

  struct Item {
    Index frequency, dipole;
    double excess;  // its error over tol
  };

  Complex scaled(Index frequency) const { return frequencies_[frequency] * basis_.scale(); }
  Solutions<T> take_solutions(Index columns, Workspace& work) const;
  // Calls use(solutions, first) for batches of the solutions s = dipole + nd place at these frequencies.
  void in_batches(std::span<const Index> list, auto use, Workspace work) const;

  int start();
  int add_corrections(std::span<const Mode<double>> modes, double unit, Workspace work);
  void project(Workspace& work);
  void find_peaks(Workspace work);
  void measure(std::span<const Index> list, Workspace work);
  void pick_peaks(std::span<const Index> list);
  bool close_finished(bool closes_all, Workspace work);
  void write_results(std::span<const Index> list, Workspace work) const;
  int check_form(Workspace work);
  int correct(Workspace work);
  void restart(Coefficients corrected, Workspace work);
  int conclude(int info, Workspace work);

  const Operator<T>& op_;
  const Sources<T>& sources_;
  const SweepGoal<T>& goal_;
  Team& team_;
  Workspace work_;
  Products<T> products_;
  Basis<T> basis_;
  Frequencies frequencies_;
  std::optional<ProjectedResponse> projected_;  // of this step
  ErrorModel model_;

  // For each dipole and each frequency of the last measurement: its error over tol, or 0 if it needs no work.
  Matrix<double> excesses_;
  std::span<Item> peaks_;
  Index peak_count_ = 0;
  // The columns of the solutions that the last step has corrected.
  Coefficients previous_;
  Index previous_count_ = 0;

  bool adds_bare_residuals_ = false, has_checked_form_ = false, has_window_restarted_ = false;
  Index steps_ = 0, last_closing_ = 0, restarts_ = 0;
};

}  // namespace bsda
