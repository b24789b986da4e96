// A BLACS grid over all ranks, and block-cyclic matrices on it.
#pragma once

#include <mpi.h>

#include <array>
#include <tuple>

#include "common/table.hpp"
#include "common/timing.hpp"
#include "dense/fortran_call.hpp"

namespace bsda::bench {

// One dimension of the grid.
struct Axis {
  int size = 1, place = 0, block = 1;

  Index local_count(Index count) const {
    const Index cycle = Index{size} * block;
    return count / cycle * block + std::clamp<Index>(count % cycle - Index{place} * block, 0, block);
  }
  bool owns(Index i) const { return i / block % size == place; }
  Index local(Index i) const { return i / block / size * block + i % block; }
  Index global(Index i) const { return (i / block * size + place) * block + i % block; }
};

class Grid {
 public:
  explicit Grid(const Options& options);
  ~Grid();
  Grid(const Grid&) = delete;
  Grid& operator=(const Grid&) = delete;

  int context = 0;
  Axis rows, cols;
};

template <class T>
struct Distributed {
  Distributed(const Grid& on, Storage& storage, Index rows, Index cols)
      : grid(on), local(storage.matrix<T>(on.rows.local_count(rows), on.cols.local_count(cols))) {
    const Index fields[] = {1, on.context, rows, cols, on.rows.block, on.cols.block, 0, 0, local.ld()};
    std::copy_n(fields, descriptor.size(), descriptor.begin());
  }

  // Sets each local entry to f(global row, global column, entry).
  template <class F>
  void update(const F& f) const {
    for (Index j = 0; j < local.cols(); ++j) {
      const Index col = grid.cols.global(j);
      for (Index i = 0; i < local.rows(); ++i) local(i, j) = f(grid.rows.global(i), col, local(i, j));
    }
  }

  // Null where another rank owns the entry.
  T* find(Index i, Index j) const {
    return grid.rows.owns(i) && grid.cols.owns(j) ? &local(grid.rows.local(i), grid.cols.local(j)) : nullptr;
  }

  // ScaLAPACK's A, IA, JA, DESCA for the block that starts here.
  auto at(Index i = 0, Index j = 0) const {
    return std::tuple(local.data(), i + 1, j + 1, descriptor.data());
  }
  // A, DESCA, for the routines that take whole matrices.
  auto whole() const { return std::tuple(local.data(), descriptor.data()); }

  const Grid& grid;
  Matrix<T> local;
  std::array<bsda_int, 9> descriptor{};
};

template <class T>
auto as_tuple(T value) {
  return std::tuple(value);
}

template <class... T>
auto as_tuple(std::tuple<T...> values) {
  return values;
}

// Calls a ScaLAPACK routine, with tuples standing for their members.
template <class... Args>
void scalapack(fortran::Routine* routine, Args... args) {
  std::apply([&](auto... flat) { fortran::call(routine, flat...); }, std::tuple_cat(as_tuple(args)...));
}

// Each rank streams the problem and keeps its own entries.
struct DistributedProblem {
  DistributedProblem(const Grid& grid, const Source& source);

  Storage storage;
  Index n;
  Distributed<Complex> a, b;
};

double largest_of_ranks(double value);

// The time from a barrier until the last rank ends, so that all ranks repeat alike.
template <class Body>
double best_parallel_time(const Options& options, const Body& body) {
  return least_of(options, [&] {
    MPI_Barrier(MPI_COMM_WORLD);
    return largest_of_ranks(seconds_of(body));
  });
}

// All ranks' scratch in units of n^2 complex numbers, were each to need as much as the fullest.
double total_squares(const Grid& grid, const Storage& scratch, Index n);

// Completes a run, and gives every rank a sample of the eigenvectors.
template <class T>
Run gathered(Row row, Index n, const std::vector<Complex>& w, const Distributed<T>& x) {
  row.peak_mebibytes = largest_of_ranks(peak_mebibytes());
  if (!row.failure.empty()) return {row};
  Run run{row, choose_sample(w, n)};
  for (Index k = 0; k < run.sample.x.cols(); ++k) {
    // A real vector may continue in the column before or after.
    const Index j = run.sample.columns[k];
    std::vector<T> entries(6 * n);
    const Matrix<T> near(entries.data(), 2 * n, 3, 2 * n);
    for (Index col = std::max<Index>(j - 1, 0); col < std::min(j + 2, std::ssize(w)); ++col) {
      for (Index i = 0; i < 2 * n; ++i) {
        if (const T* entry = x.find(i, col)) near(i, col - j + 1) = *entry;
      }
    }
    const auto column = run.sample.x.entries(k);
    for (Index i = 0; i < 2 * n; ++i) column[i] = eigenvector_entry(near, i, 1, w[j]);
    MPI_Allreduce(MPI_IN_PLACE, column.data(), static_cast<int>(4 * n), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  }
  return run;
}

}  // namespace bsda::bench
