// Keeps exceptions, floating-point traps and flags from the caller.
#pragma once

#include "bsda_types.h"
#include "dense/threads.hpp"

namespace bsda {

// Returns call(), or `failure` after an exception. The methods let a value overflow in places, and test for
// it afterwards.
template <class Call, class Result = std::invoke_result_t<Call>>
Result guarded(Call call, Result failure = {BSDA_NO_CONVERGENCE}) noexcept {
  const QuietArithmetic quiet;
  try {
    return call();
  } catch (...) {
    return failure;
  }
}

}  // namespace bsda
