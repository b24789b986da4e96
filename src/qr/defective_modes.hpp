// The second step of the finish: defective modes, and any others that are still missing.
#pragma once

#include "qr/mode_list.hpp"
#include "qr/resolvent.hpp"

namespace bsda {

// Below this reciprocal condition number an eigenvalue counts as defective. A Jordan block that rounding has
// split shows about the square root of the rounding errors.
template <class R>
R weakest_pivot(const Tolerances<R>& tolerances) {
  // A cap, for single precision: there the root alone would take in eigenvalues that are still simple.
  constexpr R simple_pivot = R(1e-4);
  return std::min(std::sqrt(tolerances.noise / tolerances.norm), simple_pivot);
}

// Fills the list with modes for the eigenvalues that Gram-Schmidt left. `values` holds all of H, and is
// destroyed. Either the QR algorithm gave dependent vectors for them, or they are defective. Defective ones
// that rounding has spread are joined again at their mean, which is far more accurate than any of them.
template <class P, class T>
void append_missing_modes(const P& problem, ModeList<T>& list, std::span<ComplexOf<T>> values,
                          const ResolventOf<P, T>& resolvent, Workspace work);

}  // namespace bsda
