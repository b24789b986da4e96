/* bsda.h from C99: a workspace query and a call of bsda_zbsda_work, compared with the allocating function. */
#include <complex.h>
#include <stdlib.h>

#include "bsda.h"

bsda_int solve_from_c99(int layout, bsda_int n, const void* a, const void* b, double* energies) {
  double complex* w = malloc(2 * sizeof *w * n);
  double complex size = 0;
  double rwork = 0;
  bsda_int iwork = 0;
  bsda_int info =
      bsda_zbsda_work(layout, 'N', 'U', n, a, n, b, n, w, NULL, NULL, 1, &size, -1, &rwork, 1, &iwork, 1);

  const bsda_int lwork = (bsda_int)creal(size);
  double complex* work = malloc(sizeof *work * (lwork + 1));
  if (info == 0)
    info =
        bsda_zbsda_work(layout, 'N', 'U', n, a, n, b, n, w, NULL, NULL, 1, work, lwork, &rwork, 1, &iwork, 1);
  if (info == 0) info = bsda_zbsda(layout, 'N', 'U', n, a, n, b, n, w + n, NULL, NULL, 1);
  for (bsda_int j = 0; info == 0 && j < n; ++j) energies[j] = w[j] == w[n + j] ? creal(w[j]) : -1;
  free(work);
  free(w);
  return info;
}
