// The two ways past a breakdown of Guo, Chu and Lin. Each leaves a pencil with the same limit.
// `spare` is any 2n x n matrix that may be overwritten.
#pragma once

#include "doubling/cayley.hpp"

namespace bsda {

// A start or a remedy whose inverses magnify rounding errors more has failed: it would lose over a quarter of
// the digits.
template <class R>
R largest_magnification() {
  return 10 / std::sqrt(std::sqrt(unit_roundoff<R>));
}

// Back to a matrix of the form of H, and forward again with another shift g > 0. Both halves are the Cayley
// transform of (A, B) = (-E, conj(F)). An eigenvalue d becomes (t d + p) / (1 + p t d) with p = (1 - g) / (1
// + g), which keeps it on its side of the unit circle. The sign t is -1 if E has the eigenvalue 1. Workspace:
// 2 n^2.
template <class M>
bool double_cayley(Pencil<M> pencil, M spare, WorkOf<M> work) {
  using R = typename M::Real;
  constexpr R second_shift = R(1.5);  // the shift 1 would restore the pencil; this moves it by p = -0.2
  const auto half = [&](R sign, R shift) {
    scale_and_shift(pencil.e, -sign);
    conjugate_entries(pencil.f);
    return cayley_transform(pencil, shift, largest_magnification<R>(), work);
  };
  copy(spare.top(), pencil.e);
  copy(spare.bottom(), pencil.f);
  for (const R sign : {R(1), R(-1)}) {
    if (half(sign, 1) && half(1, second_shift)) return true;
    copy(pencil.e, spare.top());
    copy(pencil.f, spare.bottom());
  }
  return false;
}

// The pencil ( [ P 0 ; H I ], [ I G ; 0 P^T ] ), with G and H symmetric.
template <class M>
struct ThreeRecursions {
  M p, g, h;
};

// Moves to the coordinates (x1, x2 - z x1): P = (I + z G)^-1 P, G = (I + z G)^-1 G, H += z (I - P_old^T P).
// False, with nothing changed, if I + z G is nearly singular. Workspace: 2 n^2.
template <class M>
bool shear(ThreeRecursions<M> state, typename M::Real z, WorkOf<M> work) {
  const M w = copy_of(state.g, work);
  scale_and_shift(w, z, 1);
  const auto lu = factor_lu(w, work);
  if (!(inverse_norm(lu, work) <= largest_magnification<typename M::Real>())) return false;
  const M y = copy_of(state.g, work);
  solve(lu, y);
  copy(state.g, y);
  copy(y, state.p);
  solve(lu, y);
  multiply(state.h, transposed(state.p), y, -z, 1);
  scale_and_shift(state.h, 1, z);
  copy(state.p, y);
  return true;
}

// With W = I - G H: G += P W^-1 G P^T, H += P^T H W^-1 P, P = P W^-1 P. Workspace: 2 n^2.
template <class M>
bool three_recursion_step(ThreeRecursions<M> state, M product, WorkOf<M> work) {
  const auto [p, g, h] = state;
  const Phase phase(work, "three recursions", gemm_flops<ScalarOf<M>>(8.33, p.rows()));
  const M w = take<M>(work, p.rows(), p.rows());
  set_diagonal(w, 1);
  multiply(w, g, h, -1, 1);
  const auto lu = factor_lu(w, work);
  if (!(inverse_norm(lu, work) <= largest_magnification<typename M::Real>())) return false;

  const M y = copy_of(g, work);
  solve(lu, y);
  multiply(product, p, y);
  multiply(g, product, transposed(p), 1, 1);

  copy(y, p);
  solve(lu, y);
  multiply(product, h, y);
  multiply(h, transposed(p), product, 1, 1);
  multiply(product, p, y);
  copy(p, product);
  return true;
}

// Takes the step that would break down, and the next, in sheared coordinates, where the pencil has three
// blocks and no breakdown. Then returns to the cheaper two recursions. Calls after_step(P, H) twice, and
// gives up if that returns false. On failure the pencil is destroyed.
template <class M, class AfterStep>
bool three_recursion_detour(Pencil<M> pencil, M spare, AfterStep after_step, WorkOf<M> work) {
  using R = typename M::Real;
  // Unrelated in size and sign, so that I + z G is unlikely to be singular for both.
  constexpr R first_shear = R(0.6), second_shear = R(-0.45);
  const ThreeRecursions<M> state{pencil.e, spare.top(), pencil.f};
  copy(state.g, pencil.f);
  conjugate_entries(state.g);
  for (const R z : {first_shear, second_shear}) {
    if (!shear(state, z, work)) continue;
    for (int step = 0; step < 2; ++step) {
      if (!three_recursion_step(state, spare.bottom(), work) || !after_step(state.p, state.h)) return false;
    }
    if (!shear(state, -z, work)) return false;
    mirror(pencil.e, Symmetry::hermitian, work);
    mirror(pencil.f, Symmetry::symmetric, work);
    return true;
  }
  return false;
}

}  // namespace bsda
