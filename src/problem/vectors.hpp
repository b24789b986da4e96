// Complex vectors in local memory.
// The finish works on them one by one, whatever the problem's type.
#pragma once

#include "problem/metric.hpp"
#include "problem/modes.hpp"

namespace bsda {

template <class R>
using Vector = std::span<std::complex<R>>;

// The sum of conj(x) y or x y. Written out, since the checked product of std::complex is several times
// slower.
template <bool Conjugated, class U, class V>
auto sum_of_products(std::span<U> x, std::span<V> y) {
  RealOf<V> rr = 0, ii = 0, ri = 0, ir = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    rr += std::real(x[k]) * std::real(y[k]);
    ii += std::imag(x[k]) * std::imag(y[k]);
    ri += std::real(x[k]) * std::imag(y[k]);
    ir += std::imag(x[k]) * std::real(y[k]);
  }
  return Conjugated ? std::complex(rr + ii, ri - ir) : std::complex(rr - ii, ri + ir);
}

template <class U>
std::span<U> top(std::span<U> x) {
  return x.first(x.size() / 2);
}

template <class U>
std::span<U> bottom(std::span<U> x) {
  return x.last(x.size() / 2);
}

// x^H Gamma y
template <class U, class V>
auto gamma_product(Metric metric, std::span<U> x, std::span<V> y) {
  return sum_of_products<true>(metric.upper(x), metric.upper(y)) -
         sum_of_products<true>(metric.lower(x), metric.lower(y));
}

// x~^H Gamma y
template <class U, class V>
auto twin_product(std::span<U> x, std::span<V> y) {
  return sum_of_products<false>(bottom(x), top(y)) - sum_of_products<false>(top(x), bottom(y));
}

template <class U>
RealOf<U> length(std::span<U> x) {
  return std::sqrt(sum_of_products<true>(x, x).real());
}

// y = alpha x + y
template <class R, class U>
void add_multiple(Vector<R> y, std::span<U> x, Given<std::complex<R>> alpha) {
  for (std::size_t k = 0; k < y.size(); ++k) y[k] += alpha * x[k];
}

// y = alpha x + beta x~ + y. The vectors may be the same.
template <class R, class U>
void add_with_twin(Vector<R> y, std::span<U> x, Given<std::complex<R>> alpha, Given<std::complex<R>> beta) {
  const std::size_t n = y.size() / 2;
  for (std::size_t k = 0; k < n; ++k) {
    const U upper = x[k], lower = x[n + k];
    y[k] += alpha * upper + beta * conjugate(lower);
    y[n + k] += alpha * lower + beta * conjugate(upper);
  }
}

template <class R>
void scale(Vector<R> x, Given<std::complex<R>> factor) {
  for (auto& entry : x) entry *= factor;
}

// Scales a nonzero vector to unit length, and returns the length it had.
template <class R>
R normalize(Vector<R> x) {
  const R size = length(x);
  if (size > 0) scale(x, 1 / size);
  return size;
}

// x = x~, which belongs to -conj(w) if x belongs to w.
template <class R>
void make_twin(Vector<R> x) {
  std::swap_ranges(top(x).begin(), top(x).end(), bottom(x).begin());
  for (auto& entry : x) entry = std::conj(entry);
}

template <class R, class U>
void assign(Vector<R> target, std::span<U> source) {
  std::copy(source.begin(), source.end(), target.begin());
}

template <class R>
void fill_random(Vector<R> x, Index seed) {
  fill_random(Matrix<std::complex<R>>(x.data(), std::ssize(x), 1, std::ssize(x)), seed);
}

// The eigenvalue's image in the first quadrant, or without twins in the upper half plane.
template <class R>
std::complex<R> folded(Metric metric, std::complex<R> w) {
  return {metric.has_twins ? std::abs(w.real()) : w.real(), std::abs(w.imag())};
}

// The eigenvectors for w and conj(w) from the columns of the mode that starts at j. For a real w they are
// equal.
template <class T>
void unpack(Matrix<T> columns, const Mode<RealOf<T>>& mode, Index j, Vector<RealOf<T>> x,
            Vector<RealOf<T>> z) {
  constexpr ComplexOf<T> i(0, 1);
  assign(x, columns.entries(j));
  assign(z, columns.entries(j));
  if (mode.is_imaginary()) {
    add_with_twin(x, columns.entries(j), 0, -i);
    add_with_twin(z, columns.entries(j), 0, i);
  } else if (mode.is_paired()) {
    add_multiple(x, columns.entries(j + 1), i);
    add_multiple(z, columns.entries(j + 1), -i);
  }
}

}  // namespace bsda
