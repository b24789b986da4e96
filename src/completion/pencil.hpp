// Modes from the pencil (U^H Omega U, U^H Gamma U) of a basis U of a nearly invariant subspace.
#pragma once

#include "problem/bogoliubov.hpp"
#include "qr/qr_solver.hpp"

namespace bsda {

// The eigenvectors of the definite pencil (k, l l^H), in the place of k.
template <class M>
bool solve_definite_pencil(M k, M l, std::span<Mode<typename M::Real>> list, WorkOf<M> work) {
  const auto values = take_reals<M>(work, k.rows());
  {
    const Phase phase(work, "pencil to standard form", gemm_flops<ScalarOf<M>>(0.5, k.rows()));
    reduce_pencil(k, l);
  }
  if (!hermitian_eigen(k, values, work)) return false;
  const Phase phase(work, "eigenvectors of H", gemm_flops<ScalarOf<M>>(0.5, k.rows()));
  solve_triangular({l, Uplo::lower, Op::adjoint}, k);
  set_plain_modes(list, values);
  return true;
}

// For U = [ I ; P ], which takes under half the products of a general basis. False, with U intact, if Gamma
// is not definite on it. Workspace: 4 n^2.
template <class M>
bool definite_modes_of_graph(const Problem<M>& problem, Modes<M> modes, WorkOf<M> work) {
  const Index n = problem.order();
  const M p = modes.x.bottom(), gram = take<M>(work, n, n), k = take<M>(work, n, n);
  {
    const Phase phase(work, "projection", gemm_flops<ScalarOf<M>>(2.17, n));
    set_diagonal(gram, 1);
    gram_lower(gram, p, -1, 1);
    if (!factor_cholesky(gram, Uplo::lower)) return false;

    // U^H Omega U = A + P^H C + C^H P, with C = conj(B) + T P and the triangle T + T^H = conj(A)
    WorkOf<M> inner = work;
    const M c = copy_of(p, inner), b = take<M>(inner, n, n);
    const auto scale_diagonal = [&](typename M::Real factor) {
      transform(k, [=](Index i, Index j, ScalarOf<M> entry) { return i == j ? factor * entry : entry; });
    };
    load(problem, k, b);
    scale_diagonal(0.5);
    multiply_triangular({k, Uplo::upper, Op::transpose}, c);
    scale_diagonal(2);
    transform(c, b, [](Index, Index, auto product, auto entry) { return product + conjugate(entry); });
    multiply_lower(k, adjoint(p), c, 1, 1);
    multiply_lower(k, adjoint(c), p, 1, 1);
  }
  if (!solve_definite_pencil(k, gram, modes.list, work)) return false;
  const Phase phase(work, "eigenvectors of H", gemm_flops<ScalarOf<M>>(1, n));
  multiply(gram, p, k);
  copy(modes.x.top(), k);
  copy(modes.x.bottom(), gram);
  return true;
}

// The same for any U. Workspace: 4 n^2.
template <class M>
bool definite_modes_of_basis(const Problem<M>& problem, Modes<M> modes, WorkOf<M> work) {
  const Index p = modes.size();
  const M gram = take<M>(work, p, p), k = take<M>(work, p, p);
  {
    const Phase phase(work, "projection", gemm_flops<ScalarOf<M>>(6.17, p));
    twin_metric(modes.x).gram(gram, modes.x);
    if (!factor_cholesky(gram, Uplo::lower)) return false;
    WorkOf<M> inner = work;
    const M image = take<M>(inner, modes.x.rows(), p);
    apply_omega(problem, image, modes.x, inner);
    multiply_lower(k, adjoint(modes.x), image);
  }
  if (!solve_definite_pencil(k, gram, modes.list, work)) return false;
  const Phase phase(work, "eigenvectors of H", gemm_flops<ScalarOf<M>>(2, p));
  multiply_in_place(modes.x, k, work);
  return true;
}

// Replaces the basis in the columns by the modes that can be had from it, and returns their number.
// A distributed basis on which Gamma is indefinite gives none: the QR algorithm would need it whole.
template <class M>
Index ritz_modes(const Problem<M>& problem, Modes<M> modes, WorkOf<M> work) {
  if (modes.size() == 0 || definite_modes_of_basis(problem, modes, work)) return modes.size();
  if constexpr (M::is_local) return ritz_modes_by_qr(problem, modes, work);
  return 0;
}

}  // namespace bsda
