// A matrix as it comes from a file: real or complex, in double precision, in either memory order.
#pragma once

#include <bit>
#include <cmath>
#include <complex>
#include <string>
#include <vector>

#include "cli/read/buffer.hpp"

namespace bsda::cli {

using Complex = std::complex<double>;

// Within a factor sqrt(2) of |z|, cheap, and safe from overflow.
inline double magnitude(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

// A larger whole number in a file is no size or index. The product of two such still fits an Index.
constexpr double largest_stated_size = 1e9;

// A NaN that stands for an entry which the file's writer left out.
constexpr std::uint64_t missing_bits = 0x7ff8'0000'0000'b5da;
constexpr double missing_value = std::bit_cast<double>(missing_bits);

using Axes = std::vector<Index>;

Index entry_count(const Axes& axes);

// "2 x 3"
std::string describe(const Axes& axes);

struct Matrix {
  Index rows = 0;
  Index cols = 0;
  bool is_complex = false;
  bool by_columns = false;
  Buffer<double> values;  // real and imaginary parts alternate
  Axes transitions{};     // what a row stands for, if the file tells: such as occupied and virtual orbitals

  static Matrix zeros(Index rows, Index cols, bool is_complex) {
    return {rows, cols, is_complex, true, Buffer<double>(rows * cols * (is_complex ? 2 : 1))};
  }

  Index parts() const { return is_complex ? 2 : 1; }
  Index count() const { return values.size() / parts(); }
  Index position(Index i, Index j) const { return by_columns ? i + j * rows : i * cols + j; }

  Complex get(Index k) const { return is_complex ? Complex(values[2 * k], values[2 * k + 1]) : values[k]; }
  Complex get(Index i, Index j) const { return get(position(i, j)); }
  void set(Index k, Complex z) {
    values[parts() * k] = z.real();
    if (is_complex) values[2 * k + 1] = z.imag();
  }
  void set(Index i, Index j, Complex z) { set(position(i, j), z); }

  void reshape(Index new_rows, Index new_cols) {
    rows = new_rows;
    cols = new_cols;
  }
  void transpose() {
    std::swap(rows, cols);
    by_columns = !by_columns;
  }

  double largest() const;
  bool has_imaginary_part() const;
  void make_complex();
  void make_real();

  // Shrinks to the block of this size that starts at (i, j), in place.
  void crop(Index i, Index j, Index new_rows, Index new_cols);
  // A column-major copy of that block.
  Matrix block(Index i, Index j, Index new_rows, Index new_cols) const;
};

// The entries of an array in Fortran's order, rearranged to C's.
Matrix in_c_order(const Matrix& fortran, const Axes& axes);

}  // namespace bsda::cli
