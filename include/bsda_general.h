/* The general form H = [ A B ; -B^H -D ], with blocks of any two sizes. Include <bsda.h> instead of this
 * file. */
#ifndef BSDA_GENERAL_H
#define BSDA_GENERAL_H

#include "bsda_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/**
 * All p + q eigenpairs of H.
 *
 * @param[in] layout  BSDA_COL_MAJOR or BSDA_ROW_MAJOR, for a, b, d and x.
 * @param[in] jobx    'N': eigenvalues only; isgn and x may be NULL. 'V': the eigenvectors too.
 * @param[in] uplo    'L' or 'U': the triangle of a and of d that is read.
 * @param[in] p,q     The orders of A and of D. Either may be 0.
 * @param[in] a,lda   The Hermitian p x p block A, with lda >= max(1, p).
 * @param[in] b,ldb   The p x q block B, with ldb >= max(1, p) by columns, or max(1, q) by rows.
 * @param[in] d,ldd   The Hermitian q x q block D, with ldd >= max(1, q).
 * @param[out] w      p + q eigenvalues, by ascending real part. One that is not real has Im w > 0, and its
 *                    conjugate comes next. The s and d functions return the two parts in wr and wi.
 * @param[out] isgn   p + q signs: x^H Gamma x = +-1 for a real eigenvalue, where Gamma = diag(I, -I). 0 marks
 *                    one that is not real, or is defective; its vector has unit length.
 * @param[out] x      Of order p + q. In the s and d functions a conjugate pair has the vectors
 *                    x(:,j) +- i x(:,j+1).
 * @param[in] ldx     At least 1, and at least p + q for 'V'.
 * @return 0, -i for an illegal argument i or a matrix with NaN or Inf, or a value from bsda_types.h.
 */
BSDA_API bsda_int bsda_zbsgev(int layout, char jobx, char uplo, bsda_int p, bsda_int q,
                              const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                              bsda_int ldb, const bsda_complex_double* d, bsda_int ldd,
                              bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x, bsda_int ldx);
/** @copydoc bsda_zbsgev */
BSDA_API bsda_int bsda_cbsgev(int layout, char jobx, char uplo, bsda_int p, bsda_int q,
                              const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                              bsda_int ldb, const bsda_complex_float* d, bsda_int ldd, bsda_complex_float* w,
                              bsda_int* isgn, bsda_complex_float* x, bsda_int ldx);
/** @copydoc bsda_zbsgev */
BSDA_API bsda_int bsda_dbsgev(int layout, char jobx, char uplo, bsda_int p, bsda_int q, const double* a,
                              bsda_int lda, const double* b, bsda_int ldb, const double* d, bsda_int ldd,
                              double* wr, double* wi, bsda_int* isgn, double* x, bsda_int ldx);
/** @copydoc bsda_zbsgev */
BSDA_API bsda_int bsda_sbsgev(int layout, char jobx, char uplo, bsda_int p, bsda_int q, const float* a,
                              bsda_int lda, const float* b, bsda_int ldb, const float* d, bsda_int ldd,
                              float* wr, float* wi, bsda_int* isgn, float* x, bsda_int ldx);

/** bsda_zbsgev() in the caller's workspace, as for bsda_zbsev_work(). */
BSDA_API bsda_int bsda_zbsgev_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q,
                                   const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                                   bsda_int ldb, const bsda_complex_double* d, bsda_int ldd,
                                   bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                   bsda_int ldx, bsda_complex_double* work, bsda_int lwork, double* rwork,
                                   bsda_int lrwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsgev_work */
BSDA_API bsda_int bsda_cbsgev_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q,
                                   const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                                   bsda_int ldb, const bsda_complex_float* d, bsda_int ldd,
                                   bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                                   bsda_complex_float* work, bsda_int lwork, float* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsgev_work */
BSDA_API bsda_int bsda_dbsgev_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q, const double* a,
                                   bsda_int lda, const double* b, bsda_int ldb, const double* d, bsda_int ldd,
                                   double* wr, double* wi, bsda_int* isgn, double* x, bsda_int ldx,
                                   double* work, bsda_int lwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsgev_work */
BSDA_API bsda_int bsda_sbsgev_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q, const float* a,
                                   bsda_int lda, const float* b, bsda_int ldb, const float* d, bsda_int ldd,
                                   float* wr, float* wi, bsda_int* isgn, float* x, bsda_int ldx, float* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);

/**
 * bsda_zbsgev() with a report.
 *
 * @param[out] report  The route and the shift that were taken, or NULL. Set its `size` first.
 */
BSDA_API bsda_int bsda_zbsgevx(int layout, char jobx, char uplo, bsda_int p, bsda_int q,
                               const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                               bsda_int ldb, const bsda_complex_double* d, bsda_int ldd,
                               bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x, bsda_int ldx,
                               bsda_report* report);
/** @copydoc bsda_zbsgevx */
BSDA_API bsda_int bsda_cbsgevx(int layout, char jobx, char uplo, bsda_int p, bsda_int q,
                               const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                               bsda_int ldb, const bsda_complex_float* d, bsda_int ldd, bsda_complex_float* w,
                               bsda_int* isgn, bsda_complex_float* x, bsda_int ldx, bsda_report* report);
/** @copydoc bsda_zbsgevx */
BSDA_API bsda_int bsda_dbsgevx(int layout, char jobx, char uplo, bsda_int p, bsda_int q, const double* a,
                               bsda_int lda, const double* b, bsda_int ldb, const double* d, bsda_int ldd,
                               double* wr, double* wi, bsda_int* isgn, double* x, bsda_int ldx,
                               bsda_report* report);
/** @copydoc bsda_zbsgevx */
BSDA_API bsda_int bsda_sbsgevx(int layout, char jobx, char uplo, bsda_int p, bsda_int q, const float* a,
                               bsda_int lda, const float* b, bsda_int ldb, const float* d, bsda_int ldd,
                               float* wr, float* wi, bsda_int* isgn, float* x, bsda_int ldx,
                               bsda_report* report);

/** bsda_zbsgevx() in the caller's workspace, as for bsda_zbsev_work(). */
BSDA_API bsda_int bsda_zbsgevx_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q,
                                    const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                                    bsda_int ldb, const bsda_complex_double* d, bsda_int ldd,
                                    bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                    bsda_int ldx, bsda_report* report, bsda_complex_double* work,
                                    bsda_int lwork, double* rwork, bsda_int lrwork, bsda_int* iwork,
                                    bsda_int liwork);
/** @copydoc bsda_zbsgevx_work */
BSDA_API bsda_int bsda_cbsgevx_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q,
                                    const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                                    bsda_int ldb, const bsda_complex_float* d, bsda_int ldd,
                                    bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x,
                                    bsda_int ldx, bsda_report* report, bsda_complex_float* work,
                                    bsda_int lwork, float* rwork, bsda_int lrwork, bsda_int* iwork,
                                    bsda_int liwork);
/** @copydoc bsda_zbsgevx_work */
BSDA_API bsda_int bsda_dbsgevx_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q, const double* a,
                                    bsda_int lda, const double* b, bsda_int ldb, const double* d,
                                    bsda_int ldd, double* wr, double* wi, bsda_int* isgn, double* x,
                                    bsda_int ldx, bsda_report* report, double* work, bsda_int lwork,
                                    bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsgevx_work */
BSDA_API bsda_int bsda_sbsgevx_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q, const float* a,
                                    bsda_int lda, const float* b, bsda_int ldb, const float* d, bsda_int ldd,
                                    float* wr, float* wi, bsda_int* isgn, float* x, bsda_int ldx,
                                    bsda_report* report, float* work, bsda_int lwork, bsda_int* iwork,
                                    bsda_int liwork);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_GENERAL_H */
