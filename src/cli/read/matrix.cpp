#include "cli/read/matrix.hpp"

#include <cstring>
#include <functional>
#include <numeric>

namespace bsda::cli {

double Matrix::largest() const {
  double size = 0;
  for (Index k = 0; k < values.size(); ++k) size = std::max(size, std::abs(values[k]));
  return size;
}

bool Matrix::has_imaginary_part() const {
  for (Index k = 1; is_complex && k < values.size(); k += 2) {
    if (values[k] != 0) return true;
  }
  return false;
}

void Matrix::make_complex() {
  if (is_complex) return;
  const Index entries = count();
  values.resize(2 * entries);
  is_complex = true;
  for (Index k = entries - 1; k >= 0; --k) set(k, values[k]);
}

void Matrix::make_real() {
  if (!is_complex) return;
  const Index entries = count();
  for (Index k = 0; k < entries; ++k) values[k] = values[2 * k];
  values.resize(entries);
  is_complex = false;
}

void Matrix::crop(Index i, Index j, Index new_rows, Index new_cols) {
  const Index stripes = by_columns ? new_cols : new_rows;
  const Index length = (by_columns ? new_rows : new_cols) * parts();
  for (Index k = 0; k < stripes; ++k) {
    const Index from = by_columns ? position(i, j + k) : position(i + k, j);
    std::memmove(&values[k * length], &values[from * parts()], length * sizeof(double));
  }
  values.resize(stripes * length);
  reshape(new_rows, new_cols);
}

Matrix Matrix::block(Index i, Index j, Index new_rows, Index new_cols) const {
  Matrix copy = zeros(new_rows, new_cols, is_complex);
  for (Index col = 0; col < new_cols; ++col) {
    for (Index row = 0; row < new_rows; ++row) copy.set(row, col, get(i + row, j + col));
  }
  return copy;
}

Matrix in_c_order(const Matrix& fortran, const Axes& axes) {
  Matrix result = Matrix::zeros(fortran.rows, fortran.cols, fortran.is_complex);
  for (Index from = 0; from < fortran.count(); ++from) {
    Index to = 0;
    Index rest = from;
    for (const Index length : axes) {
      to = to * length + rest % length;
      rest /= length;
    }
    result.set(to, fortran.get(from));
  }
  return result;
}

Index entry_count(const Axes& axes) {
  return std::accumulate(axes.begin(), axes.end(), Index{1}, std::multiplies());
}

std::string describe(const Axes& axes) {
  std::string lengths;
  for (const Index length : axes) lengths.append(lengths.empty() ? "" : " x ").append(std::to_string(length));
  return lengths;
}

}  // namespace bsda::cli
