// xBSRSI.
#pragma once

#include "abi/routines/operator.hpp"
#include "abi/routines/spectra.hpp"
#include "drivers/response.hpp"

// clang-format off
#define BSRSI(X)                                                                  \
  PRECONDITIONED_OPERATOR(X)                                                      \
  OPTION(X, jobx, "NV")                                                           \
  OPTION(X, conv, "CM")                                                           \
  TENSOR_ORDER(X)                                                                 \
  INPUT_MATRIX(X, T, d, n, nd)                                                    \
  COUNT(X, nz)                                                                    \
  INPUT_VECTOR(X, C, z, nz)                                                       \
  SCALAR(X, R, tol, tol > 0 && std::isfinite(tol), "must be positive and finite") \
  OUTPUT_MATRIX(X, C, r, nz, nd * nd)                                             \
  OUTPUT_VECTOR(X, R, err, nz)                                                    \
  OUTPUT_MATRIX(X, C, x, is_letter(jobx, 'V') ? 2 * n : 0, vector_count())        \
  ITERATION(X, iteration_is_legal(*this, least_vectors_for_response(nd)))         \
  REPORT(X)
// clang-format on

namespace bsda {

template <class T>
struct Bsrsi : Call {
  ARGUMENTS(BSRSI, WORKSPACE);

  Index vector_count() const { return is_letter(jobx, 'V') ? nd * nz : 0; }

  auto workspace() const {
    return response_workspace<T>(n, nd, nz, limits_of(*this), sum_of(*this) != nullptr);
  }
  void withdraw() const { Team(sum_of(*this), 0, 0).withdraw(); }
  Outcome solve(Workspace space) const {
    return solve_response<T>({operator_of(*this),
                              limits_of(*this),
                              {const_cast<T*>(d), n, nd, ldd},
                              convention_sign(conv),
                              {z, static_cast<std::size_t>(nz)},
                              tol,
                              r_view(),
                              err,
                              {x, 2 * n, vector_count(), ldx}},
                             space);
  }
};

}  // namespace bsda
