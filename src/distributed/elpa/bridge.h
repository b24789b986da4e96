/* The way to ELPA. It is in C because ELPA's headers are not valid C++ in every release. */
#ifndef BSDA_ELPA_BRIDGE_H
#define BSDA_ELPA_BRIDGE_H

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { BSDA_ELPA_SYMMETRIC, BSDA_ELPA_HERMITIAN, BSDA_ELPA_SKEW } bsda_elpa_kind;

typedef struct {
  bsda_elpa_kind kind;
  int is_single;
  int order, vectors, block;
  int local_rows, local_cols;
  int grid_row, grid_col, longest_side;
  MPI_Comm communicator;
} bsda_elpa_problem;

/* Whether the build has ELPA in this precision. */
int bsda_elpa_is_linked(int is_single);

/* Nonzero on success. A failure before the solver starts is the same on every rank. */
int bsda_elpa_solve(const bsda_elpa_problem* problem, void* a, void* values, void* vectors);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_ELPA_BRIDGE_H */
