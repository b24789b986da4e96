// A problem that is known through the caller's product alone.
// A column c = [ x ; y ] is held as its halves u = x + conj(y) and v = x - conj(y). Then
//
//   H c has the halves K v and M u,   where M u = A u + B conj(u) and K v = A v - B conj(v),
//   the twin of c has u and -v,       c^H Gamma c = Re(u^H v),       |c|^2 = (|u|^2 + |v|^2) / 2.
#pragma once

#include "subspace/team.hpp"

namespace bsda {

template <class T>
struct Halves {
  Matrix<T> u, v;

  Halves columns(Index first, Index count) const {
    return {u.columns(first, count), v.columns(first, count)};
  }
  Halves at(IndexRange rows) const {
    return {u.row_range(rows.first, rows.count), v.row_range(rows.first, rows.count)};
  }
};

template <class T>
void copy(Halves<T> target, Halves<T> source) {
  copy(target.u, source.u), copy(target.v, source.v);
}

// From x and y to the halves, in place.
template <class T>
void split_into_halves(Halves<T> c) {
  for (Index j = 0; j < c.u.cols(); ++j) {
    for (Index i = 0; i < c.u.rows(); ++i) {
      const T x = c.u(i, j), y = conjugate(c.v(i, j));
      c.u(i, j) = x + y, c.v(i, j) = x - y;
    }
  }
}

// The way back.
template <class T>
void join_halves(Halves<T> c) {
  constexpr RealOf<T> half = 0.5;
  for (Index j = 0; j < c.u.cols(); ++j) {
    for (Index i = 0; i < c.u.rows(); ++i) {
      const T u = c.u(i, j), v = c.v(i, j);
      c.u(i, j) = half * (u + v), c.v(i, j) = half * conjugate(u - v);
    }
  }
}

// What a monitor sees after a step: the eigenvalues or frequencies, and the error of each.
struct StepState {
  Index step, products;
  std::span<const double> re, im, errors;
};

// The caller's bounds on a solve. 0 leaves one to the solver.
struct Limits {
  Index steps = 0;
  Index vectors = 0;  // of order n, in the workspace
  Index block = 0;    // products in a call
};

// Each function returns a flag, and gets packed matrices.
template <class T>
struct Operator {
  Index rows = 0;  // of this process
  // out = (M in.u, K in.v). If `applies_h`, out.u = H in.u instead, and both v are empty.
  std::function<int(Halves<T> in, Halves<T> out)> product;
  bool applies_h = false;

  std::span<const RealOf<T>> diagonal{};  // an estimate of that of A, unless the solver needs none

  // These may be empty. The first replaces column j by about (A - shift(j))^-1 times it.
  std::function<int(Matrix<T> z, std::span<const RealOf<T>> shifts)> precondition{};
  std::function<int(const StepState&)> monitor{};
  Team::Sum sum{};
  Index offset = 0;  // the rows of the processes before this one
};

// With more rows on a process, the size of a workspace might leave 64 bits.
constexpr Index most_local_rows = Index{1} << 40;

// Team::roll_call for these settings of a driver, and for those that all drivers have.
template <class T>
std::optional<Index> roll_call(Team& team, const Operator<T>& op, const Limits& limits,
                               const std::array<double, 8>& own, Workspace work) {
  std::array<double, 12> settings{double(limits.steps), double(limits.vectors), double(limits.block),
                                  op.precondition ? 1.0 : 0.0};
  std::copy_backward(own.begin(), own.end(), settings.end());
  return team.roll_call(settings, work);
}

}  // namespace bsda
