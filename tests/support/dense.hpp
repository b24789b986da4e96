// An owning column-major matrix for tests and benchmarks. It shares no code with the library.
#pragma once

#include <complex>
#include <string>
#include <vector>

#include "bsda_types.h"

namespace support {

using Complex = std::complex<double>;

template <class T>
using RealOf = decltype(std::real(T{}));

template <class T>
constexpr bool is_complex = !std::is_same_v<T, RealOf<T>>;

template <class T>
struct Dense {
  bsda_int rows = 0, cols = 0;
  std::vector<T> entries;

  Dense() = default;
  Dense(bsda_int m, bsda_int n, T value = 0)
      : rows(m), cols(n), entries(static_cast<std::size_t>(m) * n, value) {}

  T& operator()(std::size_t i, std::size_t j) { return entries[i + j * rows]; }
  const T& operator()(std::size_t i, std::size_t j) const { return entries[i + j * rows]; }
  T* data() { return entries.data(); }
  const T* data() const { return entries.data(); }
};

using Matrix = Dense<Complex>;

// The matrix with entries f(i, j).
template <class T = Complex, class F>
Dense<T> tabulate(bsda_int rows, bsda_int cols, F f) {
  Dense<T> m(rows, cols);
  for (bsda_int j = 0; j < cols; ++j) {
    for (bsda_int i = 0; i < rows; ++i) m(i, j) = f(i, j);
  }
  return m;
}

// A real T drops the imaginary parts.
template <class T, class U>
Dense<T> convert(const Dense<U>& m) {
  return tabulate<T>(m.rows, m.cols, [&](bsda_int i, bsda_int j) {
    if constexpr (is_complex<T>) {
      return T(m(i, j));
    } else {
      return static_cast<T>(std::real(m(i, j)));
    }
  });
}

// op(a) op(b), where op is 'N', 'T' or 'C'.
Matrix product(const Matrix& a, const Matrix& b, char op_a = 'N', char op_b = 'N');
Matrix combination(Complex alpha, const Matrix& a, Complex beta, const Matrix& b);
Matrix conjugate(const Matrix& m);
double one_norm(const Matrix& m);
double column_norm(const Matrix& m, bsda_int j);

// The Q of a QR factorisation.
Matrix orthonormal_basis(Matrix m);
std::vector<double> singular_values(const Matrix& m);

// a^-1 b
Matrix solve_linear(Matrix a, Matrix b);

struct Eigensystem {
  std::vector<Complex> values;
  Matrix left, right;  // with unit columns
};

// By ZGEEV.
Eigensystem eigensystem(Matrix m);

// The rows of a text file of numbers, without the lines that start with '#'.
std::vector<std::vector<double>> load_table(const std::string& path);

}  // namespace support
