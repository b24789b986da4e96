// The distributed routines. The hidden lengths of their character arguments are never read.
#include "abi/mpi/calls.hpp"
#include "abi/signatures.hpp"
#include "bsda_mpi.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists.
#define IN(T) const T*
#define VALUE(x) *x

#define SUBMATRIX(T, a) T *a, const bsda_int *i##a, const bsda_int *j##a, const bsda_int *desc##a
#define SUBMATRIX_VALUES(a) \
  { a, i##a, j##a, desc##a }
#define BLOCKS(T) SUBMATRIX(const T, a), SUBMATRIX(const T, b)
#define GRID_CALL(T, name, KIND, istat, rstat)                                                           \
  bsda::GridCall<T> {                                                                                    \
    name, *uplo, *n, SUBMATRIX_VALUES(a), SUBMATRIX_VALUES(b), bsda::Eigenvalues(KIND##_W_VALUES), isgn, \
        {KIND##_WORK_VALUES}, istat, rstat                                                               \
  }

#define DEFINE_SOLVER(symbol, name, method, T, R, KIND)                                                      \
  void symbol(const char* jobx, const char* uplo, const bsda_int* n, BLOCKS(T), KIND##_W(T), bsda_int* isgn, \
              SUBMATRIX(T, x), KIND##_WORK(T, R), bsda_int* info) {                                          \
    *info = bsda::call_solver(GRID_CALL(T, name, KIND, nullptr, nullptr), bsda::Method::method, *jobx,       \
                              SUBMATRIX_VALUES(x));                                                          \
  }

#define DEFINE_ROUTINES(letter, LETTER, T, R, KIND)                                                          \
  DEFINE_SOLVER(p##letter##bsda_, "P" LETTER "BSDA", doubling, T, R, KIND)                                   \
  DEFINE_SOLVER(p##letter##bsev_, "P" LETTER "BSEV", fastest, T, R, KIND)                                    \
  void p##letter##bsevx_(const char* jobx, const char* range, const char* uplo, const bsda_int* n,           \
                         BLOCKS(T), RANGE(R), KIND##_W(T), bsda_int* isgn, SUBMATRIX(T, x), bsda_int* istat, \
                         R* rstat, KIND##_WORK(T, R), bsda_int* info) {                                      \
    *info = bsda::call_solver(GRID_CALL(T, "P" LETTER "BSEVX", KIND, istat, rstat), bsda::Method::fastest,   \
                              *jobx, SUBMATRIX_VALUES(x), bsda::Range{RANGE_VALUES});                        \
  }                                                                                                          \
  void p##letter##bsevt_(const char* conv, const char* uplo, const bsda_int* n, const bsda_int* nd,          \
                         BLOCKS(T), MATRIX(const T, d), KIND##_W(T), bsda_int* isgn,                         \
                         MATRIX(std::complex<R>, tl), MATRIX(std::complex<R>, tr),                           \
                         MATRIX(std::complex<R>, p1), MATRIX(std::complex<R>, p2), bsda_int* istat,          \
                         R* rstat, KIND##_WORK(T, R), bsda_int* info) {                                      \
    *info = bsda::call_transitions<T>(                                                                       \
        GRID_CALL(T, "P" LETTER "BSEVT", KIND, istat, rstat), *conv, *nd, {MATRIX_VALUES(d)},                \
        {{{MATRIX_VALUES(tl)}, {MATRIX_VALUES(tr)}, {MATRIX_VALUES(p1)}, {MATRIX_VALUES(p2)}}});             \
  }
// NOLINTEND(bugprone-macro-parentheses)

FOR_PRECISIONS(DEFINE_ROUTINES)
