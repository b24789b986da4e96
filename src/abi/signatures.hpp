// Turns a table of arguments into the parameters of an entry point, and those into the routine's call.
// The includer defines C_ONLY and FORTRAN_ONLY as KEEP or DROP, VALUE_TYPE(type) as the type of a scalar
// parameter, and VALUE_OF(name) as its value.
#pragma once

#include "abi/table.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists.
#define KEEP(...) __VA_ARGS__
#define DROP(...)
#define ADDRESS_TYPE(type) type
#define ADDRESS_OF(name) name

// KIND is REAL or COMPLEX.
#define IN_REAL(presence) presence(KEEP, C_ONLY, FORTRAN_ONLY, KEEP, DROP)
#define IN_COMPLEX(presence) presence(KEEP, C_ONLY, FORTRAN_ONLY, DROP, KEEP)
#define REAL_PARAMETER(presence, passing, type, name, ...) IN_REAL(presence)(, passing##_TYPE(type) name)
#define COMPLEX_PARAMETER(presence, passing, type, name, ...) \
  IN_COMPLEX(presence)(, passing##_TYPE(type) name)
#define REAL_ASSIGNMENT(presence, passing, type, name, ...) IN_REAL(presence)(call.name = passing##_OF(name);)
#define COMPLEX_ASSIGNMENT(presence, passing, type, name, ...) \
  IN_COMPLEX(presence)(call.name = passing##_OF(name);)

#define AFTER_FIRST_COMMA(first, ...) __VA_ARGS__
#define WITHOUT_LEADING_COMMA(...) AFTER_FIRST_COMMA(__VA_ARGS__)
#define PARAMETERS(TABLE, TAIL, KIND) WITHOUT_LEADING_COMMA(TABLE(KIND##_PARAMETER) TAIL(KIND##_PARAMETER))

// Declares `call`, and fills it from the parameters.
#define COLLECT_CALL(Routine, language, TABLE, TAIL, KIND) \
  Routine<T> call;                                         \
  call.form = {Language::language, is_complex<T>};         \
  TABLE(KIND##_ASSIGNMENT) TAIL(KIND##_ASSIGNMENT)

// Expands LIST(DEFINE, prefix, "PREFIX", KIND) where T, R and C are the types of one precision.
#define IN_PRECISION(LIST, DEFINE, prefix, PREFIX, Scalar, KIND) \
  namespace bsda::precision_##prefix {                           \
    using T = Scalar;                                            \
    using R = RealOf<T>;                                         \
    using C = ComplexOf<T>;                                      \
    LIST(DEFINE, prefix, PREFIX, KIND)                           \
  }
#define IN_ALL_PRECISIONS(LIST, DEFINE)                           \
  IN_PRECISION(LIST, DEFINE, s, "S", float, REAL)                 \
  IN_PRECISION(LIST, DEFINE, d, "D", double, REAL)                \
  IN_PRECISION(LIST, DEFINE, c, "C", bsda_complex_float, COMPLEX) \
  IN_PRECISION(LIST, DEFINE, z, "Z", bsda_complex_double, COMPLEX)
// NOLINTEND(bugprone-macro-parentheses)
