// xBSGEV: the general form, and its workspace.
#pragma once

#include "drivers/local.hpp"

namespace bsda {

template <class T>
struct GeneralRequest {
  Triangle<Matrix<T>> a;
  Operand<Matrix<T>> b;
  Triangle<Matrix<T>> d;

  Eigenvalues<RealOf<T>> w;
  bsda_int* isgn;
  Matrix<T> x;  // empty if no vectors are wanted
  bool x_is_transposed;
};

// In entries of T, for p + q = n. A method takes up to 3 n^2, and X the rest unless the caller's can hold it.
template <class T>
std::optional<Index> general_workspace(Index n) {
  if (n > largest_local_order) return std::nullopt;
  const Index core = std::min(n, always_fitting_core);
  return n == 0 ? 1 : 4 * n * n + 1024 * n + 64 * core * core + 8192;
}

template <class T>
Outcome solve_general(const GeneralRequest<T>& request, Workspace work);

}  // namespace bsda
