// xBSEV, xBSDA and their expert forms.
#pragma once

#include "abi/frame.hpp"
#include "abi/routines/options.hpp"
#include "abi/routines/range.hpp"
#include "drivers/local.hpp"

// clang-format off
#define PROBLEM(X)      \
  OPTION(X, uplo, "LU") \
  COUNT(X, n)           \
  BLOCK(X, a, n, n)     \
  BLOCK(X, b, n, n)

#define EIGENPAIRS(X)      \
  EIGENVALUES_AND_SIGNS(X) \
  OUTPUT_MATRIX(X, T, x, x_rows(*this), x_cols(*this))

#define BSEV(X)          \
  LAYOUT(X)              \
  OPTION(X, jobx, "NVA") \
  PROBLEM(X)             \
  EIGENPAIRS(X)

#define BSDA(X) BSEV(X)

#define BSEVX(X)          \
  LAYOUT(X)               \
  OPTION(X, jobx, "NVA")  \
  OPTION(X, range, "AVI") \
  PROBLEM(X)              \
  RANGE_BOUNDS(X)         \
  EIGENPAIRS(X)           \
  REPORT(X)

#define BSDAX(X)                                                                  \
  LAYOUT(X)                                                                       \
  OPTION(X, jobx, "NVA")                                                          \
  OPTION_IN(X, IN_FORTRAN, jobf, "NV")                                            \
  PROBLEM(X)                                                                      \
  EIGENPAIRS(X)                                                                   \
  X(ALWAYS, ADDRESS, T*, f, true, NULL_MESSAGE)                                   \
  SCALAR(X, bsda_int, ldf, wants_f() ? list.spans(ldf, n, n) : is_c() || ldf >= 1, \
         "must be at least 1, and at least n if f is computed")                   \
  OPTIONS(X)                                                                      \
  REPORT(X)
// clang-format on

namespace bsda {

// The rows of a row-major X make one block if nothing lies between them. A query must not count on that.
bool x_is_scratch(const auto& call) {
  const bool is_block =
      !call.by_rows() || (call.form.language == Language::c_allocating && call.ldx == x_cols(call));
  return sides(call) > 0 && is_block && wants_all(call);
}

template <class Routine, class T = typename Routine::Scalar>
Request<Matrix<T>> solver_request(const Routine& call, Method method) {
  const Index n = call.n, columns = x_cols(call);
  const bool by_rows = call.by_rows();
  Request<Matrix<T>> request{.method = method,
                             .a = callers_triangle(call, call.a, n, call.lda, Symmetry::hermitian),
                             .b = callers_triangle(call, call.b, n, call.ldb, Symmetry::symmetric),
                             .wanted = wanted(call),
                             .capacity = capacity(call),
                             .sides = sides(call),
                             .core_limit = local_core_limit(n),
                             .w = call.values(),
                             .isgn = call.isgn,
                             .x = {call.x, by_rows ? columns : 2 * n, by_rows ? 2 * n : columns, call.ldx},
                             .x_is_transposed = by_rows};
  if (x_is_scratch(call)) request.scratch = {call.x, 2 * n, n, by_rows ? 2 * n : call.ldx};
  return request;
}

template <class T>
struct Bsev : Call {
  ARGUMENTS(BSEV, WORKSPACE);

  auto workspace() const { return local_workspace<T>(n, x_is_scratch(*this)); }
  Outcome solve(Workspace space) const { return solve_local(solver_request(*this, Method::fastest), space); }
};

template <class T>
struct Bsda : Bsev<T> {
  Outcome solve(Workspace space) const { return solve_local(solver_request(*this, Method::doubling), space); }
};

template <class T>
struct Bsevx : Call {
  ARGUMENTS(BSEVX, WORKSPACE);

  auto workspace() const { return local_workspace<T>(n, x_is_scratch(*this)); }
  Outcome solve(Workspace space) const {
    return counted(solve_local(solver_request(*this, Method::fastest), space), *this);
  }
};

template <class T>
struct Bsdax : Call {
  ARGUMENTS(BSDAX, WORKSPACE);

  bool is_c() const { return form.language != Language::fortran; }
  bool wants_f() const { return is_c() ? f != nullptr : is_letter(jobf, 'V'); }

  auto workspace() const { return local_workspace<T>(n, x_is_scratch(*this)); }
  Outcome solve(Workspace space) const {
    Request<Matrix<T>> request = solver_request(*this, Method::doubling);
    request.options = is_c() ? read_structure(options) : read_options(iparam, rparam);
    if (wants_f()) request.f = {f, n, n, ldf};
    return solve_local(request, space);
  }
};

}  // namespace bsda
