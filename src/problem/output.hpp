// From modes to the eigenvectors of the output contract.
#pragma once

#include "problem/bogoliubov.hpp"

namespace bsda {

template <class R>
void count_kinds(std::span<Mode<R>> list, bsda_report& report) {
  for (const Mode<R>& mode : list) {
    report.imaginary_count += mode.is_imaginary();
    report.complex_count += mode.is_paired();
    report.negative_count += mode.is_real() && mode.sign < 0;
    report.defective_count += mode.is_defective();
  }
}

// Turns the columns of the modes into the eigenvectors for w, or their twins into those for -w.
// Real problems keep the packed form. Vectors without a sign get unit length.
template <class M>
void finish_vectors(M x, std::span<Mode<typename M::Real>> list, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const M held = take<M>(work, x.rows(), 1);
  const auto normalize = [&](M columns) { scale_and_shift(columns, 1 / frobenius_norm(columns, work)); };
  for (Index j = 0; j < std::ssize(list); j += list[j].width()) {
    if (list[j].is_real() && !list[j].is_defective()) continue;
    if constexpr (is_complex<T>) {
      const M c = x.column(j);
      if (list[j].is_imaginary()) {
        // c - i c~ belongs to w. From the twin, the same gives c~ - i c, which belongs to -w.
        copy_twins(held, c);
        add(c, held, T(0, -1));
      } else if (list[j].is_paired()) {
        copy(held, x.column(j + 1));
        add(x.column(j + 1), c, 1, T(0, -1));
        add(c, held, T(0, 1));
        normalize(x.column(j + 1));
      }
      normalize(c);
    } else {
      normalize(x.columns(j, list[j].width()));
    }
  }
}

// x gets one column for each mode, and if it is twice as wide, the columns for -w after those.
// Its first columns may be the modes' own.
template <class M>
void write_vectors(M x, Modes<M> modes, bool in_place, WorkOf<M> work) {
  const Index count = modes.size();
  if (!in_place) copy(x.columns(0, count), modes.x);
  if (x.cols() > count) {
    copy_twins(x.columns(count, count), modes.x);
    finish_vectors(x.columns(count, count), modes.list, work);
  }
  finish_vectors(x.columns(0, count), modes.list, work);
}

}  // namespace bsda
