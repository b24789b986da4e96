#include "cli/read/text/line_shape.hpp"

namespace bsda::cli {
namespace {

using Runs = std::vector<LineRun>;

// Lines of 1, 2, ..., n values, or of n, ..., 2, 1. Two lines of 2 and 1 are more likely a truncated square.
bool is_triangle(const Runs& runs) {
  const Index n = std::ssize(runs);
  const bool is_lower = runs[0].length == 1;
  for (Index i = 0; i < n; ++i) {
    if (runs[i].lines != 1 || runs[i].length != (is_lower ? i + 1 : n - i)) return false;
  }
  return n > (is_lower ? 1 : 2);
}

Matrix unpack_triangle(const Source& source, const Matrix& packed, const Runs& runs) {
  const Index n = std::ssize(runs);
  source.require_memory(double(n * n * packed.parts()) * sizeof(double), "the triangle fills a matrix");
  Matrix full = Matrix::zeros(n, n, packed.is_complex);
  full.by_columns = false;
  for (Index i = 0, k = 0; i < n; ++i) {
    const Index first = runs[0].length == 1 ? 0 : i;
    for (Index j = first; j < first + runs[i].length; ++j) full.set(i, j, packed.get(k++));
  }
  return full;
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

// Whether the first line gives "n" or "rows columns" of what follows, or numbers the columns as pandas does.
bool is_heading(const std::vector<Complex>& heading, const Runs& runs, Index values) {
  const Index length = std::ssize(heading);
  Index lines = -1;
  for (const auto& run : runs) lines += run.lines;
  if (length == 0 || lines == 0 || is_triangle(runs) || (runs.size() == 1 && lines < 4)) return false;
  if (runs.size() == 2 && runs[0].lines == 1 && runs[1].length == length + 1 &&
      counts_up(length, [&](Index k) { return heading[k]; })) {
    return true;
  }
  const double rows = heading.front().real();
  const double cols = heading.back().real();
  if (length > 2 || rows < 2 || cols < 1) return false;
  for (const double size : {rows, rows * cols, 2 * rows * cols, rows * (rows + 1) / 2}) {
    if (size == double(values - length) || size == double(lines)) return true;
  }
  return false;
}

}  // namespace

void shape_by_lines(const Source& source, Runs runs, const std::vector<Complex>& heading, Table& table) {
  Matrix& matrix = table.matrix;
  matrix.reshape(1, matrix.count());
  if (is_heading(heading, runs, matrix.count())) {
    matrix.crop(0, std::ssize(heading), 1, matrix.count() - std::ssize(heading));
    ++runs[0].first_line;
    if (--runs[0].lines == 0) runs.erase(runs.begin());
  }

  if (runs.size() == 1) {
    matrix.reshape(runs[0].lines, runs[0].length);
  } else if (is_triangle(runs)) {
    matrix = unpack_triangle(source, matrix, runs);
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
