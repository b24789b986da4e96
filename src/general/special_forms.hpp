// The two general problems whose eigenvalues come as +-w, and so need half the order.
#pragma once

#include "definite/cholesky.hpp"
#include "general/completion.hpp"

namespace bsda {

// Whether B has this symmetry, and D is A for a Hermitian B or conj(A) for a symmetric one. Each entry may be
// off by rounding errors at the scale of its row and column, and a column by those of a stable method.
template <class T>
std::optional<Problem<Matrix<T>>> as_half_problem(const GeneralProblem<T>& problem, Symmetry symmetry,
                                                  Workspace work) {
  using R = RealOf<T>;
  const Index n = problem.b.rows();
  if (problem.b.cols() != n) return std::nullopt;
  const Phase phase(work, "special forms");
  constexpr R entry_roundings = 16;  // what forming an entry as a short sum may leave
  const bool is_hermitian = symmetry == Symmetry::hermitian;
  const auto roots = work.array<R>(2 * n);
  read_diagonal(problem, roots);
  if (!(std::abs(roots[0] - roots[n]) <= problem.tolerances.rounding)) return std::nullopt;
  for (R& root : roots) root = std::sqrt(std::abs(root));
  const Index width = std::min(n, Workspace::narrow_width());
  const auto left = work.matrix<T>(2 * n, width), right = work.matrix<T>(2 * n, width);
  for (Index first = 0; first < n; first += width) {
    const Index count = std::min(width, n - first);
    load(problem, left.columns(0, count), first);
    load(problem, right.columns(0, count), n + first);
    for (Index j = 0; j < count; ++j) {
      R sum = 0;
      for (Index i = 0; i < 2 * n; ++i) {
        const T other = right(i < n ? i + n : i - n, j),
                difference = left(i, j) - (is_hermitian ? other : conjugate(other));
        if (difference == T(0)) continue;
        const R error = std::abs(difference);
        if (error > entry_roundings * unit_roundoff<R> * (roots[i] * roots[first + j] + std::abs(other)))
          return std::nullopt;
        sum += error;
      }
      if (sum > problem.tolerances.rounding) return std::nullopt;
    }
  }
  const Triangle<Matrix<T>> b{problem.b.matrix, Uplo::lower, symmetry,
                              is_hermitian && problem.b.op != Op::none};
  return Problem<Matrix<T>>{problem.a, b, problem.scale, problem.tolerances};
}

// The first half of the modes have twins. These join them, and all become sorted modes of the general form.
template <class T>
void add_twin_modes(Modes<Matrix<T>> modes, Workspace work) {
  using R = RealOf<T>;
  const Index n = modes.size() / 2;
  const auto groups = work.array<Index>(2 * n);
  copy_twins(modes.x.columns(n, n), modes.x.columns(0, n));
  for (Index j = 0; j < n; ++j) {
    Mode<R>& mode = modes.list[j];
    // c - i c~ belongs to an imaginary w, and c~ - i d~ to -conj(w) if c + i d belongs to w.
    const bool is_imaginary = mode.is_imaginary();
    if (is_imaginary || mode.im < 0) scale_and_shift(modes.x.column(n + j), -1);
    mode.has_twin = false;
    modes.list[n + j] = {
        0 - mode.re, is_imaginary ? -mode.im : mode.im, -mode.sign, false, mode.condition, mode.share,
        mode.noise};
    groups[j] = j, groups[n + j] = is_imaginary ? j : n + j;
  }
  const auto order =
      sorted_indices(2 * n, work, [&](Index j) { return std::pair(sort_key(modes.list[j]), groups[j]); });
  permute_modes(modes, order, work);
}

// For D = A and a Hermitian B. A vector for w, with its halves swapped, belongs to -w.
template <class T>
bool solve_by_halves(const GeneralTask<T>& task, Problem<Matrix<T>> half, Workspace work) {
  using R = RealOf<T>;
  const Index n = half.order();
  const R sign = is_mostly_negative(half, work) ? -1 : 1;
  half.scale *= sign;
  const Matrix<T> x = task.modes.x.columns(0, n), swapped = task.modes.x.columns(n, n);
  {
    Workspace inner = work;
    // With one half indefinite the problem is squared, and nothing here would mend the low end of a wide one.
    const bool is_wide = !may_square(measure_grading(half, inner).spread());
    const auto factored = factor_halves(half, {.needs_definite = is_wide}, inner);
    if (!factored) return false;
    factored->read(x, 0, inner);
    for (Index j = 0; j < n; ++j) {
      task.modes.list[j] = {sign * factored->values[j], 0, 1, false};
      task.modes.list[n + j] = {-sign * factored->values[j], 0, -1, false};
    }
  }
  copy(swapped.top(), x.bottom());
  copy(swapped.bottom(), x.top());
  return complete_modes(task, 2 * n, work);
}

}  // namespace bsda
