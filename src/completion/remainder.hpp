// Solves the remainder as a problem of its own, at its own scale, by any method.
// It may hold all modes but one, so its basis, its blocks and its vectors take turns in the memory.
#pragma once

#include "completion/remainder_basis.hpp"
#include "problem/task.hpp"

namespace bsda {

// The problem in the basis [ c, c~ ]. One matrix of the caller's workspace holds a triangle of each block.
template <class M>
Problem<M> project_on_remainder(const Problem<M>& problem, M c, Index /*positive*/, WorkOf<M>& work) {
  const Index r = c.cols();
  const M both = take<M>(work, r + 1, r);
  in_panels(r, work.panel_width(), work, [&](Index first, Index width, WorkOf<M> inner) {
    const Index end = first + width, below = r + 1 - end;
    const M image = take<M>(inner, c.rows(), width), a = take<M>(inner, width + below, width);
    const M b = both.block(0, first, end, width);
    apply_omega(problem, image, c.columns(first, width), inner);
    products_with_twins(b, c.columns(0, end), image, 1);
    conjugate_entries(b);
    set_diagonal(a.row_range(0, 1), 0);
    products_with(a.row_range(1, r - first), c.columns(first, r - first), image, 1);
    copy_strictly_lower(both.block(first, first, width, width), a.row_range(0, width));
    copy(both.block(end, first, below, width), a.row_range(width, below));
  });
  return {{both.row_range(1, r)}, {both.row_range(0, r), Uplo::upper, Symmetry::symmetric}};
}

// The same without twins, for a basis whose first p columns have the sign 1.
template <class T>
GeneralProblem<T> project_on_remainder(const GeneralProblem<T>& problem, Matrix<T> c, Index p,
                                       Workspace& work) {
  const Index r = c.cols(), q = r - p;
  const auto omega = work.matrix<T>(r, r);
  in_panels(r, 2 * Workspace::panel_width(), work, [&](Index first, Index width, Workspace inner) {
    const auto image = inner.matrix<T>(c.rows(), width);
    apply_omega(problem, image, c.columns(first, width), inner);
    multiply(omega.block(0, first, first + width, width), adjoint(c.columns(0, first + width)), image);
  });
  return {{omega.block(0, 0, p, p), Uplo::upper},
          omega.block(0, p, p, q),
          {omega.block(p, p, q, q), Uplo::upper}};
}

// In the quotient by the Goldstone vectors G, a real mode lacks its part along them:
// x += G G^H (H x - w x) / w.
template <class P, class M>
void add_goldstone_parts(const P& problem, Modes<M> modes, M goldstone, WorkOf<M> work) {
  using R = typename M::Real;
  in_panels(goldstone.cols(), work.panel_width(), work, [&](Index first, Index width, WorkOf<M> inner) {
    const M g = copy_of(goldstone.columns(first, width), inner), image = take<M>(inner, g.rows(), width);
    const M parts = take<M>(inner, width, modes.size());
    problem.metric().apply(g);
    apply_omega(problem, image, g, inner);
    problem.metric().apply(g);
    multiply(parts, adjoint(image), modes.x);
    scale_columns(parts, [&](Index j) { return modes.list[j].re != 0 ? 1 / modes.list[j].re : R(0); });
    multiply(parts, adjoint(g), modes.x, -1, 1);
    multiply(modes.x, g, parts, 1, 1);
  });
}

// Whether the steps of solve_remainder have room. The methods that it calls then say so for themselves.
template <class M, class P>
bool has_room_for_remainder(const Task<M, P>& task, Index r, WorkOf<M> work) {
  constexpr Index panels = 5;  // the most that a step holds, each with the rows of H or half of them
  const Index n = task.problem.order(), y_rows = P::has_twins ? 2 * r : r;
  // Across ranks the methods of order n have room, so the blocks must fit in what order r saves on 4 n^2.
  if (!M::is_local) return n <= task.core_limit || r * r <= 4 * (n * n - r * r);
  return has_room<M>(n, y_rows * r / n + n + panels * std::min(n, work.panel_width()), work);
}

// The first r modes become those of the remainder of the others. The last `fixed` ones are never changed.
// Returns the part of the errors of H that falls on the remainder, or nothing after a failure.
template <class M, class P, class R = typename M::Real>
std::optional<R> solve_remainder(const Task<M, P>& task, Index r, Index fixed, Separation<R> separation,
                                 WorkOf<M> work) {
  const P& problem = task.problem;
  const Metric metric = problem.metric();
  const Index n = problem.order(), y_rows = P::has_twins ? 2 * r : r;
  const Modes<M> rest = task.modes.head(r), kept = task.modes.part(r, n - r);
  work.local().open_reserve();
  if (!has_room_for_remainder(task, r, work)) return std::nullopt;
  const auto positive = find_remainder_basis(problem, rest.x, kept, separation, work);
  if (!positive) return std::nullopt;

  // Without room for the vectors y beside the blocks and the methods, they take the place of the basis.
  constexpr Index all_squares = 7, all_columns = 2048;
  const bool keeps_basis = M::is_local
                               ? work.local().template holds<ComplexOf<R>>(r, all_squares * r + all_columns)
                               : all_squares * r * r <= 4 * n * n;
  M y = keeps_basis ? take<M>(work, y_rows, r) : rest.x.row_range(0, y_rows);
  R share = 0;
  {
    WorkOf<M> inner = work;
    P small = project_on_remainder(problem, rest.x, *positive, inner);
    share = inherit_tolerances(small, problem, rest.x, inner);
    if (!task.remainder_solver(small, {y, rest.list}, std::min(task.core_limit, r), inner))
      return std::nullopt;
    unscale_values(rest.list, small.scale);
  }
  if (!keeps_basis) {
    y = copy_of(y, work);
    if (!find_remainder_basis(problem, rest.x, kept, separation, work)) return std::nullopt;
  }

  // What the basis has lost along the kept modes was their error, so they give way.
  const auto sign = [&](Index j) { return j < *positive ? 1 : -1; };
  in_panels(separation.passes > 0 ? kept.size() - fixed : 0, work.panel_width(), work,
            [&](Index first, Index width, const WorkOf<M>& inner) {
              project_out(metric, kept.x.columns(first, width), rest.x, sign, inner);
            });
  P::has_twins ? expand_from_basis(rest.x, y, work) : multiply_in_place(rest.x, y, work);
  add_goldstone_parts(problem, rest, goldstone_vectors(metric, kept), work);
  return share;
}

}  // namespace bsda
