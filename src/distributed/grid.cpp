#include "distributed/grid.hpp"

extern "C" {
void Cblacs_gridinfo(int context, int* rows, int* cols, int* row, int* col);
void Cblacs_get(int context, int what, int* value);
MPI_Comm Cblacs2sys_handle(int handle);
}

namespace bsda {
namespace {

// MPI counts with int.
constexpr std::size_t longest_message = 1U << 26U;

template <class T, class Send>
void in_pieces(std::span<T> values, Send send) {
  for (std::size_t first = 0; first < values.size(); first += longest_message) {
    send(&values[first], static_cast<int>(std::min(longest_message, values.size() - first)));
  }
}

template <class R>
MPI_Datatype mpi_type() {
  return std::is_same_v<R, float> ? MPI_FLOAT : MPI_DOUBLE;
}

MPI_Comm communicator_of(int context) {
  constexpr int system_handle_of_grid = 10;
  int handle = 0;
  Cblacs_get(context, system_handle_of_grid, &handle);
  return Cblacs2sys_handle(handle);
}

}  // namespace

template <class R>
bool sum_alike(std::span<R> values, MPI_Comm communicator) {
  int rank = 0;
  bool succeeds = MPI_Comm_rank(communicator, &rank) == MPI_SUCCESS;
  in_pieces(values, [&](R* piece, int count) {
    succeeds = succeeds &&
               MPI_Reduce(rank == 0 ? MPI_IN_PLACE : piece, rank == 0 ? piece : nullptr, count, mpi_type<R>(),
                          MPI_SUM, 0, communicator) == MPI_SUCCESS &&
               MPI_Bcast(piece, count, mpi_type<R>(), 0, communicator) == MPI_SUCCESS;
  });
  return succeeds;
}

template bool sum_alike(std::span<double>, MPI_Comm);

GridShape::GridShape(int context) {
  Cblacs_gridinfo(context, &rows.size, &cols.size, &rows.position, &cols.position);
}

// The communicators are our own, so no message can meet one of the BLACS or of the caller.
Grid::Grid(int context) : GridShape(context), context_(context) {
  auto& [whole, row, column] = communicators_;
  MPI_Comm_dup(communicator_of(context), &whole);
  MPI_Comm_rank(whole, &rank_);
  MPI_Comm_split(whole, rows.position, cols.position, &row);
  MPI_Comm_split(whole, cols.position, rows.position, &column);
}

Grid::~Grid() {
  for (MPI_Comm& own : communicators_) MPI_Comm_free(&own);
}

void Grid::share_bytes(std::span<std::byte> bytes, int owner, Scope scope) const {
  in_pieces(bytes, [&](std::byte* piece, int count) {
    MPI_Bcast(piece, count, MPI_BYTE, owner, communicator(scope));
  });
}

void Grid::exchange_bytes(std::span<const std::byte> sent, int to, std::span<std::byte> received, int from,
                          Scope scope) const {
  while (!sent.empty() || !received.empty()) {
    const std::size_t out = std::min(longest_message, sent.size()),
                      in = std::min(longest_message, received.size());
    MPI_Sendrecv(sent.data(), static_cast<int>(out), MPI_BYTE, out > 0 ? to : MPI_PROC_NULL, 0,
                 received.data(), static_cast<int>(in), MPI_BYTE, in > 0 ? from : MPI_PROC_NULL, 0,
                 communicator(scope), MPI_STATUS_IGNORE);
    sent = sent.subspan(out), received = received.subspan(in);
  }
}

template <class R>
void Grid::sum_reals(std::span<R> values, Scope scope) const {
  if (scope == Scope::all) return void(sum_alike(values, communicator()));
  in_pieces(values, [&](R* piece, int count) {
    MPI_Allreduce(MPI_IN_PLACE, piece, count, mpi_type<R>(), MPI_SUM, communicator(scope));
  });
}

template void Grid::sum_reals(std::span<float>, Scope) const;
template void Grid::sum_reals(std::span<double>, Scope) const;

void Grid::minimize(std::span<Index> values) const {
  in_pieces(values, [&](Index* piece, int count) {
    MPI_Allreduce(MPI_IN_PLACE, piece, count, MPI_INT64_T, MPI_MIN, communicator());
  });
}

Index Grid::minimum(Index value) const {
  minimize({&value, 1});
  return value;
}

}  // namespace bsda
