// A matrix that is printed a few columns at a time, with numbers above the columns and before the rows.
#include "cli/read/text/line_shape.hpp"

namespace bsda::cli {
namespace {

struct Extent {
  Index rows = 0, cols = 0, blocks = 0;
  bool is_triangle = false, is_complete = true;
};

// Calls store(i, j, value) for each entry. The rows of a triangle end on the diagonal.
template <class Store>
Extent walk(Cursor cursor, Store store) {
  Extent extent;
  const Index base = cursor[0] == 0.0 ? 0 : 1;
  for (; cursor.counts_from(base + extent.cols); ++extent.blocks) {
    const Index first = extent.cols, width = cursor.length();
    cursor.advance();
    if (extent.blocks == 0) extent.is_triangle = width > 1 && cursor.length() == 2;
    Index i = extent.is_triangle ? first : 0;
    for (; extent.blocks == 0 || i < extent.rows; ++i, cursor.advance()) {
      const Index count = extent.is_triangle ? std::min(width, i - first + 1) : width;
      if (cursor.length() != count + 1 || cursor[0] != double(base + i)) break;
      for (Index k = 0; k < count; ++k) store(i, first + k, cursor[k + 1]);
    }
    if (extent.blocks == 0) extent.rows = i;
    extent.cols += width;
    extent.is_complete &= i == extent.rows;
  }
  extent.is_complete &= cursor.length() == 0 && (!extent.is_triangle || extent.rows == extent.cols);
  return extent;
}

}  // namespace

std::optional<Matrix> from_column_blocks(const Source& source, const Matrix& values,
                                         const std::vector<LineRun>& runs) {
  const Extent extent = walk({values, runs}, [](Index, Index, Complex) {});
  if (extent.rows < 2 || (extent.blocks < 2 && !(extent.is_triangle && extent.is_complete)))
    return std::nullopt;
  if (!extent.is_complete)
    source.fail("truncated or damaged: its numbered blocks of columns do not fill a matrix of ",
                counted(extent.rows, "row"));
  Matrix matrix = Matrix::zeros(extent.rows, extent.cols, values.is_complex);
  walk({values, runs}, [&](Index i, Index j, Complex value) { matrix.set(i, j, value); });
  return matrix;
}

}  // namespace bsda::cli
