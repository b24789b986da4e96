// The one checker of arguments: it walks along a routine's table, and counts the positions.
#pragma once

#include <algorithm>

#include "abi/conventions.hpp"
#include "spectra/views.hpp"

namespace bsda {

enum class Language { fortran, c, c_allocating };

// The forms of a routine that have an argument.
enum class Presence { always, in_c, in_fortran, if_real, if_complex };

// One of a routine's entry points.
struct Form {
  Language language = Language::fortran;
  bool is_complex = false;

  constexpr bool has(Presence presence) const {
    if (presence == Presence::always) return true;
    return presence == (language == Language::fortran ? Presence::in_fortran : Presence::in_c) ||
           presence == (is_complex ? Presence::if_complex : Presence::if_real);
  }
};

// What a table says about an argument, apart from its type and its rule.
struct Argument {
  Presence presence;
  const char* name;
  const char* message;
};

// As in ScaLAPACK, INFO = -(100 i + j) blames entry j of the descriptor that is argument i.
constexpr bsda_int descriptor_factor = 100;

// The base of a routine's call. A table's LAYOUT and WORKSPACE replace the two functions.
struct Call {
  Form form;

  bool by_rows() const { return false; }
  bool is_query() const { return false; }
};

// The position of the named argument in this form of the routine, from 1.
template <class Routine>
bsda_int position_of(std::string_view name, const Routine& call) {
  bsda_int position = 0;
  for (const Argument& argument : Routine::arguments) {
    if (!call.form.has(argument.presence)) continue;
    ++position;
    if (name == argument.name) break;
  }
  return position;
}

// call.obeys(list) tests the rules in order, and stops at the first that fails. So a rule may count on the
// arguments before it being legal.
class ArgumentList {
 public:
  // The entries of input arrays are read in a walk of their own, once every size is known to be legal.
  enum class Walk { legality, finiteness };

  explicit ArgumentList(const auto& call, Walk walk = Walk::legality)
      : form_(call.form), is_query_(call.is_query()), by_rows_(call.by_rows()), walk_(walk) {}

  // Moves on to the next argument, unless this form of the routine lacks it.
  bool takes(Presence presence) {
    position_ += form_.has(presence) ? 1 : 0;
    return form_.has(presence);
  }
  bsda_int position() const { return position_; }

  // An array may be null where it has no entries. A workspace query reads no array.
  bool has(const void* data, Index rows, Index cols = 1) const {
    return data != nullptr || is_query_ || rows <= 0 || cols <= 0;
  }

  bool spans(Index ld, Index rows, Index cols) const {
    return ld >= std::max<Index>(1, by_rows_ ? cols : rows);
  }

  bool reads_entries() const { return walk_ == Walk::finiteness; }

  template <class T>
  bool has_finite(spectra::Strided<T> array) const {
    return reads_entries() ? all_finite(array) : has(array.data, array.rows, array.cols);
  }

  // Marks a value that all processes must pass alike. Here there is only one.
  static bool agree_on(Index /*value*/) { return true; }

 private:
  Form form_;
  bool is_query_, by_rows_;
  Walk walk_;
  bsda_int position_ = 0;
};

// The position of the first argument that fails this walk, or 0.
bsda_int first_fault(const auto& call, ArgumentList::Walk walk) {
  ArgumentList list(call, walk);
  return call.obeys(list) ? 0 : list.position();
}

}  // namespace bsda
