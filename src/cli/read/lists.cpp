#include "cli/read/lists.hpp"

#include <array>

namespace bsda::cli {
namespace {

// The values of an index, which may count from anywhere.
struct Span {
  Index first = INT64_MAX, last = 0;

  Index length() const { return last - first + 1; }
  bool operator==(const Span&) const = default;
};

}  // namespace

void take_as_pairs(const Source& source, Matrix& values, const LayoutHints& hints) {
  if (hints.pairs == Pairs::unknown) source.warn("neighbouring values are read as pairs 're im'");
  values.is_complex = hints.used.pairs = true;
}

Matrix unpack_triangle(const Source& source, const Matrix& packed, bool is_lower, bool by_columns) {
  const Index n = triangular_root(packed.count());
  source.require_memory(double(n * n * packed.parts()) * sizeof(double), "the triangle fills a matrix");
  Matrix full = Matrix::zeros(n, n, packed.is_complex);
  full.by_columns = by_columns;
  for (Index line = 0, k = 0; line < n; ++line) {
    const bool grows = is_lower != by_columns;
    for (Index l = grows ? 0 : line; l < (grows ? line + 1 : n); ++l) full.set(line * n + l, packed.get(k++));
  }
  return full;
}

Matrix from_packed(const Source& source, Matrix list, const LayoutHints& hints) {
  const Index count = list.count();
  const auto allows = [&](Index n) { return n > 0 && (hints.size == 0 || hints.size == n); };
  const bool in_pairs =
      !list.is_complex && hints.pairs != Pairs::no && count % 2 == 0 && allows(triangular_root(count / 2));
  const bool singly = (list.is_complex || hints.pairs != Pairs::yes) && allows(triangular_root(count));
  if (!in_pairs && !singly)
    source.fail("--packed needs n (n + 1) / 2 entries, but the file has ", counted(count, "value"));
  if (in_pairs && singly)
    source.fail("ambiguous layout: its ", count,
                " values fill a triangle as they are, and also as pairs 're im'. Say which with --pairs no "
                "or --pairs yes");
  if (in_pairs) take_as_pairs(source, list, hints);
  hints.used.packed = hints.used.order = true;
  return unpack_triangle(source, list, hints.packed == Packed::lower, hints.order != Order::rows);
}

std::optional<Matrix> from_index_list(const Source& source, const Matrix& list) {
  const bool has_pairs = list.cols % 2 == 0;
  if (list.cols < 3 || list.cols > 6 || (has_pairs && list.is_complex)) return std::nullopt;
  const Index indices = list.cols < 5 ? 2 : 4, half = indices / 2;
  std::array<Span, 4> spans;
  for (Index k = 0; k < indices * list.rows; ++k) {
    const Complex index = list.get(k / indices, k % indices);
    if (index != std::floor(index.real()) || index.real() < 0 || index.real() > largest_stated_size)
      return std::nullopt;
    Span& span = spans[k % indices];
    span = {std::min(span.first, Index(index.real())), std::max(span.last, Index(index.real()))};
  }
  const char* form = indices == 2 ? "'i j value'" : "'i a j b value'";
  if (indices == 2)
    spans[0] = spans[1] = {std::min<Index>({spans[0].first, spans[1].first, 1}),
                           std::max(spans[0].last, spans[1].last)};
  if (indices == 4 && (spans[0] != spans[2] || spans[1] != spans[3]))
    source.fail("as lines of ", form,
                ", columns 1 and 3 must run over the same orbitals, and so must 2 and 4. Are they in another "
                "order, or is the file truncated?");
  const Index n = std::min<Index>(spans[0].length() * (indices == 4 ? spans[1].length() : 1), INT32_MAX);
  if (list.rows != n * n && list.rows != n * (n + 1) / 2) {
    source.fail(
        "not square: it has ", list.rows, " rows and ", list.cols, " columns. As lines of ", form,
        " for order ", n,
        " they are too few or too many: is the file truncated? A sparse matrix needs a Matrix Market header");
  }
  Matrix matrix = Matrix::zeros(n, n, list.is_complex || has_pairs);
  if (indices == 4) matrix.transitions = {spans[0].length(), spans[1].length()};
  std::vector<bool> given(n * n);
  Index below = 0, above = 0;
  for (Index k = 0; k < list.rows; ++k) {
    std::array<Index, 2> place{};
    for (Index c = 0; c < indices; ++c)
      place[c / half] = place[c / half] * spans[c].length() + Index(list.get(k, c).real()) - spans[c].first;
    const auto [i, j] = place;
    if (given[i * n + j]) source.fail("the entry in row ", i + 1, " and column ", j + 1, " is given twice");
    given[i * n + j] = true;
    below += i > j ? 1 : 0, above += i < j ? 1 : 0;
    matrix.set(i, j,
               has_pairs ? Complex(list.get(k, indices).real(), list.get(k, indices + 1).real())
                         : list.get(k, indices));
  }
  if (list.rows != n * n && below > 0 && above > 0)
    source.fail("the lines of ", form, " fill neither the matrix nor a triangle");
  return matrix;
}

}  // namespace bsda::cli
