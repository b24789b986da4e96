// A routine's table of arguments, and the kinds of argument that many routines share.
//
// A table is a macro NAME(X) that lists the arguments once, in their order. Everything else follows from it:
// the entry points (signatures.hpp), the members and the check of the routine's call (ARGUMENTS below), the
// positions in INFO, and the messages of bsda_info_message(). Each kind expands to rows
//
//   X(presence, passing, type, name, rule, message [, member functions])
//
//   presence  ALWAYS, IN_C, IN_FORTRAN, IF_REAL or IF_COMPLEX
//   passing   VALUE for a scalar, which Fortran passes by reference, or ADDRESS for a pointer of any kind
//   type      in terms of the scalar type T, its real type R and its complex type C
//   rule      true if the argument is legal. It sees all arguments by name, and the ArgumentList as `list`.
//   message   what is wrong otherwise, to follow the name
#pragma once

#include "abi/argument_list.hpp"
#include "drivers/request.hpp"

namespace bsda {

// A call keeps its integers in 64 bits, so that rules and sizes may multiply them.
template <class Type>
using Stored = std::conditional_t<std::is_same_v<Type, bsda_int>, Index, Type>;

template <class T>
spectra::Strided<T> strided(T* data, Index ld, Index rows, Index cols, bool by_rows) {
  return {data, rows, cols, by_rows ? ld : 1, by_rows ? 1 : ld};
}

// The real and the imaginary parts of a complex array.
template <class R>
spectra::Poles<R> parts_of(const std::complex<R>* w, Index count) {
  const auto* parts = reinterpret_cast<const R*>(w);
  return {spectra::column(parts, count, 2), spectra::column(w == nullptr ? parts : parts + 1, count, 2)};
}

}  // namespace bsda

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names.
#define ALWAYS(always, in_c, in_fortran, if_real, if_complex) always
#define IN_C(always, in_c, in_fortran, if_real, if_complex) in_c
#define IN_FORTRAN(always, in_c, in_fortran, if_real, if_complex) in_fortran
#define IF_REAL(always, in_c, in_fortran, if_real, if_complex) if_real
#define IF_COMPLEX(always, in_c, in_fortran, if_real, if_complex) if_complex
#define PRESENCE(presence) Presence::presence(always, in_c, in_fortran, if_real, if_complex)

#define AS_MEMBER(presence, passing, type, name, rule, message, ...) \
  Stored<type> name{};                                               \
  __VA_ARGS__
#define AS_ARGUMENT(presence, passing, type, name, rule, message, ...) \
  {PRESENCE(presence), #name, #name " " message},
#define AS_CHECK(presence, passing, type, name, rule, ...) \
  if (list.takes(PRESENCE(presence)) && !(rule)) return false;

// Opens the struct of a routine's call, which derives from Call and is a template over T. TAIL is WORKSPACE
// or NO_WORKSPACE.
#define ARGUMENTS(TABLE, TAIL)                                                 \
  using Scalar = T;                                                            \
  using R = RealOf<T>;                                                         \
  using C = ComplexOf<T>;                                                      \
  TABLE(AS_MEMBER)                                                             \
  TAIL(AS_MEMBER)                                                              \
  bool obeys(auto& list) const { TABLE(AS_CHECK) TAIL(AS_CHECK) return true; } \
  static constexpr Argument arguments[] = {TABLE(AS_ARGUMENT) TAIL(AS_ARGUMENT)}

// Scalars.

#define SCALAR(X, type, name, rule, message) X(ALWAYS, VALUE, type, name, rule, message)

#define LAYOUT(X)                                                                     \
  X(                                                                                  \
      IN_C, VALUE, int, layout, layout == BSDA_ROW_MAJOR || layout == BSDA_COL_MAJOR, \
      "must be BSDA_ROW_MAJOR or BSDA_COL_MAJOR", bool by_rows() const { return layout == BSDA_ROW_MAJOR; })

#define OPTION_IN(X, presence, name, letters)                                                 \
  X(presence, VALUE, char, name, list.agree_on(upper_case(name)) && is_one_of(name, letters), \
    "must be one of the letters " letters)
#define OPTION(X, name, letters) OPTION_IN(X, ALWAYS, name, letters)

#define COUNT(X, name) SCALAR(X, bsda_int, name, list.agree_on(name) && name >= 0, "must not be negative")
#define COUNT_UP_TO(X, name, limit) \
  SCALAR(X, bsda_int, name, list.agree_on(name) && name >= 0 && name <= limit, "must be from 0 to " #limit)

// Arrays. A matrix is followed by its leading dimension. Each gives the call a function name_view().

#define ARRAY(X, type, name, length, rule, message) \
  X(                                                \
      ALWAYS, ADDRESS, type*, name, rule, message,  \
      auto name##_view() const { return spectra::column(name, length); })

#define LEADING_DIMENSION(X, name, rows, cols)                    \
  SCALAR(X, bsda_int, ld##name, list.spans(ld##name, rows, cols), \
         "must be at least 1, and at least the rows of " #name " (its columns, if it is stored by rows)")

#define MATRIX(X, type, name, rows, cols, rule, message)                                   \
  X(                                                                                       \
      ALWAYS, ADDRESS, type*, name, rule, message,                                         \
      auto name##_view() const { return strided(name, ld##name, rows, cols, by_rows()); }) \
  LEADING_DIMENSION(X, name, rows, cols)

#define NULL_MESSAGE "is null"
#define INPUT_MESSAGE "is null or holds NaN or Inf"

#define OUTPUT_VECTOR(X, type, name, length) \
  ARRAY(X, type, name, length, list.has(name, length), NULL_MESSAGE)
#define INPUT_VECTOR(X, type, name, length) \
  ARRAY(X, const type, name, length, list.has_finite(name##_view()), INPUT_MESSAGE)
#define OUTPUT_MATRIX(X, type, name, rows, cols) \
  MATRIX(X, type, name, rows, cols, list.has(name, rows, cols), NULL_MESSAGE)
#define INPUT_MATRIX(X, type, name, rows, cols) \
  MATRIX(X, const type, name, rows, cols, list.has_finite(name##_view()), INPUT_MESSAGE)

// A block of H. The driver finds NaN or Inf in it, as it alone knows which entries count.
#define BLOCK(X, name, rows, cols) \
  MATRIX(X, const T, name, rows, cols, list.has(name, rows, cols), INPUT_MESSAGE)

// W, or WR and WI in a real routine. The call gets values() or poles().
#define OUTPUT_EIGENVALUES(X, count)                                \
  X(IF_REAL, ADDRESS, R*, wr, list.has(wr, count), NULL_MESSAGE)    \
  X(IF_REAL, ADDRESS, R*, wi, list.has(wi, count), NULL_MESSAGE)    \
  X(                                                                \
      IF_COMPLEX, ADDRESS, C*, w, list.has(w, count), NULL_MESSAGE, \
      Eigenvalues<R> values() const { return is_complex<T> ? Eigenvalues<R>(w) : Eigenvalues<R>(wr, wi); })
#define INPUT_EIGENVALUES(X, count)                                                                \
  X(IF_REAL, ADDRESS, const R*, wr, list.has_finite(poles().re), INPUT_MESSAGE)                    \
  X(IF_REAL, ADDRESS, const R*, wi, list.has_finite(poles().im), INPUT_MESSAGE)                    \
  X(                                                                                               \
      IF_COMPLEX, ADDRESS, const C*, w, list.has_finite(spectra::column(w, count)), INPUT_MESSAGE, \
      spectra::Poles<R> poles() const {                                                            \
        if (is_complex<T>) return parts_of(w, count);                                              \
        return {spectra::column(wr, count), spectra::column(wi, count)};                           \
      })

// The report and the workspace of a driver.

#define REPORT(X)                                                                                  \
  X(IN_C, ADDRESS, bsda_report*, report, report == nullptr || report->size >= sizeof report->size, \
    "must have its size set")                                                                      \
  X(IN_FORTRAN, ADDRESS, bsda_int*, istat, true, NULL_MESSAGE)                                     \
  X(IN_FORTRAN, ADDRESS, R*, rstat, true, NULL_MESSAGE)

// ARRAY_RULE and LENGTH_RULE are macros that take the name of the argument.
#define WORK_ARRAY(X, presence, type, name, ARRAY_RULE, LENGTH_RULE, ...) \
  X(presence, ADDRESS, type*, name, ARRAY_RULE(name), NULL_MESSAGE)       \
  X(presence, VALUE, bsda_int, l##name, LENGTH_RULE(l##name),             \
    "must be at least the length that a query returns, or -1 for that query", __VA_ARGS__)
#define WORK_ARRAYS(X, ARRAY_RULE, LENGTH_RULE)                \
  WORK_ARRAY(X, ALWAYS, T, work, ARRAY_RULE, LENGTH_RULE)      \
  WORK_ARRAY(X, IF_COMPLEX, R, rwork, ARRAY_RULE, LENGTH_RULE) \
  WORK_ARRAY(                                                  \
      X, ALWAYS, bsda_int, iwork, ARRAY_RULE, LENGTH_RULE,     \
      bool is_query() const { return lwork == -1 || lrwork == -1 || liwork == -1; })

// These are checked in frame.hpp, once the other arguments have given the length that is needed.
#define CHECKED_LATER(name) true
#define WORKSPACE(X) WORK_ARRAYS(X, CHECKED_LATER, CHECKED_LATER)
#define NO_WORKSPACE(X)
// NOLINTEND(bugprone-macro-parentheses)
