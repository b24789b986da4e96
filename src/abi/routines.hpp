// The routines whose C and Fortran forms have the same arguments, each listed once.
// The includer defines ROUTINE and DRIVER. Each gets its names, (its parameters), and a call that checks them
// in `list`. A ROUTINE is WITH_LAYOUT or NO_LAYOUT in C. A DRIVER is WITH_REPORT or NO_REPORT, and has a
// workspace. Its call finds both in `frame`.
#pragma once

#include "abi/driver_calls.hpp"
#include "abi/signatures.hpp"
#include "abi/spectra_calls.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists.
#define EIGENPAIRS(T, KIND)                                                                \
  IN(char)                                                                                 \
  jobx, IN(char) conv, IN(bsda_int) n, IN(bsda_int) m, IN(bsda_int) nd, KIND##_W(const T), \
      const bsda_int *isgn, MATRIX(const T, x), MATRIX(const T, d)
#define EIGENPAIR_VALUES \
  VALUE(jobx), VALUE(conv), VALUE(n), VALUE(m), VALUE(nd), isgn, MATRIX_VALUES(x), MATRIX_VALUES(d)
#define RESIDUES(C) MATRIX(C, tl), MATRIX(C, tr), MATRIX(C, p1), MATRIX(C, p2)
#define RESIDUE_VALUES MATRIX_VALUES(tl), MATRIX_VALUES(tr), MATRIX_VALUES(p1), MATRIX_VALUES(p2)
#define GENERAL(T, KIND)                                                                                 \
  (IN(char) jobx, IN(char) uplo, IN(bsda_int) p, IN(bsda_int) q, MATRIX(const T, a), MATRIX(const T, b), \
   MATRIX(const T, d), OUTPUT(T, KIND))
#define CALL_GENERAL(KIND)                                                                                  \
  call_bsgev(list, frame, VALUE(jobx), VALUE(uplo), VALUE(p), VALUE(q), MATRIX_VALUES(a), MATRIX_VALUES(b), \
             MATRIX_VALUES(d), isgn, MATRIX_VALUES(x), KIND##_W_VALUES)

#define DEFINE_ROUTINES(p, P, T, R, KIND)                                                                   \
  DRIVER(p, P, T, R, KIND, bsgev, "BSGEV", NO_REPORT, GENERAL(T, KIND), CALL_GENERAL(KIND))                 \
  DRIVER(p, P, T, R, KIND, bsgevx, "BSGEVX", WITH_REPORT, GENERAL(T, KIND), CALL_GENERAL(KIND))             \
  DRIVER(p, P, T, R, KIND, bsevt, "BSEVT", WITH_REPORT,                                                     \
         (IN(char) conv, IN(char) uplo, IN(bsda_int) n, IN(bsda_int) nd, MATRIX(const T, a),                \
          MATRIX(const T, b), MATRIX(const T, d), KIND##_W(T), bsda_int * isgn, RESIDUES(std::complex<R>)), \
         call_bsevt(list, frame, VALUE(conv), VALUE(uplo), VALUE(n), VALUE(nd), MATRIX_VALUES(a),           \
                    MATRIX_VALUES(b), MATRIX_VALUES(d), isgn, RESIDUE_VALUES, KIND##_W_VALUES))             \
  ROUTINE(p, P, bswgt, "BSWGT", WITH_LAYOUT, (EIGENPAIRS(T, KIND), MATRIX(std::complex<R>, f)),             \
          call_bsamp(list, false, EIGENPAIR_VALUES, MATRIX_VALUES(f), nullptr, 1, KIND##_W_VALUES))         \
  ROUTINE(p, P, bsamp, "BSAMP", WITH_LAYOUT,                                                                \
          (EIGENPAIRS(T, KIND), MATRIX(std::complex<R>, tl), MATRIX(std::complex<R>, tr)),                  \
          call_bsamp(list, true, EIGENPAIR_VALUES, MATRIX_VALUES(tl), MATRIX_VALUES(tr), KIND##_W_VALUES))  \
  ROUTINE(p, P, bsdos, "BSDOS", NO_LAYOUT,                                                                  \
          (IN(char) shape, IN(bsda_int) n, IN(bsda_int) m, KIND##_W(const T), IN(R) width, IN(bsda_int) nw, \
           const R* omega, R* dos),                                                                         \
          call_bsdos(list, VALUE(shape), VALUE(n), VALUE(m), VALUE(width), VALUE(nw), omega, dos,           \
                     KIND##_W_VALUES))                                                                      \
  ROUTINE(p, P, bsabs, "BSABS", WITH_LAYOUT,                                                                \
          (IN(char) shape, IN(bsda_int) m, IN(bsda_int) nd, KIND##_W(const T),                              \
           MATRIX(const std::complex<R>, f), IN(R) width, IN(bsda_int) nw, const R* omega, MATRIX(R, s)),   \
          call_bsabs(list, VALUE(shape), VALUE(m), VALUE(nd), MATRIX_VALUES(f), VALUE(width), VALUE(nw),    \
                     omega, MATRIX_VALUES(s), KIND##_W_VALUES))                                             \
  ROUTINE(p, P, bsrsp, "BSRSP", WITH_LAYOUT,                                                                \
          (IN(bsda_int) m, IN(bsda_int) nd, KIND##_W(const T), MATRIX(const std::complex<R>, f),            \
           IN(bsda_int) nz, const std::complex<R>* z, MATRIX(std::complex<R>, r)),                          \
          call_bsrsp(list, VALUE(m), VALUE(nd), MATRIX_VALUES(f), VALUE(nz), z, MATRIX_VALUES(r),           \
                     KIND##_W_VALUES))                                                                      \
  ROUTINE(                                                                                                  \
      p, P, bsten, "BSTEN", WITH_LAYOUT,                                                                    \
      (IN(char) jobp, IN(bsda_int) m, IN(bsda_int) nd, KIND##_W(const T), RESIDUES(const std::complex<R>),  \
       IN(bsda_int) nz, const std::complex<R>* z, MATRIX(std::complex<R>, r)),                              \
      call_bsten(list, VALUE(jobp), VALUE(m), VALUE(nd), RESIDUE_VALUES, VALUE(nz), z, MATRIX_VALUES(r),    \
                 KIND##_W_VALUES))
// NOLINTEND(bugprone-macro-parentheses)
