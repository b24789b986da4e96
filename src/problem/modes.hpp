// The solver's form of an eigendecomposition: one column c for each pair +-w, real for a real problem.
// With c~ = Pi conj(c), the "twin" of c:
//
//   real w            H c = w c
//   imaginary w = iy  H c = y c~                   c - i c~ belongs to w, and c + i c~ to -w
//   w and conj(w)     two adjacent columns c, d    c + i d belongs to w, and c - i d to conj(w)
//
// Unless they are defective, the columns and their twins are Gamma-orthonormal.
// The general form has no twins. There a column stands for one eigenvalue, and every w that is not real is
// paired.
#pragma once

#include <tuple>

#include "dense/algebra.hpp"

namespace bsda {

template <class R>
struct Mode {
  R re = 0, im = 0;  // im < 0 marks the second column of a conjugate pair
  int sign = 1;      // c^H Gamma c, or 0 for a defective eigenvalue
  bool has_twin = true;
  // Set by measure_modes, and 0 before: |c|^2, the part of the errors of H that falls on the transitions of
  // c, and what rounding may have changed H by there.
  R condition = 0, share = 0, noise = 0;

  bool is_real() const { return im == 0; }
  bool is_imaginary() const { return im != 0 && re == 0 && has_twin; }
  bool is_paired() const { return im != 0 && !is_imaginary(); }
  bool is_defective() const { return sign == 0; }
  std::complex<R> value() const { return {re, im}; }
  Index width() const { return is_paired() ? 2 : 1; }

  // The other column of the pair, for a mode in column j.
  Index partner(Index j) const { return !is_paired() ? j : im > 0 ? j + 1 : j - 1; }
};

template <class M>
struct Modes {
  M x;
  std::span<Mode<typename M::Real>> list;

  Index size() const { return std::ssize(list); }
  Modes part(Index first, Index count) const { return {x.columns(first, count), list.subspan(first, count)}; }
  Modes head(Index count) const { return part(0, count); }
};

// The range, grown so that it splits no conjugate pair.
template <class R>
IndexRange whole_pairs(IndexRange range, std::span<Mode<R>> list) {
  if (range.count == 0) return range;
  const Index last = range.first + range.count - 1;
  const Index first = std::min(range.first, list[range.first].partner(range.first));
  return {first, std::max(last, list[last].partner(last)) - first + 1};
}

// Moves the modes with wanted(j) to the front, and returns how many they are. Pairs stay whole.
template <class M, class Predicate>
Index keep_modes(Modes<M> modes, Predicate wanted) {
  Index kept = 0;
  for (Index j = 0, width = 1; j < modes.size(); j += width) {
    width = modes.list[j].width();
    if (!wanted(j) || !wanted(j + width - 1)) continue;
    for (Index k = j; k < j + width; ++k, ++kept) {
      if (kept == k) continue;
      copy(modes.x.column(kept), modes.x.column(k));
      modes.list[kept] = modes.list[k];
    }
  }
  return kept;
}

// Mode j becomes what number source[j] was.
template <class M>
void permute_modes(Modes<M> modes, std::span<const Index> source, WorkOf<M> work) {
  if (std::is_sorted(source.begin(), source.end())) return;
  permute_columns(modes.x, source, work);
  const auto old = work.template array<Mode<typename M::Real>>(modes.size());
  std::copy(modes.list.begin(), modes.list.end(), old.begin());
  for (Index j = 0; j < modes.size(); ++j) modes.list[j] = old[source[j]];
}

// By real part, then by imaginary part, with conjugate pairs kept together. Equal real ones go by their sign.
template <class R>
std::tuple<R, R, int> sort_key(const Mode<R>& mode) {
  return {mode.re, std::abs(mode.im), mode.is_real() ? mode.sign : 0};
}

template <class M>
void sort_modes(Modes<M> modes, WorkOf<M> work) {
  const auto order = sorted_indices(modes.size(), work, [&](Index j) { return sort_key(modes.list[j]); });
  permute_modes(modes, order, work);
}

// The eigenvalues for H, from those for scale H.
template <class R>
void unscale_values(std::span<Mode<R>> list, R scale) {
  for (Mode<R>& mode : list) mode.re /= scale, mode.im /= scale;
}

// Real eigenvalues of positive sign.
template <class R>
void set_plain_modes(std::span<Mode<R>> list, std::span<R> values) {
  std::transform(values.begin(), values.end(), list.begin(), [](R value) { return Mode<R>{value, 0, 1}; });
}

}  // namespace bsda
