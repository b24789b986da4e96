// Each precision is instantiated in a file of its own, so that they compile side by side.
#pragma once

#include "drivers/local.hpp"
#include "drivers/solve.hpp"

namespace bsda {

template <class T>
Outcome solve_local(const Request<Matrix<T>>& request, Workspace work) {
  return solve(request, work);
}

}  // namespace bsda
