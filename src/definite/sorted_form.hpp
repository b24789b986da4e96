// The real form of a problem, with its transitions by descending diagonal.
// In that order Cholesky and Householder leave the small entries of a graded matrix their digits.
#pragma once

#include "problem/problem.hpp"

namespace bsda {

// A complex problem has one block: M, with the two coordinates of each transition side by side. With a
// Hermitian B, as in a real problem, Omega falls apart into the blocks A - B and A + B, of its own type.
template <class M, class Block = RealMatrixOf<M>>
struct SortedForm {
  static constexpr Index block_count = std::is_same_v<M, Block> ? 2 : 1;

  std::array<Block, block_count> blocks;
  std::span<Index> source, place;  // row i of a block is row source[i] before sorting, and place undoes that
  std::span<typename M::Real> diagonal;  // of A, for each row of a block

  // Column j of z becomes the vector of H that has the entries entry(i, j) in this block. It is its own twin
  // times the sign that is returned.
  template <class Entry>
  typename M::Real write_vectors(M z, Index block, Entry entry) const {
    using T = ScalarOf<M>;
    const Index n = z.rows() / 2;
    const typename M::Real sign = !is_complex<T> && block == 0 ? -1 : 1;  // A - B belongs to [ v ; -v ]
    transform(z, [&](Index i, Index j, T) {
      const T upper = narrow<T>({entry(place[i % n], j), is_complex<T> ? -entry(place[n + i % n], j) : 0});
      return i < n ? upper : sign * conjugate(upper);
    });
    return sign;
  }
};

// The form stays in the caller's workspace: 4 n^2 reals, or 2 n^2 for a real problem.
template <class M, class Block = RealMatrixOf<M>>
SortedForm<M, Block> sorted_form(const Problem<M>& problem, WorkOf<M>& work) {
  const Index n = problem.order(), rows = 2 * n / SortedForm<M, Block>::block_count;
  SortedForm<M, Block> form{
      {}, work.template array<Index>(rows), work.template array<Index>(rows), take_reals<M>(work, rows)};
  for (auto& block : form.blocks) block = take<Block>(work, rows, rows);
  const Phase phase(work, "real form");
  WorkOf<M> inner = work;
  const auto diagonal = take_reals<M>(inner, 2 * n);
  if constexpr (!std::is_same_v<M, Block>) {
    load_real_form(problem, form.blocks[0], inner);
  } else {
    share_panels_of(problem, inner, [&](Index first, M a, M b, WorkOf<M> panel) {
      const M sum = copy_of(a, panel);
      add(sum, b);
      add(a, b, -1);
      copy(form.blocks[0].columns(first, a.cols()), a);
      copy(form.blocks[1].columns(first, a.cols()), sum);
    });
  }
  for (Index k = 0; k < form.block_count; ++k) read_diagonal(form.blocks[k], diagonal.subspan(k * n, rows));

  const auto entry_of_a = [&](Index j) { return (diagonal[j] + diagonal[n + j]) / 2; };
  const auto order = sorted_indices(n, inner, [&](Index j) { return -entry_of_a(j); });
  for (Index i = 0, parts = rows / n; i < rows; ++i) {
    form.source[i] = order[i / parts] + i % parts * n;
    form.place[form.source[i]] = i;
    form.diagonal[i] = entry_of_a(order[i / parts]);
  }
  for (const auto& block : form.blocks) {
    permute_rows(block, form.source, inner);
    permute_columns(block, form.source, inner);
  }
  return form;
}

}  // namespace bsda
