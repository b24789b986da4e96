// The parameters of a Fortran-callable routine. The hidden lengths of character arguments are never read.
#pragma once

#include "abi/signatures.hpp"

#define C_ONLY DROP
#define FORTRAN_ONLY KEEP
#define VALUE_TYPE(type) const type*
#define VALUE_OF(name) *name
