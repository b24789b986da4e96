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

/* xBSWGT: the m x nd transition weights f(j,k) = (u^H x)(y^H Gamma u) / (y^H x), where x and y are the right
   and left eigenvectors for w(j), and u comes from column k of the n x nd dipoles d:
     conv 'C' (crystals)   u = [ d ; -conj(d) ]
     conv 'M' (molecules)  u = [ d ; +conj(d) ]
   A real eigenvalue has the real weight isgn(j) |x^H u|^2. The weight of -w(j) is -f(j,k).
   jobx is what the solver was given: 'V' (x is 2n x m) or 'A' (x is 2n x 2m). In the c and z functions a
   purely imaginary eigenvalue needs 'A', and gives BSDA_MISSING_PARTNER with 'V'. The s and d functions never
   need 'A'; for complex dipoles, add their weights for Re d to those for Im d in the other convention.
   With BSDA_DEFECTIVE, a real w(j) with isgn(j) = 0 gets the weight 0, and well-conditioned ones are valid.
 */
BSDA_API bsda_int bsda_sbswgt(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const float* wr, const float* wi, const bsda_int* isgn, const float* x,
                              bsda_int ldx, const float* d, bsda_int ldd, bsda_complex_float* f,
                              bsda_int ldf);
BSDA_API bsda_int bsda_dbswgt(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const double* wr, const double* wi, const bsda_int* isgn, const double* x,
                              bsda_int ldx, const double* d, bsda_int ldd, bsda_complex_double* f,
                              bsda_int ldf);
BSDA_API bsda_int bsda_cbswgt(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const bsda_complex_float* w, const bsda_int* isgn, const bsda_complex_float* x,
                              bsda_int ldx, const bsda_complex_float* d, bsda_int ldd, bsda_complex_float* f,
                              bsda_int ldf);
BSDA_API bsda_int bsda_zbswgt(int layout, char jobx, char conv, bsda_int n, bsda_int m, bsda_int nd,
                              const bsda_complex_double* w, const bsda_int* isgn,
                              const bsda_complex_double* x, bsda_int ldx, const bsda_complex_double* d,
                              bsda_int ldd, bsda_complex_double* f, bsda_int ldf);

/* xBSDOS: the density of states at nw frequencies, dos(i) = 1/(2n) sum_j g(omega(i) -+ Re w(j)), both signs.
   The line g has area 1: shape 'G' is a Gaussian with standard deviation width > 0, and 'L' is a Lorentzian
   with that half width at half maximum. There is no matrix, so there is no layout argument. */
BSDA_API bsda_int bsda_sbsdos(char shape, bsda_int n, bsda_int m, const float* wr, const float* wi,
                              float width, bsda_int nw, const float* omega, float* dos);
BSDA_API bsda_int bsda_dbsdos(char shape, bsda_int n, bsda_int m, const double* wr, const double* wi,
                              double width, bsda_int nw, const double* omega, double* dos);
BSDA_API bsda_int bsda_cbsdos(char shape, bsda_int n, bsda_int m, const bsda_complex_float* w, float width,
                              bsda_int nw, const float* omega, float* dos);
BSDA_API bsda_int bsda_zbsdos(char shape, bsda_int n, bsda_int m, const bsda_complex_double* w, double width,
                              bsda_int nw, const double* omega, double* dos);

/* xBSABS: the nw x nd absorption spectra s(i,k) = sum_j Re f(j,k) g(omega(i) - Re w(j)), with g as in xBSDOS
   and f from xBSWGT. */
BSDA_API bsda_int bsda_sbsabs(int layout, char shape, bsda_int m, bsda_int nd, const float* wr,
                              const float* wi, const bsda_complex_float* f, bsda_int ldf, float width,
                              bsda_int nw, const float* omega, float* s, bsda_int lds);
BSDA_API bsda_int bsda_dbsabs(int layout, char shape, bsda_int m, bsda_int nd, const double* wr,
                              const double* wi, const bsda_complex_double* f, bsda_int ldf, double width,
                              bsda_int nw, const double* omega, double* s, bsda_int lds);
BSDA_API bsda_int bsda_cbsabs(int layout, char shape, bsda_int m, bsda_int nd, const bsda_complex_float* w,
                              const bsda_complex_float* f, bsda_int ldf, float width, bsda_int nw,
                              const float* omega, float* s, bsda_int lds);
BSDA_API bsda_int bsda_zbsabs(int layout, char shape, bsda_int m, bsda_int nd, const bsda_complex_double* w,
                              const bsda_complex_double* f, bsda_int ldf, double width, bsda_int nw,
                              const double* omega, double* s, bsda_int lds);

/* xBSRSP: the nz x nd responses r(i,k) = sum_j f(j,k) (1 / (w(j) - z(i)) + 1 / (w(j) + z(i))) at complex
   frequencies, usually z = omega + i eta. For m = n this is u^H (H - z I)^-1 Gamma u. A crystal's dielectric
   function is 1 + c r, with c set by its cell and k-points; a molecule's polarisability is r. */
BSDA_API bsda_int bsda_sbsrsp(int layout, bsda_int m, bsda_int nd, const float* wr, const float* wi,
                              const bsda_complex_float* f, bsda_int ldf, bsda_int nz,
                              const bsda_complex_float* z, bsda_complex_float* r, bsda_int ldr);
BSDA_API bsda_int bsda_dbsrsp(int layout, bsda_int m, bsda_int nd, const double* wr, const double* wi,
                              const bsda_complex_double* f, bsda_int ldf, bsda_int nz,
                              const bsda_complex_double* z, bsda_complex_double* r, bsda_int ldr);
BSDA_API bsda_int bsda_cbsrsp(int layout, bsda_int m, bsda_int nd, const bsda_complex_float* w,
                              const bsda_complex_float* f, bsda_int ldf, bsda_int nz,
                              const bsda_complex_float* z, bsda_complex_float* r, bsda_int ldr);
BSDA_API bsda_int bsda_zbsrsp(int layout, bsda_int m, bsda_int nd, const bsda_complex_double* w,
                              const bsda_complex_double* f, bsda_int ldf, bsda_int nz,
                              const bsda_complex_double* z, bsda_complex_double* r, bsda_int ldr);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_SPECTRA_H */
