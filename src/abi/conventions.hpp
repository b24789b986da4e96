// LAPACK's conventions: XERBLA, option letters, and lengths in WORK(1).
#pragma once

#include <string_view>

#include "dense/fortran_call.hpp"

extern "C" void xerbla_(const char* name, const bsda_int* position, std::size_t name_length);

namespace bsda {

// Tells the program's XERBLA that an argument of a Fortran-callable routine is illegal.
inline void report_illegal_argument(std::string_view routine, bsda_int position) {
  xerbla_(routine.data(), &position, routine.size());
}

// An option letter in upper case, whatever the locale.
constexpr char upper_case(char letter) {
  return letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
}

constexpr bool is_letter(char given, char upper) { return upper_case(given) == upper; }

// The sign in u = [ d ; sign conj(d) ], for CONV.
constexpr int convention_sign(char conv) { return is_letter(conv, 'C') ? -1 : 1; }

constexpr bool is_one_of(char letter, std::string_view choices) {
  return choices.find(upper_case(letter)) != std::string_view::npos;
}

// A workspace length as WORK(1) returns it: single precision must not round it down.
template <class R>
R rounded_up(Index length) {
  const R value = static_cast<R>(length);
  return static_cast<Index>(value) < length ? std::nextafter(value, std::numeric_limits<R>::infinity())
                                            : value;
}

}  // namespace bsda
