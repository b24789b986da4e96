// xBSGEV and xBSGEVX.
#pragma once

#include "abi/frame.hpp"
#include "drivers/general.hpp"

// clang-format off
#define BSGEV(X)                                       \
  LAYOUT(X)                                            \
  OPTION(X, jobx, "NV")                                \
  OPTION(X, uplo, "LU")                                \
  COUNT(X, p)                                          \
  COUNT(X, q)                                          \
  BLOCK(X, a, p, p)                                    \
  BLOCK(X, b, p, q)                                    \
  BLOCK(X, d, q, q)                                    \
  OUTPUT_EIGENVALUES(X, general_order(*this))          \
  OUTPUT_VECTOR(X, bsda_int, isgn, x_order(*this))     \
  OUTPUT_MATRIX(X, T, x, x_order(*this), x_order(*this))

#define BSGEVX(X) \
  BSGEV(X)        \
  REPORT(X)
// clang-format on

namespace bsda {

// p + q. Each is cut off just beyond the largest order, so that the sum cannot wrap.
Index general_order(const auto& call) {
  return std::min(call.p, largest_local_order + 1) + std::min(call.q, largest_local_order + 1);
}

Index x_order(const auto& call) { return is_letter(call.jobx, 'V') ? general_order(call) : 0; }

template <class Routine, class T = typename Routine::Scalar>
GeneralRequest<T> general_request(const Routine& call) {
  const Index p = call.p, q = call.q;
  const bool by_rows = call.by_rows();
  const Matrix<T> stored_b(const_cast<T*>(call.b), by_rows ? q : p, by_rows ? p : q, call.ldb);
  return {callers_triangle(call, call.a, p, call.lda, Symmetry::hermitian),
          {stored_b, by_rows ? Op::transpose : Op::none},
          callers_triangle(call, call.d, q, call.ldd, Symmetry::hermitian),
          call.values(),
          call.isgn,
          {call.x, x_order(call), x_order(call), call.ldx},
          by_rows};
}

template <class T>
struct Bsgev : Call {
  ARGUMENTS(BSGEV, WORKSPACE);

  auto workspace() const { return general_workspace<T>(general_order(*this)); }
  Outcome solve(Workspace space) const { return solve_general(general_request(*this), space); }
};

template <class T>
struct Bsgevx : Call {
  ARGUMENTS(BSGEVX, WORKSPACE);

  auto workspace() const { return general_workspace<T>(general_order(*this)); }
  Outcome solve(Workspace space) const { return solve_general(general_request(*this), space); }
};

}  // namespace bsda
