/* Two uncoupled modes with w = sqrt(a^2 - |b|^2) = 4 and 12. The first has 2 / (a + b) = 1/4 as its static
   response to the dipole d = (1, 0). */
#include <bsda.h>
#include <complex.h>
#include <stdio.h>

static int near(bsda_complex_double value, double expected) {
  const double re = creal(value) - expected, im = cimag(value);
  return re * re + im * im < 1e-24;
}

int main(void) {
  const bsda_complex_double a[4] = {5, 0, 0, 13}, b[4] = {3, 0, 0, 5 * I}, d[2] = {1, 0}, z = 0;
  bsda_complex_double w[2], x[8], f[2], r;
  bsda_int isgn[2];

  if (bsda_zbsev(BSDA_COL_MAJOR, 'V', 'L', 2, a, 2, b, 2, w, isgn, x, 4) != 0) return 1;
  if (bsda_zbswgt(BSDA_COL_MAJOR, 'V', 'M', 2, 2, 1, w, isgn, x, 4, d, 2, f, 2) != 0) return 2;
  if (bsda_zbsrsp(BSDA_COL_MAJOR, 2, 1, w, f, 2, 1, &z, &r, 1) != 0) return 3;
  if (!near(w[0], 4) || !near(w[1], 12) || !near(r, 0.25)) return 4;
  puts("client passed");
  return 0;
}
