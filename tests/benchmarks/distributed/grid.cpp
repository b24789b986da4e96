#include "distributed/grid.hpp"

#include <stdexcept>

extern "C" {
void Cblacs_get(int context, int what, int* value);
void Cblacs_gridinit(int* context, const char* order, int rows, int cols);
void Cblacs_gridinfo(int context, int* rows, int* cols, int* row, int* col);
void Cblacs_gridexit(int context);
}

namespace bsda::bench {

Grid::Grid(const Options& options) {
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  auto [height, width] = options.grid;
  if (height == 0 && width == 0) {
    height = static_cast<int>(std::sqrt(ranks));
    while (ranks % height != 0) --height;
    width = ranks / height;
  }
  if (height < 1 || Index{height} * width != ranks) {
    throw std::runtime_error(formatted("a %dx%d grid does not match %d ranks", height, width, ranks));
  }
  Cblacs_get(-1, 0, &context);
  Cblacs_gridinit(&context, "C", height, width);
  Cblacs_gridinfo(context, &rows.size, &cols.size, &rows.place, &cols.place);
  rows.block = cols.block = options.block;
}

Grid::~Grid() { Cblacs_gridexit(context); }

DistributedProblem::DistributedProblem(const Grid& grid, const Source& source)
    : n(source.n), a(grid, storage, n, n), b(grid, storage, n, n) {
  for (const Block block : {Block::a, Block::b}) {
    source.visit(block, [&](Index i, Index j, Complex value) {
      if (Complex* entry = (block == Block::a ? a : b).find(i, j)) *entry = value;
    });
  }
}

double largest_of_ranks(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

double total_squares(const Grid& grid, const Storage& scratch, Index n) {
  return largest_of_ranks(scratch.squares<Complex>(n)) * grid.rows.size * grid.cols.size;
}

}  // namespace bsda::bench
