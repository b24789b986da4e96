// Writes Omega = P - Z Z^H, with a safely definite P and few columns in Z.
#pragma once

#include "definite/sorted_form.hpp"
#include "problem/grading.hpp"

namespace bsda {

// For a Hermitian m with entries up to about 1. Cholesky runs as far as it can. Where the Schur complement of
// what it has factored has eigenvalues near 0 or below, Z raises them to 1. The columns of Z replace the
// first ones of that complement, whose view is returned. Nothing if there are more than `most`. `deepest` is
// lowered to the least of those eigenvalues.
template <class Block, class R>
std::optional<Block> weak_directions(Block m, Index most, R& deepest, WorkOf<Block> work) {
  constexpr R least_pivot = R(0.2);  // the leading block's inverse then magnifies errors but little
  constexpr R weak = R(0.002);       // an eigenvalue below this would leave P too near to singular
  const Index n = m.rows();
  const auto diagonal = take_reals<Block>(work, n), values = take_reals<Block>(work, n);
  read_diagonal(m, diagonal);
  const Index factored = factor_leading_cholesky(m);
  read_diagonal(m, values);
  const Index sound = std::find_if(values.begin(), values.begin() + factored,
                                   [](R pivot) { return !(pivot > least_pivot); }) -
                      values.begin();
  // Pivots stay large until the leading block is all but singular, so the cut comes an eighth before.
  const Index head = sound * 7 / 8, rest = n - head;

  const Block coupling = m.block(0, head, head, rest), schur = m.block(head, head, rest, rest);
  fill_other_triangle(Triangle<Block>{schur, Uplo::upper});
  transform(schur,
            [&]<class T>(Index i, Index j, T entry) { return i == j ? T(diagonal[head + i]) : entry; });
  if (head > 0) {
    solve_triangular({m.block(0, 0, head, head), Uplo::lower}, coupling);
    gram_lower(schur, coupling, -1, 1);
  }
  const auto count = eigen_below(schur, values, weak, most, work);
  if (!count) return std::nullopt;
  if (*count > 0) deepest = std::min(deepest, values.front());
  scale_columns(schur.columns(0, *count), [&](Index j) { return std::sqrt(1 - values[j]); });
  return schur.columns(0, *count);
}

template <class M>
struct Directions {
  M z;
  std::span<double> signs;       // column j is its own twin times signs[j]
  typename M::Real deepest = 0;  // a bound below the eigenvalues of Omega, scaled to a unit diagonal
};

// Puts Z in the first columns of z. It is empty if they are too few, or a rank cannot hold Z. Workspace: 4
// n^2 reals, and the size of Z.
template <class M>
Directions<M> find_directions(const Problem<M>& problem, const Grading<typename M::Real>& grading, M z,
                              std::span<double> signs, WorkOf<M> work) {
  using R = typename M::Real;
  const Index n = problem.order();
  const SortedForm<M> form = sorted_form(problem, work);
  const Phase phase(work, "weak directions");
  const auto roots = take_reals<M>(work, std::ssize(form.source));
  for (Index i = 0; i < std::ssize(roots); ++i) roots[i] = std::sqrt(grading.scales[form.source[i] % n]);

  Index count = 0;
  R deepest = 0;
  for (Index k = 0; k < form.block_count; ++k) {
    WorkOf<M> inner = work;
    transform(form.blocks[k], [&](Index i, Index j, R entry) { return entry / (roots[i] * roots[j]); });
    const auto found = weak_directions(form.blocks[k], z.cols() - count, deepest, inner);
    if (!found) return {};
    if (found->empty()) continue;
    if (!M::is_local && !inner.local().template holds<R>(found->rows(), found->cols())) return {};
    const Matrix<R> v = gather(*found, inner);
    const R sign = form.write_vectors(z.columns(count, v.cols()), k, [&](Index i, Index j) {
      const Index head = std::ssize(roots) - v.rows();
      return i < head ? 0 : roots[i] * v(i - head, j) * std::sqrt(R(0.5));
    });
    std::fill_n(&signs[count], v.cols(), sign);
    count += v.cols();
  }
  return {z.columns(0, count), signs.first(count), deepest};
}

}  // namespace bsda
