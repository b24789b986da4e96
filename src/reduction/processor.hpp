// What the kernels assume of the processor. It bears on their speed, and on the order of their sums.
#pragma once

#include "dense/scalar.hpp"

namespace bsda {

constexpr Index cache_line_bytes = 64;     // as on x86-64
constexpr Index widest_vector_bytes = 64;  // AVX-512; as a limit, it leaves the choice to the processor

}  // namespace bsda
