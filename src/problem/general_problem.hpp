// The scaled general problem Omega = [ A B ; B^H D ], read from the caller's matrices on demand.
#pragma once

#include "problem/problem.hpp"

namespace bsda {

// It has one mode for each eigenvalue, and no twins.
template <class T>
struct GeneralProblem {
  using Real = RealOf<T>;
  using Local = GeneralProblem;
  static constexpr bool has_twins = false;

  Triangle<Matrix<T>> a;
  Operand<Matrix<T>> b;  // itself, or transposed
  Triangle<Matrix<T>> d;
  Real scale = 1;  // plus or minus a power of two
  Tolerances<Real> tolerances{};
  Real shift = 0;                       // Omega loses shift Gamma,
  Matrix<T> lift_left{}, lift_right{};  // and gains lift_left lift_right^H

  Index order() const { return b.rows() + b.cols(); }
  Metric metric() const { return {b.rows(), false}; }
};

// The columns of Omega from `first` on.
template <class T>
void load(const GeneralProblem<T>& problem, Matrix<T> panel, Index first = 0) {
  const Index p = problem.b.rows(), q = problem.b.cols();
  const Index left = std::clamp<Index>(p - first, 0, panel.cols()), right = panel.cols() - left,
              first_right = first + left - p;
  if (left > 0) {
    const auto rows = problem.b.block(first, 0, left, q);
    const auto target = panel.block(p, 0, q, left);
    expand(panel.block(0, 0, p, left), problem.a, first, problem.scale);
    add(target, {rows.matrix, rows.op == Op::none ? Op::adjoint : Op::none}, problem.scale, 0);
    if (rows.op != Op::none) conjugate_entries(target);
  }
  if (right > 0) {
    add(panel.block(0, left, p, right), problem.b.block(0, first_right, p, right), problem.scale, 0);
    expand(panel.block(p, left, q, right), problem.d, first_right, problem.scale);
  }
  for (Index j = 0; j < panel.cols(); ++j) panel(first + j, j) -= j < left ? problem.shift : -problem.shift;
  if (!problem.lift_left.empty())
    multiply(panel, problem.lift_left, adjoint(problem.lift_right.row_range(first, panel.cols())), 1, 1);
}

// Calls use(first, panel) for each panel of columns of Omega, which it may change.
template <class T, class Use>
void for_each_block(const GeneralProblem<T>& problem, Workspace work, Use use,
                    Index width = Workspace::narrow_width()) {
  in_panels(problem.order(), width, work, [&](Index first, Index count, Workspace inner) {
    const auto panel = inner.matrix<T>(problem.order(), count);
    load(problem, panel, first);
    use(first, panel);
  });
}

// y = Omega x + beta y
template <class T>
void apply_omega(const GeneralProblem<T>& problem, Matrix<T> y, Matrix<T> x, Workspace work,
                 Given<T> beta = 0) {
  for_each_block(
      problem, work,
      [&](Index first, Matrix<T> panel) {
        multiply(y.row_range(first, panel.cols()), adjoint(panel), x, 1, beta);
      },
      Workspace::panel_width());
}

// The diagonal of Omega, without a lift.
template <class T>
void read_diagonal(const GeneralProblem<T>& problem, std::span<RealOf<T>> values) {
  const Index p = problem.b.rows();
  read_diagonal(problem.a.stored, values);
  read_diagonal(problem.d.stored, values.subspan(p));
  for (Index i = 0; i < problem.order(); ++i)
    values[i] = values[i] * problem.scale - (i < p ? problem.shift : -problem.shift);
}

// Scales the largest entry to about 1. Returns nothing if an entry is not finite; `fault` names its matrix.
template <class T>
std::optional<GeneralProblem<T>> scaled_problem(GeneralProblem<T> problem, char& fault, Workspace work) {
  using R = RealOf<T>;
  const Phase phase(work, "scaling");
  R largest = 0;
  for (const auto& [name, size] :
       {std::pair('A', largest_entry(problem.a)), std::pair('B', largest_entry(problem.b.matrix)),
        std::pair('D', largest_entry(problem.d))}) {
    fault = name;
    if (!std::isfinite(size)) return std::nullopt;
    largest = std::max(largest, size);
  }
  problem.scale = scale_for(largest);

  const Index p = problem.b.rows();
  const auto sums = work.array<R>(problem.order());
  std::fill(sums.begin(), sums.end(), R(0));
  add_column_sums(problem.a, problem.scale, sums);
  add_column_sums(problem.d, problem.scale, sums.subspan(p));
  const bool is_plain = problem.b.op == Op::none;
  add_row_and_column_sums(problem.b.matrix, problem.scale, sums.subspan(is_plain ? 0 : p),
                          sums.subspan(is_plain ? p : 0));
  problem.tolerances = {problem.order(), *std::max_element(sums.begin(), sums.end())};
  return problem;
}

}  // namespace bsda
