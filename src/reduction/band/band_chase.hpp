// The second stage: from a band to a matrix with one subdiagonal, by chasing bulges.
// Sweep s clears column s. Its reflector number k starts at row s + 1 + k bandwidth.
#pragma once

#include "dense/workspace.hpp"
#include "reduction/band/band_kernels.hpp"

namespace bsda {

// The lower triangle of a band matrix, with room for the bulges. It starts as zeros.
template <class R>
struct Band {
  Band(Index n, Parity its_parity, Workspace& work)
      : parity(its_parity),
        ld((parity == Parity::none ? 3 : 2) * bandwidth + cache_line_bytes / sizeof(R)),
        storage(work.array<R>((ld + 1) * (n + bandwidth))),
        entries(storage.data(), n + 2 * bandwidth, n + bandwidth, ld) {
    std::fill(storage.begin(), storage.end(), R(0));
  }

  // Takes what lies in the band from a tile with its corner at (row, col).
  void load(Index row, Index col, Matrix<R> tile) const {
    const Index margin = parity == Parity::skew ? 1 : 0;
    for (Index j = col; j < col + tile.cols(); ++j) {
      for (Index i = std::max(row, j + margin); i < std::min(row + tile.rows(), j + bandwidth + 1); ++i)
        entries(i, j) = tile(i - row, j - col);
    }
  }

  void read_subdiagonal(std::span<R> below) const {
    for (Index j = 0; j + 1 < entries.cols() - bandwidth; ++j) below[j] = entries(j + 1, j);
  }

  Parity parity;
  Index ld;  // without a parity, bulges also rise above the diagonal
  std::span<R> storage;
  Matrix<R> entries;
};

// Some neighbouring groups of sweeps, and their reflectors Q.
template <class R>
class BandChase {
 public:
  using Group = ReflectorGroup<R>;

  static Index sweep_groups(Index n) { return (n - 1 + Group::size - 1) / Group::size; }

  // The storage that these groups of sweeps need. All of them take 0.56 n^2 entries.
  static Index stored_groups(Index n, IndexRange groups);

  BandChase(Index n, IndexRange groups, std::span<Group> storage, Workspace& work,
            Index max_vector_bytes = widest_vector_bytes);

  // band = Q^T band P, after all earlier sweeps. P is Q if the band has a parity. This fills the storage.
  void run(const Band<R>& band, Workspace work) const;

  // c = op(Q) c. The transpose is meant for few columns.
  void apply_basis(Matrix<R> c, Op op, Workspace work) const;

 private:
  void apply_to_strips(R* strips, Index count, Index strip_size) const;
  void apply_transpose_to_strip(R* strip) const;

  static Index steps(Index n, Index sweep) { return (n - 2 - sweep) / bandwidth + 1; }
  Index steps(Index sweep) const { return steps(n_, sweep); }
  Index first_sweep(Index number) const { return (groups_.first + number) * Group::size; }
  Group& group(Index number, Index step) const { return storage_[first_of_step_[step] + number]; }

  Index n_;
  IndexRange groups_;
  BandKernels<R> kernels_;
  std::span<Index> first_of_step_;
  std::span<Group> storage_;
};

}  // namespace bsda
