// One real or complex number, as Fortran, NumPy, C++, MATLAB or Julia prints it.
#pragma once

#include "cli/read/matrix.hpp"

namespace bsda::cli {

enum class Notation { real, pair, algebraic };  // 1.5    (1.5,2)    1.5+2j

struct Number {
  Complex value;
  Notation notation = Notation::real;
};

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
// Ctrl-Z ends some DOS files.
inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1a'; }

// Returns the end of the number that starts at `first`, or nullptr if none does.
const char* parse_number(const char* first, const char* last, Number& number);

}  // namespace bsda::cli
