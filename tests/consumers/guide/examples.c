/* Runs the manual's C examples on one mode: w = sqrt(a^2 - b^2), and r(z) = 2 (a - b) d^2 / (w^2 - z^2). */
#include <bsda.h>
#include <stdio.h>

enum { n = 1, nz = 2 };

static const bsda_complex_double a[n] = {5}, b[n] = {3}, d[n] = {3}, z[nz] = {0, 2};
static bsda_complex_double w[n], x[2 * n], f[n], r[nz];
static bsda_int isgn[n];

static bsda_int solve(void) {
#include "solve_c.inc"
  return info;
}

static bsda_int respond(void) {
#include "spectra_c.inc"
  return info;
}

static int near(bsda_complex_double value, double expected) {
  const double error = (double)value - expected;
  return -1e-13 < error && error < 1e-13;
}

int main(void) {
  if (solve() != 0 || respond() != 0 || !near(w[0], 4) || !near(r[0], 2.25) || !near(r[1], 3)) return 1;
  puts("examples passed");
  return 0;
}
