// xBSEVT.
#pragma once

#include "abi/frame.hpp"
#include "drivers/transitions.hpp"

// clang-format off
#define DIPOLES_AND_AMPLITUDES(X)     \
  INPUT_MATRIX(X, T, d, n, nd)        \
  OUTPUT_EIGENVALUES(X, n)            \
  OUTPUT_VECTOR(X, bsda_int, isgn, n) \
  OUTPUT_MATRIX(X, C, tl, n, nd)      \
  OUTPUT_MATRIX(X, C, tr, n, nd)      \
  OUTPUT_MATRIX(X, C, p1, nd, nd)     \
  OUTPUT_MATRIX(X, C, p2, nd, nd)

#define BSEVT(X)            \
  LAYOUT(X)                 \
  OPTION(X, conv, "CM")     \
  OPTION(X, uplo, "LU")     \
  COUNT(X, n)               \
  COUNT(X, nd)              \
  BLOCK(X, a, n, n)         \
  BLOCK(X, b, n, n)         \
  DIPOLES_AND_AMPLITUDES(X) \
  REPORT(X)
// clang-format on

namespace bsda {

template <class M>
TransitionRequest<M> transition_request(const auto& call, const Triangle<M>& a, const Triangle<M>& b) {
  return {a,
          b,
          call.d_view(),
          static_cast<typename M::Real>(convention_sign(call.conv)),
          call.values(),
          call.isgn,
          call.tl_view(),
          call.tr_view(),
          call.p1_view(),
          call.p2_view()};
}

template <class T>
struct Bsevt : Call {
  ARGUMENTS(BSEVT, WORKSPACE);

  auto workspace() const { return transitions_workspace<T>(n, nd); }
  Outcome solve(Workspace space) const {
    return solve_local(transition_request(*this, callers_triangle(*this, a, n, lda, Symmetry::hermitian),
                                          callers_triangle(*this, b, n, ldb, Symmetry::symmetric)),
                       space);
  }
};

}  // namespace bsda
