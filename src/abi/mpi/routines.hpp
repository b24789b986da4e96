// The tables of the distributed routines. They need no MPI, so that libbsda can give their messages.
#pragma once

#include "abi/routines/operator.hpp"
#include "abi/routines/range.hpp"
#include "abi/routines/transitions.hpp"

// A, IA, JA and DESCA, with the rules of GridArgumentList. The call gets a function a_part(). None of the
// four is read unless the matrix is referenced.
#define SUBMATRIX(X, type, name, rows, cols, is_referenced, message)                                       \
  X(                                                                                                       \
      ALWAYS, ADDRESS, type*, name, list.has_share_of(name##_part()), message,                             \
      Submatrix name##_part()                                                                              \
          const { return {name, i##name, j##name, desc##name, rows, cols, is_referenced}; })               \
  X(ALWAYS, ADDRESS, const bsda_int*, i##name, !(is_referenced) || list.is_start(*i##name), START_MESSAGE) \
  X(ALWAYS, ADDRESS, const bsda_int*, j##name, !(is_referenced) || list.is_start(*j##name), START_MESSAGE) \
  X(ALWAYS, ADDRESS, const bsda_int*, desc##name, !(is_referenced) || list.describes(name##_part()),       \
    "has an entry that is illegal, or differs between the processes")
#define START_MESSAGE "must be at least 1"

// clang-format off
#define GRID_BLOCKS(X)                                \
  SUBMATRIX(X, const T, a, n, n, true, INPUT_MESSAGE) \
  SUBMATRIX(X, const T, b, n, n, true, INPUT_MESSAGE)

#define GRID_EIGENPAIRS(X) \
  EIGENVALUES_AND_SIGNS(X) \
  SUBMATRIX(X, T, x, x_rows(*this), x_cols(*this), sides(*this) > 0, NULL_MESSAGE)

#define GRID_REPORT(X)                                 \
  OUTPUT_VECTOR(X, bsda_int, istat, BSDA_PARAM_LENGTH) \
  OUTPUT_VECTOR(X, R, rstat, BSDA_PARAM_LENGTH)

#define GRID_BSEV(X)     \
  OPTION(X, jobx, "NVA") \
  OPTION(X, uplo, "LU")  \
  COUNT(X, n)            \
  GRID_BLOCKS(X)         \
  GRID_EIGENPAIRS(X)

#define GRID_BSDA(X) GRID_BSEV(X)

#define GRID_BSEVX(X)     \
  OPTION(X, jobx, "NVA")  \
  OPTION(X, range, "AVI") \
  OPTION(X, uplo, "LU")   \
  COUNT(X, n)             \
  GRID_BLOCKS(X)          \
  RANGE_BOUNDS(X)         \
  GRID_EIGENPAIRS(X)      \
  GRID_REPORT(X)

#define GRID_BSEVT(X)       \
  OPTION(X, conv, "CM")     \
  OPTION(X, uplo, "LU")     \
  COUNT(X, n)               \
  COUNT(X, nd)              \
  GRID_BLOCKS(X)            \
  DIPOLES_AND_AMPLITUDES(X) \
  GRID_REPORT(X)

#define GRID_BSMUL(X)                                                                          \
  OPTION(X, uplo, "LU")                                                                        \
  COUNT(X, n)                                                                                  \
  SUBMATRIX(X, const T, a, n, n, true, NULL_MESSAGE)                                           \
  SUBMATRIX(X, const T, b, n, n, true, NULL_MESSAGE)                                           \
  SCALAR(X, bsda_int, nloc, nloc >= 0 && nloc <= n, "must be from 0 to n")                     \
  SCALAR(X, bsda_int, offset, offset >= 0 && offset + nloc <= n, "must be from 0 to n - nloc") \
  PRODUCT_COLUMNS(X, nloc)
// clang-format on

// All processes query, or none does. Whether LWORK suffices is known only once they have agreed on the rest.
#define IS_GIVEN(name) name != nullptr
#define IS_LENGTH(name) list.agree_on(is_query()) && (is_query() || name >= 1)
#define GRID_WORKSPACE(X) WORK_ARRAYS(X, IS_GIVEN, IS_LENGTH)

// F(name, NAME, the struct of its call, ...), without the P and the precision. Its table is GRID_NAME.
#define FOR_GRID_ROUTINES(F, ...)         \
  F(bsev, BSEV, GridBsev, __VA_ARGS__)    \
  F(bsda, BSDA, GridBsda, __VA_ARGS__)    \
  F(bsevx, BSEVX, GridBsevx, __VA_ARGS__) \
  F(bsevt, BSEVT, GridBsevt, __VA_ARGS__) \
  F(bsmul, BSMUL, GridBsmul, __VA_ARGS__)
