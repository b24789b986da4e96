// Solves with a shifted Hessenberg matrix, in O(n^2) for any shift.
#pragma once

#include "problem/vectors.hpp"

namespace bsda {

// K is upper Hessenberg with a real subdiagonal, and has `reach` diagonals above the main one.
template <class S>
struct Hessenberg {
  Matrix<S> k;
  Index reach;
  RealOf<S> smallest_pivot;
  Matrix<ComplexOf<S>> buffers;  // three columns

  // y = s (K - shift I)^-1 y. Returns s, which is below 1 only to avoid overflow.
  // Rotations from the right make the matrix triangular, last column first. Each finished column serves the
  // back substitution at once, so only one is stored.
  RealOf<S> solve(ComplexOf<S> shift, Vector<RealOf<S>> y) const {
    using R = RealOf<S>;
    using Complex = ComplexOf<S>;
    constexpr R largest_entry = 1 / unit_roundoff<R>;  // beyond it y is scaled down, well before it overflows
    const Index last = std::ssize(y) - 1;
    const Vector<R> column = buffers.entries(0), cosines = buffers.entries(1), sines = buffers.entries(2);
    R factor = 1;
    const auto divide = [&](Index j, Complex pivot) {
      y[j] /= std::abs(pivot) < smallest_pivot ? smallest_pivot : pivot;
      if (const R size = std::abs(y[j]); size > largest_entry) scale(y, 1 / size), factor /= size;
    };
    for (Index i = 0; i <= last; ++i) column[i] = i + reach >= last ? k(i, last) : S(0);
    column[last] -= shift;
    for (Index j = last; j > 0; --j) {
      const R below = std::real(k(j, j - 1)), pivot = std::hypot(below, std::abs(column[j]));
      const bool rotate = pivot > smallest_pivot * unit_roundoff<R>;
      const Complex c = rotate ? column[j] / pivot : 1;
      const R s = rotate ? below / pivot : 0;
      cosines[j] = c, sines[j] = s;
      divide(j, pivot);
      const Complex along_column = y[j] * std::conj(c), along_next = y[j] * s;
      for (Index i = std::max<Index>(j - 1 - reach, 0); i < j; ++i) {
        y[i] -= along_column * column[i] + along_next * k(i, j - 1);
        column[i] = c * k(i, j - 1) - s * column[i];
      }
      y[j - 1] += along_next * shift;
      column[j - 1] -= c * shift;
    }
    divide(0, column[0]);
    for (Index j = 1; j <= last; ++j) {
      const Complex previous = y[j - 1];
      y[j - 1] = cosines[j] * previous + sines[j] * y[j];
      y[j] = std::conj(cosines[j]) * y[j] - sines[j] * previous;
    }
    return factor;
  }
};

}  // namespace bsda
