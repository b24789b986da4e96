// xBSEVI.
#pragma once

#include "abi/routines/operator.hpp"
#include "drivers/lowest.hpp"

// clang-format off
#define BSEVI(X)                                                                                  \
  PRECONDITIONED_OPERATOR(X)                                                                      \
  SCALAR(X, bsda_int, k, k >= 0 && (k <= n || sum_of(*this)), "must be from 0 to the order of A") \
  SCALAR(X, R, tol, tol > 0 && std::isfinite(tol), "must be positive and finite")                 \
  SCALAR(X, R, above, above >= 0 && std::isfinite(above), "must be finite and not negative")      \
  COUNT(X, ns)                                                                                    \
  OUTPUT_VECTOR(X, bsda_int, m, 1)                                                                \
  OUTPUT_EIGENVALUES(X, k)                                                                        \
  OUTPUT_VECTOR(X, bsda_int, isgn, k)                                                             \
  MATRIX(X, T, x, 2 * n, ns, list.has(x, n, k) && list.has_finite(x_view()), INPUT_MESSAGE)       \
  OUTPUT_VECTOR(X, R, resid, k)                                                                   \
  ITERATION(X, iteration_is_legal(*this, least_vectors_for_lowest(k)))                            \
  REPORT(X)
// clang-format on

namespace bsda {

template <class T>
struct Bsevi : Call {
  ARGUMENTS(BSEVI, WORKSPACE);

  auto workspace() const { return lowest_workspace<T>(n, k, limits_of(*this), sum_of(*this) != nullptr); }
  void withdraw() const { Team(sum_of(*this), 0, 0).withdraw(); }
  Outcome solve(Workspace space) const {
    const Outcome outcome = solve_lowest<T>({operator_of(*this),
                                             limits_of(*this),
                                             k,
                                             tol,
                                             above,
                                             ns,
                                             values(),
                                             isgn,
                                             {x, 2 * n, std::max(k + 1, ns), ldx},
                                             resid},
                                            space);
    if (outcome.info >= 0) *m = static_cast<bsda_int>(outcome.count);
    return outcome;
  }
};

}  // namespace bsda
