// xBSEVB and xBSGEVB.
#pragma once

#include "abi/routines/general.hpp"
#include "abi/routines/solvers.hpp"
#include "drivers/batch/batch.hpp"

// An empty batch needs no array.
#define IN_BATCH(length) (count > 0 ? (length) : 0)

// clang-format off
#define BLOCKS(X, name, rows, cols)                                                          \
  MATRIX(X, const T, name, rows, cols, list.has(name, IN_BATCH(rows), cols), INPUT_MESSAGE) \
  SCALAR(X, bsda_int, inc##name, inc##name >= 0, "must not be negative")

#define BATCH_RESULTS(X, values, rows, cols)                                                                    \
  OUTPUT_EIGENVALUES(X, IN_BATCH(values))                                                                       \
  OUTPUT_VECTOR(X, bsda_int, isgn, IN_BATCH(cols))                                                              \
  MATRIX(X, T, x, rows, cols, list.has(x, IN_BATCH(rows), cols), NULL_MESSAGE)                                  \
  X(IN_C, ADDRESS, bsda_report*, reports, reports == nullptr || count == 0 || is_size_of_report(reports->size), \
    "must have the size of its first entry set")                                                                \
  X(IN_FORTRAN, ADDRESS, bsda_int*, istats, true, NULL_MESSAGE)                                                 \
  X(IN_FORTRAN, ADDRESS, R*, rstats, true, NULL_MESSAGE)                                                        \
  OUTPUT_VECTOR(X, bsda_int, infos, count)

#define BSEVB(X)                       \
  LAYOUT(X)                            \
  OPTION(X, jobx, "NVA")               \
  OPTION_IN(X, IN_FORTRAN, jobr, "NV") \
  OPTION(X, uplo, "LU")                \
  COUNT(X, n)                          \
  COUNT(X, count)                      \
  BLOCKS(X, a, n, n)                   \
  BLOCKS(X, b, n, n)                   \
  BATCH_RESULTS(X, n, x_rows(*this), x_cols(*this))

#define BSGEVB(X)                      \
  LAYOUT(X)                            \
  OPTION(X, jobx, "NV")                \
  OPTION_IN(X, IN_FORTRAN, jobr, "NV") \
  OPTION(X, uplo, "LU")                \
  COUNT(X, p)                          \
  COUNT(X, q)                          \
  COUNT(X, count)                      \
  BLOCKS(X, a, p, p)                   \
  BLOCKS(X, b, p, q)                   \
  BLOCKS(X, d, q, q)                   \
  BATCH_RESULTS(X, general_order(*this), x_order(*this), x_order(*this))
// clang-format on

namespace bsda {

// It is also the distance between two reports.
inline bool is_size_of_report(std::size_t size) { return size > 0 && size % alignof(bsda_report) == 0; }

// Moves the arrays that both routines have on to problem k. An array that is not referenced may be null.
template <class Routine>
Routine problem_of(Routine call, Index k, Index values, Index x_rows, Index x_cols) {
  const auto advance = [k](auto*& array, Index stride) { array += array == nullptr ? 0 : k * stride; };
  advance(call.a, call.inca), advance(call.b, call.incb);
  if constexpr (requires { call.d; }) advance(call.d, call.incd);
  advance(call.w, values), advance(call.wr, values), advance(call.wi, values);
  advance(call.isgn, x_cols > 0 ? values : 0);
  advance(call.x, call.ldx * (call.by_rows() ? x_rows : x_cols));
  return call;
}

// Solves the batch, and returns the first INFO of a problem that is not 0.
template <class Routine>
Outcome run_batch(const Routine& call, Index order, Index length, auto request, Workspace work) {
  const std::size_t size = call.reports != nullptr && call.count > 0 ? call.reports->size : 0;
  const auto deliver = [&](Index k, const Outcome& outcome) {
    call.infos[k] = outcome.info;
    if (size > 0) {
      bsda_report report = outcome.report;
      report.size = size;
      std::memcpy(reinterpret_cast<char*>(call.reports) + k * size, &report, std::min(size, sizeof report));
    }
    if (is_letter(call.jobr, 'V'))
      write_statistics(outcome.report, call.istats + k * BSDA_PARAM_LENGTH,
                       call.rstats + k * BSDA_PARAM_LENGTH);
  };
  solve_batch<decltype(request(0))>({call.count, order, length, std::ref(request), std::ref(deliver)}, work);
  Outcome first;
  for (Index k = call.count - 1; k >= 0; --k) {
    if (call.infos[k] == BSDA_SUCCESS) continue;
    first.info = static_cast<int>(call.infos[k]);
    call.infos[k] = conclude(first, call);
  }
  return first;
}

template <class T>
struct Bsevb : Call {
  ARGUMENTS(BSEVB, WORKSPACE);

  auto length() const { return local_workspace<T>(n, x_is_scratch(*this)); }
  auto workspace() const { return batch_workspace<T>(count, twice(n), length()); }
  Outcome solve(Workspace space) const {
    const auto request = [&](Index k) {
      return solver_request(problem_of(*this, k, n, x_rows(*this), x_cols(*this)), Method::fastest);
    };
    return run_batch(*this, 2 * n, *length(), request, space);
  }
};

template <class T>
struct Bsgevb : Call {
  ARGUMENTS(BSGEVB, WORKSPACE);

  auto length() const { return general_workspace<T>(general_order(*this)); }
  auto workspace() const { return batch_workspace<T>(count, general_order(*this), length()); }
  Outcome solve(Workspace space) const {
    const auto request = [&](Index k) {
      return general_request(problem_of(*this, k, p + q, x_order(*this), x_order(*this)));
    };
    return run_batch(*this, p + q, *length(), request, space);
  }
};

}  // namespace bsda
