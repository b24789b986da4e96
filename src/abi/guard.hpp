#pragma once

#include <cfenv>

#include "drivers/request.hpp"

namespace bsda {

// Runs a driver so that nothing but its result reaches the caller: no C++ exception, and no floating-point
// trap or flag. The methods let a value overflow in places, and test for it afterwards.
template <class Driver>
Outcome guarded(Driver driver) noexcept {
  std::fenv_t environment;
  std::feholdexcept(&environment);
  Outcome outcome;
  try {
    outcome = driver();
  } catch (...) {
    outcome.info = BSDA_NO_CONVERGENCE;
  }
  std::fesetenv(&environment);
  return outcome;
}

}  // namespace bsda
