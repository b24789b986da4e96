// Calls Fortran routines: every argument by address, then the hidden length of each character argument.
#pragma once

#include <new>
#include <utility>

#include "bsda_types.h"
#include "dense/matrix.hpp"
#include "dense/workspace.hpp"

namespace bsda::fortran {

// Symbols are declared with this type: the arguments of each call give the true one.
using Routine = void();

template <class T>
Routine* pick(Routine* s, Routine* d, Routine* c = nullptr, Routine* z = nullptr) {
  constexpr bool single = std::is_same_v<RealOf<T>, float>;
  if constexpr (is_complex<T>) return single ? c : z;
  return single ? s : d;
}

template <class T>
constexpr bool is_letter = std::is_enum_v<T> || std::is_same_v<T, char>;

template <class T>
constexpr std::size_t slots_for = 1;
template <class T>
inline constexpr std::size_t slots_for<Matrix<T>> = 2;

// The addresses of a call's arguments, and a home for those that came by value.
class Arguments {
 public:
  static constexpr std::size_t capacity = 36;

  template <class T>
  void push(Matrix<T> m) {
    push(m.data());
    push(m.ld());
  }

  template <class T>
  void push(std::span<T> values) {
    push(values.data());
  }

  template <class T>
  void push(T value) {
    if constexpr (std::is_pointer_v<T>) {
      addresses_[count_++] = value;
    } else {
      using Stored =
          std::conditional_t<is_letter<T>, char, std::conditional_t<std::is_integral_v<T>, bsda_int, T>>;
      addresses_[count_] = new (&values_[count_]) Stored(static_cast<Stored>(value));
      ++count_;
    }
  }

  template <std::size_t... Slot, std::size_t... Letter>
  void pass_to(Routine* routine, std::index_sequence<Slot...> /*slots*/,
               std::index_sequence<Letter...> /*letters*/) {
    // Were the callee known, the compiler would trust its declaration and drop the arguments.
    Routine* volatile opaque = routine;
    using Signature = void(decltype(+addresses_[Slot])..., decltype(Letter)...);
    reinterpret_cast<Signature*>(opaque)(addresses_[Slot]..., (Letter * 0 + 1)...);
  }

 private:
  struct alignas(16) Value {
    std::byte bytes[16];
  };
  const void* addresses_[capacity];
  Value values_[capacity];
  std::size_t count_ = 0;
};

// A Matrix stands for its address and its leading dimension.
template <class... Args>
void call(Routine* routine, Args... args) {
  constexpr std::size_t slots = (slots_for<Args> + ...), letters = (std::size_t{is_letter<Args>} + ...);
  static_assert(slots <= Arguments::capacity);
  Arguments arguments;
  (arguments.push(args), ...);
  arguments.pass_to(routine, std::make_index_sequence<slots>{}, std::make_index_sequence<letters>{});
}

// Appends INFO to the arguments and returns it.
template <class... Args>
Index call_for_info(Routine* routine, Args... args) {
  bsda_int info = 0;
  call(routine, args..., &info);
  return info;
}

// Columns of WORK for a blocked routine: twice the block of reference LAPACK, for libraries with wider ones.
constexpr Index useful_block = 64;
// xGEHRD keeps the triangular factor of a block in WORK too.
constexpr Index hessenberg_factor_entries = 65 * 64;

// WORK for a LAPACK routine: at least `needed` entries, and up to `useful` where there is room. Formulas
// serve better than queries, which overflow, round down, and are too small for some blocked code.
template <class T>
std::span<T> scratch(Workspace& work, Index needed, Index useful) {
  const Index most = std::min<Index>(work.room<T>(), std::numeric_limits<bsda_int>::max());
  return work.array<T>(std::max({Index{1}, needed, std::min(useful, most)}));
}

}  // namespace bsda::fortran
