// Checks the arguments of a routine in their order, for either language.
#pragma once

#include <algorithm>

#include "abi/frame.hpp"
#include "bsda.h"
#include "spectra/curves.hpp"

namespace bsda {

using spectra::Line;
using spectra::Poles;
using spectra::Strided;

// Views that remember their places in the argument list.
template <class T>
struct ArrayArgument : Strided<T> {
  bsda_int position;
};

template <class Real>
struct EigenvalueArgument : Poles<Real> {
  bsda_int re_position, im_position;
};

// Walks along an argument list and keeps the first fault. Each method takes the next arguments in order.
class ArgumentList {
 public:
  ArgumentList() = default;
  explicit ArgumentList(int layout) : row_major_(layout == BSDA_ROW_MAJOR) {
    take(row_major_ || layout == BSDA_COL_MAJOR);
  }

  // The position of an illegal argument, or 0. NaN or Inf in an array does not count: XERBLA is not called.
  bsda_int illegal() const { return illegal_; }
  bsda_int info() const { return illegal_ != 0 ? -illegal_ : -not_finite_; }

  bool by_rows() const { return row_major_; }
  bsda_int position() const { return position_; }

  // A workspace query reads no array.
  void allow_null_arrays(bool allowed) { allows_null_ = allowed; }

  void take(bool legal) {
    ++position_;
    if (!legal && illegal_ == 0) illegal_ = position_;
  }

  // Whether the option is `first` rather than `second`, in either letter case.
  bool option(char given, char first, char second) {
    take(upper_case(given) == first || upper_case(given) == second);
    return upper_case(given) == first;
  }

  template <class T>
  ArrayArgument<T> vector(T* data, Index length) {
    take(allows_null_ || data != nullptr || length <= 0);
    return {spectra::column(data, length), position_};
  }

  // An array and its leading dimension.
  template <class T>
  ArrayArgument<T> matrix(T* data, Index ld, Index rows, Index cols) {
    take(allows_null_ || data != nullptr || rows <= 0 || cols <= 0);
    take(ld >= std::max<Index>(1, row_major_ ? cols : rows));
    return {{data, rows, cols, row_major_ ? ld : 1, row_major_ ? 1 : ld}, position_ - 1};
  }

  template <class Real>
  EigenvalueArgument<Real> eigenvalues(Index m, const Real* wr, const Real* wi) {
    const auto re = vector(wr, m);
    const auto im = vector(wi, m);
    return {{re, im}, re.position, im.position};
  }

  template <class Real>
  EigenvalueArgument<Real> eigenvalues(Index m, const std::complex<Real>* w) {
    const auto* parts = reinterpret_cast<const Real*>(vector(w, m).data);
    return {{spectra::column(parts, m, 2), spectra::column(w == nullptr ? parts : parts + 1, m, 2)},
            position_,
            position_};
  }

  template <class Real>
  Eigenvalues<Real> results(Index m, Real* wr, Real* wi) {
    vector(wr, m), vector(wi, m);
    return {wr, wi};
  }

  template <class Real>
  Eigenvalues<Real> results(Index m, std::complex<Real>* w) {
    return Eigenvalues<Real>(vector(w, m).data);
  }

  // The arguments for a driver's report. WORK comes next.
  template <class T>
  void report(const Frame<T>& frame) {
    for (int k = 0; k < frame.report_arguments; ++k) take(!frame.bad_report);
  }

  void signs(const bsda_int* isgn, Index m) {
    const auto is_sign = [](bsda_int sign) { return -1 <= sign && sign <= 1; };
    take(illegal_ != 0 || m == 0 || (isgn != nullptr && std::all_of(isgn, isgn + m, is_sign)));
  }

  Line line(bool gaussian, double width) {
    take(width > 0 && std::isfinite(width));
    return {gaussian, width};
  }

  // Ends the walk: whether every argument is legal and these inputs are finite.
  template <class Real>
  bool accepts(const EigenvalueArgument<Real>& w, const auto&... arrays) {
    return illegal_ == 0 && finite(w.re, w.re_position) && finite(w.im, w.im_position) &&
           (finite(arrays, arrays.position) && ...);
  }

 private:
  template <class T>
  bool finite(Strided<T> array, bsda_int position) {
    if (!all_finite(array)) not_finite_ = position;
    return not_finite_ == 0;
  }

  bool row_major_ = false, allows_null_ = false;
  bsda_int position_ = 0, illegal_ = 0, not_finite_ = 0;
};

}  // namespace bsda
