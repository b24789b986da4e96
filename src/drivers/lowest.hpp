// The driver of xBSEVI.
#pragma once

#include "drivers/request.hpp"
#include "subspace/operator.hpp"

namespace bsda {

template <class T>
struct LowestRequest {
  Operator<T> op;
  Limits limits;
  Index k = 0;
  double tol = 0, above = 0;
  Index start_count = 0;  // the columns of x that hold start vectors

  // With room for k + 1 modes.
  Eigenvalues<RealOf<T>> w{};
  bsda_int* isgn = nullptr;
  Matrix<T> x{};
  RealOf<T>* residuals = nullptr;
};

// The least limit on the vectors for k modes.
Index least_vectors_for_lowest(Index k);

// In entries of T, or nothing if that overflows.
template <class T>
std::optional<Index> lowest_workspace(Index rows, Index k, const Limits& limits, bool is_distributed);

template <class T>
Outcome solve_lowest(const LowestRequest<T>& request, Workspace work);

}  // namespace bsda
