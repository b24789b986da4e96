// Long vectors in tiles of a few hundred rows, and passes over them on threads.
// A tile goes through all steps of an operation while it is in the cache.
#pragma once

#include "dense/threads.hpp"
#include "problem/problem.hpp"
#include "subspace/team.hpp"
#include "subspace/tile_kernels.hpp"

namespace bsda {

// An odd number of strips, so that the columns do not share cache sets.
template <class T>
constexpr Index tile_rows = 15 * strip_bytes / sizeof(T);

// Each tile is a packed matrix, and follows the one before.
template <class T>
class Tiled {
 public:
  Tiled() = default;
  Tiled(Index rows, Index cols, Workspace& work) : data_(work.array<T>(rows * cols).data()), cols_(cols) {}

  Matrix<T> at(IndexRange tile, Index first, Index count) const {
    return {data_ + tile.first * cols_ + first * tile.count, tile.count, count, tile.count};
  }

 private:
  T* data_ = nullptr;
  Index cols_ = 0;
};

// The workspace has room for so many.
template <class T>
Index most_tile_threads(Index rows) {
  constexpr Index tiles_per_thread = 64;  // fewer would not pay for waking it
  constexpr Index most = 64;              // the memory bounds the speed long before
  return std::clamp<Index>(rows / tile_rows<T> / tiles_per_thread, 1, most);
}

// Calls use(tile, own sums, workspace) for each tile of this process's rows. Each thread has its own sums,
// which are then added to `sums`, and an equal part of the workspace.
template <class T, class Use>
void over_tiles(Index rows, Matrix<double> sums, Workspace work, Use use) {
  const Index threads = std::min(allowed_threads(), most_tile_threads<T>(rows));
  const auto parts = work.matrix<double>(sums.rows(), threads * sums.cols());
  const auto part_of = [&](Index thread) { return parts.columns(thread * sums.cols(), sums.cols()); };
  set_diagonal(parts, 0);
  const Index room = work.room<std::byte>() / threads;
  std::byte* const memory = work.array<std::byte>(work.room<std::byte>()).data();
  std::atomic<bool> is_exhausted = false;
  on_threads(threads, [&](Share share) {
    const auto [first, count] = share.of(0, (rows + tile_rows<T> - 1) / tile_rows<T>);
    try {
      for (Index top = first * tile_rows<T>; top < (first + count) * tile_rows<T>; top += tile_rows<T>) {
        use(IndexRange{top, std::min(tile_rows<T>, rows - top)}, part_of(share.rank),
            Workspace(memory + share.rank * room, room));
      }
    } catch (const WorkspaceExhausted&) {
      is_exhausted = true;
    }
  });
  if (is_exhausted) throw WorkspaceExhausted{};
  for (Index thread = 0; thread < threads; ++thread) add(sums, part_of(thread));
}

// The same for use(tile) alone.
template <class T, class Use>
void over_tiles(Index rows, Workspace work, Use use) {
  over_tiles<T>(rows, {}, work, [&](IndexRange tile, Matrix<double>, Workspace) { use(tile); });
}

// target = vectors coefficients
template <class T>
void combine(Matrix<T> target, Matrix<T> vectors, Matrix<RealOf<T>> coefficients) {
  multiply_tile(as_real_rows(target), as_real_rows(vectors), coefficients);
}

// sums += Re(a^H b)
template <class T>
void add_inner_products(Matrix<double> sums, Matrix<T> a, Matrix<T> b) {
  add_tile_products(sums, as_real_rows(a), as_real_rows(b));
}

// sums(0, j) += |column j|^2
template <class T>
void add_squares(Matrix<double> sums, Matrix<T> m) {
  for (Index j = 0; j < m.cols(); ++j) add_inner_products(sums.block(0, j, 1, 1), m.column(j), m.column(j));
}

// The power of two that makes the largest entry on any process about 1. It is NaN if one holds NaN or Inf.
template <class T>
double common_scale(Matrix<T> m, Team& team) {
  // The sum of roots cannot overflow, and the number of processes changes it little.
  const double root = team.total(std::sqrt(double{largest_entry(m)}));
  const double largest = std::min<double>(root * root, std::numeric_limits<RealOf<T>>::max());
  return std::isfinite(root) ? scale_for(static_cast<RealOf<T>>(largest)) : NAN;
}

inline Matrix<double> take_zeros(Workspace& work, Index rows, Index cols) {
  const auto result = take_packed<double>(work, rows, cols);
  set_diagonal(result, 0);
  return result;
}

}  // namespace bsda
