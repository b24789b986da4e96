// The modes that Cholesky finds, before any vector is formed.
// With the factor U and an orthonormal Z, mode j has
//
//   t = U^T z_j / sqrt(w_j),  q = U^-1 z_j sqrt(w_j),  s = (t + q) / 2,  d = (t - q) / 2,
//   x = [ s ; side d ] for a Hermitian B, and otherwise x = [ s2 + i s1 ; d2 - i d1 ].
#pragma once

#include "definite/sorted_form.hpp"
#include "problem/modes.hpp"

namespace bsda {

template <class M, class Block = RealMatrixOf<M>>
struct FactoredModes {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  using Basis =
      typename decltype(root_eigenbasis(Block{}, std::span<R>{}, {}, std::declval<WorkOf<M>&>()))::value_type;

  std::span<R> values;  // ascending, and 0 where w^2 <= 0
  SortedForm<M, Block> form;
  Block u;  // one of its blocks
  Basis basis;
  R side;
  R least_scaled_eigenvalue;  // of U^T U with its diagonal scaled to 1, roughly
  bool is_definite;
  bool is_squared;  // the values came from w^2, so those far below the largest may be wrong

  R spread() const { return values.back() / values.front(); }

  // x = the vectors of the modes from `first` on
  void read(M x, Index first, WorkOf<M> work) const {
    if (x.empty()) return;
    const auto [t, q] = [&] {
      if constexpr (is_complex<ScalarOf<Block>>) {
        return std::array{x.top(), x.bottom()};
      } else {
        return real_pair(x, work);
      }
    }();
    basis.read(t, first, work);
    copy(q, t);
    assemble(
        x, t, q, [&](Index j) { return std::sqrt(values[first + j]); }, work);
  }

  // x = [ X, X~ ] y, for a y that every rank holds. The twin of a mode has the opposite q or t.
  template <class U>
  void expand(M x, Matrix<U> y, WorkOf<M> work) const {
    const Index n = std::ssize(values);
    in_panels(x.cols(), few, work, [&](Index first, Index width, WorkOf<M> inner) {
      // The columns: for t and then for q, the real parts of y and then its imaginary parts.
      const Index half = parts * width;
      const auto c = take<Block>(inner, n, 2 * half), z = take<Block>(inner, u.rows(), 2 * half);
      transform(c, [&](Index i, Index j, R) {
        const T weight =
            T(y(i, first + j % width)) + (j < half ? side : -side) * T(y(n + i, first + j % width));
        return (j % half < width ? std::real(weight) : std::imag(weight)) * power(i, j < half);
      });
      basis.expand(z, c, inner);
      const M terms = take<M>(inner, 2 * n, half);
      assemble(
          terms, copy_of(z.columns(0, half), inner), copy_of(z.columns(half, half), inner),
          [](Index) { return R(1); }, inner);
      copy(x.columns(first, width), terms.columns(0, width));
      if constexpr (is_complex<T>) add(x.columns(first, width), terms.columns(width, width), T(0, 1));
    });
  }

  // c = X^H v, on every rank.
  template <class U>
  void project(Matrix<U> c, M v, WorkOf<M> work) const {
    const Index n = std::ssize(values);
    in_panels(v.cols(), few, work, [&](Index first, Index width, WorkOf<M> inner) {
      const Matrix<T> given = gather(v.columns(first, width), inner);
      const Index half = parts * width;  // the columns are as in `expand`
      const auto y = take<Block>(inner, u.rows(), 2 * half), along = take<Block>(inner, n, 2 * half);
      for (const R sign : {R(1), R(-1)}) {
        WorkOf<M> held = inner;
        const auto part = take<Block>(held, u.rows(), half);
        transform(part, [&](Index row, Index j, R) {
          const Index i = form.source[row];
          const T upper = given(i % n, j % width), lower = sign * side * given(n + i % n, j % width);
          const T entry = is_complex<T> && i < n ? narrow<T>({0, -1}) * (upper - lower) : upper + lower;
          return j < width ? std::real(entry) : std::imag(entry);
        });
        sign > 0 ? multiply_triangular({u, Uplo::upper}, part)
                 : solve_triangular({u, Uplo::upper, Op::transpose}, part);
        copy(y.columns(sign > 0 ? 0 : half, half), part);
      }
      basis.project(along, y, inner);
      const Matrix<R> local = gather(along, inner);
      transform(c.columns(first, width), [&](Index i, Index j, U) {
        const auto product = [&](Index column) {
          return narrow<T>({local(i, column), local(i, column + half - width)});
        };
        return U((product(j) * power(i, true) + product(half + j) * power(i, false)) / R(2));
      });
    });
  }

  // The workspace of `expand` and `project` for this many columns, in columns of order n in double precision.
  static Index panel_columns(Index columns) { return 12 * std::min(columns, few) + 64; }

 private:
  // A panel has 32 real columns for t, and as many for q.
  static constexpr Index parts = is_complex<T> ? 2 : 1, few = 32 / parts;

  // The weight of z_i in t or in q.
  R power(Index i, bool in_t) const { return in_t ? 1 / std::sqrt(values[i]) : std::sqrt(values[i]); }

  // x from the columns of Z in t and q, which may share its memory. Column j of q is yet to be multiplied by
  // root(j), and that of t to be divided by it.
  void assemble(M x, Block t, Block q, auto root, WorkOf<M> work) const {
    const Index n = x.rows() / 2;
    const Phase phase(work, "eigenvectors of H", 2.0 * u.rows() * u.rows() * x.cols());
    multiply_triangular(adjoint_of_upper(u), t);
    solve_triangular({u, Uplo::upper}, q);
    const auto roots = take_reals<M>(work, x.cols()), inverses = take_reals<M>(work, x.cols());
    for (Index j = 0; j < x.cols(); ++j) roots[j] = root(j), inverses[j] = roots[j] > 0 ? 1 / roots[j] : 0;
    share_panels(x, work, [&](Index first, Index width, WorkOf<M> inner) {
      const Block s = copy_of(t.columns(first, width), inner), d = copy_of(q.columns(first, width), inner);
      scale_columns(s, [&](Index j) { return inverses[first + j]; });
      scale_columns(d, [&](Index j) { return roots[first + j]; });
      add(s, d, R(0.5), R(0.5));
      add(d, s, side, -side);
      const M target = x.columns(first, width);
      for (const Block& part : {s, d}) permute_rows(part, form.place, inner);
      if constexpr (!std::is_same_v<M, Block>) {
        const auto real = take<Block>(inner, n, width);
        const M half = take<M>(inner, n, width);
        for (const R sign : {R(1), R(-1)}) {
          const Block part = sign > 0 ? s : d;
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
