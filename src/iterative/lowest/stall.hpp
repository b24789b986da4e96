// Notices an iteration that no longer gains.
#pragma once

#include "dense/scalar.hpp"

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

}  // namespace bsda
