/* A response or a whole spectrum, from the product of bsda_iterative.h. Include <bsda.h> instead of this
   file.

   Every array is stored by columns. docs/response.md has the formulas and examples. */
#ifndef BSDA_RESPONSE_H
#define BSDA_RESPONSE_H

#include "bsda_iterative.h"

#ifdef __cplusplus
extern "C" {
#endif

/**
 * The response tensor u_k^H (H - z)^-1 Gamma u_l at given complex frequencies, from products alone.
 *
 * The arguments up to diag are those of bsda_zbsevi().
 *
 * @param[in] jobx     'V' also returns the response vectors, and 'N' does not.
 * @param[in] conv     'C' (crystals): u = [ d ; -conj(d) ]. 'M' (molecules): u = [ d ; +conj(d) ].
 * @param[in] nd,d,ldd n x nd dipoles.
 * @param[in] nz,z     The frequencies, in any order.
 * @param[in] tol      The error allowed in an entry, as a part of the tensor's largest entry. tol > 0.
 * @param[out] r,ldr   nz x nd^2: column k + nd l holds entry (k, l) of the tensor, counted from 0.
 * @param[out] err     nz estimates of the largest error of an entry, in the units of r.
 * @param[out] x,ldx   With 'V', 2n x (nd nz): column k + nd i is (H - z[i])^-1 Gamma u_k. With 'N' it may be
 * NULL.
 * @param[in] options  It may be NULL. max_vectors is 0, or at least 16 nd + 32. The monitor sees the
 *                     frequencies, and their last known errors in the sense of tol.
 * @param[out] report  It may be NULL. Its residual is the largest of those errors. It holds no verdict.
 * @return 0, -i for an illegal argument i or an array with NaN or Inf, or a value from bsda_types.h.
 *         A frequency on a pole gets NaN in r and x, and Inf in err.
 */
BSDA_API bsda_int bsda_zbsrsi(char jobp, bsda_int n, bsda_zproduct product, bsda_zpreconditioner precondition,
                              void* context, const double* diag, char jobx, char conv, bsda_int nd,
                              const bsda_complex_double* d, bsda_int ldd, bsda_int nz,
                              const bsda_complex_double* z, double tol, bsda_complex_double* r, bsda_int ldr,
                              double* err, bsda_complex_double* x, bsda_int ldx,
                              const bsda_iteration* options, bsda_report* report);
/** @copydoc bsda_zbsrsi */
BSDA_API bsda_int bsda_cbsrsi(char jobp, bsda_int n, bsda_cproduct product, bsda_cpreconditioner precondition,
                              void* context, const float* diag, char jobx, char conv, bsda_int nd,
                              const bsda_complex_float* d, bsda_int ldd, bsda_int nz,
                              const bsda_complex_float* z, float tol, bsda_complex_float* r, bsda_int ldr,
                              float* err, bsda_complex_float* x, bsda_int ldx, const bsda_iteration* options,
                              bsda_report* report);
/** @copydoc bsda_zbsrsi */
BSDA_API bsda_int bsda_dbsrsi(char jobp, bsda_int n, bsda_dproduct product, bsda_dpreconditioner precondition,
                              void* context, const double* diag, char jobx, char conv, bsda_int nd,
                              const double* d, bsda_int ldd, bsda_int nz, const bsda_complex_double* z,
                              double tol, bsda_complex_double* r, bsda_int ldr, double* err,
                              bsda_complex_double* x, bsda_int ldx, const bsda_iteration* options,
                              bsda_report* report);
/** @copydoc bsda_zbsrsi */
BSDA_API bsda_int bsda_sbsrsi(char jobp, bsda_int n, bsda_sproduct product, bsda_spreconditioner precondition,
                              void* context, const float* diag, char jobx, char conv, bsda_int nd,
                              const float* d, bsda_int ldd, bsda_int nz, const bsda_complex_float* z,
                              float tol, bsda_complex_float* r, bsda_int ldr, float* err,
                              bsda_complex_float* x, bsda_int ldx, const bsda_iteration* options,
                              bsda_report* report);

/** bsda_zbsrsi() in the caller's workspace, as for bsda_zbsevi_work(). */
BSDA_API bsda_int bsda_zbsrsi_work(char jobp, bsda_int n, bsda_zproduct product,
                                   bsda_zpreconditioner precondition, void* context, const double* diag,
                                   char jobx, char conv, bsda_int nd, const bsda_complex_double* d,
                                   bsda_int ldd, bsda_int nz, const bsda_complex_double* z, double tol,
                                   bsda_complex_double* r, bsda_int ldr, double* err, bsda_complex_double* x,
                                   bsda_int ldx, const bsda_iteration* options, bsda_report* report,
                                   bsda_complex_double* work, bsda_int lwork, double* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsrsi_work */
BSDA_API bsda_int bsda_cbsrsi_work(char jobp, bsda_int n, bsda_cproduct product,
                                   bsda_cpreconditioner precondition, void* context, const float* diag,
                                   char jobx, char conv, bsda_int nd, const bsda_complex_float* d,
                                   bsda_int ldd, bsda_int nz, const bsda_complex_float* z, float tol,
                                   bsda_complex_float* r, bsda_int ldr, float* err, bsda_complex_float* x,
                                   bsda_int ldx, const bsda_iteration* options, bsda_report* report,
                                   bsda_complex_float* work, bsda_int lwork, float* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsrsi_work */
BSDA_API bsda_int bsda_dbsrsi_work(char jobp, bsda_int n, bsda_dproduct product,
                                   bsda_dpreconditioner precondition, void* context, const double* diag,
                                   char jobx, char conv, bsda_int nd, const double* d, bsda_int ldd,
                                   bsda_int nz, const bsda_complex_double* z, double tol,
                                   bsda_complex_double* r, bsda_int ldr, double* err, bsda_complex_double* x,
                                   bsda_int ldx, const bsda_iteration* options, bsda_report* report,
                                   double* work, bsda_int lwork, bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsrsi_work */
BSDA_API bsda_int bsda_sbsrsi_work(char jobp, bsda_int n, bsda_sproduct product,
                                   bsda_spreconditioner precondition, void* context, const float* diag,
                                   char jobx, char conv, bsda_int nd, const float* d, bsda_int ldd,
                                   bsda_int nz, const bsda_complex_float* z, float tol, bsda_complex_float* r,
                                   bsda_int ldr, float* err, bsda_complex_float* x, bsda_int ldx,
                                   const bsda_iteration* options, bsda_report* report, float* work,
                                   bsda_int lwork, bsda_int* iwork, bsda_int liwork);

/**
 * Lines and weights for the spectrum of each dipole, by Lanczos's recurrence, from products alone.
 *
 * The arguments up to context are those of bsda_zbsevi().
 *
 * @param[in] job             'S' starts from d. 'C' continues from v and coef, and does not read d.
 * @param[in] conv,nd,d,ldd   As for bsda_zbsrsi().
 * @param[in] steps           The most steps for each dipole, with those of earlier calls.
 * @param[in] width           The half width of a Lorentzian line, for tol and err. With 0, err is 0.
 * @param[in] emax            tol and err cover the frequencies from 0 to emax, or all if it is 0.
 * @param[in] tol             A dipole's recurrence ends once its err is below this. 0 takes all the steps.
 * @param[out] m              nd numbers of lines.
 * @param[out] w,f,ldf        2 steps x nd each, with the leading dimension ldf. The first m[k] entries of
 * column k are the lines and their weights, as bsda_zbsrsp() and bsda_zbsabs() take them. The others are 0.
 * The s and d functions have wr and wi.
 * @param[out] err            nd estimates of the error of a spectrum, as a part of its largest modulus.
 * @param[in,out] v,ldv       n x 2 nd: the vectors from which a later call continues.
 * @param[in,out] coef,ldcoef 8 (steps + 2) x nd: the coefficients from which it continues. A column may be
 *                            copied to the top of a longer one. Its entry 2, counted from 0, is the steps
 * taken.
 * @param[in] options         It may be NULL. max_steps and max_vectors must be 0. The monitor sees the steps
 * of each dipole in wr, and its last known err.
 * @param[out] report         It may be NULL. Its residual is the largest err. It holds no verdict.
 * @return 0, -i for an illegal argument i or an array with NaN or Inf, or a value from bsda_types.h.
 */
BSDA_API bsda_int bsda_zbslan(char jobp, bsda_int n, bsda_zproduct product, void* context, char job,
                              char conv, bsda_int nd, const bsda_complex_double* d, bsda_int ldd,
                              bsda_int steps, double width, double emax, double tol, bsda_int* m,
                              bsda_complex_double* w, bsda_complex_double* f, bsda_int ldf, double* err,
                              bsda_complex_double* v, bsda_int ldv, double* coef, bsda_int ldcoef,
                              const bsda_iteration* options, bsda_report* report);
/** @copydoc bsda_zbslan */
BSDA_API bsda_int bsda_cbslan(char jobp, bsda_int n, bsda_cproduct product, void* context, char job,
                              char conv, bsda_int nd, const bsda_complex_float* d, bsda_int ldd,
                              bsda_int steps, float width, float emax, float tol, bsda_int* m,
                              bsda_complex_float* w, bsda_complex_float* f, bsda_int ldf, float* err,
                              bsda_complex_float* v, bsda_int ldv, double* coef, bsda_int ldcoef,
                              const bsda_iteration* options, bsda_report* report);
/** @copydoc bsda_zbslan */
BSDA_API bsda_int bsda_dbslan(char jobp, bsda_int n, bsda_dproduct product, void* context, char job,
                              char conv, bsda_int nd, const double* d, bsda_int ldd, bsda_int steps,
                              double width, double emax, double tol, bsda_int* m, double* wr, double* wi,
                              bsda_complex_double* f, bsda_int ldf, double* err, double* v, bsda_int ldv,
                              double* coef, bsda_int ldcoef, const bsda_iteration* options,
                              bsda_report* report);
/** @copydoc bsda_zbslan */
BSDA_API bsda_int bsda_sbslan(char jobp, bsda_int n, bsda_sproduct product, void* context, char job,
                              char conv, bsda_int nd, const float* d, bsda_int ldd, bsda_int steps,
                              float width, float emax, float tol, bsda_int* m, float* wr, float* wi,
                              bsda_complex_float* f, bsda_int ldf, float* err, float* v, bsda_int ldv,
                              double* coef, bsda_int ldcoef, const bsda_iteration* options,
                              bsda_report* report);

/** bsda_zbslan() in the caller's workspace, as for bsda_zbsevi_work(). */
BSDA_API bsda_int bsda_zbslan_work(char jobp, bsda_int n, bsda_zproduct product, void* context, char job,
                                   char conv, bsda_int nd, const bsda_complex_double* d, bsda_int ldd,
                                   bsda_int steps, double width, double emax, double tol, bsda_int* m,
                                   bsda_complex_double* w, bsda_complex_double* f, bsda_int ldf, double* err,
                                   bsda_complex_double* v, bsda_int ldv, double* coef, bsda_int ldcoef,
                                   const bsda_iteration* options, bsda_report* report,
                                   bsda_complex_double* work, bsda_int lwork, double* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbslan_work */
BSDA_API bsda_int bsda_cbslan_work(char jobp, bsda_int n, bsda_cproduct product, void* context, char job,
                                   char conv, bsda_int nd, const bsda_complex_float* d, bsda_int ldd,
                                   bsda_int steps, float width, float emax, float tol, bsda_int* m,
                                   bsda_complex_float* w, bsda_complex_float* f, bsda_int ldf, float* err,
                                   bsda_complex_float* v, bsda_int ldv, double* coef, bsda_int ldcoef,
                                   const bsda_iteration* options, bsda_report* report,
                                   bsda_complex_float* work, bsda_int lwork, float* rwork, bsda_int lrwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbslan_work */
BSDA_API bsda_int bsda_dbslan_work(char jobp, bsda_int n, bsda_dproduct product, void* context, char job,
                                   char conv, bsda_int nd, const double* d, bsda_int ldd, bsda_int steps,
                                   double width, double emax, double tol, bsda_int* m, double* wr, double* wi,
                                   bsda_complex_double* f, bsda_int ldf, double* err, double* v, bsda_int ldv,
                                   double* coef, bsda_int ldcoef, const bsda_iteration* options,
                                   bsda_report* report, double* work, bsda_int lwork, bsda_int* iwork,
                                   bsda_int liwork);
/** @copydoc bsda_zbslan_work */
BSDA_API bsda_int bsda_sbslan_work(char jobp, bsda_int n, bsda_sproduct product, void* context, char job,
                                   char conv, bsda_int nd, const float* d, bsda_int ldd, bsda_int steps,
                                   float width, float emax, float tol, bsda_int* m, float* wr, float* wi,
                                   bsda_complex_float* f, bsda_int ldf, float* err, float* v, bsda_int ldv,
                                   double* coef, bsda_int ldcoef, const bsda_iteration* options,
                                   bsda_report* report, float* work, bsda_int lwork, bsda_int* iwork,
                                   bsda_int liwork);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_RESPONSE_H */
