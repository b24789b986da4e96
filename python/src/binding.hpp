// What the parts of the extension share. The package has checked every shape, type and order before a call.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <algorithm>
#include <tuple>

#include "bsda.h"
#include "gil.hpp"

namespace binding {

namespace nb = nanobind;
using Input = nb::ndarray<nb::ro, nb::device::cpu>;
using Output = nb::ndarray<nb::device::cpu>;

template <class T>
using RealOf = decltype(std::real(T{}));
template <class T>
using ComplexOf = std::complex<RealOf<T>>;
template <class T>
constexpr bool is_complex = !std::is_same_v<T, RealOf<T>>;

// Returns use(T{}) for the scalar type of the array.
template <class Use>
auto with_type_of(const Input& array, Use use) {
  if (array.dtype() == nb::dtype<float>()) return use(float{});
  if (array.dtype() == nb::dtype<double>()) return use(double{});
  if (array.dtype() == nb::dtype<std::complex<float>>()) return use(std::complex<float>{});
  if (array.dtype() == nb::dtype<std::complex<double>>()) return use(std::complex<double>{});
  throw nb::type_error("there is no driver for this type");
}

// The C function for the type T.
#define BSDA_FOR(T, name)                                          \
  std::get<2 * is_complex<T> + std::is_same_v<RealOf<T>, double>>( \
      std::tuple(&bsda_s##name, &bsda_d##name, &bsda_c##name, &bsda_z##name))

// Item k of a stack, or null for an array without entries.
template <class T, class Array>
T* item(const Array& stack, std::size_t k = 0) {
  return stack.size() == 0 ? nullptr
                           : static_cast<T*>(stack.data()) + static_cast<std::int64_t>(k) * stack.stride(0);
}

// The leading dimension of the last two axes.
template <class Array>
bsda_int leading(const Array& array, int layout) {
  const std::size_t last = array.ndim() - 1, across = layout == BSDA_ROW_MAJOR ? last - 1 : last;
  const auto length = static_cast<std::int64_t>(array.shape(2 * last - 1 - across));
  return static_cast<bsda_int>(
      std::max<std::int64_t>({array.shape(across) > 1 ? array.stride(across) : 0, length, 1}));
}

// Returns use(w), or for a real problem use(wr, wi). Those are the two halves of w.
template <class T, class Use>
auto with_values(T* w, std::size_t count, Use use) {
  if constexpr (is_complex<std::remove_const_t<T>>) {
    return use(w);
  } else {
    return use(w, w + count);
  }
}

// Each source file has one Part, which adds that file's functions to the module when it is imported.
class Part {
 public:
  using Bind = void (*)(nb::module_&);
  explicit Part(Bind bind) noexcept : bind_(bind), next_(first_) { first_ = this; }

  static void bind_all(nb::module_& module) {
    for (const Part* part = first_; part != nullptr; part = part->next_) part->bind_(module);
  }

 private:
  static inline const Part* first_ = nullptr;
  Bind bind_;
  const Part* next_;
};

}  // namespace binding
