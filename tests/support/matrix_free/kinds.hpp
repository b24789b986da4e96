// Seeded problems for the solvers without the matrix. Their diagonal means something, as that of a real
// system.
#pragma once

#include "support/problems.hpp"

namespace support {

// In the kind "edge", one group of transitions lies beyond this energy, and the other below it.
constexpr double edge = 2;

const std::vector<Family>& operator_kinds();

// That of A, or in half of the cases off by up to a third, as orbital gaps are. Entries stay beyond `above`.
std::vector<double> rough_diagonal(const Problem& problem, double above, Generator& random);

}  // namespace support
