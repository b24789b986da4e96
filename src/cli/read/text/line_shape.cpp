#include "cli/read/text/line_shape.hpp"

#include "cli/read/lists.hpp"
#include "cli/read/symmetry.hpp"

namespace bsda::cli {
namespace {

using Runs = std::vector<LineRun>;

// Lines of 1, 2, ..., n entries, or of n, ..., 2, 1, where an entry has `parts` values. Two lines of 2 and 1
// are more likely a truncated square.
bool is_triangle(const Runs& runs, Index parts = 1) {
  const Index n = std::ssize(runs);
  const bool is_lower = runs[0].length == parts;
  for (Index i = 0; i < n; ++i) {
    if (runs[i].lines != 1 || runs[i].length != parts * (is_lower ? i + 1 : n - i)) return false;
  }
  return n > (is_lower ? 1 : 2);
}

// Each row spills over several full lines and a shorter one, as a Fortran format or ifort wraps it.
bool is_wrapped(const Runs& runs) {
  if (runs.size() % 2 != 0 || runs[1].length > runs[0].length || runs[1].lines != 1) return false;
  for (std::size_t k = 2; k < runs.size(); ++k) {
    if (runs[k].length != runs[k - 2].length || runs[k].lines != runs[k - 2].lines) return false;
  }
  return true;
}

// Names the first line that differs from the most common length.
std::string describe_irregularity(const Runs& runs) {
  const auto usual =
      std::max_element(runs.begin(), runs.end(), [](auto a, auto b) { return a.lines < b.lines; });
  const auto odd =
      std::find_if(runs.begin(), runs.end(), [&](auto run) { return run.length != usual->length; });
  const bool is_cut = odd + 1 == runs.end() && odd->lines == 1 && odd->length < usual->length;
  return join(is_cut ? "truncated: " : "", "line ", odd->first_line, " has ", counted(odd->length, "value"),
              ", but line ", usual->first_line, " has ", usual->length);
}

// Whether so many values make a matrix of this size, a triangle, or two matrices, with or without pairs.
bool fills(double rows, double cols, Index values) {
  for (const double size :
       {rows * cols, 2 * rows * cols, 4 * rows * cols, rows * (rows + 1) / 2, rows * (rows + 1)}) {
    if (size == double(values)) return true;
  }
  return false;
}

// Whether the first line gives "n" or "rows columns" of what follows, or numbers the columns as pandas does.
bool is_heading(const std::vector<Complex>& heading, const Runs& runs, Table& table) {
  const Index length = std::ssize(heading), values = table.matrix.count() - length;
  Index lines = -1;
  for (const auto& run : runs) lines += run.lines;
  if (length == 0 || lines == 0 || is_triangle(runs) || is_triangle(runs, 2) ||
      (runs.size() == 1 && lines < 4))
    return false;
  if (runs.size() == 2 && runs[0].lines == 1 && runs[1].length == length + 1 &&
      counts_up(length, [&](Index k) { return heading[k]; })) {
    return true;
  }
  const double rows = heading.front().real(), cols = heading.back().real();
  if (length > 2 || rows < 2 || cols < 1 || rows > largest_stated_size || cols > largest_stated_size)
    return false;
  if (length == 1 && rows == double(values)) return true;  // their number
  if (!fills(rows, cols, values) && !fills(rows, cols, lines) && rows != double(lines)) return false;
  table.stated = {Index(rows), Index(cols), runs[0].first_line};
  return true;
}

// How many sizes share a line with the values after them, as from `write (unit, *) n, a`.
Index leading_sizes(const Matrix& list, const Runs& runs, Index integers) {
  const double n = list.get(0).real();
  const Index sizes = integers == 2 && list.get(1) == n ? 2 : 1, count = list.count();
  const bool is_table = runs.size() == 1 && runs[0].lines > 1 && runs[0].length % runs[0].lines == 0;
  if (integers == 0 || n < 2 || is_table || is_triangle(runs) || is_triangle(runs, 2) ||
      !fills(n, n, count - sizes))
    return 0;
  // With the first number they may fill a matrix too, which would start as a Hermitian one does.
  const Index order = exact_root(count);
  if (order > 0 &&
      magnitude(list.get(1) - std::conj(list.get(order))) <= slight_asymmetry * magnitude(list.get(1)))
    return 0;
  return count % 2 == 0 && exact_root(count / 2) > 0 && list.get(1) == 0.0 ? 0 : sizes;
}

}  // namespace

void shape_by_lines(const Source& source, Runs runs, const Opening& opening, const LayoutHints& hints,
                    Table& table) {
  Matrix& matrix = table.matrix;
  matrix.reshape(1, matrix.count());
  const auto drop = [&](Index count) { matrix.crop(0, count, 1, matrix.count() - count); };
  const auto has_blocks = [&] {
    auto blocks = from_column_blocks(source, matrix, runs);
    if (blocks) matrix = std::move(*blocks), table.origin = Origin::described;
    return blocks.has_value();
  };
  if (has_blocks()) return;
  if (is_heading(opening.heading, runs, table)) {
    drop(std::ssize(opening.heading));
    ++runs[0].first_line;
    if (--runs[0].lines == 0) runs.erase(runs.begin());
  } else if (const Index sizes = leading_sizes(matrix, runs, opening.integers)) {
    const auto n = Index(matrix.get(0).real());
    table.stated = {n, n, runs[0].first_line};
    return drop(sizes);
  }

  const bool has_pairs = !matrix.is_complex && hints.pairs != Pairs::no && is_triangle(runs, 2);
  if (runs.size() == 1) {
    matrix.reshape(runs[0].lines, runs[0].length);
  } else if (has_pairs || is_triangle(runs)) {
    if (has_pairs) take_as_pairs(source, matrix, hints);
    matrix = unpack_triangle(source, matrix, runs[0].length < runs[1].length, false);
  } else if (!is_wrapped(runs)) {
    source.fail(describe_irregularity(runs));
  } else if (runs.size() == 2) {
    table.irregularity = describe_irregularity(runs);
  } else {
    const Index rows = std::ssize(runs) / 2;
    matrix.reshape(rows, matrix.count() / rows);
  }
}

}  // namespace bsda::cli
