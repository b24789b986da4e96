// The QL iteration for a tiny tridiagonal matrix.
// There xSTEQR spends most of its time in calls and safeguards.
#pragma once

#include <array>

#include "dense/matrix.hpp"

namespace bsda {

// Up to this order the iteration is faster than the merges.
constexpr Index largest_for_qr_iteration = 16;

// For entries up to about 1. The values are unsorted. False if it does not converge, or a square underflows.
template <class R>
bool small_tridiagonal_eigen(std::span<const double> diagonal, std::span<const double> beside,
                             std::span<R> values, Matrix<R> v) {
  constexpr Index sweeps_per_value = 30;   // the limit of xSTEQR
  constexpr double least_square = 1e-280;  // well above underflow, where a rotation would lose its digits

  // The small end of a graded matrix must come first.
  const Index n = std::ssize(diagonal);
  const bool reversed = std::abs(diagonal.back()) < std::abs(diagonal.front());
  std::array<double, largest_for_qr_iteration> d{}, e{};
  for (Index j = 0; j < n; ++j) {
    const Index place = reversed ? n - 1 - j : j;
    d[j] = diagonal[place], e[j] = j + 1 < n ? beside[reversed ? place - 1 : place] : 0;
    for (Index i = 0; i < n; ++i) v(i, j) = R(i == place);
  }

  for (Index first = 0, sweeps = 0; first < n;) {
    Index last = first;
    while (last + 1 < n &&
           e[last] * e[last] > squared_modulus<double>(unit_roundoff<R>) * std::abs(d[last] * d[last + 1]))
      ++last;
    if (last == first) {
      ++first;
      continue;
    }
    if (++sweeps > sweeps_per_value * n) return false;
    // Wilkinson's shift, and rotations that chase its bulge upwards.
    const double ratio = (d[first + 1] - d[first]) / (2 * e[first]);
    double pivot =
        d[last] - d[first] + e[first] / (ratio + std::copysign(std::sqrt(ratio * ratio + 1), ratio));
    double c = 1, s = 1, moved = 0;
    for (Index j = last - 1; j >= first; --j) {
      const double bulge = s * e[j], coupling = c * e[j], square = bulge * bulge + pivot * pivot;
      if (!(square > least_square)) return false;
      const double length = std::sqrt(square);
      e[j + 1] = length, s = bulge / length, c = pivot / length;
      const double lower = d[j + 1] - moved, mixed = (d[j] - lower) * s + 2 * c * coupling;
      moved = s * mixed, d[j + 1] = lower + moved, pivot = c * mixed - coupling;
      for (Index i = 0; i < n; ++i) {
        const double left = v(i, j), right = v(i, j + 1);
        v(i, j) = static_cast<R>(c * left - s * right), v(i, j + 1) = static_cast<R>(s * left + c * right);
      }
    }
    d[first] -= moved, e[first] = pivot, e[last] = 0;
  }
  for (Index j = 0; j < n; ++j) values[j] = static_cast<R>(d[j]);
  return true;
}

}  // namespace bsda
