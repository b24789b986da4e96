#include "cli/read/layout.hpp"

#include "cli/read/text/line_shape.hpp"

namespace bsda::cli {
namespace {

std::string describe_shape(const Table& table) {
  if (!table.irregularity.empty()) return table.irregularity;
  if (!table.axes.empty()) {
    std::string lengths;
    for (const Index length : table.axes) lengths += join(lengths.empty() ? "" : " x ", length);
    return "it is an array of " + lengths;
  }
  return join("it has ", counted(table.matrix.rows, "row"), " and ", counted(table.matrix.cols, "column"),
              table.last_title_line > 0 ? join(" after the title on line ", table.last_title_line) : "");
}

void refuse_doubtful_commas(const Source& source, const Table& table) {
  if (!table.doubtful_commas) return;
  source.fail(
      "ambiguous numbers: a line such as '1,5' may hold one number or two. Write them with decimal points");
}

// The n with n^2 = count, or 0.
Index exact_root(Index count) {
  const Index n = std::llround(std::sqrt(double(count)));
  return n * n == count ? n : 0;
}

bool has_row_numbers(const Matrix& matrix) {
  return matrix.cols > 1 && counts_up(matrix.rows, [&](Index i) { return matrix.get(i, 0); });
}

bool has_column_numbers(const Matrix& matrix) {
  return matrix.rows > 1 && counts_up(matrix.cols, [&](Index j) { return matrix.get(0, j); });
}

// Lines of "i j value" or "i j re im" that fill a matrix or a triangle exactly, counting from 0 or 1.
std::optional<Matrix> from_index_list(const Source& source, const Matrix& list) {
  if (list.cols != 3 && (list.cols != 4 || list.is_complex)) return std::nullopt;
  double base = 1;
  double top = 0;
  for (Index k = 0; k < 2 * list.rows; ++k) {
    const Complex index = list.get(k / 2, k % 2);
    if (index != std::floor(index.real()) || index.real() < 0 || index.real() > 1e9) return std::nullopt;
    base = std::min(base, index.real());
    top = std::max(top, index.real());
  }
  const auto n = Index(top - base) + 1;
  if (list.rows != n * n && list.rows != n * (n + 1) / 2) {
    source.fail(
        "not square: it has ", list.rows, " rows and ", list.cols,
        " columns. As lines of 'i j value' for order ", n,
        " they are too few or too many: is the file truncated? A sparse matrix needs a Matrix Market header");
  }
  Matrix matrix = Matrix::zeros(n, n, list.is_complex || list.cols == 4);
  std::vector<bool> given(n * n);
  Index below = 0;
  Index above = 0;
  for (Index k = 0; k < list.rows; ++k) {
    const auto i = Index(list.get(k, 0).real() - base);
    const auto j = Index(list.get(k, 1).real() - base);
    if (given[i * n + j])
      source.fail("the entry with indices ", i + Index(base), " and ", j + Index(base), " is given twice");
    given[i * n + j] = true;
    below += i > j ? 1 : 0;
    above += i < j ? 1 : 0;
    matrix.set(i, j, list.cols == 4 ? Complex(list.get(k, 2).real(), list.get(k, 3).real()) : list.get(k, 2));
  }
  if (list.rows != n * n && below > 0 && above > 0)
    source.fail("the lines of 'i j value' fill neither the matrix nor a triangle");
  return matrix;
}

// A list of values reads the same by rows and by columns only if the matrix is its own transpose.
void choose_order(const Source& source, Table& table, Role role, Order order) {
  if (order == Order::unknown &&
      (role == Role::h || (role != Role::b && table.matrix.has_imaginary_part()))) {
    if (!table.is_fortran_record) {
      source.fail("ambiguous layout: the ", table.matrix.count(),
                  " values are not broken into rows, so they may run along the rows or down the "
                  "columns. Say which with --order rows or --order columns (Fortran's order)");
    }
    source.warn("the values form one Fortran record, and are read column by column; --order overrides this");
  }
  table.matrix.by_columns = order != Order::rows;
}

// Text whose lines are not the matrix's rows: re and im side by side, one long list, or both.
Matrix refold(const Source& source, Table table, Role role, LayoutHints hints, double scale) {
  Matrix& matrix = table.matrix;
  const bool is_short = table.irregularity.empty() && matrix.rows > 1 && matrix.rows < matrix.cols;
  const std::string complaint =
      join("not square: ", describe_shape(table), is_short ? ". Is the file truncated?" : "");
  refuse_doubtful_commas(source, table);

  // 2 n^2 is never a square, so the count tells pairs from single values.
  const bool in_pairs = exact_root(matrix.count()) == 0;
  if (in_pairs && (matrix.is_complex || hints.pairs == Pairs::no || matrix.count() % 2 != 0))
    source.fail(complaint);
  const Index n = exact_root(matrix.count() / (in_pairs ? 2 : 1));
  if (n == 0) source.fail(complaint);
  const bool is_list = matrix.rows != n;
  matrix.is_complex |= in_pairs;
  matrix.reshape(n, n);

  // Only the symmetry, or the user, can confirm this reading.
  const bool is_stated =
      (!in_pairs || hints.pairs == Pairs::yes) && (!is_list || hints.order != Order::unknown);
  if (!is_stated && !has_structure(matrix, role, scale)) {
    source.fail(complaint, is_short ? " " : ". ",
                "The layout is ambiguous: the values would fill a matrix of order ", n,
                in_pairs ? " as pairs 're im'" : "", ", but it lacks the symmetry. To read it so, give",
                in_pairs ? " --pairs yes" : "", is_list ? " --order rows or --order columns" : "");
  }
  if (in_pairs && hints.pairs == Pairs::unknown) source.warn("neighbouring values are read as pairs 're im'");
  if (is_list) choose_order(source, table, role, hints.order);
  return std::move(matrix);
}

// Drops the line that numbers the columns, and the column that numbers the rows.
void drop_numbering(const Source& source, Matrix& dipoles, Index n) {
  if (dipoles.rows == n + 1 && has_column_numbers(dipoles)) dipoles.crop(1, 0, n, dipoles.cols);
  if (dipoles.rows == n && n > 3 && has_row_numbers(dipoles)) {
    source.warn("the first column numbers the rows, and is not taken for a dipole");
    dipoles.crop(0, 1, n, dipoles.cols - 1);
  }
}

void pair_up(const Source& source, Matrix& dipoles, Index n, bool problem_is_complex, Pairs pairs) {
  const bool could_be_pairs = !dipoles.is_complex && dipoles.cols % 2 == 0 &&
                              dipoles.count() % (2 * n) == 0 && (dipoles.rows == n || dipoles.cols != n);
  if (!could_be_pairs || pairs == Pairs::no) return;
  if (pairs == Pairs::yes) {
    dipoles.is_complex = true;
    dipoles.cols /= 2;
  } else if (problem_is_complex && (dipoles.rows == n || dipoles.cols == 2 * n)) {
    source.fail("ambiguous layout: its ", dipoles.cols,
                " columns may be real values or pairs 're im'. Say which with --pairs no or --pairs yes");
  }
}

}  // namespace

Matrix as_square(const Source& source, Table table, Role role, LayoutHints hints, double scale) {
  Matrix& matrix = table.matrix;
  if (const auto& axes = table.axes; !axes.empty()) {
    // A(i, a, j, b), as PySCF returns it.
    if (axes.size() != 4 || axes[0] != axes[2] || axes[1] != axes[3])
      source.fail("not a square matrix: ", describe_shape(table));
    matrix.reshape(axes[0] * axes[1], axes[2] * axes[3]);
  }
  if (table.is_plain_text && matrix.rows == matrix.cols + 1 && has_column_numbers(matrix)) {
    matrix.crop(1, 0, matrix.cols, matrix.cols);
  } else if (table.is_plain_text && matrix.cols == matrix.rows + 1 && has_row_numbers(matrix)) {
    matrix.crop(0, 1, matrix.rows, matrix.rows);
  }
  if (matrix.rows == matrix.cols) return std::move(matrix);
  if (!table.is_plain_text) source.fail("not square: ", describe_shape(table));
  if (matrix.rows > matrix.cols) {
    if (auto listed = from_index_list(source, matrix)) return std::move(*listed);
  }
  return refold(source, std::move(table), role, hints, scale);
}

Matrix as_coupling(const Source& source, Table table, Index p, Index q, LayoutHints hints) {
  Matrix& b = table.matrix;
  const std::string complaint =
      join("the sizes differ: A and D need a B of ", p, " x ", q, ", but ", describe_shape(table));
  if (const auto& axes = table.axes; !axes.empty()) {
    if (axes.size() != 4 || axes[0] * axes[1] != p || axes[2] * axes[3] != q) source.fail(complaint);
    b.reshape(p, q);
  }
  if (table.is_plain_text && (b.rows != p || b.cols != q)) {
    refuse_doubtful_commas(source, table);
    if (!b.is_complex && b.count() == 2 * p * q && hints.pairs != Pairs::no) {
      if (hints.pairs == Pairs::unknown) source.warn("neighbouring values are read as pairs 're im'");
      b.is_complex = true;
    }
    if (b.count() != p * q) source.fail(complaint);
    if (b.rows != p && hints.order == Order::unknown)
      source.fail(complaint, ". Say how its values run with --order rows or --order columns");
    b.by_columns = hints.order == Order::columns;
    b.reshape(p, q);
  }
  if (b.rows != p || b.cols != q) source.fail(complaint);
  require_finite(source, b);
  return b.by_columns ? std::move(b) : b.block(0, 0, p, q);
}

Matrix as_dipoles(const Source& source, Table table, Index n, bool problem_is_complex, LayoutHints hints) {
  Matrix& dipoles = table.matrix;
  const std::string complaint = join("the sizes differ: A has order ", n, ", so the dipoles need ", n,
                                     " rows or columns, but ", describe_shape(table));
  if (const auto& axes = table.axes; !axes.empty()) {
    // d(k, i, a) or d(i, a, k).
    const bool leads = axes.size() == 3 && axes[1] * axes[2] == n;
    const bool trails = axes.size() == 3 && axes[0] * axes[1] == n;
    if (leads && trails) source.fail("ambiguous layout: ", describe_shape(table), ". Save it with two axes");
    if (!leads && !trails) source.fail(complaint);
    if (trails) dipoles.reshape(n, axes[2]);
    if (leads) dipoles.transpose();
  }
  if (table.is_plain_text) {
    refuse_doubtful_commas(source, table);
    drop_numbering(source, dipoles, n);
    pair_up(source, dipoles, n, problem_is_complex, hints.pairs);
    if (dipoles.rows != n && dipoles.cols != n && dipoles.count() % n == 0) {
      if (hints.order == Order::unknown) {
        source.fail(complaint,
                    ". If the values are one long list, its layout is ambiguous: give --order columns for "
                    "one direction after another, or --order rows");
      }
      dipoles.reshape(n, dipoles.count() / n);
      dipoles.by_columns = hints.order == Order::columns;
    }
  }
  if (dipoles.rows != n && dipoles.cols != n) source.fail(complaint);
  require_finite(source, dipoles);
  if (dipoles.rows != n) dipoles.transpose();
  return dipoles.block(0, 0, n, dipoles.cols);
}

}  // namespace bsda::cli
