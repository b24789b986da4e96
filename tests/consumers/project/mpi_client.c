/* Shows that bsda::mpi brings its header, its routines and the BLACS. It starts no MPI. */
#include <bsda_mpi.h>

void Cblacs_exit(int keep_mpi);

int main(void) {
  void (*volatile const routines[])(void) = {(void (*)(void))pzbsev_, (void (*)(void))Cblacs_exit};
  return routines[0] == routines[1];
}
