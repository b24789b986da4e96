// Turns residuals into corrections, by the diagonal or by the caller's preconditioner.
// The halves of a residual are those of Omega c - w Gamma c. With X = u + v and Y = u - v, the correction is
// (A - w)^-1 X and (A + w)^-1 Y.
#pragma once

#include "problem/modes.hpp"
#include "subspace/products.hpp"
#include "subspace/tiles.hpp"

namespace bsda {

// The w of a residual, in the units of A. Conjugate pairs and imaginary modes are packed as in Mode.
struct Shift {
  Mode<double> mode;
  double least_gap;  // no entry of A - w counts as nearer to 0
  // From this modulus on, an entry of A - w takes the sign of that of A. Modes below w are in the basis, so a
  // change of sign there would only let the terms of a correction cancel.
  double definite_from = HUGE_VAL;
};

template <class T>
void precondition_by_diagonal(std::span<const RealOf<T>> diagonal, Halves<T> r,
                              std::span<const Shift> shifts) {
  using R = RealOf<T>;
  for (Index j = 0; j < std::ssize(shifts); j += shifts[j].mode.width()) {
    const Mode<double>& mode = shifts[j].mode;
    // Gaps count in units of the least, so that nothing overflows.
    const double least = shifts[j].least_gap;
    const R unit = 1 / least, re = mode.re / least, im = mode.im / least,
            definite_from = shifts[j].definite_from;
    const auto gap = [&](Index i, R shift) {
      const R exact = diagonal[i] * unit - shift;
      return std::copysign(std::max<R>(std::abs(exact), 1),
                           std::abs(diagonal[i]) >= definite_from ? diagonal[i] : exact);
    };
    T *u = r.u.entries(j).data(), *v = r.v.entries(j).data();
    if (mode.is_real()) {
      for (Index i = 0; i < r.u.rows(); ++i) {
        const T x = (u[i] + v[i]) * (1 / gap(i, re)), y = (u[i] - v[i]) * (1 / gap(i, -re));
        u[i] = x + y, v[i] = x - y;
      }
      continue;
    }
    // The partner of an imaginary mode has the halves -u and v.
    T *other_u = r.u.entries(mode.partner(j)).data(), *other_v = r.v.entries(mode.partner(j)).data();
    const R sign = mode.is_imaginary() ? -1 : 1;
    for (Index i = 0; i < r.u.rows(); ++i) {
      const auto to_x = R(1) / std::complex<R>(gap(i, re), -im),
                 to_y = R(1) / std::complex<R>(gap(i, -re), im);
      const T x = u[i] + v[i], other_x = sign * other_u[i] + other_v[i];
      const T y = u[i] - v[i], other_y = sign * other_u[i] - other_v[i];
      const auto store = [&](T& new_u, T& new_v, T new_x, T new_y) {
        new_u = new_x + new_y, new_v = new_x - new_y;
      };
      store(other_u[i], other_v[i], to_x.real() * other_x + to_x.imag() * x,
            to_y.real() * other_y + to_y.imag() * y);
      store(u[i], v[i], to_x.real() * x - to_x.imag() * other_x, to_y.real() * y - to_y.imag() * other_y);
    }
  }
}

// The residuals are the first columns of the scratch, at most one block. Returns INFO.
template <class T>
int precondition(const Operator<T>& op, Halves<T> scratch, std::span<const Shift> shifts, Team& team,
                 Workspace work) {
  const Index count = std::ssize(shifts);
  const Halves<T> r = scratch.columns(0, count);
  if (!op.precondition) {
    over_tiles<T>(op.rows, work, [&](IndexRange tile) {
      precondition_by_diagonal(op.diagonal.subspan(tile.first), r.at(tile), shifts);
    });
    return BSDA_SUCCESS;
  }

  // The caller gets all X and all Y in one block, and the real parts of the shifts.
  const Matrix<T> z{scratch.u.data(), op.rows, 2 * count, scratch.u.ld()}, y = z.columns(count, count);
  const auto real_shifts = work.array<RealOf<T>>(2 * count);
  for (Index j = 0; j < count; ++j) real_shifts[count + j] = -(real_shifts[j] = shifts[j].mode.re);
  copy(y, r.u), add(y, r.v, -1), add(r.u, r.v);
  if (team.any(raises_flag(op.precondition, z, real_shifts))) return BSDA_CALLBACK_FAILED;
  if (team.any(!std::isfinite(largest_entry(z)))) return BSDA_PRODUCT_NOT_FINITE;
  copy(r.v, r.u), add(r.v, y, -1), add(r.u, y);
  return BSDA_SUCCESS;
}

}  // namespace bsda
