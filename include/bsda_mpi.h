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

/**
 * All eigenvalues, one of each pair +-w, by the fastest method.
 *
 * @param[in] jobx,uplo,n       As for bsda_zbsev().
 * @param[in] a,ia,ja,desca     The n x n submatrix of A that starts at (ia, ja). The same for B.
 * @param[out] w,isgn           n entries on every rank.
 * @param[out] x,ix,jx,descx    2n x n for jobx = 'V', and 2n x 2n for 'A'. Not referenced for 'N'.
 * @param[out] work,rwork,iwork Entry 0 gets the length needed. A length of -1 on every rank is a query.
 * @param[out] info             As for bsda_zbsev(), or -(100 i + j) for entry j of the descriptor that is
 * argument i.
 */
BSDA_API void pzbsev_(const char* jobx, const char* uplo, const bsda_int* n, const bsda_complex_double* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                      const bsda_complex_double* b, const bsda_int* ib, const bsda_int* jb,
                      const bsda_int* descb, bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                      const bsda_int* ix, const bsda_int* jx, const bsda_int* descx,
                      bsda_complex_double* work, const bsda_int* lwork, double* rwork, const bsda_int* lrwork,
                      bsda_int* iwork, const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsev_ */
BSDA_API void pcbsev_(const char* jobx, const char* uplo, const bsda_int* n, const bsda_complex_float* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                      const bsda_complex_float* b, const bsda_int* ib, const bsda_int* jb,
                      const bsda_int* descb, bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x,
                      const bsda_int* ix, const bsda_int* jx, const bsda_int* descx, bsda_complex_float* work,
                      const bsda_int* lwork, float* rwork, const bsda_int* lrwork, bsda_int* iwork,
                      const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsev_ */
BSDA_API void pdbsev_(const char* jobx, const char* uplo, const bsda_int* n, const double* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca, const double* b,
                      const bsda_int* ib, const bsda_int* jb, const bsda_int* descb, double* wr, double* wi,
                      bsda_int* isgn, double* x, const bsda_int* ix, const bsda_int* jx,
                      const bsda_int* descx, double* work, const bsda_int* lwork, bsda_int* iwork,
                      const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsev_ */
BSDA_API void psbsev_(const char* jobx, const char* uplo, const bsda_int* n, const float* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca, const float* b,
                      const bsda_int* ib, const bsda_int* jb, const bsda_int* descb, float* wr, float* wi,
                      bsda_int* isgn, float* x, const bsda_int* ix, const bsda_int* jx, const bsda_int* descx,
                      float* work, const bsda_int* lwork, bsda_int* iwork, const bsda_int* liwork,
                      bsda_int* info);

/** The same arguments and results as pzbsev_(), by the doubling algorithm. */
BSDA_API void pzbsda_(const char* jobx, const char* uplo, const bsda_int* n, const bsda_complex_double* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                      const bsda_complex_double* b, const bsda_int* ib, const bsda_int* jb,
                      const bsda_int* descb, bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                      const bsda_int* ix, const bsda_int* jx, const bsda_int* descx,
                      bsda_complex_double* work, const bsda_int* lwork, double* rwork, const bsda_int* lrwork,
                      bsda_int* iwork, const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsda_ */
BSDA_API void pcbsda_(const char* jobx, const char* uplo, const bsda_int* n, const bsda_complex_float* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                      const bsda_complex_float* b, const bsda_int* ib, const bsda_int* jb,
                      const bsda_int* descb, bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x,
                      const bsda_int* ix, const bsda_int* jx, const bsda_int* descx, bsda_complex_float* work,
                      const bsda_int* lwork, float* rwork, const bsda_int* lrwork, bsda_int* iwork,
                      const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsda_ */
BSDA_API void pdbsda_(const char* jobx, const char* uplo, const bsda_int* n, const double* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca, const double* b,
                      const bsda_int* ib, const bsda_int* jb, const bsda_int* descb, double* wr, double* wi,
                      bsda_int* isgn, double* x, const bsda_int* ix, const bsda_int* jx,
                      const bsda_int* descx, double* work, const bsda_int* lwork, bsda_int* iwork,
                      const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsda_ */
BSDA_API void psbsda_(const char* jobx, const char* uplo, const bsda_int* n, const float* a,
                      const bsda_int* ia, const bsda_int* ja, const bsda_int* desca, const float* b,
                      const bsda_int* ib, const bsda_int* jb, const bsda_int* descb, float* wr, float* wi,
                      bsda_int* isgn, float* x, const bsda_int* ix, const bsda_int* jx, const bsda_int* descx,
                      float* work, const bsda_int* lwork, bsda_int* iwork, const bsda_int* liwork,
                      bsda_int* info);

/**
 * Some eigenpairs. The other arguments are those of pzbsev_().
 *
 * @param[in] range,vl,vu,il,iu,mm As for bsda_zbsevx().
 * @param[out] m                   The number of eigenvalues found.
 * @param[out] x                   2n x min(mm, n) for jobx = 'V', and twice as wide for 'A'.
 * @param[out] istat,rstat         BSDA_PARAM_LENGTH entries each: what the solver did.
 */
BSDA_API void pzbsevx_(const char* jobx, const char* range, const char* uplo, const bsda_int* n,
                       const bsda_complex_double* a, const bsda_int* ia, const bsda_int* ja,
                       const bsda_int* desca, const bsda_complex_double* b, const bsda_int* ib,
                       const bsda_int* jb, const bsda_int* descb, const double* vl, const double* vu,
                       const bsda_int* il, const bsda_int* iu, const bsda_int* mm, bsda_int* m,
                       bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x, const bsda_int* ix,
                       const bsda_int* jx, const bsda_int* descx, bsda_int* istat, double* rstat,
                       bsda_complex_double* work, const bsda_int* lwork, double* rwork,
                       const bsda_int* lrwork, bsda_int* iwork, const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsevx_ */
BSDA_API void pcbsevx_(const char* jobx, const char* range, const char* uplo, const bsda_int* n,
                       const bsda_complex_float* a, const bsda_int* ia, const bsda_int* ja,
                       const bsda_int* desca, const bsda_complex_float* b, const bsda_int* ib,
                       const bsda_int* jb, const bsda_int* descb, const float* vl, const float* vu,
                       const bsda_int* il, const bsda_int* iu, const bsda_int* mm, bsda_int* m,
                       bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, const bsda_int* ix,
                       const bsda_int* jx, const bsda_int* descx, bsda_int* istat, float* rstat,
                       bsda_complex_float* work, const bsda_int* lwork, float* rwork, const bsda_int* lrwork,
                       bsda_int* iwork, const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsevx_ */
BSDA_API void pdbsevx_(const char* jobx, const char* range, const char* uplo, const bsda_int* n,
                       const double* a, const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                       const double* b, const bsda_int* ib, const bsda_int* jb, const bsda_int* descb,
                       const double* vl, const double* vu, const bsda_int* il, const bsda_int* iu,
                       const bsda_int* mm, bsda_int* m, double* wr, double* wi, bsda_int* isgn, double* x,
                       const bsda_int* ix, const bsda_int* jx, const bsda_int* descx, bsda_int* istat,
                       double* rstat, double* work, const bsda_int* lwork, bsda_int* iwork,
                       const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsevx_ */
BSDA_API void psbsevx_(const char* jobx, const char* range, const char* uplo, const bsda_int* n,
                       const float* a, const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                       const float* b, const bsda_int* ib, const bsda_int* jb, const bsda_int* descb,
                       const float* vl, const float* vu, const bsda_int* il, const bsda_int* iu,
                       const bsda_int* mm, bsda_int* m, float* wr, float* wi, bsda_int* isgn, float* x,
                       const bsda_int* ix, const bsda_int* jx, const bsda_int* descx, bsda_int* istat,
                       float* rstat, float* work, const bsda_int* lwork, bsda_int* iwork,
                       const bsda_int* liwork, bsda_int* info);

/**
 * All eigenvalues and their transition amplitudes, without X. The other arguments are those of pzbsev_().
 *
 * @param[in] conv,nd,d,ldd  As for bsda_zbsevt(). Every rank holds all of d, and the first rank's values
 * count.
 * @param[out] tl,tr,p1,p2   As for bsda_zbsevt(), whole on every rank.
 * @param[out] istat,rstat   BSDA_PARAM_LENGTH entries each: what the solver did.
 */
BSDA_API void pzbsevt_(const char* conv, const char* uplo, const bsda_int* n, const bsda_int* nd,
                       const bsda_complex_double* a, const bsda_int* ia, const bsda_int* ja,
                       const bsda_int* desca, const bsda_complex_double* b, const bsda_int* ib,
                       const bsda_int* jb, const bsda_int* descb, const bsda_complex_double* d,
                       const bsda_int* ldd, bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* tl,
                       const bsda_int* ldtl, bsda_complex_double* tr, const bsda_int* ldtr,
                       bsda_complex_double* p1, const bsda_int* ldp1, bsda_complex_double* p2,
                       const bsda_int* ldp2, bsda_int* istat, double* rstat, bsda_complex_double* work,
                       const bsda_int* lwork, double* rwork, const bsda_int* lrwork, bsda_int* iwork,
                       const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsevt_ */
BSDA_API void pcbsevt_(const char* conv, const char* uplo, const bsda_int* n, const bsda_int* nd,
                       const bsda_complex_float* a, const bsda_int* ia, const bsda_int* ja,
                       const bsda_int* desca, const bsda_complex_float* b, const bsda_int* ib,
                       const bsda_int* jb, const bsda_int* descb, const bsda_complex_float* d,
                       const bsda_int* ldd, bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* tl,
                       const bsda_int* ldtl, bsda_complex_float* tr, const bsda_int* ldtr,
                       bsda_complex_float* p1, const bsda_int* ldp1, bsda_complex_float* p2,
                       const bsda_int* ldp2, bsda_int* istat, float* rstat, bsda_complex_float* work,
                       const bsda_int* lwork, float* rwork, const bsda_int* lrwork, bsda_int* iwork,
                       const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsevt_ */
BSDA_API void pdbsevt_(const char* conv, const char* uplo, const bsda_int* n, const bsda_int* nd,
                       const double* a, const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                       const double* b, const bsda_int* ib, const bsda_int* jb, const bsda_int* descb,
                       const double* d, const bsda_int* ldd, double* wr, double* wi, bsda_int* isgn,
                       bsda_complex_double* tl, const bsda_int* ldtl, bsda_complex_double* tr,
                       const bsda_int* ldtr, bsda_complex_double* p1, const bsda_int* ldp1,
                       bsda_complex_double* p2, const bsda_int* ldp2, bsda_int* istat, double* rstat,
                       double* work, const bsda_int* lwork, bsda_int* iwork, const bsda_int* liwork,
                       bsda_int* info);
/** @copydoc pzbsevt_ */
BSDA_API void psbsevt_(const char* conv, const char* uplo, const bsda_int* n, const bsda_int* nd,
                       const float* a, const bsda_int* ia, const bsda_int* ja, const bsda_int* desca,
                       const float* b, const bsda_int* ib, const bsda_int* jb, const bsda_int* descb,
                       const float* d, const bsda_int* ldd, float* wr, float* wi, bsda_int* isgn,
                       bsda_complex_float* tl, const bsda_int* ldtl, bsda_complex_float* tr,
                       const bsda_int* ldtr, bsda_complex_float* p1, const bsda_int* ldp1,
                       bsda_complex_float* p2, const bsda_int* ldp2, bsda_int* istat, float* rstat,
                       float* work, const bsda_int* lwork, bsda_int* iwork, const bsda_int* liwork,
                       bsda_int* info);

/**
 * The product of bsda_zbsmul() for block-cyclic A and B. The vectors are shared by rows, as the solvers
 * without the matrix hold them: each row belongs to one process of the grid.
 *
 * @param[in] nloc,offset  This process has nloc rows of u, v, p and q, which follow `offset` others.
 * @param[in] u,v          nloc x mu and nloc x mv, without gaps between their columns.
 * @param[out] p,q         The same shapes.
 */
BSDA_API void pzbsmul_(const char* uplo, const bsda_int* n, const bsda_complex_double* a, const bsda_int* ia,
                       const bsda_int* ja, const bsda_int* desca, const bsda_complex_double* b,
                       const bsda_int* ib, const bsda_int* jb, const bsda_int* descb, const bsda_int* nloc,
                       const bsda_int* offset, const bsda_int* mu, const bsda_int* mv, bsda_complex_double* u,
                       bsda_complex_double* v, bsda_complex_double* p, bsda_complex_double* q,
                       bsda_complex_double* work, const bsda_int* lwork, double* rwork,
                       const bsda_int* lrwork, bsda_int* iwork, const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsmul_ */
BSDA_API void pcbsmul_(const char* uplo, const bsda_int* n, const bsda_complex_float* a, const bsda_int* ia,
                       const bsda_int* ja, const bsda_int* desca, const bsda_complex_float* b,
                       const bsda_int* ib, const bsda_int* jb, const bsda_int* descb, const bsda_int* nloc,
                       const bsda_int* offset, const bsda_int* mu, const bsda_int* mv, bsda_complex_float* u,
                       bsda_complex_float* v, bsda_complex_float* p, bsda_complex_float* q,
                       bsda_complex_float* work, const bsda_int* lwork, float* rwork, const bsda_int* lrwork,
                       bsda_int* iwork, const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsmul_ */
BSDA_API void pdbsmul_(const char* uplo, const bsda_int* n, const double* a, const bsda_int* ia,
                       const bsda_int* ja, const bsda_int* desca, const double* b, const bsda_int* ib,
                       const bsda_int* jb, const bsda_int* descb, const bsda_int* nloc,
                       const bsda_int* offset, const bsda_int* mu, const bsda_int* mv, double* u, double* v,
                       double* p, double* q, double* work, const bsda_int* lwork, bsda_int* iwork,
                       const bsda_int* liwork, bsda_int* info);
/** @copydoc pzbsmul_ */
BSDA_API void psbsmul_(const char* uplo, const bsda_int* n, const float* a, const bsda_int* ia,
                       const bsda_int* ja, const bsda_int* desca, const float* b, const bsda_int* ib,
                       const bsda_int* jb, const bsda_int* descb, const bsda_int* nloc,
                       const bsda_int* offset, const bsda_int* mu, const bsda_int* mv, float* u, float* v,
                       float* p, float* q, float* work, const bsda_int* lwork, bsda_int* iwork,
                       const bsda_int* liwork, bsda_int* info);

/** A bsda_sum for the solvers without the matrix. Its context is the address of an MPI_Comm. */
BSDA_API int bsda_mpi_sum(bsda_int count, double* values, void* communicator);

/** The same as the GSUM of a Fortran-callable solver. comm is the Fortran handle of a communicator. */
BSDA_API void bsgsum_(const bsda_int* count, double* values, const bsda_int* comm, bsda_int* flag);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_MPI_H */
