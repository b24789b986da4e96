/* Many problems of one size in one call. Include <bsda.h> instead of this file. */
#ifndef BSDA_BATCH_H
#define BSDA_BATCH_H

#include "bsda_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/**
 * bsda_zbsev() for each of `count` problems, on all threads. Problem k counts from 0.
 *
 * @param[in] count      The number of problems.
 * @param[in] inca,incb  Problem k has its blocks at a + k inca and b + k incb. 0 gives all the same block.
 * @param[out] w,isgn    n entries for each problem, one problem after another.
 * @param[out] x         The matrices follow one another. Each takes ldx times its columns, or by rows ldx
 *                       times its 2n rows.
 * @param[out] reports   An array of `count` reports, or NULL. Set the `size` of the first one.
 * @param[out] infos     The INFO of each problem. A negative one is the position of a block with NaN or Inf.
 * @return -i for an illegal argument i, and otherwise the first entry of infos that is not 0, or 0. A problem
 *         that fails does not keep the others from being solved.
 */
BSDA_API bsda_int bsda_zbsevb(int layout, char jobx, char uplo, bsda_int n, bsda_int count,
                              const bsda_complex_double* a, bsda_int lda, bsda_int inca,
                              const bsda_complex_double* b, bsda_int ldb, bsda_int incb,
                              bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x, bsda_int ldx,
                              bsda_report* reports, bsda_int* infos);
/** @copydoc bsda_zbsevb */
BSDA_API bsda_int bsda_cbsevb(int layout, char jobx, char uplo, bsda_int n, bsda_int count,
                              const bsda_complex_float* a, bsda_int lda, bsda_int inca,
                              const bsda_complex_float* b, bsda_int ldb, bsda_int incb, bsda_complex_float* w,
                              bsda_int* isgn, bsda_complex_float* x, bsda_int ldx, bsda_report* reports,
                              bsda_int* infos);
/** @copydoc bsda_zbsevb */
BSDA_API bsda_int bsda_dbsevb(int layout, char jobx, char uplo, bsda_int n, bsda_int count, const double* a,
                              bsda_int lda, bsda_int inca, const double* b, bsda_int ldb, bsda_int incb,
                              double* wr, double* wi, bsda_int* isgn, double* x, bsda_int ldx,
                              bsda_report* reports, bsda_int* infos);
/** @copydoc bsda_zbsevb */
BSDA_API bsda_int bsda_sbsevb(int layout, char jobx, char uplo, bsda_int n, bsda_int count, const float* a,
                              bsda_int lda, bsda_int inca, const float* b, bsda_int ldb, bsda_int incb,
                              float* wr, float* wi, bsda_int* isgn, float* x, bsda_int ldx,
                              bsda_report* reports, bsda_int* infos);

/** bsda_zbsevb() in the caller's workspace, as for bsda_zbsev_work(). */
BSDA_API bsda_int bsda_zbsevb_work(int layout, char jobx, char uplo, bsda_int n, bsda_int count,
                                   const bsda_complex_double* a, bsda_int lda, bsda_int inca,
                                   const bsda_complex_double* b, bsda_int ldb, bsda_int incb,
                                   bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                   bsda_int ldx, bsda_report* reports, bsda_int* infos,
                                   bsda_complex_double* work, bsda_int lwork, double* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsevb_work */
BSDA_API bsda_int bsda_cbsevb_work(int layout, char jobx, char uplo, bsda_int n, bsda_int count,
                                   const bsda_complex_float* a, bsda_int lda, bsda_int inca,
                                   const bsda_complex_float* b, bsda_int ldb, bsda_int incb,
                                   bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                                   bsda_report* reports, bsda_int* infos, bsda_complex_float* work,
                                   bsda_int lwork, float* rwork, bsda_int lrwork, bsda_int* iwork,
                                   bsda_int liwork);
/** @copydoc bsda_zbsevb_work */
BSDA_API bsda_int bsda_dbsevb_work(int layout, char jobx, char uplo, bsda_int n, bsda_int count,
                                   const double* a, bsda_int lda, bsda_int inca, const double* b,
                                   bsda_int ldb, bsda_int incb, double* wr, double* wi, bsda_int* isgn,
                                   double* x, bsda_int ldx, bsda_report* reports, bsda_int* infos,
                                   double* work, bsda_int lwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsevb_work */
BSDA_API bsda_int bsda_sbsevb_work(int layout, char jobx, char uplo, bsda_int n, bsda_int count,
                                   const float* a, bsda_int lda, bsda_int inca, const float* b, bsda_int ldb,
                                   bsda_int incb, float* wr, float* wi, bsda_int* isgn, float* x,
                                   bsda_int ldx, bsda_report* reports, bsda_int* infos, float* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);

/**
 * bsda_zbsgev() for each of `count` problems. The new arguments are those of bsda_zbsevb(), with p + q
 * eigenvalues and as many rows in x for each problem.
 */
BSDA_API bsda_int bsda_zbsgevb(int layout, char jobx, char uplo, bsda_int p, bsda_int q, bsda_int count,
                               const bsda_complex_double* a, bsda_int lda, bsda_int inca,
                               const bsda_complex_double* b, bsda_int ldb, bsda_int incb,
                               const bsda_complex_double* d, bsda_int ldd, bsda_int incd,
                               bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x, bsda_int ldx,
                               bsda_report* reports, bsda_int* infos);
/** @copydoc bsda_zbsgevb */
BSDA_API bsda_int bsda_cbsgevb(int layout, char jobx, char uplo, bsda_int p, bsda_int q, bsda_int count,
                               const bsda_complex_float* a, bsda_int lda, bsda_int inca,
                               const bsda_complex_float* b, bsda_int ldb, bsda_int incb,
                               const bsda_complex_float* d, bsda_int ldd, bsda_int incd,
                               bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                               bsda_report* reports, bsda_int* infos);
/** @copydoc bsda_zbsgevb */
BSDA_API bsda_int bsda_dbsgevb(int layout, char jobx, char uplo, bsda_int p, bsda_int q, bsda_int count,
                               const double* a, bsda_int lda, bsda_int inca, const double* b, bsda_int ldb,
                               bsda_int incb, const double* d, bsda_int ldd, bsda_int incd, double* wr,
                               double* wi, bsda_int* isgn, double* x, bsda_int ldx, bsda_report* reports,
                               bsda_int* infos);
/** @copydoc bsda_zbsgevb */
BSDA_API bsda_int bsda_sbsgevb(int layout, char jobx, char uplo, bsda_int p, bsda_int q, bsda_int count,
                               const float* a, bsda_int lda, bsda_int inca, const float* b, bsda_int ldb,
                               bsda_int incb, const float* d, bsda_int ldd, bsda_int incd, float* wr,
                               float* wi, bsda_int* isgn, float* x, bsda_int ldx, bsda_report* reports,
                               bsda_int* infos);

/** bsda_zbsgevb() in the caller's workspace, as for bsda_zbsev_work(). */
BSDA_API bsda_int bsda_zbsgevb_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q, bsda_int count,
                                    const bsda_complex_double* a, bsda_int lda, bsda_int inca,
                                    const bsda_complex_double* b, bsda_int ldb, bsda_int incb,
                                    const bsda_complex_double* d, bsda_int ldd, bsda_int incd,
                                    bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                    bsda_int ldx, bsda_report* reports, bsda_int* infos,
                                    bsda_complex_double* work, bsda_int lwork, double* rwork, bsda_int lrwork,
                                    bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsgevb_work */
BSDA_API bsda_int bsda_cbsgevb_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q, bsda_int count,
                                    const bsda_complex_float* a, bsda_int lda, bsda_int inca,
                                    const bsda_complex_float* b, bsda_int ldb, bsda_int incb,
                                    const bsda_complex_float* d, bsda_int ldd, bsda_int incd,
                                    bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x,
                                    bsda_int ldx, bsda_report* reports, bsda_int* infos,
                                    bsda_complex_float* work, bsda_int lwork, float* rwork, bsda_int lrwork,
                                    bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsgevb_work */
BSDA_API bsda_int bsda_dbsgevb_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q, bsda_int count,
                                    const double* a, bsda_int lda, bsda_int inca, const double* b,
                                    bsda_int ldb, bsda_int incb, const double* d, bsda_int ldd, bsda_int incd,
                                    double* wr, double* wi, bsda_int* isgn, double* x, bsda_int ldx,
                                    bsda_report* reports, bsda_int* infos, double* work, bsda_int lwork,
                                    bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsgevb_work */
BSDA_API bsda_int bsda_sbsgevb_work(int layout, char jobx, char uplo, bsda_int p, bsda_int q, bsda_int count,
                                    const float* a, bsda_int lda, bsda_int inca, const float* b, bsda_int ldb,
                                    bsda_int incb, const float* d, bsda_int ldd, bsda_int incd, float* wr,
                                    float* wi, bsda_int* isgn, float* x, bsda_int ldx, bsda_report* reports,
                                    bsda_int* infos, float* work, bsda_int lwork, bsda_int* iwork,
                                    bsda_int liwork);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_BATCH_H */
