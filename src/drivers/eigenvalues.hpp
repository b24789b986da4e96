// Writes the eigenvalues and their signs to the caller's arrays.
#pragma once

#include "drivers/request.hpp"
#include "problem/modes.hpp"

namespace bsda {

// False if the eigenvalues overflow, or underflow so far that they lose the accuracy of the contract.
template <class P, class R>
bool write_values(Eigenvalues<R> w, bsda_int* isgn, const P& problem, std::span<Mode<R>> list) {
  bool exact = true;
  const auto unscaled = [&](R part) {
    // A part that underflows must not become 0, which would change the kind of its mode.
    const R value =
        part == 0 ? part
                  : std::copysign(
                        std::max(std::abs(part / problem.scale), std::numeric_limits<R>::denorm_min()), part);
    exact &= std::abs(value * problem.scale - part) <= problem.tolerances.unit();
    return value;
  };
  for (Index j = 0; j < std::ssize(list); ++j) {
    w.re[j * w.stride] = unscaled(list[j].re);
    w.im[j * w.stride] = unscaled(list[j].im);
    if (isgn != nullptr) isgn[j] = list[j].is_real() ? list[j].sign : 0;
  }
  return exact;
}

}  // namespace bsda
