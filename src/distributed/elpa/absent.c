/* Takes the place of bridge.c in a build without ELPA. */
#include "distributed/elpa/bridge.h"

int bsda_elpa_is_linked(int is_single) {
  (void)is_single;
  return 0;
}

int bsda_elpa_solve(const bsda_elpa_problem* problem, void* a, void* values, void* vectors) {
  (void)problem, (void)a, (void)values, (void)vectors;
  return 0;
}
