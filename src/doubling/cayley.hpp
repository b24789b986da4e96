// The start of the doubling: from the blocks of H to its pencil.
#pragma once

#include "doubling/real_map.hpp"

namespace bsda {

// s = s^-1, from the lower triangle of a Hermitian s. Workspace: n^2.
template <class M>
bool invert_hermitian(M s, WorkOf<M> work) {
  const M factor = copy_of(s, work);
  if (factor_cholesky(factor, Uplo::lower)) {
    invert_from_cholesky(factor);
    copy(s, factor);
  } else {
    copy(factor, s);
    mirror(factor, Symmetry::hermitian, work);
    const auto lu = factor_lu(factor, work);
    if (lu.singular) return false;
    set_diagonal(s, 1);
    solve(lu, s);
  }
  mirror(s, Symmetry::hermitian, work);
  return true;
}

// Turns (A, B) in the pencil into (E, F), with the shift a. False, with both destroyed, if one of the two
// inverses would magnify rounding errors by more than `limit`. Workspace: 2 n^2.
template <class M>
bool cayley_transform(Pencil<M> pencil, typename M::Real shift, typename M::Real limit, WorkOf<M> work) {
  const auto [s, b] = pencil;
  const Index n = s.rows();
  const auto is_modest = [&] {
    return frobenius_norm(pencil.e, work) <= std::sqrt(static_cast<double>(n)) + 2 * limit;
  };
  if constexpr (M::is_local) {
    if (suits_real_maps(pencil) && start_by_real_maps(pencil, shift, work)) return is_modest();
  }
  const Phase phase(work, "Cayley start", gemm_flops<ScalarOf<M>>(2.83, n));

  // T = conj(A + a I)^-1 conj(B)
  scale_and_shift(s, 1, shift);
  const M t = copy_of(b, work);
  {
    WorkOf<M> inner = work;
    const auto lu = factor_lu(copy_of(s, inner), inner);
    if (!(shift * inverse_norm(lu, inner) <= limit)) return false;
    solve(lu, t);
    conjugate_entries(t);
  }

  // S = A + a I - B T;  F = 2 a T S^-1;  E = I - 2 a S^-1
  multiply_lower(s, b, t, -1, 1);
  if (!invert_hermitian(s, work)) return false;
  multiply_lower(pencil.f, t, s, 2 * shift);
  mirror(pencil.f, Symmetry::symmetric, work);
  scale_and_shift(s, -2 * shift, 1);
  return is_modest();
}

}  // namespace bsda
