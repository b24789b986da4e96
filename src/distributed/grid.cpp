#include "distributed/grid.hpp"

extern "C" {
void Cblacs_gridinfo(int context, int* rows, int* cols, int* row, int* col);
void Cblacs_get(int context, int what, int* value);
MPI_Comm Cblacs2sys_handle(int handle);
}

namespace bsda {
namespace {

// MPI counts with int.
template <class T, class Send>
void in_pieces(std::span<T> values, Send send) {
  constexpr std::size_t longest = 1U << 26U;
  for (std::size_t first = 0; first < values.size(); first += longest) {
    send(&values[first], static_cast<int>(std::min(longest, values.size() - first)));
  }
}

MPI_Comm communicator_of(int context) {
  constexpr int system_handle_of_grid = 10;
  int handle = 0;
  Cblacs_get(context, system_handle_of_grid, &handle);
  return Cblacs2sys_handle(handle);
}

}  // namespace

GridShape::GridShape(int context) {
  Cblacs_gridinfo(context, &rows.size, &cols.size, &rows.position, &cols.position);
}

Grid::Grid(int context) : GridShape(context), context_(context), communicator_(communicator_of(context)) {
  MPI_Comm_rank(communicator_, &rank_);
}

void Grid::share_bytes(std::span<std::byte> bytes) const {
  in_pieces(bytes, [&](std::byte* piece, int count) { MPI_Bcast(piece, count, MPI_BYTE, 0, communicator_); });
}

void Grid::sum(std::span<double> values) const {
  in_pieces(values, [&](double* piece, int count) {
    MPI_Reduce(is_first() ? MPI_IN_PLACE : piece, is_first() ? piece : nullptr, count, MPI_DOUBLE, MPI_SUM, 0,
               communicator_);
  });
  share(values);
}

void Grid::sum(std::span<std::complex<double>> values) const {
  sum(std::span(reinterpret_cast<double*>(values.data()), 2 * values.size()));
}

void Grid::minimize(std::span<Index> values) const {
  in_pieces(values, [&](Index* piece, int count) {
    MPI_Allreduce(MPI_IN_PLACE, piece, count, MPI_INT64_T, MPI_MIN, communicator_);
  });
}

Index Grid::minimum(Index value) const {
  minimize({&value, 1});
  return value;
}

}  // namespace bsda
