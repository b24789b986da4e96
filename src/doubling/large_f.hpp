// The solve of a doubling step where F is large.
// Forming W = I - conj(F) F leaves errors of the size eps |F|^2. The map K z = z - conj(F z) is linear over
// the reals, and has only errors of the size eps |F|. With Y = W^-1 E:
//
//   K^-1 E = Y + conj(F Y),   K^-1 (i E) = i (Y - conj(F Y))
#pragma once

#include "doubling/cayley.hpp"

namespace bsda {

// Whether the square of this norm of F would cost errors that refinement may no longer remove.
template <class R>
bool is_large_f(R norm_f, Index n) {
  constexpr R harmless_error = R(1e-5);
  return norm_f * norm_f > std::max(harmless_error / unit_roundoff<R>, R(n));
}

// x = [ Y ; F Y ]. False if K is singular. A real K falls apart into I - F and I + F. Workspace: 2 n^2.
template <RealValued M>
bool solve_without_w(Pencil<M> pencil, M x, WorkOf<M> work) {
  set_diagonal(x, 0);
  for (const typename M::Real side : {1, -1}) {
    WorkOf<M> inner = work;
    const M k = copy_of(pencil.f, inner), z = copy_of(pencil.e, inner);
    scale_and_shift(k, -side, 1);
    const auto lu = factor_lu(k, inner);
    if (lu.singular) return false;
    solve(lu, z);
    add(x.top(), z, 0.5);
    add(x.bottom(), z, side / 2);
  }
  return true;
}

template <ComplexValued M>
bool solve_without_w(Pencil<M> pencil, M x, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  using Real = RealMatrixOf<M>;
  const Index n = pencil.e.rows();
  // The two halves of target become the real and the imaginary part of map(entry), for each entry of source.
  const auto split = [&](Real target, M source, auto map, WorkOf<M> inner) {
    const M panel = copy_of(source, inner);
    const Real part = take<Real>(inner, n, source.cols());
    for (const bool is_upper : {true, false}) {
      transform(part, panel,
                [&](Index, Index, R, T entry) { return is_upper ? map(entry).real() : map(entry).imag(); });
      copy(is_upper ? target.top() : target.bottom(), part);
    }
  };
  const std::array<T, 2> units{T(1), T(0, 1)};
  const Index width = work.panel_width() / 2;

  const Real k = take<Real>(work, 2 * n, 2 * n);
  in_panels(n, width, work, [&](Index first, Index count, const WorkOf<M>& inner) {
    for (Index half = 0; half < 2; ++half) {
      split(
          k.columns(half * n + first, count), pencil.f.columns(first, count),
          [&](T entry) { return -std::conj(entry * units[half]); }, inner);
    }
  });
  scale_and_shift(k, 1, 1);
  const auto lu = factor_lu(k, work);
  if (lu.singular) return false;

  set_diagonal(x, 0);
  in_panels(n, width, work, [&](Index first, Index count, WorkOf<M> inner) {
    const Real z = take<Real>(inner, 2 * n, count), imaginary = take<Real>(inner, n, count);
    const M term = take<M>(inner, n, count), target = x.columns(first, count);
    for (const T unit : units) {
      split(
          z, pencil.e.columns(first, count), [&](T entry) { return entry * unit; }, inner);
      solve(lu, z);
      copy(imaginary, z.bottom());
      transform(term, z.top(), [](Index, Index, T, R re) { return T(re); });
      transform(term, imaginary, [](Index, Index, T re, R im) { return T(re.real(), im); });
      add(target.top(), term, std::conj(unit) / R(2));
      conjugate_entries(term);
      add(target.bottom(), term, std::conj(unit) / R(2));
    }
  });
  return true;
}

}  // namespace bsda
