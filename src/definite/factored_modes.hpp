// The modes that Cholesky finds, before any vector is formed.
// With the factor U and an orthonormal Z, mode j has
//
//   t = U^T z_j / sqrt(w_j),  q = U^-1 z_j sqrt(w_j),  s = (t + q) / 2,  d = (t - q) / 2,
//   x = [ s ; side d ] for a real problem, and x = [ s2 + i s1 ; d2 - i d1 ] for a complex one.
#pragma once

#include "definite/sorted_form.hpp"
#include "problem/modes.hpp"

namespace bsda {

template <class M>
struct FactoredModes {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  using RealMatrix = RealMatrixOf<M>;
  using Basis = typename decltype(root_eigenbasis(RealMatrix{}, std::span<R>{}, {},
                                                  std::declval<WorkOf<M>&>()))::value_type;

  std::span<R> values;  // ascending, and 0 where w^2 <= 0
  SortedForm<M> form;
  RealMatrix u;  // one of its blocks
  Basis basis;
  R side;
  R conditioning;  // about the least eigenvalue of U^T U, scaled to a unit diagonal
  bool is_definite;
  bool is_squared;  // the values came from w^2, so those far below the largest may be wrong

  // x = the vectors of the modes from `first` on
  void read(M x, Index first, WorkOf<M> work) const {
    if (x.empty()) return;
    const auto [t, q] = real_pair(x, work);
    basis.read(t, first, work);
    const auto roots = take_reals<M>(work, x.cols()), inverses = take_reals<M>(work, x.cols());
    for (Index j = 0; j < x.cols(); ++j) {
      roots[j] = std::sqrt(values[first + j]), inverses[j] = roots[j] > 0 ? 1 / roots[j] : 0;
    }
    transform(q, t, [&](Index, Index j, R, R z) { return z * roots[j]; });
    scale_columns(t, [&](Index j) { return inverses[j]; });
    assemble(x, t, q, work);
  }

  // x = [ X, X~ ] y, for a y that every rank holds. The twin of a mode has the opposite q or t.
  template <class U>
  void expand(M x, Matrix<U> y, WorkOf<M> work) const {
    const Index n = std::ssize(values);
    in_panels(x.cols(), few, work, [&](Index first, Index width, const WorkOf<M>& outer) {
      for (Index part = 0; part < parts; ++part) {  // the real parts of y, then its imaginary parts
        WorkOf<M> inner = outer;
        const auto c = take<RealMatrix>(inner, n, width);
        const auto combined = [&](R sign) {
          transform(c, [&](Index i, Index j, R) {
            const T weight = T(y(i, first + j)) + sign * side * T(y(n + i, first + j));
            const R root = std::sqrt(values[i]);
            return (part == 0 ? std::real(weight) : std::imag(weight)) * (sign > 0 ? 1 / root : root);
          });
          const auto z = take<RealMatrix>(inner, u.rows(), width);
          basis.expand(z, c, inner);
          return z;
        };
        const auto t = combined(1), q = combined(-1);
        const M term = take<M>(inner, 2 * n, width);
        assemble(term, t, q, inner);
        add(x.columns(first, width), term, narrow<T>({R(1 - part), R(part)}), R(part));
      }
    });
  }

  // c = X^H v, on every rank.
  template <class U>
  void project(Matrix<U> c, M v, WorkOf<M> work) const {
    const Index n = std::ssize(values);
    in_panels(v.cols(), few, work, [&](Index first, Index width, WorkOf<M> inner) {
      const Matrix<T> given = gather(v.columns(first, width), inner);
      for (const R sign : {R(1), R(-1)}) {  // the part along t, then that along q
        WorkOf<M> held = inner;
        const auto entry = [&](Index row, Index j) {
          const Index i = form.source[row];
          const T upper = given(i % n, j), lower = sign * side * given(n + i % n, j);
          return is_complex<T> && i < n ? narrow<T>({0, -1}) * (upper - lower) : upper + lower;
        };
        const auto y = take<RealMatrix>(held, u.rows(), parts * width),
                   along = take<RealMatrix>(held, n, parts * width);
        transform(y, [&](Index i, Index j, R) {
          return j < width ? std::real(entry(i, j)) : std::imag(entry(i, j - width));
        });
        sign > 0 ? multiply_triangular({u, Uplo::upper}, y)
                 : solve_triangular({u, Uplo::upper, Op::transpose}, y);
        basis.project(along, y, held);
        const Matrix<R> local = gather(along, held);
        transform(c.columns(first, width), [&](Index i, Index j, U old) {
          const T product = narrow<T>({local(i, j), local(i, j + (parts - 1) * width)}) / R(2);
          return sign > 0 ? U(product / std::sqrt(values[i])) : old + U(product * std::sqrt(values[i]));
        });
      }
    });
  }

 private:
  static constexpr Index few = 32, parts = is_complex<T> ? 2 : 1;

  // x from the weighted columns of Z in t and q, which may share its memory.
  void assemble(M x, RealMatrix t, RealMatrix q, WorkOf<M> work) const {
    const Index n = x.rows() / 2;
    const Phase phase(work, "eigenvectors of H", 2.0 * u.rows() * u.rows() * x.cols());
    multiply_triangular(transposed_upper(u), t);
    solve_triangular({u, Uplo::upper}, q);
    in_panels(x.cols(), work.narrow_width(), work, [&](Index first, Index width, WorkOf<M> inner) {
      const RealMatrix s = copy_of(t.columns(first, width), inner),
                       d = copy_of(q.columns(first, width), inner);
      add(s, d, R(0.5), R(0.5));
      add(d, s, side, -side);
      const M target = x.columns(first, width);
      for (const RealMatrix& part : {s, d}) permute_rows(part, form.place, inner);
      if constexpr (is_complex<T>) {
        const auto real = take<RealMatrix>(inner, n, width);
        const M half = take<M>(inner, n, width);
        for (const R sign : {R(1), R(-1)}) {
          const RealMatrix part = sign > 0 ? s : d;
          copy(real, part.bottom());
          transform(half, real, [](Index, Index, T, R re) { return T(re); });
          transform(half, part.top(), [=](Index, Index, T re, R im) { return T(re.real(), sign * im); });
          copy(sign > 0 ? target.top() : target.bottom(), half);
        }
      } else {
        copy(target.top(), s);
        copy(target.bottom(), d);
      }
    });
  }
};

}  // namespace bsda
