// The Riccati equation F A + conj(A) F - F B F - conj(B) = 0, which says that [ I ; -F ] is invariant.
#pragma once

#include "eigenpairs/check.hpp"

namespace bsda {

// Checks [ F I ] H u = 0 on a few vectors u = [ g ; -F g ].
template <class M>
bool solves_riccati(const Problem<M>& problem, M f, WorkOf<M> work) {
  const Index n = problem.order(), k = std::min(n, few_probes);
  const M u = take<M>(work, 2 * n, k), image = take<M>(work, 2 * n, k);
  fill_random(u.top(), 4);
  multiply(u.bottom(), f, u.top(), -1);
  apply_omega(problem, image, u, work);
  multiply(image.bottom(), f, image.top(), 1, -1);
  const double size_f = frobenius_norm(f, work), size_u = frobenius_norm(u, work);
  return size_u > 0 && size_f < 1 / std::sqrt(unit_roundoff<ScalarOf<M>>) &&
         frobenius_norm(image.bottom(), work) <= 30 * problem.tolerances.unit() * size_u * (1 + size_f);
}

// F = -X2 X1^-1, from n independent eigenvectors. Workspace: 2 n^2.
template <class M>
void riccati_from_vectors(M f, M x, WorkOf<M> work) {
  const auto lu = factor_lu(copy_of(x.top(), work), work);
  add(f, transposed(x.bottom()), lu.singular ? 0 : -0.5, 0);
  if (!lu.singular) solve(lu, f, Op::transpose);
  add_own_transpose(f, Op::transpose, work);
}

}  // namespace bsda
