/* Spectra. Include <bsda.h> instead of this file.

   xBSEVT solves the problem and returns the transition amplitudes, and xBSTEN gives the response on any grid.
   From the eigenvectors of another driver, xBSAMP gives the same amplitudes, and xBSWGT their products, the
   weights. xBSABS and xBSRSP take those. xBSDOS needs only w.
   m <= n is the number of eigenvalues: n after xBSEV or xBSDA, and the m that xBSEVX returned.
   Frequencies and widths are in the units of A. The layout applies to every matrix of a call.
   xBSEVT alone needs a workspace. Each returns 0, a value below, or -i when argument i is illegal
   or holds NaN or Inf; nothing is written then. docs/spectra.md has the formulas and examples. */
#ifndef BSDA_SPECTRA_H
#define BSDA_SPECTRA_H

#include "bsda_types.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
  BSDA_MISSING_PARTNER = 8, /* x lacks the eigenvector for the conjugate of some w(j); no result */
  BSDA_DEFECTIVE = 9,       /* weights are returned, but are unreliable for a (nearly) defective w(j) */
  BSDA_NOT_FINITE = 10      /* the result holds Inf or NaN: it overflowed, or some z is an eigenvalue */
};

/**
 * All eigenvalues and their transition amplitudes, without forming the eigenvectors.
 *
 * @param[in] conv          'C' (crystals): u = [ d ; -conj(d) ]. 'M' (molecules): u = [ d ; +conj(d) ].
 * @param[in] uplo,n,a,b    As for bsda_zbsev().
 * @param[in] nd,d          n x nd dipoles.
 * @param[out] w,isgn       As for bsda_zbsev().
 * @param[out] tl,tr        n x nd amplitudes u^H x and y^H Gamma u / (y^H x), where x and y are the right and
 *                          left eigenvectors for w[j]. tr is 0 for a zero mode, and for a defective one.
 * @param[out] p1,p2        nd x nd: the zero modes add -p1 / z - p2 / z^2 to the response.
 * @param[out] report       What the solver did, or NULL. Set its `size` first.
 * @return As bsda_zbsev(), or BSDA_NOT_FINITE, or BSDA_DEFECTIVE if a (nearly) defective mode has a
 * pole that these terms cannot hold. The other amplitudes are valid then.
 */
BSDA_API bsda_int bsda_zbsevt(int layout, char conv, char uplo, bsda_int n, bsda_int nd,
                              const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                              bsda_int ldb, const bsda_complex_double* d, bsda_int ldd,
                              bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* tl, bsda_int ldtl,
                              bsda_complex_double* tr, bsda_int ldtr, bsda_complex_double* p1, bsda_int ldp1,
                              bsda_complex_double* p2, bsda_int ldp2, bsda_report* report);
/** @copydoc bsda_zbsevt */
BSDA_API bsda_int bsda_cbsevt(int layout, char conv, char uplo, bsda_int n, bsda_int nd,
                              const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                              bsda_int ldb, const bsda_complex_float* d, bsda_int ldd, bsda_complex_float* w,
                              bsda_int* isgn, bsda_complex_float* tl, bsda_int ldtl, bsda_complex_float* tr,
                              bsda_int ldtr, bsda_complex_float* p1, bsda_int ldp1, bsda_complex_float* p2,
                              bsda_int ldp2, bsda_report* report);
/** @copydoc bsda_zbsevt */
BSDA_API bsda_int bsda_dbsevt(int layout, char conv, char uplo, bsda_int n, bsda_int nd, const double* a,
                              bsda_int lda, const double* b, bsda_int ldb, const double* d, bsda_int ldd,
                              double* wr, double* wi, bsda_int* isgn, bsda_complex_double* tl, bsda_int ldtl,
                              bsda_complex_double* tr, bsda_int ldtr, bsda_complex_double* p1, bsda_int ldp1,
                              bsda_complex_double* p2, bsda_int ldp2, bsda_report* report);
/** @copydoc bsda_zbsevt */
BSDA_API bsda_int bsda_sbsevt(int layout, char conv, char uplo, bsda_int n, bsda_int nd, const float* a,
                              bsda_int lda, const float* b, bsda_int ldb, const float* d, bsda_int ldd,
                              float* wr, float* wi, bsda_int* isgn, bsda_complex_float* tl, bsda_int ldtl,
                              bsda_complex_float* tr, bsda_int ldtr, bsda_complex_float* p1, bsda_int ldp1,
                              bsda_complex_float* p2, bsda_int ldp2, bsda_report* report);

/** bsda_zbsevt() in the caller's workspace, as for bsda_zbsev_work(). */
BSDA_API bsda_int bsda_zbsevt_work(int layout, char conv, char uplo, bsda_int n, bsda_int nd,
                                   const bsda_complex_double* a, bsda_int lda, const bsda_complex_double* b,
                                   bsda_int ldb, const bsda_complex_double* d, bsda_int ldd,
                                   bsda_complex_double* w, bsda_int* isgn, bsda_complex_double* tl,
                                   bsda_int ldtl, bsda_complex_double* tr, bsda_int ldtr,
                                   bsda_complex_double* p1, bsda_int ldp1, bsda_complex_double* p2,
                                   bsda_int ldp2, bsda_report* report, bsda_complex_double* work,
                                   bsda_int lwork, double* rwork, bsda_int lrwork, bsda_int* iwork,
                                   bsda_int liwork);
/** @copydoc bsda_zbsevt_work */
BSDA_API bsda_int bsda_cbsevt_work(int layout, char conv, char uplo, bsda_int n, bsda_int nd,
                                   const bsda_complex_float* a, bsda_int lda, const bsda_complex_float* b,
                                   bsda_int ldb, const bsda_complex_float* d, bsda_int ldd,
                                   bsda_complex_float* w, bsda_int* isgn, bsda_complex_float* tl,
                                   bsda_int ldtl, bsda_complex_float* tr, bsda_int ldtr,
                                   bsda_complex_float* p1, bsda_int ldp1, bsda_complex_float* p2,
                                   bsda_int ldp2, bsda_report* report, bsda_complex_float* work,
                                   bsda_int lwork, float* rwork, bsda_int lrwork, bsda_int* iwork,
                                   bsda_int liwork);
/** @copydoc bsda_zbsevt_work */
BSDA_API bsda_int bsda_dbsevt_work(int layout, char conv, char uplo, bsda_int n, bsda_int nd, const double* a,
                                   bsda_int lda, const double* b, bsda_int ldb, const double* d, bsda_int ldd,
                                   double* wr, double* wi, bsda_int* isgn, bsda_complex_double* tl,
                                   bsda_int ldtl, bsda_complex_double* tr, bsda_int ldtr,
                                   bsda_complex_double* p1, bsda_int ldp1, bsda_complex_double* p2,
                                   bsda_int ldp2, bsda_report* report, double* work, bsda_int lwork,
                                   bsda_int* iwork, bsda_int liwork);
/** @copydoc bsda_zbsevt_work */
BSDA_API bsda_int bsda_sbsevt_work(int layout, char conv, char uplo, bsda_int n, bsda_int nd, const float* a,
                                   bsda_int lda, const float* b, bsda_int ldb, const float* d, bsda_int ldd,
                                   float* wr, float* wi, bsda_int* isgn, bsda_complex_float* tl,
                                   bsda_int ldtl, bsda_complex_float* tr, bsda_int ldtr,
                                   bsda_complex_float* p1, bsda_int ldp1, bsda_complex_float* p2,
                                   bsda_int ldp2, bsda_report* report, float* work, bsda_int lwork,
                                   bsda_int* iwork, bsda_int liwork);

/**
 * The response tensor r(i,k,l) = u_k^H (H - z(i) I)^-1 Gamma u_l, from transition amplitudes.
 *
 * @param[in] jobp        'V' takes in p1 and p2. With 'N' they may be NULL.
 * @param[in] m,nd,w      m eigenvalues, for nd dipoles.
 * @param[in] tl,tr,p1,p2 From bsda_zbsevt(), or the first two from bsda_zbsamp().
 * @param[in] nz,z        nz complex frequencies.
 * @param[out] r          nz x nd^2. Element (k,l) is in column k + nd l by columns, and nd k + l by rows, so
 * that r is an array with the indices (i,k,l) in either layout.
 */
BSDA_API bsda_int bsda_zbsten(int layout, char jobp, bsda_int m, bsda_int nd, const bsda_complex_double* w,
                              const bsda_complex_double* tl, bsda_int ldtl, const bsda_complex_double* tr,
                              bsda_int ldtr, const bsda_complex_double* p1, bsda_int ldp1,
                              const bsda_complex_double* p2, bsda_int ldp2, bsda_int nz,
                              const bsda_complex_double* z, bsda_complex_double* r, bsda_int ldr);
/** @copydoc bsda_zbsten */
BSDA_API bsda_int bsda_cbsten(int layout, char jobp, bsda_int m, bsda_int nd, const bsda_complex_float* w,
                              const bsda_complex_float* tl, bsda_int ldtl, const bsda_complex_float* tr,
                              bsda_int ldtr, const bsda_complex_float* p1, bsda_int ldp1,
                              const bsda_complex_float* p2, bsda_int ldp2, bsda_int nz,
                              const bsda_complex_float* z, bsda_complex_float* r, bsda_int ldr);
/** @copydoc bsda_zbsten */
BSDA_API bsda_int bsda_dbsten(int layout, char jobp, bsda_int m, bsda_int nd, const double* wr,
                              const double* wi, const bsda_complex_double* tl, bsda_int ldtl,
                              const bsda_complex_double* tr, bsda_int ldtr, const bsda_complex_double* p1,
                              bsda_int ldp1, const bsda_complex_double* p2, bsda_int ldp2, bsda_int nz,
                              const bsda_complex_double* z, bsda_complex_double* r, bsda_int ldr);
/** @copydoc bsda_zbsten */
BSDA_API bsda_int bsda_sbsten(int layout, char jobp, bsda_int m, bsda_int nd, const float* wr,
                              const float* wi, const bsda_complex_float* tl, bsda_int ldtl,
                              const bsda_complex_float* tr, bsda_int ldtr, const bsda_complex_float* p1,
                              bsda_int ldp1, const bsda_complex_float* p2, bsda_int ldp2, bsda_int nz,
                              const bsda_complex_float* z, bsda_complex_float* r, bsda_int ldr);

/** The m x nd amplitudes tl and tr of bsda_zbsevt(), from eigenvectors. The rest is as for bsda_zbswgt(). */
BSDA_API bsda_int bsda_zbsamp(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const bsda_complex_double* w, const bsda_int* isgn,
                              const bsda_complex_double* x, bsda_int ldx, const bsda_complex_double* d,
                              bsda_int ldd, bsda_complex_double* tl, bsda_int ldtl, bsda_complex_double* tr,
                              bsda_int ldtr);
/** @copydoc bsda_zbsamp */
BSDA_API bsda_int bsda_cbsamp(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const bsda_complex_float* w, const bsda_int* isgn, const bsda_complex_float* x,
                              bsda_int ldx, const bsda_complex_float* d, bsda_int ldd, bsda_complex_float* tl,
                              bsda_int ldtl, bsda_complex_float* tr, bsda_int ldtr);
/** @copydoc bsda_zbsamp */
BSDA_API bsda_int bsda_dbsamp(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const double* wr, const double* wi, const bsda_int* isgn, const double* x,
                              bsda_int ldx, const double* d, bsda_int ldd, bsda_complex_double* tl,
                              bsda_int ldtl, bsda_complex_double* tr, bsda_int ldtr);
/** @copydoc bsda_zbsamp */
BSDA_API bsda_int bsda_sbsamp(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const float* wr, const float* wi, const bsda_int* isgn, const float* x,
                              bsda_int ldx, const float* d, bsda_int ldd, bsda_complex_float* tl,
                              bsda_int ldtl, bsda_complex_float* tr, bsda_int ldtr);

/**
 * Transition weights f(j,k) = (u^H x)(y^H Gamma u) / (y^H x), where x and y are the right and left
 * eigenvectors for w[j]. A real eigenvalue has the real weight isgn[j] |x^H u|^2. The weight of -w[j] is
 * -f(j,k).
 *
 * @param[in] jobx      What the solver was given: 'V' (x is 2n x m) or 'A' (2n x 2m). In the c and z
 * functions a purely imaginary eigenvalue needs 'A'.
 * @param[in] conv      'C' (crystals): u = [ d ; -conj(d) ]. 'M' (molecules): u = [ d ; +conj(d) ].
 * @param[in] n,m,nd    The order of A, and the numbers of eigenvalues and dipoles.
 * @param[in] w,isgn,x  As the solver returned them.
 * @param[in] d         n x nd dipoles. For complex ones in the s and d functions, add the weights for Re d to
 *                      those for Im d in the other convention.
 * @param[out] f        m x nd weights.
 * @return 0, -i, BSDA_MISSING_PARTNER, BSDA_NOT_FINITE, or BSDA_DEFECTIVE. Then a real w[j] with isgn[j] = 0
 * has the weight 0, and the weights of well-conditioned eigenvalues are valid.
 */
BSDA_API bsda_int bsda_zbswgt(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const bsda_complex_double* w, const bsda_int* isgn,
                              const bsda_complex_double* x, bsda_int ldx, const bsda_complex_double* d,
                              bsda_int ldd, bsda_complex_double* f, bsda_int ldf);
/** @copydoc bsda_zbswgt */
BSDA_API bsda_int bsda_cbswgt(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const bsda_complex_float* w, const bsda_int* isgn, const bsda_complex_float* x,
                              bsda_int ldx, const bsda_complex_float* d, bsda_int ldd, bsda_complex_float* f,
                              bsda_int ldf);
/** @copydoc bsda_zbswgt */
BSDA_API bsda_int bsda_dbswgt(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const double* wr, const double* wi, const bsda_int* isgn, const double* x,
                              bsda_int ldx, const double* d, bsda_int ldd, bsda_complex_double* f,
                              bsda_int ldf);
/** @copydoc bsda_zbswgt */
BSDA_API bsda_int bsda_sbswgt(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const float* wr, const float* wi, const bsda_int* isgn, const float* x,
                              bsda_int ldx, const float* d, bsda_int ldd, bsda_complex_float* f,
                              bsda_int ldf);

/**
 * The density of states, dos(i) = 1/(2n) sum_j g(omega(i) -+ Re w(j)) over both signs.
 *
 * @param[in] shape,width  The line g, of area 1. 'G': a Gaussian with the standard deviation width > 0.
 *                         'L': a Lorentzian with that half width at half maximum.
 * @param[in] n,m,w        The order of A, and m eigenvalues.
 * @param[in] nw,omega     nw frequencies.
 * @param[out] dos         nw values.
 */
BSDA_API bsda_int bsda_zbsdos(char shape, bsda_int n, bsda_int m, const bsda_complex_double* w, double width,
                              bsda_int nw, const double* omega, double* dos);
/** @copydoc bsda_zbsdos */
BSDA_API bsda_int bsda_cbsdos(char shape, bsda_int n, bsda_int m, const bsda_complex_float* w, float width,
                              bsda_int nw, const float* omega, float* dos);
/** @copydoc bsda_zbsdos */
BSDA_API bsda_int bsda_dbsdos(char shape, bsda_int n, bsda_int m, const double* wr, const double* wi,
                              double width, bsda_int nw, const double* omega, double* dos);
/** @copydoc bsda_zbsdos */
BSDA_API bsda_int bsda_sbsdos(char shape, bsda_int n, bsda_int m, const float* wr, const float* wi,
                              float width, bsda_int nw, const float* omega, float* dos);

/**
 * Absorption spectra, s(i,k) = sum_j Re f(j,k) g(omega(i) - Re w(j)).
 *
 * @param[in] shape,width  The line g, as for bsda_zbsdos().
 * @param[in] m,nd,w,f     m eigenvalues, and their m x nd weights.
 * @param[in] nw,omega     nw frequencies.
 * @param[out] s           nw x nd values.
 */
BSDA_API bsda_int bsda_zbsabs(int layout, char shape, bsda_int m, bsda_int nd, const bsda_complex_double* w,
                              const bsda_complex_double* f, bsda_int ldf, double width, bsda_int nw,
                              const double* omega, double* s, bsda_int lds);
/** @copydoc bsda_zbsabs */
BSDA_API bsda_int bsda_cbsabs(int layout, char shape, bsda_int m, bsda_int nd, const bsda_complex_float* w,
                              const bsda_complex_float* f, bsda_int ldf, float width, bsda_int nw,
                              const float* omega, float* s, bsda_int lds);
/** @copydoc bsda_zbsabs */
BSDA_API bsda_int bsda_dbsabs(int layout, char shape, bsda_int m, bsda_int nd, const double* wr,
                              const double* wi, const bsda_complex_double* f, bsda_int ldf, double width,
                              bsda_int nw, const double* omega, double* s, bsda_int lds);
/** @copydoc bsda_zbsabs */
BSDA_API bsda_int bsda_sbsabs(int layout, char shape, bsda_int m, bsda_int nd, const float* wr,
                              const float* wi, const bsda_complex_float* f, bsda_int ldf, float width,
                              bsda_int nw, const float* omega, float* s, bsda_int lds);

/**
 * Responses, r(i,k) = sum_j f(j,k) (1 / (w(j) - z(i)) + 1 / (w(j) + z(i))). For m = n this is
 * u^H (H - z I)^-1 Gamma u: a molecule's polarisability, and in 1 + c r a crystal's dielectric function.
 *
 * @param[in] m,nd,w,f  m eigenvalues, and their m x nd weights.
 * @param[in] nz,z      nz complex frequencies, usually omega + i eta.
 * @param[out] r        nz x nd values.
 */
BSDA_API bsda_int bsda_zbsrsp(int layout, bsda_int m, bsda_int nd, const bsda_complex_double* w,
                              const bsda_complex_double* f, bsda_int ldf, bsda_int nz,
                              const bsda_complex_double* z, bsda_complex_double* r, bsda_int ldr);
/** @copydoc bsda_zbsrsp */
BSDA_API bsda_int bsda_cbsrsp(int layout, bsda_int m, bsda_int nd, const bsda_complex_float* w,
                              const bsda_complex_float* f, bsda_int ldf, bsda_int nz,
                              const bsda_complex_float* z, bsda_complex_float* r, bsda_int ldr);
/** @copydoc bsda_zbsrsp */
BSDA_API bsda_int bsda_dbsrsp(int layout, bsda_int m, bsda_int nd, const double* wr, const double* wi,
                              const bsda_complex_double* f, bsda_int ldf, bsda_int nz,
                              const bsda_complex_double* z, bsda_complex_double* r, bsda_int ldr);
/** @copydoc bsda_zbsrsp */
BSDA_API bsda_int bsda_sbsrsp(int layout, bsda_int m, bsda_int nd, const float* wr, const float* wi,
                              const bsda_complex_float* f, bsda_int ldf, bsda_int nz,
                              const bsda_complex_float* z, bsda_complex_float* r, bsda_int ldr);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_SPECTRA_H */
