#include "distributed/elpa/bridge.h"

#include <elpa/elpa.h>
#include <stddef.h>

int bsda_elpa_is_linked(int is_single) { return !is_single || BSDA_ELPA_HAS_SINGLE; }

static int holds_everywhere(int holds, MPI_Comm communicator) {
  MPI_Allreduce(MPI_IN_PLACE, &holds, 1, MPI_INT, MPI_LAND, communicator);
  return holds;
}

static int set(elpa_t handle, const char* name, int value) {
  int error = ELPA_OK;
  elpa_set_integer(handle, name, value, &error);
  return error == ELPA_OK;
}

static int describe(elpa_t handle, const bsda_elpa_problem* problem) {
  return set(handle, "na", problem->order) && set(handle, "nev", problem->vectors) &&
         set(handle, "nblk", problem->block) && set(handle, "local_nrows", problem->local_rows) &&
         set(handle, "local_ncols", problem->local_cols) && set(handle, "process_row", problem->grid_row) &&
         set(handle, "process_col", problem->grid_col) &&
         set(handle, "mpi_comm_parent", MPI_Comm_c2f(problem->communicator));
}

/* Hints, so a failure does not matter. */
static void tune(elpa_t handle, const bsda_elpa_problem* problem) {
  const int tile_per_rank = 512; /* longer tiles stream better from memory */
  const int least_tiles = 4;     /* that gain needs a large matrix */
  const int stored_rows = 127;   /* a smaller block of reflectors wastes fewer flops */
  const int tile = tile_per_rank * problem->longest_side;
  if (problem->order >= least_tiles * tile) set(handle, "min_tile_size", tile);
  set(handle, "max_stored_rows", stored_rows);
}

static int run(elpa_t handle, const bsda_elpa_problem* problem, void* a, void* values, void* vectors) {
  int error = ELPA_ERROR;
  if (!problem->is_single) {
    if (problem->kind == BSDA_ELPA_SYMMETRIC) elpa_eigenvectors_a_h_a_d(handle, a, values, vectors, &error);
    if (problem->kind == BSDA_ELPA_HERMITIAN) elpa_eigenvectors_a_h_a_dc(handle, a, values, vectors, &error);
    if (problem->kind == BSDA_ELPA_SKEW) elpa_skew_eigenvectors_a_h_a_d(handle, a, values, vectors, &error);
    return error;
  }
#if BSDA_ELPA_HAS_SINGLE
  if (problem->kind == BSDA_ELPA_SYMMETRIC) elpa_eigenvectors_a_h_a_f(handle, a, values, vectors, &error);
  if (problem->kind == BSDA_ELPA_HERMITIAN) elpa_eigenvectors_a_h_a_fc(handle, a, values, vectors, &error);
  if (problem->kind == BSDA_ELPA_SKEW) elpa_skew_eigenvectors_a_h_a_f(handle, a, values, vectors, &error);
#endif
  return error;
}

/* ELPA stays initialised, because the program may be using it too. The solver is ELPA's default, the
   one-stage one, which a site can change through ELPA's environment variables. */
int bsda_elpa_solve(const bsda_elpa_problem* problem, void* a, void* values, void* vectors) {
  int error = elpa_init(ELPA_API_VERSION);
  elpa_t handle = error == ELPA_OK ? elpa_allocate(&error) : NULL;
  const int allocated = error == ELPA_OK;
  int ready = holds_everywhere(allocated && describe(handle, problem), problem->communicator);
  ready = ready && holds_everywhere(elpa_setup(handle) == ELPA_OK, problem->communicator);
  if (ready) tune(handle, problem);
  const int solved = ready && run(handle, problem, a, values, vectors) == ELPA_OK;
  if (allocated) elpa_deallocate(handle, &error);
  return solved;
}
