// The Fortran-callable routines.
#include "abi/fortran/signatures.hpp"
#include "abi/routines.hpp"

#define DEFINE(name, TABLE, Routine, TAIL, prefix, PREFIX, KIND)                            \
  extern "C" BSDA_API void prefix##name##_(PARAMETERS(TABLE, TAIL, KIND), bsda_int* info) { \
    COLLECT_CALL(Routine, fortran, TABLE, TAIL, KIND)                                       \
    const Reply result = answer(call);                                                      \
    if (result.is_illegal) report_illegal_argument(PREFIX #TABLE, -result.info);            \
    *info = result.info;                                                                    \
  }

IN_ALL_PRECISIONS(FOR_ROUTINES, DEFINE)
