/* BSDA on ScaLAPACK: the Bethe-Salpeter eigenvalue problem for block-cyclic matrices. Link libbsda_mpi.

   These are the Fortran-callable routines, so every argument is passed by address and IA, JA, ... count
   from 1. No string lengths are needed. Every process of the grid calls with the same global arguments
   and gets the same W, ISGN and INFO. docs/distributed.md describes every argument. */
#ifndef BSDA_MPI_H
#define BSDA_MPI_H

#include "bsda_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* PxBSEV: all eigenvalues, one of each pair +-w, by the fastest method. */
BSDA_API void pdbsev_(const char* jobx, const char* uplo, const bsda_int* n, const double* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca, const double* b,
                      const bsda_int* ib, const bsda_int* jb, const bsda_int* descb, double* wr, double* wi,
                      bsda_int* isgn, double* x, const bsda_int* ix, const bsda_int* jx,
                      const bsda_int* descx, double* work, const bsda_int* lwork, bsda_int* iwork,
                      const bsda_int* liwork, bsda_int* info);
BSDA_API void pzbsev_(const char* jobx, const char* uplo, const bsda_int* n, const bsda_complex_double* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                      const bsda_complex_double* b, const bsda_int* ib, const bsda_int* jb,
                      const bsda_int* descb, bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                      const bsda_int* ix, const bsda_int* jx, const bsda_int* descx,
                      bsda_complex_double* work, const bsda_int* lwork, double* rwork, const bsda_int* lrwork,
                      bsda_int* iwork, const bsda_int* liwork, bsda_int* info);

/* PxBSDA: the same arguments and results as PxBSEV, by the doubling algorithm. */
BSDA_API void pdbsda_(const char* jobx, const char* uplo, const bsda_int* n, const double* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca, const double* b,
                      const bsda_int* ib, const bsda_int* jb, const bsda_int* descb, double* wr, double* wi,
                      bsda_int* isgn, double* x, const bsda_int* ix, const bsda_int* jx,
                      const bsda_int* descx, double* work, const bsda_int* lwork, bsda_int* iwork,
                      const bsda_int* liwork, bsda_int* info);
BSDA_API void pzbsda_(const char* jobx, const char* uplo, const bsda_int* n, const bsda_complex_double* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                      const bsda_complex_double* b, const bsda_int* ib, const bsda_int* jb,
                      const bsda_int* descb, bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                      const bsda_int* ix, const bsda_int* jx, const bsda_int* descx,
                      bsda_complex_double* work, const bsda_int* lwork, double* rwork, const bsda_int* lrwork,
                      bsda_int* iwork, const bsda_int* liwork, bsda_int* info);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_MPI_H */
