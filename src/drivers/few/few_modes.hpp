// The lowest few modes of a stored problem, by Davidson's method and without any reduction.
#pragma once

#include <optional>

#include "bsda_types.h"
#include "problem/modes.hpp"
#include "problem/problem.hpp"

namespace bsda {

// The steps of Davidson's method that are worth trying for this many of the lowest modes. 0 if a reduction is
// the faster way.
Index steps_for_few_modes(Index order, Index wanted);

// Fills the first modes, no fewer than are wanted, and returns their number. They are measured and checked,
// no other mode lies below the last one, and Omega is definite. Nothing if any of that fails.
template <class T>
std::optional<Index> find_few_modes(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Index wanted,
                                    Index most_steps, bsda_report& report, Workspace work);

}  // namespace bsda
