// The sum over a communicator, for the solvers without the matrix.
#include "bsda_mpi.h"
#include "distributed/grid.hpp"

int bsda_mpi_sum(bsda_int count, double* values, void* communicator) {
  if (count < 0 || communicator == nullptr || (values == nullptr && count > 0)) return 1;
  const MPI_Comm all = *static_cast<const MPI_Comm*>(communicator);
  return all != MPI_COMM_NULL && bsda::sum_alike(std::span(values, count), all) ? 0 : 1;
}

void bsgsum_(const bsda_int* count, double* values, const bsda_int* comm, bsda_int* flag) {
  MPI_Comm all = MPI_Comm_f2c(static_cast<MPI_Fint>(*comm));
  *flag = bsda_mpi_sum(*count, values, &all);
}
