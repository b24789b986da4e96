#include "cli/read/layout.hpp"

#include "cli/read/lists.hpp"
#include "cli/read/text/line_shape.hpp"

namespace bsda::cli {
namespace {

bool has_equal_halves(const Axes& axes, std::size_t count) {
  return count >= 2 && count % 2 == 0 &&
         std::equal(axes.data(), axes.data() + count / 2, axes.data() + count / 2);
}

// A(i, a, j, b), as PySCF returns it. Axes of length 1 may stand around it.
void fold_axes(const Source& source, Table& table, const LayoutHints& hints) {
  Matrix& matrix = table.matrix;
  Axes axes = table.axes;
  if (!has_square_axes(axes, matrix.is_complex)) std::erase(axes, 1);
  if (!has_square_axes(axes, matrix.is_complex || hints.pairs == Pairs::no)) {
    if (axes.size() < 3 || !has_square_axes(Axes(axes.begin() + 1, axes.end()), matrix.is_complex))
      source.fail("not a square matrix: ", describe_shape(table));
    source.fail(
        "it is a stack of ", axes[0], " matrices (", describe(table.axes), "), where one is needed. ",
        axes[0] == 2 ? "If they are A and B, name the file only once" : "Save each as an array of its own");
  }
  if (axes.size() % 2 != 0) matrix.is_complex = hints.used.pairs = true;
  axes.resize(axes.size() / 2);
  const Index n = entry_count(axes);
  matrix.reshape(n, n);
  if (axes.size() > 1) matrix.transitions = axes;
}

// A matrix reads the same by rows and by columns only if it is its own transpose.
bool order_matters(const Matrix& matrix, Role role) {
  return role == Role::h || (role != Role::b && matrix.has_imaginary_part());
}

// For values that are not broken into lines.
void choose_order(const Source& source, Table& table, Role role, const LayoutHints& hints) {
  if (hints.order == Order::unknown && order_matters(table.matrix, role)) {
    if (!table.is_fortran_record) {
      source.fail("ambiguous layout: its ", table.matrix.count(),
                  " values may run along the rows or down the columns. Say which with --order rows or "
                  "--order columns (Fortran's order)");
    }
    source.warn("the values form one Fortran record, and are read column by column; --order overrides this");
  }
  table.matrix.by_columns = hints.order != Order::rows;
  hints.used.order = true;
}

// A line of text is a row, and so is the first axis of a dataset, unless the user says otherwise.
void turn_lines(const Source& source, Table& table, Role role, const LayoutHints& hints) {
  const bool matters = order_matters(table.matrix, role);
  hints.used.order = true;
  if (hints.order == Order::columns) {
    table.matrix.transpose();
    hints.used.order_turned_lines |= matters;
  } else if (hints.order == Order::unknown && matters && table.order_line > 0) {
    source.fail(
        "ambiguous layout: line ", table.order_line,
        " speaks of columns or of a transpose. Say what a line holds with --order rows or --order columns");
  } else if (hints.order == Order::unknown && matters && table.origin == Origin::hdf5) {
    source.warn(
        "the first axis is taken for the rows, as h5py shows it. If a Fortran program wrote the dataset, "
        "give --order columns");
  }
}

std::string packed_advice(const Matrix& list) {
  const Index count = list.count();
  const Index n = triangular_root(count) > 0 || list.is_complex || count % 2 != 0
                      ? triangular_root(count)
                      : triangular_root(count / 2);
  if (n < 2) return "";
  return join(". If it is a packed triangle of order ", n,
              ", its layout is ambiguous: give --packed upper for a11 a12 a22 a13 ..., or --packed lower for "
              "a11 a21 a31 ..., as in LAPACK, and add --order rows if it runs along the rows");
}

// Text whose lines are not the matrix's rows: re and im side by side, one long list, or both.
void refold(const Source& source, Table& table, Role role, const LayoutHints& hints, double scale) {
  Matrix& matrix = table.matrix;
  const bool is_short = table.irregularity.empty() && matrix.rows > 1 && matrix.rows < matrix.cols;
  const std::string complaint = join("not square: ", describe_shape(table), packed_advice(matrix),
                                     is_short ? ". Is the file truncated?" : "");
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
  if (in_pairs) take_as_pairs(source, matrix, hints);
  is_list ? choose_order(source, table, role, hints) : turn_lines(source, table, role, hints);
}

void square_text(const Source& source, Table& table, Role role, const LayoutHints& hints, double scale) {
  Matrix& matrix = table.matrix;
  if (matrix.rows == matrix.cols + 1 && has_column_numbers(matrix)) {
    matrix.crop(1, 0, matrix.cols, matrix.cols);
  } else if (matrix.cols == matrix.rows + 1 && has_row_numbers(matrix)) {
    matrix.crop(0, 1, matrix.rows, matrix.rows);
  }
  if (matrix.rows == matrix.cols) return turn_lines(source, table, role, hints);
  if (auto listed = matrix.rows > matrix.cols || (matrix.cols > 4 && matrix.rows == 4)
                        ? from_index_list(source, matrix)
                        : std::nullopt) {
    table.stated.reset();  // its heading may count the lines
    matrix = std::move(*listed);
    return;
  }
  refold(source, table, role, hints, scale);
}

}  // namespace

bool has_square_axes(const Axes& axes, bool is_complex) {
  return has_equal_halves(axes, axes.size()) ||
         (!is_complex && !axes.empty() && axes.back() == 2 && has_equal_halves(axes, axes.size() - 1));
}

void refuse_doubtful_commas(const Source& source, const Table& table) {
  if (!table.doubtful_commas) return;
  source.fail(
      "ambiguous numbers: a line such as '1,5' may hold one number or two. Write them with decimal points");
}

void require_stated_shape(const Source& source, const Table& table,
                          const std::function<bool(Index, Index)>& holds) {
  if (!table.stated || holds(table.stated->rows, table.stated->cols)) return;
  source.fail("line ", table.stated->line, " gives the shape ",
              describe({table.stated->rows, table.stated->cols}), ", but the numbers make ",
              describe({table.matrix.rows, table.matrix.cols}),
              ". Is the file truncated? If that line is a title for something else, give --titles ignore");
}

Matrix as_square(const Source& source, Table table, Role role, const LayoutHints& hints, double scale) {
  Matrix& matrix = table.matrix;
  if (!table.axes.empty()) fold_axes(source, table, hints);
  const bool is_vector = matrix.count() > 1 && std::min(matrix.rows, matrix.cols) == 1;
  if (hints.packed != Packed::unknown &&
      (is_vector || (table.origin == Origin::text && matrix.rows != matrix.cols) ||
       (table.origin == Origin::dump))) {
    refuse_doubtful_commas(source, table);
    matrix = from_packed(source, std::move(matrix), hints);
  } else if (table.origin == Origin::text) {
    square_text(source, table, role, hints, scale);
  } else if (matrix.rows != matrix.cols) {
    source.fail("not square: ", describe_shape(table), is_vector ? packed_advice(matrix) : "");
  } else if (table.origin == Origin::dump) {
    choose_order(source, table, role, hints);
  } else if (table.origin == Origin::hdf5) {
    turn_lines(source, table, role, hints);
  }
  // A line may speak of the blocks of H, of two matrices, or of re and im.
  const auto fits = [&, n = matrix.rows](Index length) {
    return length == n || (role == Role::h && 2 * length == n);
  };
  require_stated_shape(source, table, [&](Index rows, Index cols) {
    return fits(rows) && (fits(cols) || (matrix.is_complex && cols == 2 * matrix.rows));
  });
  hints.used.pairs |= matrix.is_complex;
  return std::move(matrix);
}

Matrix as_coupling(const Source& source, Table table, Index p, Index q, const LayoutHints& hints) {
  Matrix& b = table.matrix;
  const std::string complaint =
      join("the sizes differ: A and D need a B of ", p, " x ", q, ", but ", describe_shape(table));
  if (Axes axes = table.axes; !axes.empty()) {
    if (!b.is_complex && axes.size() % 2 != 0 && axes.back() == 2 && hints.pairs != Pairs::no)
      b.is_complex = true, axes.pop_back();
    const Index rows = entry_count(Axes(axes.begin(), axes.begin() + std::ssize(axes) / 2));
    if (axes.size() % 2 != 0) source.fail(complaint);
    b.reshape(rows, b.count() / rows);
  }
  if (table.origin == Origin::text || table.origin == Origin::dump) {
    refuse_doubtful_commas(source, table);
    if (!b.is_complex && b.count() == 2 * p * q && hints.pairs != Pairs::no) take_as_pairs(source, b, hints);
    if (b.count() != p * q) source.fail(complaint);
    const bool has_rows = b.rows == p && table.origin == Origin::text, is_vector = p == 1 || q == 1;
    if (!has_rows && !is_vector && hints.order == Order::unknown)
      source.fail(complaint, ". Say how its values run with --order rows or --order columns");
    if (has_rows && !is_vector && p != q && hints.order == Order::columns)
      source.fail("with --order columns it needs ", q, " lines, but ", describe_shape(table));
    b.by_columns = hints.order == Order::columns;
    b.reshape(p, q);
  } else if (table.origin == Origin::hdf5) {
    turn_lines(source, table, Role::h, hints);
  }
  hints.used.order |= table.origin != Origin::described, hints.used.pairs |= b.is_complex;
  if (b.rows != p || b.cols != q) source.fail(complaint);
  require_stated_shape(source, table, [&](Index rows, Index cols) {
    return (rows == p || rows == q) && (cols == p || cols == q || cols == 2 * q);
  });
  require_finite(source, b);
  return b.by_columns ? std::move(b) : b.block(0, 0, p, q);
}

}  // namespace bsda::cli
