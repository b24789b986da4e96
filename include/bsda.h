/* BSDA: the Bethe-Salpeter eigenvalue problem H x = w x, H = [ A B ; -conj(B) -conj(A) ].

   The functions follow LAPACKE. They return INFO, with -i for argument i of the C function, and never print
   or call XERBLA. Those that end in _work take their workspace from the caller. The prefixes z, c, d and s
   stand for double complex, single complex, double and single. Each routine is described at its z form. */
#ifndef BSDA_H
#define BSDA_H

#include "bsda_batch.h"
#include "bsda_general.h"
#include "bsda_iterative.h"
#include "bsda_response.h"
#include "bsda_spectra.h"
#include "bsda_stability.h"
#include "bsda_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The release of the linked library, as "major.minor.patch". */
BSDA_API const char* bsda_version(void);

/**
 * What a value of INFO means, and which argument it blames.
 *
 * @param[in] routine    The name that was called, in either letter case, since each form counts its own
 *                       arguments: "bsda_zbsev" or "bsda_zbsev_work" in C, "ZBSEV" or "PZBSEV" in Fortran,
 *                       with or without a trailing underscore. It may be NULL unless info is a position.
 * @param[in] info       What the routine returned.
 * @param[out] argument  Gets the argument's name in lower case, or NULL if info blames none. It may be NULL.
 * @return A message of one line, such as "n must not be negative". It is never NULL: an unknown routine or
 *         value has a message too. Both strings are static. The wording may change between releases.
 */
BSDA_API const char* bsda_info_message(const char* routine, bsda_int info, const char** argument);

/**
 * All eigenpairs of H, one of each pair +-w, by the fastest method.
 *
 * @param[in] layout  BSDA_COL_MAJOR or BSDA_ROW_MAJOR, for a, b and x.
 * @param[in] jobx    'N': eigenvalues only; isgn and x may be NULL. 'V': the n eigenvectors for w.
 *                    'A': those, and in column n + j the one for -w[j].
 * @param[in] uplo    'L' or 'U': the triangle of a and of b that is read.
 * @param[in] n       The order of A and B, n >= 0.
 * @param[in] a       The Hermitian n x n block A.
 * @param[in] lda     Its leading dimension, at least max(1, n).
 * @param[in] b       The symmetric n x n block B.
 * @param[in] ldb     Its leading dimension, at least max(1, n).
 * @param[out] w      n eigenvalues with Re w >= 0, by ascending real part. One that is not real has Im w > 0,
 *                    and unless it is purely imaginary its conjugate comes next. The s and d functions
 *                    return the two parts in wr and wi.
 * @param[out] isgn   n signs: x^H Gamma x = +-1 for a real eigenvalue, where Gamma = diag(I, -I). 0 marks one
 *                    that is not real, or is defective; its vector has unit length.
 * @param[out] x      2n x n for 'V', and 2n x 2n for 'A'. In the s and d functions a conjugate pair has the
 *                    vectors x(:,j) +- i x(:,j+1), and the column c of an imaginary eigenvalue stands for
 *                    (c + p) / 2 + i (c - p) / 2, where p is c with its halves swapped.
 * @param[in] ldx     At least 1, and at least the rows of x (by columns) or its columns (by rows).
 * @return 0, -i for an illegal argument i or a matrix with NaN or Inf, or a value from bsda_types.h.
 */
BSDA_API bsda_int bsda_zbsev(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                             bsda_int lda, const bsda_complex_double* b, bsda_int ldb, bsda_complex_double* w,
                             bsda_int* isgn, bsda_complex_double* x, bsda_int ldx);
/** @copydoc bsda_zbsev */
BSDA_API bsda_int bsda_cbsev(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                             bsda_int lda, const bsda_complex_float* b, bsda_int ldb, bsda_complex_float* w,
                             bsda_int* isgn, bsda_complex_float* x, bsda_int ldx);
/** @copydoc bsda_zbsev */
BSDA_API bsda_int bsda_dbsev(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                             const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn, double* x,
                             bsda_int ldx);
/** @copydoc bsda_zbsev */
BSDA_API bsda_int bsda_sbsev(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                             const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn, float* x,
                             bsda_int ldx);

/**
 * bsda_zbsev() in the caller's workspace. -1 as any length asks for all lengths, and solves nothing.
 *
 * @param[out] work    lwork entries. On exit, work[0] is the length needed.
 * @param[out] rwork   lrwork entries, and the same. The s and d functions have none.
 * @param[out] iwork   liwork entries, and the same.
 */
BSDA_API bsda_int bsda_zbsev_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                                  bsda_int lda, const bsda_complex_double* b, bsda_int ldb,
                                  bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                  bsda_int ldx, bsda_complex_double* work, bsda_int lwork, double* rwork,
                                  bsda_int lrwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsev_work */
BSDA_API bsda_int bsda_cbsev_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                                  bsda_int lda, const bsda_complex_float* b, bsda_int ldb,
                                  bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                                  bsda_complex_float* work, bsda_int lwork, float* rwork, bsda_int lrwork,
                                  bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsev_work */
BSDA_API bsda_int bsda_dbsev_work(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                                  const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn,
                                  double* x, bsda_int ldx, double* work, bsda_int lwork, bsda_int* iwork,
                                  bsda_int liwork);
/** @copydoc bsda_zbsev_work */
BSDA_API bsda_int bsda_sbsev_work(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                                  const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn,
                                  float* x, bsda_int ldx, float* work, bsda_int lwork, bsda_int* iwork,
                                  bsda_int liwork);

/** The arguments and results of bsda_zbsev(), by the doubling algorithm. */
BSDA_API bsda_int bsda_zbsda(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                             bsda_int lda, const bsda_complex_double* b, bsda_int ldb, bsda_complex_double* w,
                             bsda_int* isgn, bsda_complex_double* x, bsda_int ldx);
/** @copydoc bsda_zbsda */
BSDA_API bsda_int bsda_cbsda(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                             bsda_int lda, const bsda_complex_float* b, bsda_int ldb, bsda_complex_float* w,
                             bsda_int* isgn, bsda_complex_float* x, bsda_int ldx);
/** @copydoc bsda_zbsda */
BSDA_API bsda_int bsda_dbsda(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                             const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn, double* x,
                             bsda_int ldx);
/** @copydoc bsda_zbsda */
BSDA_API bsda_int bsda_sbsda(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                             const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn, float* x,
                             bsda_int ldx);

/** bsda_zbsda() in the caller's workspace, as for bsda_zbsev_work(). */
BSDA_API bsda_int bsda_zbsda_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                                  bsda_int lda, const bsda_complex_double* b, bsda_int ldb,
                                  bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                  bsda_int ldx, bsda_complex_double* work, bsda_int lwork, double* rwork,
                                  bsda_int lrwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsda_work */
BSDA_API bsda_int bsda_cbsda_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                                  bsda_int lda, const bsda_complex_float* b, bsda_int ldb,
                                  bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                                  bsda_complex_float* work, bsda_int lwork, float* rwork, bsda_int lrwork,
                                  bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsda_work */
BSDA_API bsda_int bsda_dbsda_work(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                                  const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn,
                                  double* x, bsda_int ldx, double* work, bsda_int lwork, bsda_int* iwork,
                                  bsda_int liwork);
/** @copydoc bsda_zbsda_work */
BSDA_API bsda_int bsda_sbsda_work(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                                  const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn,
                                  float* x, bsda_int ldx, float* work, bsda_int lwork, bsda_int* iwork,
                                  bsda_int liwork);

/**
 * bsda_zbsev() for a part of the spectrum, with a report. The further arguments are:
 *
 * @param[in] range    'A': all eigenvalues. 'V': those with vl < Re w <= vu. 'I': numbers il to iu.
 * @param[in] vl,vu    vl < vu. A negative vl takes in the imaginary and zero eigenvalues.
 * @param[in] il,iu    1 <= il <= iu <= n. The range grows rather than split a conjugate pair.
 * @param[in] mm       The room in w and isgn, and the columns of x (half of them for jobx 'A'). At least n
 * for range 'A'. For range 'I', iu - il + 3 always suffices.
 * @param[out] m       The number of eigenvalues in the range. With jobx 'A', column m + j belongs to -w[j].
 * @param[out] report  What the solver did, or NULL. Set its `size` first.
 * @return As bsda_zbsev(), or BSDA_RANGE_TOO_LARGE if m > mm.
 */
BSDA_API bsda_int bsda_zbsevx(int layout, char jobx, char range, char uplo, bsda_int n,
                              const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                              bsda_int ldb, double vl, double vu, bsda_int il, bsda_int iu, bsda_int mm,
                              bsda_int* m, bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                              bsda_int ldx, bsda_report* report);
/** @copydoc bsda_zbsevx */
BSDA_API bsda_int bsda_cbsevx(int layout, char jobx, char range, char uplo, bsda_int n,
                              const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                              bsda_int ldb, float vl, float vu, bsda_int il, bsda_int iu, bsda_int mm,
                              bsda_int* m, bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x,
                              bsda_int ldx, bsda_report* report);
/** @copydoc bsda_zbsevx */
BSDA_API bsda_int bsda_dbsevx(int layout, char jobx, char range, char uplo, bsda_int n, const double* a,
                              bsda_int lda, const double* b, bsda_int ldb, double vl, double vu, bsda_int il,
                              bsda_int iu, bsda_int mm, bsda_int* m, double* wr, double* wi, bsda_int* isgn,
                              double* x, bsda_int ldx, bsda_report* report);
/** @copydoc bsda_zbsevx */
BSDA_API bsda_int bsda_sbsevx(int layout, char jobx, char range, char uplo, bsda_int n, const float* a,
                              bsda_int lda, const float* b, bsda_int ldb, float vl, float vu, bsda_int il,
                              bsda_int iu, bsda_int mm, bsda_int* m, float* wr, float* wi, bsda_int* isgn,
                              float* x, bsda_int ldx, bsda_report* report);

/** bsda_zbsevx() in the caller's workspace, as for bsda_zbsev_work(). */
BSDA_API bsda_int bsda_zbsevx_work(int layout, char jobx, char range, char uplo, bsda_int n,
                                   const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                                   bsda_int ldb, double vl, double vu, bsda_int il, bsda_int iu, bsda_int mm,
                                   bsda_int* m, bsda_complex_double* w, bsda_int* isgn,
                                   bsda_complex_double* x, bsda_int ldx, bsda_report* report,
                                   bsda_complex_double* work, bsda_int lwork, double* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsevx_work */
BSDA_API bsda_int bsda_cbsevx_work(int layout, char jobx, char range, char uplo, bsda_int n,
                                   const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                                   bsda_int ldb, float vl, float vu, bsda_int il, bsda_int iu, bsda_int mm,
                                   bsda_int* m, bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x,
                                   bsda_int ldx, bsda_report* report, bsda_complex_float* work,
                                   bsda_int lwork, float* rwork, bsda_int lrwork, bsda_int* iwork,
                                   bsda_int liwork);
/** @copydoc bsda_zbsevx_work */
BSDA_API bsda_int bsda_dbsevx_work(int layout, char jobx, char range, char uplo, bsda_int n, const double* a,
                                   bsda_int lda, const double* b, bsda_int ldb, double vl, double vu,
                                   bsda_int il, bsda_int iu, bsda_int mm, bsda_int* m, double* wr, double* wi,
                                   bsda_int* isgn, double* x, bsda_int ldx, bsda_report* report, double* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsevx_work */
BSDA_API bsda_int bsda_sbsevx_work(int layout, char jobx, char range, char uplo, bsda_int n, const float* a,
                                   bsda_int lda, const float* b, bsda_int ldb, float vl, float vu,
                                   bsda_int il, bsda_int iu, bsda_int mm, bsda_int* m, float* wr, float* wi,
                                   bsda_int* isgn, float* x, bsda_int ldx, bsda_report* report, float* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);

/**
 * bsda_zbsda() with options, a report, and the solution of the Riccati equation. The further arguments are:
 *
 * @param[out] f       n x n, with F A + conj(A) F - F B F - conj(B) = 0; or NULL.
 * @param[in] ldf      Its leading dimension, at least max(1, n) if f is given.
 * @param[in] options  The shift, limits and a callback, or NULL for the defaults. Set its `size`.
 * @param[out] report  What the solver did, or NULL. Set its `size` first.
 * @return As bsda_zbsev(), or BSDA_STOPPED, or BSDA_NO_RICCATI_SOLUTION with valid eigenpairs.
 */
BSDA_API bsda_int bsda_zbsdax(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                              bsda_int lda, const bsda_complex_double* b, bsda_int ldb,
                              bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x, bsda_int ldx,
                              bsda_complex_double* f, bsda_int ldf, const bsda_options* options,
                              bsda_report* report);
/** @copydoc bsda_zbsdax */
BSDA_API bsda_int bsda_cbsdax(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                              bsda_int lda, const bsda_complex_float* b, bsda_int ldb, bsda_complex_float* w,
                              bsda_int* isgn, bsda_complex_float* x, bsda_int ldx, bsda_complex_float* f,
                              bsda_int ldf, const bsda_options* options, bsda_report* report);
/** @copydoc bsda_zbsdax */
BSDA_API bsda_int bsda_dbsdax(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                              const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn,
                              double* x, bsda_int ldx, double* f, bsda_int ldf, const bsda_options* options,
                              bsda_report* report);
/** @copydoc bsda_zbsdax */
BSDA_API bsda_int bsda_sbsdax(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                              const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn, float* x,
                              bsda_int ldx, float* f, bsda_int ldf, const bsda_options* options,
                              bsda_report* report);

/** bsda_zbsdax() in the caller's workspace, as for bsda_zbsev_work(). */
BSDA_API bsda_int bsda_zbsdax_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                                   bsda_int lda, const bsda_complex_double* b, bsda_int ldb,
                                   bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                   bsda_int ldx, bsda_complex_double* f, bsda_int ldf,
                                   const bsda_options* options, bsda_report* report,
                                   bsda_complex_double* work, bsda_int lwork, double* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsdax_work */
BSDA_API bsda_int bsda_cbsdax_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                                   bsda_int lda, const bsda_complex_float* b, bsda_int ldb,
                                   bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                                   bsda_complex_float* f, bsda_int ldf, const bsda_options* options,
                                   bsda_report* report, bsda_complex_float* work, bsda_int lwork,
                                   float* rwork, bsda_int lrwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsdax_work */
BSDA_API bsda_int bsda_dbsdax_work(int layout, char jobx, char uplo, bsda_int n, const double* a,
                                   bsda_int lda, const double* b, bsda_int ldb, double* wr, double* wi,
                                   bsda_int* isgn, double* x, bsda_int ldx, double* f, bsda_int ldf,
                                   const bsda_options* options, bsda_report* report, double* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsdax_work */
BSDA_API bsda_int bsda_sbsdax_work(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                                   const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn,
                                   float* x, bsda_int ldx, float* f, bsda_int ldf,
                                   const bsda_options* options, bsda_report* report, float* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_H */
