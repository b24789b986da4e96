// The lift: a change of Omega of low rank that moves a few unstable modes to the top of the spectrum, and
// leaves all others as they are. The result is definite, which its Cholesky factorisation proves.
#pragma once

#include "definite/complex_definite.hpp"
#include "lift/search.hpp"

namespace bsda {

// With T = [ C, C~ ] and Y = T^-H = Gamma [ C, -C~ ], Omega gains Y (height I - T^H Omega T) Y^H.
template <class M>
void form_lift(const Problem<M>& problem, M c, typename M::Real height, M left, M right, WorkOf<M> work) {
  const Index k = c.cols();
  const M change = take<M>(work, 2 * k, 2 * k);
  copy(left.columns(0, k), c);
  copy_twins(left.columns(k, k), c);
  apply_omega(problem, right, left, work);
  set_diagonal(change, height);
  multiply(change, adjoint(left), right, -1, 1);
  mirror(change, Symmetry::hermitian, work);
  apply_gamma(left);
  scale_and_shift(left.columns(k, k), -1);
  multiply(right, left, change);
}

// Finds the stable modes, ascending in the first columns, and returns how many others there are: 0 on
// failure. A search can miss a mode of high multiplicity. Then the lifted problem is searched again.
// Workspace: 4 n^2.
template <class M>
Index modes_by_lift(const Problem<M>& problem, Modes<M> modes, WorkOf<M> work) {
  using R = typename M::Real;
  constexpr int max_searches = 3;
  const Index n = problem.order(), limit = max_lifted(n);
  Bounds<R> bounds;
  {
    WorkOf<M> inner = work;
    const M a = take<M>(inner, n, n), b = take<M>(inner, n, n);
    load(problem, a, b);
    bounds = estimate_bounds(a, b, inner);
  }
  // An imaginary eigenvalue is about as large as the negative part of Omega.
  const R pole = std::max(-bounds.lowest, bounds.radius() / 128), height = 2 * bounds.radius();

  // The factors wait in x, which the definite method overwrites only after it has read the problem.
  const M left = modes.x.columns(0, 2 * limit), right = modes.x.columns(2 * limit, 2 * limit);
  Problem<M> lifted = problem;
  for (Index count = 0, search = 0; search < max_searches && count < limit; ++search) {
    {
      WorkOf<M> inner = work;
      const M found = take<M>(inner, 2 * n, limit - count + 2);
      const Index k = search_unstable_modes(lifted, pole, found, inner);
      if (k == 0) return 0;
      form_lift(problem, found.columns(0, k), height, left.columns(2 * count, 2 * k),
                right.columns(2 * count, 2 * k), inner);
      count += k;
    }
    lifted.lift_left = left.columns(0, 2 * count);
    lifted.lift_right = right.columns(0, 2 * count);
    if (definite_modes(lifted, modes, {}, work)) return count;
  }
  return 0;
}

}  // namespace bsda
