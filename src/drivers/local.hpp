// The driver for matrices in one memory. It takes local_workspace.
#pragma once

#include "direct/dense_problem.hpp"
#include "drivers/request.hpp"

namespace bsda {

template <class T>
Outcome solve_local(const Request<Matrix<T>>& request, Workspace work);

}  // namespace bsda
