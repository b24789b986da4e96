// Level-3 operations by halves, for any matrix type. They leave nearly all the work to general products.
#pragma once

#include "dense/products.hpp"

namespace bsda {

struct Halving {
  Index smallest;  // up to this order a matrix stays whole
  Index granule;   // of the first half; at most `smallest`

  Index head(Index n) const { return (n / 2 + granule - 1) / granule * granule; }
};

template <class M>
void multiply_lower_by_halves(M c, Operand<M> a, Operand<M> b, ScalarOf<M> alpha, ScalarOf<M> beta,
                              Halving halving) {
  const Index n = c.rows(), inner = a.cols();
  if (n <= halving.smallest) return multiply(c, a, b, alpha, beta);
  const Index head = halving.head(n), tail = n - head;
  const auto a_head = a.block(0, 0, head, inner), a_tail = a.block(head, 0, tail, inner);
  const auto b_head = b.block(0, 0, inner, head), b_tail = b.block(0, head, inner, tail);
  multiply_lower_by_halves(c.block(0, 0, head, head), a_head, b_head, alpha, beta, halving);
  multiply(c.block(head, 0, tail, head), a_tail, b_head, alpha, beta);
  multiply_lower_by_halves(c.block(head, head, tail, tail), a_tail, b_tail, alpha, beta, halving);
}

// b = t^-1 b, where solve_whole(t, b) does the same for a small t.
template <class M, class SolveWhole>
void solve_triangular_by_halves(const Triangular<M>& t, M b, Halving halving, SolveWhole solve_whole) {
  const Index n = b.rows();
  if (n <= halving.smallest) return solve_whole(t, b);
  IndexRange first{0, halving.head(n)}, second{first.count, n - first.count};
  if ((t.uplo == Uplo::lower) != (t.op == Op::none)) std::swap(first, second);
  const auto rows = [&](IndexRange part) { return b.row_range(part.first, part.count); };
  const auto solve_part = [&](IndexRange part) {
    auto diagonal = t;
    diagonal.matrix = t.matrix.block(part.first, part.first, part.count, part.count);
    solve_triangular_by_halves(diagonal, rows(part), halving, solve_whole);
  };
  solve_part(first);
  const auto coupling = Operand(t.matrix, t.op).block(second.first, first.first, second.count, first.count);
  multiply(rows(second), coupling, rows(first), -1, 1);
  solve_part(second);
}

}  // namespace bsda
