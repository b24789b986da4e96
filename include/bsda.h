/* BSDA: the dense Bethe-Salpeter eigenvalue problem H x = w x, H = [ A B ; -conj(B) -conj(A) ].

   The functions follow LAPACKE. They return INFO, with -i for argument i of the C function, and never print
   or call XERBLA. Those that end in _work take their workspace from the caller and allocate nothing: -1 as
   any length asks for all lengths. docs/reference.md describes every argument. */
#ifndef BSDA_H
#define BSDA_H

#include "bsda_spectra.h"
#include "bsda_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The release of the linked library, as "major.minor.patch". */
BSDA_API const char* bsda_version(void);

/* xBSEV: all eigenvalues, one of each pair +-w, by the fastest method.
   jobx is 'N' (x and isgn may be NULL), 'V' (x is 2n x n) or 'A' (x is 2n x 2n). */
BSDA_API bsda_int bsda_sbsev(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                             const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn, float* x,
                             bsda_int ldx);
BSDA_API bsda_int bsda_dbsev(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                             const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn, double* x,
                             bsda_int ldx);
BSDA_API bsda_int bsda_cbsev(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                             bsda_int lda, const bsda_complex_float* b, bsda_int ldb, bsda_complex_float* w,
                             bsda_int* isgn, bsda_complex_float* x, bsda_int ldx);
BSDA_API bsda_int bsda_zbsev(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                             bsda_int lda, const bsda_complex_double* b, bsda_int ldb, bsda_complex_double* w,
                             bsda_int* isgn, bsda_complex_double* x, bsda_int ldx);

BSDA_API bsda_int bsda_sbsev_work(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                                  const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn,
                                  float* x, bsda_int ldx, float* work, bsda_int lwork, bsda_int* iwork,
                                  bsda_int liwork);
BSDA_API bsda_int bsda_dbsev_work(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                                  const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn,
                                  double* x, bsda_int ldx, double* work, bsda_int lwork, bsda_int* iwork,
                                  bsda_int liwork);
BSDA_API bsda_int bsda_cbsev_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                                  bsda_int lda, const bsda_complex_float* b, bsda_int ldb,
                                  bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                                  bsda_complex_float* work, bsda_int lwork, float* rwork, bsda_int lrwork,
                                  bsda_int* iwork, bsda_int liwork);
BSDA_API bsda_int bsda_zbsev_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                                  bsda_int lda, const bsda_complex_double* b, bsda_int ldb,
                                  bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                  bsda_int ldx, bsda_complex_double* work, bsda_int lwork, double* rwork,
                                  bsda_int lrwork, bsda_int* iwork, bsda_int liwork);

/* xBSDA: the same arguments and results as xBSEV, by the doubling algorithm. */
BSDA_API bsda_int bsda_sbsda(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                             const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn, float* x,
                             bsda_int ldx);
BSDA_API bsda_int bsda_dbsda(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                             const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn, double* x,
                             bsda_int ldx);
BSDA_API bsda_int bsda_cbsda(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                             bsda_int lda, const bsda_complex_float* b, bsda_int ldb, bsda_complex_float* w,
                             bsda_int* isgn, bsda_complex_float* x, bsda_int ldx);
BSDA_API bsda_int bsda_zbsda(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                             bsda_int lda, const bsda_complex_double* b, bsda_int ldb, bsda_complex_double* w,
                             bsda_int* isgn, bsda_complex_double* x, bsda_int ldx);

BSDA_API bsda_int bsda_sbsda_work(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                                  const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn,
                                  float* x, bsda_int ldx, float* work, bsda_int lwork, bsda_int* iwork,
                                  bsda_int liwork);
BSDA_API bsda_int bsda_dbsda_work(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                                  const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn,
                                  double* x, bsda_int ldx, double* work, bsda_int lwork, bsda_int* iwork,
                                  bsda_int liwork);
BSDA_API bsda_int bsda_cbsda_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                                  bsda_int lda, const bsda_complex_float* b, bsda_int ldb,
                                  bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                                  bsda_complex_float* work, bsda_int lwork, float* rwork, bsda_int lrwork,
                                  bsda_int* iwork, bsda_int liwork);
BSDA_API bsda_int bsda_zbsda_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                                  bsda_int lda, const bsda_complex_double* b, bsda_int ldb,
                                  bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                  bsda_int ldx, bsda_complex_double* work, bsda_int lwork, double* rwork,
                                  bsda_int lrwork, bsda_int* iwork, bsda_int liwork);

/* xBSEVX: all eigenvalues (range 'A'), those with vl < Re w <= vu ('V'), or numbers il to iu, from 1 ('I').
   w and isgn have room for mm entries, and x for mm columns (2 mm for jobx 'A'); *m of them are returned.
   An index range grows rather than split a conjugate pair: mm = iu - il + 3 always suffices.
   report may be NULL. */
BSDA_API bsda_int bsda_sbsevx(int layout, char jobx, char range, char uplo, bsda_int n, const float* a,
                              bsda_int lda, const float* b, bsda_int ldb, float vl, float vu, bsda_int il,
                              bsda_int iu, bsda_int mm, bsda_int* m, float* wr, float* wi, bsda_int* isgn,
                              float* x, bsda_int ldx, bsda_report* report);
BSDA_API bsda_int bsda_dbsevx(int layout, char jobx, char range, char uplo, bsda_int n, const double* a,
                              bsda_int lda, const double* b, bsda_int ldb, double vl, double vu, bsda_int il,
                              bsda_int iu, bsda_int mm, bsda_int* m, double* wr, double* wi, bsda_int* isgn,
                              double* x, bsda_int ldx, bsda_report* report);
BSDA_API bsda_int bsda_cbsevx(int layout, char jobx, char range, char uplo, bsda_int n,
                              const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                              bsda_int ldb, float vl, float vu, bsda_int il, bsda_int iu, bsda_int mm,
                              bsda_int* m, bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x,
                              bsda_int ldx, bsda_report* report);
BSDA_API bsda_int bsda_zbsevx(int layout, char jobx, char range, char uplo, bsda_int n,
                              const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                              bsda_int ldb, double vl, double vu, bsda_int il, bsda_int iu, bsda_int mm,
                              bsda_int* m, bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                              bsda_int ldx, bsda_report* report);

BSDA_API bsda_int bsda_sbsevx_work(int layout, char jobx, char range, char uplo, bsda_int n, const float* a,
                                   bsda_int lda, const float* b, bsda_int ldb, float vl, float vu,
                                   bsda_int il, bsda_int iu, bsda_int mm, bsda_int* m, float* wr, float* wi,
                                   bsda_int* isgn, float* x, bsda_int ldx, bsda_report* report, float* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);
BSDA_API bsda_int bsda_dbsevx_work(int layout, char jobx, char range, char uplo, bsda_int n, const double* a,
                                   bsda_int lda, const double* b, bsda_int ldb, double vl, double vu,
                                   bsda_int il, bsda_int iu, bsda_int mm, bsda_int* m, double* wr, double* wi,
                                   bsda_int* isgn, double* x, bsda_int ldx, bsda_report* report, double* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);
BSDA_API bsda_int bsda_cbsevx_work(int layout, char jobx, char range, char uplo, bsda_int n,
                                   const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                                   bsda_int ldb, float vl, float vu, bsda_int il, bsda_int iu, bsda_int mm,
                                   bsda_int* m, bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x,
                                   bsda_int ldx, bsda_report* report, bsda_complex_float* work,
                                   bsda_int lwork, float* rwork, bsda_int lrwork, bsda_int* iwork,
                                   bsda_int liwork);
BSDA_API bsda_int bsda_zbsevx_work(int layout, char jobx, char range, char uplo, bsda_int n,
                                   const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                                   bsda_int ldb, double vl, double vu, bsda_int il, bsda_int iu, bsda_int mm,
                                   bsda_int* m, bsda_complex_double* w, bsda_int* isgn,
                                   bsda_complex_double* x, bsda_int ldx, bsda_report* report,
                                   bsda_complex_double* work, bsda_int lwork, double* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);

/* xBSDAX: xBSDA with options, a report, and the n x n solution f of the Riccati equation.
   Each of f, options and report may be NULL. */
BSDA_API bsda_int bsda_sbsdax(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                              const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn, float* x,
                              bsda_int ldx, float* f, bsda_int ldf, const bsda_options* options,
                              bsda_report* report);
BSDA_API bsda_int bsda_dbsdax(int layout, char jobx, char uplo, bsda_int n, const double* a, bsda_int lda,
                              const double* b, bsda_int ldb, double* wr, double* wi, bsda_int* isgn,
                              double* x, bsda_int ldx, double* f, bsda_int ldf, const bsda_options* options,
                              bsda_report* report);
BSDA_API bsda_int bsda_cbsdax(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                              bsda_int lda, const bsda_complex_float* b, bsda_int ldb, bsda_complex_float* w,
                              bsda_int* isgn, bsda_complex_float* x, bsda_int ldx, bsda_complex_float* f,
                              bsda_int ldf, const bsda_options* options, bsda_report* report);
BSDA_API bsda_int bsda_zbsdax(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                              bsda_int lda, const bsda_complex_double* b, bsda_int ldb,
                              bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x, bsda_int ldx,
                              bsda_complex_double* f, bsda_int ldf, const bsda_options* options,
                              bsda_report* report);

BSDA_API bsda_int bsda_sbsdax_work(int layout, char jobx, char uplo, bsda_int n, const float* a, bsda_int lda,
                                   const float* b, bsda_int ldb, float* wr, float* wi, bsda_int* isgn,
                                   float* x, bsda_int ldx, float* f, bsda_int ldf,
                                   const bsda_options* options, bsda_report* report, float* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);
BSDA_API bsda_int bsda_dbsdax_work(int layout, char jobx, char uplo, bsda_int n, const double* a,
                                   bsda_int lda, const double* b, bsda_int ldb, double* wr, double* wi,
                                   bsda_int* isgn, double* x, bsda_int ldx, double* f, bsda_int ldf,
                                   const bsda_options* options, bsda_report* report, double* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);
BSDA_API bsda_int bsda_cbsdax_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_float* a,
                                   bsda_int lda, const bsda_complex_float* b, bsda_int ldb,
                                   bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                                   bsda_complex_float* f, bsda_int ldf, const bsda_options* options,
                                   bsda_report* report, bsda_complex_float* work, bsda_int lwork,
                                   float* rwork, bsda_int lrwork, bsda_int* iwork, bsda_int liwork);
BSDA_API bsda_int bsda_zbsdax_work(int layout, char jobx, char uplo, bsda_int n, const bsda_complex_double* a,
                                   bsda_int lda, const bsda_complex_double* b, bsda_int ldb,
                                   bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                   bsda_int ldx, bsda_complex_double* f, bsda_int ldf,
                                   const bsda_options* options, bsda_report* report,
                                   bsda_complex_double* work, bsda_int lwork, double* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_H */
