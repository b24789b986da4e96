// A table that holds both A and B.
#include "cli/read/layout.hpp"
#include "cli/read/lists.hpp"
#include "cli/read/symmetry.hpp"

namespace bsda::cli {
namespace {

// How two matrices of order n share the values: each has n stripes, which alternate or come one matrix after
// the other.
struct Sharing {
  Index n;
  bool is_complex, alternates;

  Complex entry(const Matrix& m, Index block, Index stripe, Index k) const {
    const Index place = alternates ? (2 * stripe + block) * n + k : (block * n + stripe) * n + k;
    return is_complex ? Complex(m.values[2 * place], m.values[2 * place + 1]) : m.values[place];
  }

  // The first is Hermitian and the second symmetric, and unless the shape is stated, not for want of entries
  // beside the diagonal.
  bool is_confirmed_by(const Matrix& m, bool is_stated) const {
    double defect = 0, beside = 0;
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j <= i; ++j) {
        const Complex a = entry(m, 0, i, j), b = entry(m, 1, i, j);
        defect =
            std::max({defect, magnitude(a - std::conj(entry(m, 0, j, i))), magnitude(b - entry(m, 1, j, i))});
        if (j < i) beside = std::max({beside, magnitude(a), magnitude(b)});
      }
    }
    return (beside > 0 || is_stated) && is_slight_asymmetry(defect, m.largest(), beside);
  }
};

Table like(const Table& whole, Matrix matrix) {
  Table table{std::move(matrix), {}, whole.origin, whole.is_fortran_record, whole.doubtful_commas};
  table.order_line = whole.order_line, table.unit = whole.unit;
  return table;
}

// The halves of the values, each with this many rows.
std::array<Table, 2> halves(Table& table, Index rows) {
  Matrix& first = table.matrix;
  Matrix second{0, 0, first.is_complex, first.by_columns, first.values.split_off(first.values.size() / 2)};
  for (Matrix* half : {&first, &second}) half->reshape(rows, half->count() / rows);
  return {like(table, std::move(first)), like(table, std::move(second))};
}

std::array<Table, 2> split(const Source& source, Table& table, const Sharing& sharing,
                           const LayoutHints& hints) {
  Matrix& m = table.matrix;
  const Index n = sharing.n;
  if (sharing.is_complex && !m.is_complex) take_as_pairs(source, m, hints);
  if (!sharing.alternates) return halves(table, table.origin == Origin::text && m.rows != 2 * n ? 1 : n);
  m.by_columns ? m.reshape(2 * n, n) : m.reshape(n, 2 * n);
  Matrix b = m.by_columns ? m.block(n, 0, n, n) : m.block(0, n, n, n);
  m.crop(0, 0, n, n);
  return {like(table, std::move(m)), like(table, std::move(b))};
}

}  // namespace

std::optional<std::array<Table, 2>> split_into_blocks(const Source& source, Table& table,
                                                      const LayoutHints& hints) {
  Matrix& m = table.matrix;
  if (!table.axes.empty()) {
    const Axes rest(table.axes.begin() + 1, table.axes.end());
    const bool is_one_matrix = table.axes.size() % 2 == 0 && has_square_axes(table.axes, true);
    if (table.axes[0] != 2 || is_one_matrix || !has_square_axes(rest, m.is_complex)) return std::nullopt;
    auto blocks = halves(table, rest[0]);
    for (Table& block : blocks) block.axes = rest.size() > 2 ? rest : Axes{};
    return blocks;
  }
  if (table.origin == Origin::dump) return std::nullopt;
  // A alone, or H, must not pass for pairs.
  if (m.rows == m.cols && (has_structure(m, Role::h, 0) || has_structure(m, Role::a, 0))) return std::nullopt;
  const bool is_text = table.origin == Origin::text;
  const bool in_pairs = m.count() % 2 != 0 || exact_root(m.count() / 2) == 0;
  if (in_pairs && (!is_text || m.is_complex || hints.pairs == Pairs::no || m.count() % 4 != 0))
    return std::nullopt;
  const Index n = exact_root(m.count() / (in_pairs ? 4 : 2)), stripes = m.by_columns ? m.cols : m.rows;
  const bool is_stated =
      !is_text || (!in_pairs && m.rows == 2 * n) || (table.stated && table.stated->rows == n && m.rows != n);
  for (const bool alternates : {false, true}) {
    const Sharing sharing{n, in_pairs || m.is_complex, alternates};
    const bool fits = n > 1 && (alternates ? stripes == n : is_text || stripes == 2 * n);
    if (fits && sharing.is_confirmed_by(m, is_stated)) return split(source, table, sharing, hints);
  }
  return std::nullopt;
}

}  // namespace bsda::cli
