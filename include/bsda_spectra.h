/* Spectra from the eigenpairs of xBSEV, xBSDA or xBSEVX. Include <bsda.h> instead of this file.

   Call xBSWGT once for the transition weights, then xBSABS or xBSRSP on any grid. xBSDOS needs only w.
   m <= n is the number of eigenvalues: n after xBSEV or xBSDA, and the m that xBSEVX returned.
   Frequencies and widths are in the units of A. The layout applies to every matrix of a call.
   No function allocates or needs workspace. Each returns 0, a value below, or -i when argument i is illegal
   or holds NaN or Inf; nothing is written then. docs/spectra.md has the formulas and examples. */
#ifndef BSDA_SPECTRA_H
#define BSDA_SPECTRA_H

#include "bsda_types.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
  BSDA_MISSING_PARTNER = 8, /* xBSWGT: x lacks the eigenvector for the conjugate of some w(j); no result */
  BSDA_DEFECTIVE = 9,       /* xBSWGT: f is returned, but is unreliable for a (nearly) defective w(j) */
  BSDA_NOT_FINITE = 10      /* the result holds Inf or NaN: it overflowed, or some z is an eigenvalue */
};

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
