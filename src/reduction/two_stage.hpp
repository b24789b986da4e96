// The tridiagonal reduction in two stages: to a band by matrix products, and on within the cache.
// The one-stage reduction reads the whole triangle for every column, and so waits for memory.
#pragma once

#include "dense/workspace.hpp"
#include "reduction/band_kernels.hpp"

namespace bsda {

// The second stage doubles the back-transformation. For all vectors that pays once the triangle has outgrown
// the last-level cache.
template <class R>
bool prefers_two_stages(Index n, bool few_vectors) {
  return n * n * Index{sizeof(R)} / 2 > (few_vectors ? 8'000'000 : 32'000'000);
}

template <class R>
class TwoStageReduction {
 public:
  // A = Q T Q^T, touching only what lies below the diagonal of A. `below` gets the subdiagonal of T.
  // Keeps 0.56 n^2 + O(n) of the caller's workspace.
  TwoStageReduction(Matrix<R> a, std::span<R> below, Workspace& work, Index max_vector_bytes = 64);

  // c = op(Q) c. The transpose is meant for few columns.
  void apply_basis(Matrix<R> c, Workspace work, Op op = Op::none) const;

  // A bound on the entries of the workspace that a reduction of this order keeps.
  static Index kept_entries(Index n) {
    return (n / bandwidth + 2) * (n / Group::size / 2 + bandwidth) * Index{sizeof(Group) / sizeof(R)} + 3 * n;
  }

 private:
  using Group = ReflectorGroup<R>;

  void reduce_band(std::span<R> below, Workspace work) const;
  void apply_to_strips(R* strips, Index count, Index strip_size) const;
  void apply_transpose_to_strip(R* strip) const;
  void apply_band_basis(Matrix<R> c, Op op, Workspace work) const;

  // Sweep s clears column s. Its reflector number k starts at row s + 1 + k bandwidth.
  Index steps(Index sweep) const { return (a_.rows() - 2 - sweep) / bandwidth + 1; }
  Index sweep_groups() const { return (a_.rows() - 1 + Group::size - 1) / Group::size; }
  Group& group(Index number, Index step) const { return groups_[first_of_step_[step] + number]; }

  Matrix<R> a_;
  BandKernels<R> kernels_;
  std::span<R> tau_;
  std::span<Index> first_of_step_;
  std::span<Group> groups_;
};

}  // namespace bsda
