/* The solvers that need no matrix, but only its product with vectors. Include <bsda.h> instead of this file.

   Every array is stored by columns. Each function of the caller returns a flag, which is 0 if all went well.
   It is called on the calling thread, and with floating-point traps off. */
#ifndef BSDA_ITERATIVE_H
#define BSDA_ITERATIVE_H

#include "bsda_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/**
 * p = A u + B conj(u) and q = A v - B conj(v). u and p are n x mu, and v and q are n x mv, without gaps
 * between their columns. mu or mv may be 0. u and v may be overwritten.
 *
 * With jobp = 'H' it is p = H u instead. Then n is twice the solver's n, and mv is 0.
 */
typedef int (*bsda_zproduct)(bsda_int n, bsda_int mu, bsda_int mv, bsda_complex_double* u,
                             bsda_complex_double* v, bsda_complex_double* p, bsda_complex_double* q,
                             void* context);
/** @copydoc bsda_zproduct */
typedef int (*bsda_cproduct)(bsda_int n, bsda_int mu, bsda_int mv, bsda_complex_float* u,
                             bsda_complex_float* v, bsda_complex_float* p, bsda_complex_float* q,
                             void* context);
/** @copydoc bsda_zproduct */
typedef int (*bsda_dproduct)(bsda_int n, bsda_int mu, bsda_int mv, double* u, double* v, double* p, double* q,
                             void* context);
/** @copydoc bsda_zproduct */
typedef int (*bsda_sproduct)(bsda_int n, bsda_int mu, bsda_int mv, float* u, float* v, float* p, float* q,
                             void* context);

/** Replaces each column j of the n x m array z by about (A - shifts[j])^-1 times it. */
typedef int (*bsda_zpreconditioner)(bsda_int n, bsda_int m, const double* shifts, bsda_complex_double* z,
                                    void* context);
/** @copydoc bsda_zpreconditioner */
typedef int (*bsda_cpreconditioner)(bsda_int n, bsda_int m, const float* shifts, bsda_complex_float* z,
                                    void* context);
/** @copydoc bsda_zpreconditioner */
typedef int (*bsda_dpreconditioner)(bsda_int n, bsda_int m, const double* shifts, double* z, void* context);
/** @copydoc bsda_zpreconditioner */
typedef int (*bsda_spreconditioner)(bsda_int n, bsda_int m, const float* shifts, float* z, void* context);

/** Sees the m eigenvalues wr + i wi after each step, and their last known residuals. Its flag stops the run.
 */
typedef int (*bsda_monitor)(bsda_int step, bsda_int products, bsda_int m, const double* wr, const double* wi,
                            const double* residuals, void* context);

/** Replaces each of the values by its sum over all processes. All must get the same bits. */
typedef int (*bsda_sum)(bsda_int count, double* values, void* context);

/* Zero the structure and set `size`: 0 is the default of every other field. Later releases append fields. */
typedef struct bsda_iteration {
  size_t size;          /* sizeof(bsda_iteration) */
  int64_t max_steps;    /* return BSDA_STEP_LIMIT after this many steps */
  int64_t max_vectors;  /* the vectors of order n in the workspace; xBSEVI needs at least 4 k + 32 */
  int64_t max_block;    /* the most products in one call; 1 counts as 2 */
  bsda_monitor monitor; /* it gets the context of the product */
  bsda_sum sum;         /* if it is set, each process passes its own n rows of every vector */
  void* sum_context;    /* handed to `sum` */
  int64_t offset;       /* with `sum`: the number of rows before those of this process */
} bsda_iteration;

/**
 * The first k eigenpairs of H, in the order and the form of bsda_zbsev(), from products alone.
 *
 * @param[in] jobp          'S': the product gives the sum and the difference. 'H': it applies H.
 * @param[in] n             The order of A and B, or this process's rows of them.
 * @param[in] product       Applies the operator to a block of vectors.
 * @param[in] precondition  NULL takes the diagonal.
 * @param[in] context       Handed to product, precondition and the monitor.
 * @param[in] diag          n entries: an estimate of the diagonal of A, such as the orbital gaps.
 * @param[in] k             The number of eigenvalues, from 0 to the order of A.
 * @param[in] tol           The bound on |H x - w x|_2 / |x|_2, in the units of A. tol > 0.
 * @param[in] above         Only eigenvalues with Re w >= above count. 0 gives the lowest.
 * @param[in] ns            The number of start vectors in x. It may be 0.
 * @param[out] m            The number of results: k, or k + 1 rather than split a conjugate pair. It is less
 *                          only if fewer entries of diag reach `above`, and 0 after a failure without a
 * result.
 * @param[out] w            Room for k + 1 eigenvalues. The s and d functions have wr and wi.
 * @param[out] isgn         Room for k + 1 signs.
 * @param[in,out] x         2n x max(k + 1, ns). On entry the start vectors, and on exit the eigenvectors.
 * @param[in] ldx           At least max(1, 2n).
 * @param[out] resid        Room for k + 1 residuals, in the sense of tol.
 * @param[in] options       It may be NULL.
 * @param[out] report       It may be NULL. Its counts and its verdict cover the eigenvalues found.
 * @return 0, -i for an illegal argument i or an array with NaN or Inf, or a value from bsda_types.h.
 */
BSDA_API bsda_int bsda_zbsevi(char jobp, bsda_int n, bsda_zproduct product, bsda_zpreconditioner precondition,
                              void* context, const double* diag, bsda_int k, double tol, double above,
                              bsda_int ns, bsda_int* m, bsda_complex_double* w, bsda_int* isgn,
                              bsda_complex_double* x, bsda_int ldx, double* resid,
                              const bsda_iteration* options, bsda_report* report);
/** @copydoc bsda_zbsevi */
BSDA_API bsda_int bsda_cbsevi(char jobp, bsda_int n, bsda_cproduct product, bsda_cpreconditioner precondition,
                              void* context, const float* diag, bsda_int k, float tol, float above,
                              bsda_int ns, bsda_int* m, bsda_complex_float* w, bsda_int* isgn,
                              bsda_complex_float* x, bsda_int ldx, float* resid,
                              const bsda_iteration* options, bsda_report* report);
/** @copydoc bsda_zbsevi */
BSDA_API bsda_int bsda_dbsevi(char jobp, bsda_int n, bsda_dproduct product, bsda_dpreconditioner precondition,
                              void* context, const double* diag, bsda_int k, double tol, double above,
                              bsda_int ns, bsda_int* m, double* wr, double* wi, bsda_int* isgn, double* x,
                              bsda_int ldx, double* resid, const bsda_iteration* options,
                              bsda_report* report);
/** @copydoc bsda_zbsevi */
BSDA_API bsda_int bsda_sbsevi(char jobp, bsda_int n, bsda_sproduct product, bsda_spreconditioner precondition,
                              void* context, const float* diag, bsda_int k, float tol, float above,
                              bsda_int ns, bsda_int* m, float* wr, float* wi, bsda_int* isgn, float* x,
                              bsda_int ldx, float* resid, const bsda_iteration* options, bsda_report* report);

/** bsda_zbsevi() in the caller's workspace, as for bsda_zbsev_work(). A query calls none of the functions. */
BSDA_API bsda_int bsda_zbsevi_work(char jobp, bsda_int n, bsda_zproduct product,
                                   bsda_zpreconditioner precondition, void* context, const double* diag,
                                   bsda_int k, double tol, double above, bsda_int ns, bsda_int* m,
                                   bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* x,
                                   bsda_int ldx, double* resid, const bsda_iteration* options,
                                   bsda_report* report, bsda_complex_double* work, bsda_int lwork,
                                   double* rwork, bsda_int lrwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsevi_work */
BSDA_API bsda_int bsda_cbsevi_work(char jobp, bsda_int n, bsda_cproduct product,
                                   bsda_cpreconditioner precondition, void* context, const float* diag,
                                   bsda_int k, float tol, float above, bsda_int ns, bsda_int* m,
                                   bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* x, bsda_int ldx,
                                   float* resid, const bsda_iteration* options, bsda_report* report,
                                   bsda_complex_float* work, bsda_int lwork, float* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsevi_work */
BSDA_API bsda_int bsda_dbsevi_work(char jobp, bsda_int n, bsda_dproduct product,
                                   bsda_dpreconditioner precondition, void* context, const double* diag,
                                   bsda_int k, double tol, double above, bsda_int ns, bsda_int* m, double* wr,
                                   double* wi, bsda_int* isgn, double* x, bsda_int ldx, double* resid,
                                   const bsda_iteration* options, bsda_report* report, double* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsevi_work */
BSDA_API bsda_int bsda_sbsevi_work(char jobp, bsda_int n, bsda_sproduct product,
                                   bsda_spreconditioner precondition, void* context, const float* diag,
                                   bsda_int k, float tol, float above, bsda_int ns, bsda_int* m, float* wr,
                                   float* wi, bsda_int* isgn, float* x, bsda_int ldx, float* resid,
                                   const bsda_iteration* options, bsda_report* report, float* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);

/**
 * The product for stored A and B: p = A u + B conj(u) and q = A v - B conj(v).
 *
 * The arguments up to ldb are those of bsda_zbsev(), but `layout` applies to a and b alone. The others are
 * those of a bsda_zproduct. u and v are changed meanwhile, and restored.
 *
 * @return 0, or -i for an illegal argument i.
 */
BSDA_API bsda_int bsda_zbsmul(int layout, char uplo, bsda_int n, const bsda_complex_double* a, bsda_int lda,
                              const bsda_complex_double* b, bsda_int ldb, bsda_int mu, bsda_int mv,
                              bsda_complex_double* u, bsda_complex_double* v, bsda_complex_double* p,
                              bsda_complex_double* q);
/** @copydoc bsda_zbsmul */
BSDA_API bsda_int bsda_cbsmul(int layout, char uplo, bsda_int n, const bsda_complex_float* a, bsda_int lda,
                              const bsda_complex_float* b, bsda_int ldb, bsda_int mu, bsda_int mv,
                              bsda_complex_float* u, bsda_complex_float* v, bsda_complex_float* p,
                              bsda_complex_float* q);
/** @copydoc bsda_zbsmul */
BSDA_API bsda_int bsda_dbsmul(int layout, char uplo, bsda_int n, const double* a, bsda_int lda,
                              const double* b, bsda_int ldb, bsda_int mu, bsda_int mv, double* u, double* v,
                              double* p, double* q);
/** @copydoc bsda_zbsmul */
BSDA_API bsda_int bsda_sbsmul(int layout, char uplo, bsda_int n, const float* a, bsda_int lda, const float* b,
                              bsda_int ldb, bsda_int mu, bsda_int mv, float* u, float* v, float* p, float* q);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_ITERATIVE_H */
