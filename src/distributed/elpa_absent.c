/* Takes the place of elpa_bridge.c in a build without ELPA. */
#include "distributed/elpa_bridge.h"

int bsda_elpa_is_linked(void) { return 0; }

int bsda_elpa_solve(const bsda_elpa_problem* problem, void* a, double* values, void* vectors) {
  (void)problem, (void)a, (void)values, (void)vectors;
  return 0;
}
