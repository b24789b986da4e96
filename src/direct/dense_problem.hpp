// Solves one dense problem in local memory, for a driver or for a solver that projects onto a subspace.
#pragma once

#include <optional>

#include "bsda_types.h"
#include "problem/modes.hpp"
#include "problem/problem.hpp"

namespace bsda {

// The core's basis and its projected problem fit the workspace up to this many modes.
constexpr Index always_fitting_core = 48;
inline Index local_core_limit(Index n) { return std::max(std::min(n, always_fitting_core), 2 * n / 5); }

// xSTEDC indexes n^2 + 4 n entries with the BLAS's integers.
constexpr Index largest_local_order = sizeof(bsda_int) == 4 ? 46000 : Index{1} << 27;

// The workspace in entries of T, or nothing if a size would not fit an integer of the BLAS.
//   4 n^2 complex numbers   the most that any routine takes in matrices: see its comment
//   2 n^2 entries           the eigenvectors, unless the caller's X can hold them meanwhile
//   O(n)                    panels, LAPACK's blocks, padding, and a core of up to 48 modes
template <class T>
std::optional<Index> local_workspace(Index n, bool x_is_scratch) {
  constexpr Index per_complex = is_complex<T> ? 1 : 2;
  if (n > largest_local_order) return std::nullopt;
  if (n == 0) return 1;
  const Index core = std::min(n, always_fitting_core);
  return per_complex * (4 * n * n + 512 * n + 16 * core * core + 4096) + (x_is_scratch ? 0 : 2 * n * n);
}

// The core limit for a remainder of order n, or nothing if the workspace is too small for any method. Three
// quarters of the usual one hold Cholesky and the lift, but only a small core.
template <class T>
std::optional<Index> core_limit_within(Index n, const Workspace& work) {
  constexpr Index per_complex = is_complex<T> ? 1 : 2, always_fitting = 32;
  if (work.room<T>() >= local_workspace<T>(n, true)) return local_core_limit(n);
  if (work.room<T>() < per_complex * (3 * n * n + 480 * n + 2048)) return std::nullopt;
  return std::max(std::min(n / 2, always_fitting), n / 8);
}

// All modes, sorted and checked, by the methods of xBSEV. Returns INFO. modes.x is 2n x n, and holds the
// vectors afterwards if they are needed. Workspace: local_workspace(n, true).
template <class T>
int solve_dense_problem(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, bool needs_vectors,
                        bsda_report& report, Workspace work);

}  // namespace bsda
