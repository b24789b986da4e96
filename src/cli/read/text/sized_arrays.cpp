// Arrays that follow each other, each after its size, as BerkeleyGW's test of its solver takes A, B and the
// dipoles.
#include "cli/read/text/line_shape.hpp"

namespace bsda::cli {
namespace {

struct Array {
  Index rows, cols;  // as stated
  Index offset = 0, lines = 0, length = 0;
  bool in_pairs = false;
};

// Each line after the size holds a row, or one entry.
std::optional<Array> next_array(Cursor& cursor, bool may_pair) {
  if (cursor.length() < 1 || cursor.length() > 2) return std::nullopt;
  for (Index k = 0; k < cursor.length(); ++k) {
    if (cursor[k] != std::floor(cursor[k].real()) || cursor[k].real() < 1 ||
        cursor[k].real() > largest_stated_size)
      return std::nullopt;
  }
  const auto rows = Index(cursor[0].real()), cols = Index(cursor[cursor.length() - 1].real());
  for (const Index per_line : {Index{1}, cols}) {
    Cursor body = cursor;
    body.advance();
    Array array{rows, cols, body.offset(), 0, body.length(), may_pair && body.length() == 2 * per_line};
    if (array.length != per_line && !array.in_pairs) continue;
    for (; array.lines < rows * (cols / per_line) && body.length() == array.length; body.advance())
      ++array.lines;
    if (array.lines == rows * (cols / per_line)) return cursor = body, array;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Table> sized_arrays(const Matrix& values, const std::vector<LineRun>& runs,
                                const LayoutHints& hints) {
  Cursor cursor(values, runs);
  std::vector<Array> arrays;
  while (arrays.size() < 8) {
    const auto array = next_array(cursor, !values.is_complex && hints.pairs != Pairs::no);
    if (!array) break;
    arrays.push_back(*array);
  }
  if (arrays.size() < 2 || arrays[0].rows < 2 || arrays[0].rows != arrays[1].rows ||
      arrays[0].cols != arrays[1].cols)
    return {};
  if (const Index rest = values.count() - cursor.offset(); rest > 0)
    arrays.push_back({1, rest, cursor.offset(), 1, rest});

  std::vector<Table> tables;
  for (const Array& array : arrays) {
    Matrix matrix = Matrix::zeros(array.lines, array.length, values.is_complex);
    std::copy_n(&values.values[array.offset * values.parts()], matrix.values.size(), matrix.values.data());
    matrix.by_columns = false;
    if (array.in_pairs) matrix.is_complex = true, matrix.cols /= 2;
    tables.push_back({std::move(matrix), {}, Origin::text});
  }
  return tables;
}

}  // namespace bsda::cli
