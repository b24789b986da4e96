// Views of the caller's arrays. The spectra read either layout in place, so they need no workspace.
#pragma once

#include "dense/scalar.hpp"

namespace bsda::spectra {

// Sums run in double precision whatever the precision of the data.
using Wide = std::complex<double>;

template <class T>
struct Strided {
  T* data;
  Index rows, cols;
  Index row_step, col_step;

  T& operator()(Index i, Index j = 0) const { return data[i * row_step + j * col_step]; }
};

template <class T>
Strided<T> column(T* data, Index length, Index step = 1) {
  return {data, length, 1, step, 0};
}

template <class T>
bool all_finite(Strided<T> a) {
  if (a.row_step > a.col_step && a.cols > 1) a = {a.data, a.cols, a.rows, a.col_step, a.row_step};
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) {
      if (!std::isfinite(std::real(a(i, j))) || !std::isfinite(std::imag(a(i, j)))) return false;
    }
  }
  return true;
}

// The eigenvalues: W of a complex driver, or WR and WI of a real one.
template <class Real>
struct Poles {
  Strided<const Real> re, im;

  Index size() const { return re.rows; }
  Wide operator[](Index j) const { return {re(j), im(j)}; }
};

}  // namespace bsda::spectra
