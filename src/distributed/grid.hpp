// A BLACS grid, and the collective operations that keep its ranks in step.
#pragma once

#include <mpi.h>

#include <array>
#include <span>

#include "dense/scalar.hpp"

namespace bsda {

// One direction of a grid.
struct GridAxis {
  int size = -1, position = -1;
};

// BLACS's answer for a context. The sizes are -1 unless this rank is part of it.
struct GridShape {
  explicit GridShape(int context);
  bool exists() const { return rows.size > 0 && cols.size > 0; }

  GridAxis rows, cols;
};

// The ranks that take part in an operation: all, or those in this rank's row or column of the grid.
enum class Scope { all, row, column };

// Sums over the ranks. It is formed once and then shared, so every rank sees the same bits. False if MPI
// fails.
template <class R>
bool sum_alike(std::span<R> values, MPI_Comm communicator);

class Grid : public GridShape {
 public:
  // Every rank of the context must call.
  explicit Grid(int context);
  ~Grid();
  Grid(const Grid&) = delete;
  Grid& operator=(const Grid&) = delete;

  int context() const { return context_; }
  MPI_Comm communicator(Scope scope = Scope::all) const { return communicators_[static_cast<int>(scope)]; }
  int rank() const { return rank_; }
  int size() const { return rows.size * cols.size; }
  bool is_first() const { return rank_ == 0; }
  Index longest_side() const { return std::max(rows.size, cols.size); }

  // Every rank gets the owner's values.
  template <class T>
  void share(std::span<T> values, Index owner = 0, Scope scope = Scope::all) const {
    share_bytes(std::as_writable_bytes(values), static_cast<int>(owner), scope);
  }

  // Sends to one rank while it receives from another. Nothing is sent or received for an empty span.
  template <class T>
  void exchange(std::span<T> sent, int to, std::span<T> received, int from, Scope scope) const {
    exchange_bytes(std::as_bytes(sent), to, std::as_writable_bytes(received), from, scope);
  }

  // Sums over the ranks. Over all of them, that is sum_alike.
  template <class T>
  void sum(std::span<T> values, Scope scope = Scope::all) const {
    sum_reals(std::span(reinterpret_cast<RealOf<T>*>(values.data()), values.size() * (is_complex<T> ? 2 : 1)),
              scope);
  }

  void minimize(std::span<Index> values) const;
  Index minimum(Index value) const;
  bool all(bool holds) const { return minimum(holds ? 1 : 0) == 1; }

 private:
  void share_bytes(std::span<std::byte> bytes, int owner, Scope scope) const;
  void exchange_bytes(std::span<const std::byte> sent, int to, std::span<std::byte> received, int from,
                      Scope scope) const;
  template <class R>
  void sum_reals(std::span<R> values, Scope scope) const;

  int context_, rank_ = 0;
  std::array<MPI_Comm, 3> communicators_{};
};

}  // namespace bsda
