// The C functions of bsda.h.
#include "abi/routines.hpp"
#include "abi/signatures.hpp"
#include "bsda.h"

#define C_ONLY KEEP
#define FORTRAN_ONLY DROP
#define VALUE_TYPE(type) type
#define VALUE_OF(name) name

// The assertion holds the header to the table.
#define FUNCTION(symbol, Routine, language, TABLE, TAIL, KIND)                                \
  static_assert(std::is_same_v<decltype(::symbol), bsda_int(PARAMETERS(TABLE, TAIL, KIND))>); \
  extern "C" BSDA_API bsda_int symbol(PARAMETERS(TABLE, TAIL, KIND)) {                        \
    COLLECT_CALL(Routine, language, TABLE, TAIL, KIND)                                        \
    return answer(call).info;                                                                 \
  }

// A routine with a workspace has a function that allocates it, and a _work form.
#define WORK_FORM_FOR_NO_WORKSPACE DROP
#define WORK_FORM_FOR_WORKSPACE FUNCTION
#define DEFINE(name, TABLE, Routine, TAIL, prefix, PREFIX, KIND)                  \
  FUNCTION(bsda_##prefix##name, Routine, c_allocating, TABLE, NO_WORKSPACE, KIND) \
  WORK_FORM_FOR_##TAIL(bsda_##prefix##name##_work, Routine, c, TABLE, WORKSPACE, KIND)

IN_ALL_PRECISIONS(FOR_ROUTINES, DEFINE)
