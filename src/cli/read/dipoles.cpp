// A table as the dipoles of a problem.
#include <numeric>

#include "cli/read/layout.hpp"
#include "cli/read/lists.hpp"
#include "cli/read/text/line_shape.hpp"

namespace bsda::cli {
namespace {

// d(k, i, a) or d(i, a, k), with or without a last axis for re and im.
void fold_axes(const Source& source, Table& table, const Matrix& a, const LayoutHints& hints,
               const std::string& complaint) {
  struct Folding {
    bool leads, in_pairs;  // the axis of the directions comes first
  };
  Matrix& d = table.matrix;
  std::vector<Folding> foldings;
  bool has_other_axes = false;
  for (const bool in_pairs : {false, true}) {
    const bool may_be_pairs = !d.is_complex && table.axes.back() == 2;
    if (in_pairs ? !may_be_pairs || hints.pairs == Pairs::no : may_be_pairs && hints.pairs == Pairs::yes)
      continue;
    for (const bool leads : {true, false}) {
      const Axes rest(table.axes.begin() + (leads ? 1 : 0),
                      table.axes.end() - (leads ? 0 : 1) - (in_pairs ? 1 : 0));
      if (entry_count(rest) != a.rows) continue;
      const bool agrees = rest.size() == 1 || a.transitions.empty() || rest == a.transitions;
      if (agrees) foldings.push_back({leads, in_pairs});
      has_other_axes |= !agrees;
    }
  }
  if (foldings.empty() && has_other_axes) {
    source.fail("the axes differ: ", describe_shape(table), ", but A is one of ", describe(a.transitions),
                " x ", describe(a.transitions), ". Save both with the orbitals in the same order");
  }
  if (foldings.empty()) source.fail(complaint);
  if (foldings.size() > 1) {
    source.fail("ambiguous layout: ", describe_shape(table),
                foldings.front().in_pairs != foldings.back().in_pairs
                    ? ". Say whether its last axis is re and im with --pairs yes or --pairs no"
                    : ". Save it with two axes");
  }
  d.is_complex |= foldings[0].in_pairs;
  d.reshape(a.rows, d.count() / a.rows);
  d.by_columns = foldings[0].leads;
}

// Text or a dump whose lines are not the transitions: a line for each direction, or one long list.
void fold_list(const Source& source, Matrix& d, const Matrix& a, const LayoutHints& hints,
               const std::string& complaint) {
  const Index n = a.rows;
  const bool could_be_pairs = !d.is_complex && d.cols % 2 == 0 && d.count() % (2 * n) == 0 && d.cols != n;
  if (could_be_pairs && hints.pairs == Pairs::yes) {
    take_as_pairs(source, d, hints);
    d.cols /= 2;
  } else if (could_be_pairs && hints.pairs == Pairs::unknown && a.is_complex && d.cols == 2 * n) {
    source.fail("ambiguous layout: its ", d.cols,
                " columns may be real values or pairs 're im'. Say which with --pairs no or --pairs yes");
  }
  if (d.cols == n || d.count() % n != 0) return;
  const bool shares_order = hints.dipole_order == Order::unknown && !hints.used.order_turned_lines;
  const Order order = shares_order ? hints.order : hints.dipole_order;
  if (order == Order::unknown && d.count() > n) {
    source.fail(complaint,
                ". If the values are one long list, its layout is ambiguous: give --dipole-order columns for "
                "one direction after another, or --dipole-order rows",
                hints.used.order_turned_lines ? ". Note that --order columns transposes A" : "");
  }
  (shares_order ? hints.used.order : hints.used.dipole_order) = true;
  d.reshape(n, d.count() / n);
  d.by_columns = order == Order::columns;
}

bool holds_in_column(const Matrix& d, Index j, const auto& holds) {
  for (Index i = 0; i < d.rows; ++i) {
    if (!holds(d.get(i, j))) return false;
  }
  return true;
}

bool is_zero_column(const Matrix& d, Index j) {
  return holds_in_column(d, j, [](Complex z) { return z == 0.0; });
}

std::string listed(const std::vector<Index>& columns) {
  std::string list;
  for (const Index column : columns) list += join(list.empty() ? "" : ",", column);
  return list;
}

// From 1: those that the user names, or else all but one that numbers the rows. Other whole numbers beside
// fractions may be orbitals.
std::vector<Index> chosen_columns(const Source& source, const Matrix& d, const LayoutHints& hints) {
  for (const Index column : hints.dipole_columns) {
    if (column > d.cols) source.fail("--dipole-columns names column ", column, ", but there are ", d.cols);
  }
  if (!hints.dipole_columns.empty()) return hints.dipole_columns;
  std::vector<Index> counts, others;
  bool has_fraction = false;
  for (Index j = 0; j < d.cols; ++j) {
    const bool is_whole = holds_in_column(d, j, [](Complex z) { return z == std::floor(z.real()); });
    const bool is_count =
        is_whole && !is_zero_column(d, j) && holds_in_column(d, j, [](Complex z) { return z.real() >= 0; });
    (is_count ? counts : others).push_back(j + 1);
    has_fraction |= !is_whole;
  }
  const bool numbers_rows = d.rows > 3 && has_row_numbers(d);
  if (has_fraction && std::ssize(counts) > (numbers_rows ? 1 : 0) && d.rows > 1) {
    source.fail(
        "ambiguous layout: column", counts.size() > 1 ? "s " : " ", listed(counts),
        " may be the numbers of orbitals, and no dipoles. Name the columns to take, as in --dipole-columns ",
        listed(others));
  }
  std::vector<Index> all(d.cols - (numbers_rows ? 1 : 0));
  std::iota(all.begin(), all.end(), numbers_rows ? 2 : 1);
  if (numbers_rows) source.warn("the first column numbers the rows, and is not taken for a dipole");
  return all;
}

// Whether neighbouring columns are re and im.
bool are_pairs(const Source& source, const Matrix& d, bool is_doubtful, const LayoutHints& hints) {
  if (d.is_complex || d.cols % 2 != 0) return false;
  if (hints.pairs != Pairs::unknown) return hints.pairs == Pairs::yes;
  std::array is_zero{true, true};
  for (Index j = 0; j < d.cols; ++j) is_zero[j % 2] &= is_zero_column(d, j);
  if (is_doubtful || (is_zero[0] != is_zero[1] && hints.dipole_columns.empty())) {
    source.fail("ambiguous layout: its ", d.cols, " columns may be real values or pairs 're im'",
                is_doubtful ? "" : ", since every other one is 0",
                ". Say which with --pairs no or --pairs yes");
  }
  if (d.cols == 6)
    source.warn("its 6 columns are taken for as many real dipoles; --pairs yes takes them as 're im'");
  return false;
}

}  // namespace

Matrix as_dipoles(const Source& source, Table table, const Matrix& a, const LayoutHints& hints) {
  Matrix& d = table.matrix;
  const Index n = a.rows;
  const std::string complaint = join("the sizes differ: A has order ", n, ", so the dipoles need ", n,
                                     " rows or columns, but ", describe_shape(table));
  const bool is_bare = table.origin == Origin::text || table.origin == Origin::dump;
  if (table.axes.empty() && !is_bare && d.count() == n &&
      std::min(d.rows, d.cols) > 1) {  // one dipole, d(i, a)
    table.axes = {1, d.rows, d.cols};
    if (d.by_columns) d = in_c_order(d, table.axes);
  }
  if (!table.axes.empty()) fold_axes(source, table, a, hints, complaint);
  refuse_doubtful_commas(source, table);
  if (is_bare && d.rows == n + 1 && has_column_numbers(d)) d.crop(1, 0, n, d.cols);
  const bool is_doubtful = a.is_complex && d.rows == n &&
                           (is_bare || (table.origin == Origin::hdf5 && table.axes.empty() && d.cols == 2));
  if (is_bare && d.rows != n) fold_list(source, d, a, hints, complaint);
  if (d.rows != n && d.cols != n) source.fail(complaint);
  require_stated_shape(source, table,
                       [&](Index rows, Index cols) { return rows == n || cols == n || rows * cols == n; });
  require_finite(source, d);
  if (d.rows != n) d.transpose();

  const std::vector<Index> columns = chosen_columns(source, d, hints);
  Matrix chosen = Matrix::zeros(n, std::ssize(columns), d.is_complex);
  chosen.by_columns = false;
  for (Index k = 0; k < chosen.count(); ++k)
    chosen.set(k, d.get(k / chosen.cols, columns[k % chosen.cols] - 1));
  if (are_pairs(source, chosen, is_doubtful, hints)) chosen.is_complex = true, chosen.cols /= 2;
  hints.used.pairs |= chosen.is_complex;
  return chosen.block(0, 0, n, chosen.cols);
}

}  // namespace bsda::cli
