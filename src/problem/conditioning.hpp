// Limits on the condition number of a mode, which is |x|^2 for a vector with x^H Gamma x = +-1.
#pragma once

#include "dense/matrix.hpp"

namespace bsda {

// Below this, a correction that is exact to first order gains more than its own rounding errors cost.
constexpr int first_order_condition = 100;

// The core is found as the complement of the other modes, and inherits their errors times their condition
// numbers. The contract's unit grows like n, and so may these.
inline Index largest_bulk_condition(Index n) { return 8 * n; }

}  // namespace bsda
