// The distributed routines.
#include "abi/fortran/signatures.hpp"
#include "abi/mpi/calls.hpp"
#include "bsda_mpi.h"

// The assertion holds the header to the table.
#define FUNCTION(symbol, name, Routine, TABLE, KIND)                                                 \
  static_assert(                                                                                     \
      std::is_same_v<decltype(::symbol), void(PARAMETERS(TABLE, GRID_WORKSPACE, KIND), bsda_int*)>); \
  extern "C" BSDA_API void symbol(PARAMETERS(TABLE, GRID_WORKSPACE, KIND), bsda_int* info) {         \
    COLLECT_CALL(Routine, fortran, TABLE, GRID_WORKSPACE, KIND)                                      \
    *info = answer_on_grid(name, call);                                                              \
  }
#define DEFINE(name, NAME, Routine, prefix, PREFIX, KIND) \
  FUNCTION(p##prefix##name##_, "P" PREFIX #NAME, Routine, GRID_##NAME, KIND)

IN_ALL_PRECISIONS(FOR_GRID_ROUTINES, DEFINE)
