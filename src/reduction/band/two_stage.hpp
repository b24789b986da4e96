// The tridiagonal or bidiagonal reduction in two stages: to a band by matrix products, then in the cache.
// The one-stage reduction reads the whole triangle for every column, and so waits for memory.
#pragma once

#include "reduction/band/band_chase.hpp"
#include "reduction/band/to_band.hpp"
#include "reduction/reflectors.hpp"

namespace bsda {

template <class R>
class TwoStageReduction {
 public:
  // With a parity this is `tridiagonalize`. Without one, A = Q T P^T for a lower bidiagonal T, whose diagonal
  // replaces that of A. Keeps 0.56 n^2 + O(n) of the caller's workspace.
  TwoStageReduction(Matrix<R> a, Parity parity, std::span<R> below, Workspace& work,
                    Index max_vector_bytes = widest_vector_bytes)
      : a_(a), tau_(work.array<R>(a.rows())), chase_(first_stage(parity, work, max_vector_bytes)) {
    Workspace inner = work;
    const Band<R> band(a.rows(), parity, inner);
    band.load(0, 0, a);
    chase_.run(band, inner);
    band.read_subdiagonal(below);
    for (Index j = 0; parity != Parity::skew && j < a.rows(); ++j) a(j, j) = band.entries(j, j);
  }

  // c = op(Q) c. The transpose is meant for few columns.
  void apply_basis(Matrix<R> c, Workspace work, Op op = Op::none) const {
    if (op == Op::none) chase_.apply_basis(c, op, work);
    apply_reduction_basis(a_, tau_, c, work, op, bandwidth);
    if (op != Op::none) chase_.apply_basis(c, op, work);
  }

  // A bound on the entries of the workspace that a reduction of this order keeps.
  static Index kept_entries(Index n) {
    return (n / bandwidth + 2) * (n / Group::size / 2 + bandwidth) * Index{sizeof(Group) / sizeof(R)} + 3 * n;
  }

 private:
  using Group = ReflectorGroup<R>;

  // Reduces A to a band, and then takes the room for the second stage.
  BandChase<R> first_stage(Parity parity, Workspace& work, Index max_vector_bytes) const {
    reduce_to_band(a_, parity, tau_, work, max_vector_bytes);
    const Index n = a_.rows();
    const IndexRange all{0, BandChase<R>::sweep_groups(n)};
    return {n, all, work.array<Group>(BandChase<R>::stored_groups(n, all)), work, max_vector_bytes};
  }

  Matrix<R> a_;
  std::span<R> tau_;
  BandChase<R> chase_;
};

}  // namespace bsda
