// The start and the step of the doubling in real arithmetic, where their inverses are positive definite.
// E and F are the blocks of one Hermitian N = [ E conj(F) ; F conj(E) ]. With D its diagonal blocks and C the
// others:
//
//   start   N = I - 2 a (Omega + a I)^-1        step   N = C + D (I - C)^-1 D
//
// On the vectors [ z ; conj(z) ] each of these is a real symmetric matrix of order 2n. That uses both
// symmetries throughout: the start costs 1 product of order n in place of 2.8, and the step 2.3 in place
// of 3.8.
#pragma once

#include "doubling/pencil.hpp"

namespace bsda {

// Below this order, the copies cost what the flops save.
constexpr Index least_order_for_real_maps = 160;

// The map z -> P z + Q conj(z) on [ Re z ; Im z ], for a Hermitian P and a symmetric Q. For real P and Q it
// falls apart into the blocks P + Q and P - Q. Workspace: 2 n^2.
template <class T>
struct RealMap {
  using R = RealOf<T>;
  static constexpr Index block_count = is_complex<T> ? 1 : 2;

  std::array<Matrix<R>, block_count> blocks;
  std::array<Matrix<R>, 2> sides;  // the columns for Re z and for Im z

  RealMap(Index n, Workspace& work) {
    for (auto& block : blocks) block = work.matrix<R>(2 * n / block_count, 2 * n / block_count);
    sides = {blocks.front().columns(0, n), blocks.back().columns(is_complex<T> ? n : 0, n)};
  }

  // entry(i, j) is the pair of the entries of P and Q.
  static void fill(const std::array<Matrix<R>, 2>& columns, auto entry) {
    const auto [left, right] = columns;
    for (Index j = 0, n = left.cols(); j < n; ++j) {
      for (Index i = 0; i < n; ++i) {
        const auto [p, q] = entry(i, j);
        left(i, j) = std::real(p + q), right(right.rows() - n + i, j) = std::real(p - q);
        if constexpr (is_complex<T>) left(n + i, j) = std::imag(p + q), right(i, j) = std::imag(q - p);
      }
    }
  }

  // From the lower triangle: E = weight P and F = keep F + weight conj(Q).
  void write(Pencil<Matrix<T>> pencil, R weight, R keep, Workspace work) const {
    const auto [left, right] = sides;
    const Index n = left.cols();
    if constexpr (is_complex<T>) add(right.top(), transposed(left.bottom()), 1, 0);
    for (Index j = 0; j < n; ++j) {
      for (Index i = j; i < n; ++i) {
        T sum = left(i, j), difference = right(right.rows() - n + i, j);
        if constexpr (is_complex<T>) sum.imag(left(n + i, j)), difference.imag(-right(i, j));
        pencil.e(i, j) = weight / 2 * (sum + difference);
        pencil.f(i, j) = keep * pencil.f(i, j) + weight / 2 * conjugate(sum - difference);
      }
    }
    mirror(pencil.e, Symmetry::hermitian, work);
    mirror(pencil.f, Symmetry::symmetric, work);
  }
};

// Without any coupling F must stay exactly 0, which the differences in `write` would not leave it.
template <class T>
bool suits_real_maps(Pencil<Matrix<T>> pencil) {
  return pencil.e.rows() >= least_order_for_real_maps && largest_entry(pencil.f) > 0;
}

// Turns (A, B) into (E, F). False, with both intact, unless Omega + a I is definite.
template <class T>
bool start_by_real_maps(Pencil<Matrix<T>> pencil, RealOf<T> shift, Workspace work) {
  const Phase phase(work, "Cayley start", gemm_flops<T>(1, pencil.e.rows()));
  const RealMap<T> map(pencil.e.rows(), work);
  map.fill(map.sides, [&](Index i, Index j) {
    return std::pair(pencil.e(i, j) + (i == j ? shift : 0), pencil.f(i, j));
  });
  for (const auto& block : map.blocks) {
    if (!factor_cholesky(block, Uplo::lower)) return false;
    invert_from_cholesky(block);
  }
  map.write(pencil, -2 * shift, 0, work);
  scale_and_shift(pencil.e, 1, 1);
  return true;
}

// Returns an estimate of |(I - C)^-1|, which bounds |W^-1|. Nothing, with E and F intact, unless the singular
// values of F lie well below 1. `scratch` is 2n x n.
template <class T>
std::optional<double> step_by_real_maps(Pencil<Matrix<T>> pencil, Matrix<T> scratch, Workspace work) {
  using R = RealOf<T>;
  constexpr R least_distance = R(0.1);  // from a breakdown: well beyond the error of its estimate
  const Index n = pencil.e.rows();
  const Phase phase(work, "step in real arithmetic", gemm_flops<T>(7.0 / 3, n));
  const RealMap<T> map(n, work);
  map.fill(map.sides,
           [&](Index i, Index j) { return std::pair(T(i == j ? 1 : 0), -conjugate(pencil.f(i, j))); });
  R distance = 1;
  for (const auto& block : map.blocks) {
    if (!factor_cholesky(block, Uplo::upper)) return std::nullopt;
    distance = std::min(distance, least_eigenvalue(
                                      block, [](Index) { return R(1); }, work));
    if (!(distance > least_distance)) return std::nullopt;
  }

  // With I - C = U^T U and G = U^-T D, the step adds G^T G to C.
  const auto g = real_pair(scratch, work);
  map.fill(g, [&](Index i, Index j) { return std::pair(pencil.e(i, j), T(0)); });
  solve_triangular({map.blocks.front(), Uplo::upper, Op::transpose}, g[0]);
  solve_triangular({map.blocks.back(), Uplo::upper, Op::transpose}, g[1]);
  gram_lower(map.sides[0].row_range(0, n), g[0]);
  gram_lower(map.sides[1].row_range(map.sides[1].rows() - n, n), g[1]);
  if constexpr (is_complex<T>) multiply(map.sides[0].bottom(), transposed(g[1]), g[0]);
  map.write(pencil, 1, 1, work);
  return 1 / distance;
}

}  // namespace bsda
