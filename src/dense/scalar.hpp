// The four scalar types, and the few operations that tell them apart.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <limits>
#include <type_traits>

// Applies a macro to each precision, for the instantiations at the foot of a source file.
#define BSDA_FOR_REALS(DO) DO(float) DO(double)
#define BSDA_FOR_SCALARS(DO) BSDA_FOR_REALS(DO) DO(std::complex<float>) DO(std::complex<double>)

namespace bsda {

using Index = std::int64_t;

template <class T>
using RealOf = decltype(std::real(T{}));

template <class T>
using ComplexOf = std::complex<RealOf<T>>;

template <class T>
constexpr bool is_complex = !std::is_same_v<T, RealOf<T>>;

template <class T>
using DoubleOf = std::conditional_t<is_complex<T>, std::complex<double>, double>;

template <class T>
constexpr RealOf<T> unit_roundoff = std::numeric_limits<RealOf<T>>::epsilon() / 2;

// Real flops in one multiply-add.
template <class T>
constexpr double flops_per_fma = is_complex<T> ? 8 : 2;

// Unlike std::conj, this keeps a real number real.
template <class T>
T conjugate(T value) {
  if constexpr (is_complex<T>) return std::conj(value);
  return value;
}

template <class T>
RealOf<T> squared_modulus(T value) {
  return std::real(value) * std::real(value) + std::imag(value) * std::imag(value);
}

// The value as a T. A real T drops the imaginary part.
template <class T>
T narrow(ComplexOf<T> value) {
  if constexpr (is_complex<T>) {
    return value;
  } else {
    return value.real();
  }
}

// A number in (-1, 1) that looks random but depends on its arguments alone, so that every run, thread and
// rank sees the same. The mixing is SplitMix64's.
inline double scrambled(Index row, Index col, Index seed) {
  std::uint64_t z = (static_cast<std::uint64_t>(seed) << 52U) ^ (static_cast<std::uint64_t>(col) << 26U) ^
                    static_cast<std::uint64_t>(row);
  z = (z + 1) * 0x9E3779B97F4A7C15ULL;
  z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  z = (z ^ (z >> 27U)) * 0x94D049BB133111EBULL;
  return (static_cast<double>((z ^ (z >> 31U)) >> 12U) + 0.5) * 0x1p-51 - 1;
}

}  // namespace bsda
