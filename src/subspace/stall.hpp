// Notices an iteration that no longer gains, and finds out whether the operator is to blame.
#pragma once

#include "subspace/basis.hpp"

namespace bsda {

// After some steps without gain it asks for a test: a step that adds the bare residuals to the basis. With an
// exact operator the next residuals are orthogonal to those. With a faulty one they stay what they were.
class StallWatch {
 public:
  // A residual with this squared part inside the subspace has failed the test.
  static constexpr double stuck_part = 0.1;

  // Takes the error of the first unfinished item after each step. True if it is time for a test.
  bool is_stalled(Index item, double error) {
    constexpr double gain = 0.5;
    if (item != item_ || error < gain * best_) item_ = item, best_ = error, idle_steps_ = 0;
    if (++idle_steps_ <= patience_) return false;
    idle_steps_ = 0;
    patience_ *= 2;  // if the iteration is only slow, tests waste its steps
    return true;
  }

 private:
  Index item_ = -1, idle_steps_ = 0, patience_ = 5;
  double best_ = 0;
};

// Why the projections are `defect` away from those of an exact operator: BSDA_NOISE_LIMIT or BSDA_WRONG_FORM.
// A wrong operator is still linear, and a noisy one is not.
template <class T>
int cause_of_defect(double defect, const Basis<T>& basis, Products<T>& products, Workspace work) {
  constexpr double most_roundings = 1000;  // of a product, and of all restarts together
  constexpr double safety = 30;            // on the noise of one vector
  const Projection projection = basis.projection();
  const double norm = std::max({1.0, largest_entry(projection.plus), largest_entry(projection.minus)});
  const auto noise = basis.measure_noise(products, work);
  if (!noise) return BSDA_CALLBACK_FAILED;
  const bool is_noise =
      defect <= most_roundings * unit_roundoff<RealOf<T>> * norm || !(defect > safety * *noise);
  return is_noise ? BSDA_NOISE_LIMIT : BSDA_WRONG_FORM;
}

}  // namespace bsda
