// The last step of the finish: inverse iteration for the residuals that snapping has spoiled.
#pragma once

#include "qr/mode_list.hpp"
#include "qr/resolvent.hpp"

namespace bsda {

// A residual ratio above this is worth mending: probes only estimate it, so this is far inside the contract.
constexpr double mending_ratio = 6;

// Snapping an ill-conditioned eigenvalue to its exact structure spoils the residual. This takes new vectors
// for the snapped value by inverse iteration. A mode that cannot have both a small residual and
// Gamma-orthogonality is numerically defective. False if that would hit one whose condition number is too
// small for a Jordan block.
template <class P, class T>
bool mend_by_inverse_iteration(const P& problem, ModeList<T>& list, std::span<RealOf<T>> ratios,
                               const ResolventOf<P, T>& resolvent, bool is_first_try, Workspace work);

}  // namespace bsda
