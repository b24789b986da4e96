// A BLACS grid, and the collective operations that keep its ranks in step.
#pragma once

#include <mpi.h>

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

class Grid : public GridShape {
 public:
  explicit Grid(int context);

  int context() const { return context_; }
  MPI_Comm communicator() const { return communicator_; }
  bool is_first() const { return rank_ == 0; }
  Index longest_side() const { return std::max(rows.size, cols.size); }

  // Every rank gets the first rank's values.
  template <class T>
  void share(std::span<T> values) const {
    share_bytes(std::as_writable_bytes(values));
  }

  // Sums over all ranks. They are formed once and then shared, so every rank sees the same bits.
  void sum(std::span<double> values) const;
  void sum(std::span<std::complex<double>> values) const;

  void minimize(std::span<Index> values) const;
  Index minimum(Index value) const;
  bool all(bool holds) const { return minimum(holds ? 1 : 0) == 1; }

 private:
  void share_bytes(std::span<std::byte> bytes) const;

  int context_, rank_ = 0;
  MPI_Comm communicator_;
};

}  // namespace bsda
