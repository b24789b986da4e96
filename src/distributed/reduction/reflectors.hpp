// Householder reflectors across ranks.
#pragma once

#include "distributed/reduction/panels.hpp"
#include "reduction/reflectors.hpp"

namespace bsda {

// I - V T V^T, from reflectors that lie below the diagonal of `stored`. V is a panel for its rows.
template <class R>
struct BlockReflector {
  BlockReflector(Distributed<R> stored, std::span<R> tau, GridWorkspace& work)
      : v(take_panel<R>(stored.row_dealing(), stored.cols(), work)),
        t(work.array<R>(v.cols() * v.cols()).data(), v.cols(), v.cols(), v.cols()) {
    spread_along_rows(v, stored);
    stored.row_dealing().part(0, v.cols()).for_each_block([&](Index first, Index local, Index height) {
      transform(v.row_range(local, height),
                [=](Index i, Index j, R entry) { return first + i > j ? entry : R(first + i == j); });
    });
    multiply(t, transposed(v), v);
    work.grid().sum(entries_of(t), Scope::column);
    form_triangular_factor(t, tau);
  }

  Matrix<R> v, t;
};

// As in reduction/reflectors.hpp, for a real c whose rows lie as those of `a` do.
template <class R>
void apply_reduction_basis(Distributed<R> a, std::span<R> tau, Distributed<R> c, GridWorkspace work, Op op,
                           Index band) {
  const Index n = a.rows(), count = n - band, columns = c.col_dealing().most_owned();
  if (count < 1 || c.empty()) return;
  const Phase phase(work, "back-transformation", 2.0 * n * n * c.cols());
  constexpr Index columns_per_granule = 24;  // keeps a block within two thirds of a rank's columns
  constexpr Index widest = 192;              // trades fewer messages against the workspace of the panels
  const Index width = reflector_block_width(n, columns, columns_per_granule, widest);
  for (Index done = 0; done < count; done += width) {
    GridWorkspace inner = work;
    const Index first = op == Op::none ? (count - 1) / width * width - done : done;
    const Index k = std::min(width, count - first), height = count - first;
    const BlockReflector<R> q(a.block(first + band, first, height, k), tau.subspan(first), inner);

    // C -= V T V^T C
    const Matrix<R> rows = c.row_range(first + band, height).local();
    const Matrix<R> coefficients = take_panel<R>(c.col_dealing(), k, inner);
    multiply(coefficients, transposed(rows), q.v);
    work.grid().sum(entries_of(coefficients), Scope::column);
    multiply_triangular_from_right(coefficients,
                                   {q.t, Uplo::upper, op == Op::none ? Op::transpose : Op::none});
    multiply(rows, q.v, transposed(coefficients), -1, 1);
  }
}

}  // namespace bsda
