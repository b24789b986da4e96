// The routines whose C and Fortran forms have the same arguments, each listed once.
// The includer defines ROUTINE(prefix, PREFIX, name, NAME, LAYOUT, (parameters), call), where LAYOUT is
// WITH_LAYOUT or NO_LAYOUT, and the call checks its arguments in `list`.
#pragma once

#include "abi/signatures.hpp"
#include "abi/spectra_calls.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists.
#define DEFINE_ROUTINES(p, P, T, R, KIND)                                                                    \
  ROUTINE(p, P, bswgt, "BSWGT", WITH_LAYOUT,                                                                 \
          (IN(char) jobx, IN(char) conv, IN(bsda_int) n, IN(bsda_int) m, IN(bsda_int) nd, KIND##_W(const T), \
           const bsda_int* isgn, MATRIX(const T, x), MATRIX(const T, d), MATRIX(std::complex<R>, f)),        \
          call_bswgt(list, VALUE(jobx), VALUE(conv), VALUE(n), VALUE(m), VALUE(nd), isgn, MATRIX_VALUES(x),  \
                     MATRIX_VALUES(d), MATRIX_VALUES(f), KIND##_W_VALUES))                                   \
  ROUTINE(p, P, bsdos, "BSDOS", NO_LAYOUT,                                                                   \
          (IN(char) shape, IN(bsda_int) n, IN(bsda_int) m, KIND##_W(const T), IN(R) width, IN(bsda_int) nw,  \
           const R* omega, R* dos),                                                                          \
          call_bsdos(list, VALUE(shape), VALUE(n), VALUE(m), VALUE(width), VALUE(nw), omega, dos,            \
                     KIND##_W_VALUES))                                                                       \
  ROUTINE(p, P, bsabs, "BSABS", WITH_LAYOUT,                                                                 \
          (IN(char) shape, IN(bsda_int) m, IN(bsda_int) nd, KIND##_W(const T),                               \
           MATRIX(const std::complex<R>, f), IN(R) width, IN(bsda_int) nw, const R* omega, MATRIX(R, s)),    \
          call_bsabs(list, VALUE(shape), VALUE(m), VALUE(nd), MATRIX_VALUES(f), VALUE(width), VALUE(nw),     \
                     omega, MATRIX_VALUES(s), KIND##_W_VALUES))                                              \
  ROUTINE(p, P, bsrsp, "BSRSP", WITH_LAYOUT,                                                                 \
          (IN(bsda_int) m, IN(bsda_int) nd, KIND##_W(const T), MATRIX(const std::complex<R>, f),             \
           IN(bsda_int) nz, const std::complex<R>* z, MATRIX(std::complex<R>, r)),                           \
          call_bsrsp(list, VALUE(m), VALUE(nd), MATRIX_VALUES(f), VALUE(nz), z, MATRIX_VALUES(r),            \
                     KIND##_W_VALUES))
// NOLINTEND(bugprone-macro-parentheses)
