// The scaled problem H = Gamma Omega, read from the caller's triangles on demand.
#pragma once

#include "dense/passes.hpp"
#include "problem/metric.hpp"
#include "reduction/eigensolvers.hpp"

namespace bsda {

// The sizes that count as rounding errors. A projected problem keeps those of the problem it came from.
template <class R>
struct Tolerances {
  R norm = 1;           // |H|_1
  R relative_unit = 0;  // eps times the order of H: the contract allows 30 of these
  R rounding = 0;       // what a stable method changes H by
  R noise = 0;          // the most that rounding may have changed H by
  R least_scale = 0;    // the entries of a projected problem are sums of terms up to this size

  // A stable method changes H by this many eps sqrt(order) |H|.
  static constexpr int stable_roundings = 4;
  // The noise is this many eps sqrt(n) |H|, but no more than this many of the contract's units.
  static constexpr int most_roundings = 60, noise_units = 5;
  // Rounding moves a well-conditioned eigenvalue by up to this many stable changes of H. A small problem is
  // allowed this many eps |H|, since the constants of QR outweigh its order.
  static constexpr int negligible_roundings = 3, least_negligible = 100;

  Tolerances() = default;
  Tolerances(Index rows, R one_norm)
      : norm(one_norm > 0 ? one_norm : 1),
        relative_unit(rows * unit_roundoff<R>),
        rounding(stable_roundings * std::sqrt(static_cast<R>(rows)) * unit_roundoff<R> * norm),
        noise(std::min<R>(noise_units * rows, most_roundings * std::sqrt(static_cast<R>(rows) / 2)) *
              unit_roundoff<R> * norm) {}

  R unit() const { return relative_unit * norm; }
  R relative_rounding() const { return rounding / norm; }

  // A real or imaginary part up to this size may be set to 0.
  R negligible() const {
    return std::min(noise,
                    std::max(negligible_roundings * rounding, least_negligible * unit_roundoff<R> * norm));
  }

  Tolerances scaled_by(R factor) const {
    Tolerances scaled = *this;
    scaled.norm *= factor, scaled.rounding *= factor, scaled.noise *= factor, scaled.least_scale *= factor;
    return scaled;
  }
};

template <class M>
struct Problem {
  using Real = typename M::Real;
  using Local = Problem<Matrix<ScalarOf<M>>>;
  static constexpr bool has_twins = true;

  Triangle<M> a, b;
  Real scale = 1;  // plus or minus a power of two
  Tolerances<Real> tolerances{};
  M lift_left{}, lift_right{};  // if not empty, Omega gains lift_left lift_right^H

  Index order() const { return a.stored.rows(); }
  Metric metric() const { return {order(), true}; }
};

// The power of two that takes this entry to about 1.
template <class R>
R scale_for(R largest) {
  constexpr int reach = std::numeric_limits<R>::max_exponent - 2;
  return largest > 0 ? std::ldexp(R(1), -std::clamp(std::ilogb(largest), -reach, reach)) : 1;
}

// Scales the largest entry to about 1. Returns nothing if an entry is not finite; `fault` is then 'A' or 'B'.
template <class M>
std::optional<Problem<M>> scaled_problem(const Triangle<M>& a, const Triangle<M>& b, char& fault,
                                         WorkOf<M> work) {
  using R = typename M::Real;
  const Phase phase(work, "scaling");
  const R largest_a = largest_entry(a), largest_b = largest_entry(b);
  if (!std::isfinite(largest_a) || !std::isfinite(largest_b)) {
    fault = std::isfinite(largest_a) ? 'B' : 'A';
    return std::nullopt;
  }
  const R scale = scale_for(std::max(largest_a, largest_b));

  const Index n = a.stored.rows();
  const auto sums = take_reals<M>(work, n);
  std::fill(sums.begin(), sums.end(), R(0));
  add_column_sums(a, scale, sums);
  add_column_sums(b, scale, sums);
  return Problem<M>{a, b, scale, {2 * n, *std::max_element(sums.begin(), sums.end())}};
}

// The columns of A and B from `first` on.
template <class M>
void load(const Problem<M>& problem, M a, M b, Index first = 0) {
  expand(a, problem.a, first, problem.scale);
  expand(b, problem.b, first, problem.scale);
  if (problem.lift_left.empty()) return;
  const M left = problem.lift_left.top();
  multiply(a, left, adjoint(problem.lift_right.top().row_range(first, a.cols())), 1, 1);
  multiply(b, left, adjoint(problem.lift_right.bottom().row_range(first, b.cols())), 1, 1);
}

// Calls use(first, a, b) for each panel of columns of A and B. Narrow ones suit a use without products.
// Workspace: two panels.
template <class M, class Use>
void for_each_panel(const Problem<M>& problem, WorkOf<M> work, Use use, bool is_narrow = false) {
  const Index n = problem.order();
  in_panels(n, is_narrow && problem.lift_left.empty() ? work.narrow_width() : work.panel_width(), work,
            [&](Index first, Index width, WorkOf<M> inner) {
              const M a = take<M>(inner, n, width), b = take<M>(inner, n, width);
              load(problem, a, b, first);
              use(first, a, b, inner);
            });
}

// The same with narrow panels, side by side where no lift calls the BLAS. `use` may take two more.
template <class M, class Use>
void share_panels_of(const Problem<M>& problem, WorkOf<M> work, Use use) {
  if (!problem.lift_left.empty()) return for_each_panel(problem, work, use);
  share_panels(problem.a.stored, work, [&](Index first, Index width, WorkOf<M> inner) {
    const M a = take<M>(inner, problem.order(), width), b = take<M>(inner, problem.order(), width);
    load(problem, a, b, first);
    use(first, a, b, inner);
  });
}

// Calls use(first, panel) for each narrow panel of A, and of B.
template <class M, class Use>
void for_each_block(const Problem<M>& problem, WorkOf<M> work, Use use) {
  for_each_panel(
      problem, work, [&](Index first, M a, M b, const WorkOf<M>&) { use(first, a), use(first, b); }, true);
}

// The diagonal of A, without a lift.
template <class M>
void read_diagonal(const Problem<M>& problem, std::span<typename M::Real> values) {
  read_diagonal(problem.a.stored, values);
  for (auto& value : values) value *= problem.scale;
}

// y = Omega x + beta y. By symmetry, the columns of a panel are also rows of A, B and their conjugates.
template <class M>
void apply_omega(const Problem<M>& problem, M y, M x, WorkOf<M> work, ScalarOf<M> beta = 0) {
  for_each_panel(problem, work, [&](Index first, M a, M b, const WorkOf<M>&) {
    const M upper = y.top().row_range(first, a.cols()), lower = y.bottom().row_range(first, a.cols());
    multiply(upper, adjoint(a), x.top(), 1, beta);
    multiply(upper, transposed(b), x.bottom(), 1, 1);
    multiply(lower, adjoint(b), x.top(), 1, beta);
    multiply(lower, transposed(a), x.bottom(), 1, 1);
  });
}

template <class M>
void apply_gamma(M x) {
  twin_metric(x).apply(x);
}

// The real form m = Q^H Omega Q = [ Re(A+B) Im(A-B) ; -Im(A+B) Re(A-B) ], with Q = [ I -iI ; I iI ] /
// sqrt(2). Then Q^H H Q = -i J m.
template <class M>
void load_real_form(const Problem<M>& problem, RealMatrixOf<M> m, WorkOf<M> work) {
  using R = typename M::Real;
  using T = ScalarOf<M>;
  const Index n = problem.order();
  share_panels_of(problem, work, [&](Index first, M a, M b, WorkOf<M> inner) {
    const auto part = take<RealMatrixOf<M>>(inner, n, a.cols());
    const auto store = [&](Index row, Index col, auto combine) {
      transform(part, a, [&](Index, Index, R, T value) { return combine(value, T(0)); });
      transform(part, b, [&](Index, Index, R sum, T value) { return sum + combine(T(0), value); });
      copy(m.block(row, col + first, n, a.cols()), part);
    };
    store(0, 0, [](T p, T q) { return std::real(p + q); });
    store(n, 0, [](T p, T q) { return -std::imag(p + q); });
    store(0, n, [](T p, T q) { return std::imag(p - q); });
    store(n, n, [](T p, T q) { return std::real(p - q); });
  });
}

}  // namespace bsda
