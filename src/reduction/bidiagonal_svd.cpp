// A range of columns, with the rows that lie wholly inside it, is U diag(d) V^T. Two such ranges and the row
// between them have the right vectors of [ diag(d) ; z^T ], where z comes from the last row of one V and the
// first row of the other. Nothing is subtracted, and so small values keep their digits.
#include "reduction/bidiagonal_svd.hpp"

#include <bit>

#include "dense/algebra.hpp"
#include "reduction/threads.hpp"

namespace bsda {

// Finds the merges. It calls no BLAS, and so has the threads to itself.
template <class R>
class BidiagonalSvd<R>::Builder {
 public:
  Builder(BidiagonalSvd& svd, std::span<const double> diagonal, std::span<const double> above,
          Workspace& work)
      : svd_(svd), diagonal_(diagonal), above_(above), columns_(work.array<Column>(std::ssize(diagonal))) {}

  double value(Index j) const { return columns_[j].d; }

  bool solve(Index first, Index end, Index level, Workspace work) {
    if (end - first == 1) {
      columns_[first] = {end == std::ssize(columns_) ? std::abs(diagonal_[first]) : 0, 1, 1};
      return true;
    }
    const Index middle = (first + end) / 2;
    if (!solve(first, middle, level + 1, work) || !solve(middle, end, level + 1, work)) return false;
    Merge& merge = svd_.merges_[count_++] = {first, middle, end, level};
    for (Index j = first; j < end; ++j) {
      Column& column = columns_[j];
      double& inner_end = j < middle ? column.last_entry : column.first_entry;
      column.z = inner_end * (j < middle ? diagonal_ : above_)[middle - 1];
      inner_end = 0;
      column.in_half[0] = j < middle, column.in_half[1] = j >= middle;
      if (column.d < negligible) column.d = 0;
    }
    deflate(merge, work);
    return merge.active == 0 || solve_secular(merge, work);
  }

 private:
  static constexpr double negligible = 1e-40;  // its fourth power is still a normal number

  // The ends of a vector are kept in double precision, since they decide the values.
  struct Column {
    double d, first_entry, last_entry;
    double z = 0;
    bool in_half[2] = {};
  };

  // Lists the columns that the new row changes, by ascending d. Each test is relative to the values in it.
  void deflate(Merge& merge, Workspace work) const {
    constexpr double tolerance = 2 * unit_roundoff<R>;
    const auto order =
        sorted_indices(merge.end - merge.first, work, [&](Index j) { return columns_[merge.first + j].d; });
    Active* active = &svd_.active_[svd_.place(merge)];
    for (const Index offset : order) {
      const auto j = static_cast<std::int32_t>(merge.first + offset);
      Column& next = columns_[j];
      if (std::abs(next.z) <= std::max(tolerance * next.d, negligible)) continue;
      if (merge.active > 0) {
        // A rotation moves all of z to the later column. It may do so if the two values stay uncoupled.
        const std::int32_t i = active[merge.active - 1].column;
        Column& last = columns_[i];
        const auto norm = [](double x, double y) { return std::sqrt(x * x + y * y); };
        const double size = norm(last.z, next.z), c = next.z / size, s = last.z / size;
        const double low = norm(c * last.d, s * next.d), high = norm(s * last.d, c * next.d);
        if (std::abs(c * s) * (next.d - last.d) * (next.d + last.d) <= 2 * tolerance * low * high) {
          const auto turn = [=](double& x, double& y) {
            std::tie(x, y) = std::pair(c * x - s * y, s * x + c * y);
          };
          svd_.rotations_[svd_.place(merge) + merge.rotations++] = {i, j, c, s};
          turn(last.first_entry, next.first_entry);
          turn(last.last_entry, next.last_entry);
          for (const int half : {0, 1}) next.in_half[half] |= last.in_half[half];
          next.d = std::clamp(high, last.d, next.d), next.z = size, last.d = low;
          --merge.active;
        }
      }
      active[merge.active++] = {j, {next.in_half[0], next.in_half[1]}};
    }
  }

  bool solve_secular(const Merge& merge, Workspace work) const {
    const Index k = merge.active, threads = k < 256 ? 1 : std::min(k / 128, allowed_threads());
    const auto active = svd_.active(merge);
    const Secular secular = svd_.secular(merge);
    const auto old = work.array<Column>(k);
    const auto scratch = work.matrix<double>(k, 2 * threads);
    double squares = 0;
    for (Index i = 0; i < k; ++i) old[i] = columns_[active[i].column], squares += squared_modulus(old[i].z);
    for (Index i = 0; i < k; ++i) secular.poles[i] = old[i].d, secular.z[i] = old[i].z / std::sqrt(squares);
    const auto has_roots = [&] {
      return std::all_of(secular.offsets.begin(), secular.offsets.end(),
                         [](double offset) { return std::abs(offset) > 0; });
    };
    on_threads(threads, [&](Share share) {
      const auto [start, count] = share.of(0, k);
      const auto buffer = scratch.entries(2 * share.rank), other = scratch.entries(2 * share.rank + 1);
      for (Index j = start; j < start + count; ++j) find_root(secular, std::sqrt(squares), j, buffer, other);
      share.wait_for_all();
      if (!has_roots()) return;
      refit_z(secular, start, start + count, buffer);
      share.wait_for_all();
      for (Index j = start; j < start + count; ++j)
        columns_[active[j].column] = merged_column(secular, old, j, buffer);
    });
    return has_roots();
  }

  // The offset is 0 after a failure.
  static void find_root(const Secular& secular, double size, Index j, std::span<double> distances,
                        std::span<double> scratch) {
    const bool found = solve_secular_equation(secular.poles, secular.z, size, j, distances, scratch);
    const Index nearer = j + 1 < std::ssize(distances) && distances[j + 1] < -distances[j] ? j + 1 : j;
    secular.origins[j] = secular.poles[nearer], secular.offsets[j] = found ? -distances[nearer] : 0;
  }

  // The z for which the roots are exact, after Gu and Eisenstat. It makes the vectors orthogonal.
  static void refit_z(const Secular& secular, Index first, Index end, std::span<double> squares) {
    const auto poles = secular.poles;
    for (Index i = first; i < end; ++i) squares[i] = secular.gap(i, i);
    for (Index j = 0; j < std::ssize(poles); ++j) {
      for (const auto& [from, to] :
           {std::pair(first, std::min(j, end)), std::pair(std::max(j + 1, first), end)}) {
        for (Index i = from; i < to; ++i)
          squares[i] *= secular.gap(i, j) / ((poles[i] - poles[j]) * (poles[i] + poles[j]));
      }
    }
    for (Index i = first; i < end; ++i)
      secular.z[i] = std::copysign(std::sqrt(std::abs(squares[i])), secular.z[i]);
  }

  static Column merged_column(const Secular& secular, std::span<Column> old, Index j, std::span<double> y) {
    for (Index i = 0; i < std::ssize(old); ++i) y[i] = secular.z[i] / secular.gap(i, j);
    double squares = 0, first_entry = 0, last_entry = 0;
    for (Index i = 0; i < std::ssize(old); ++i) {
      squares += y[i] * y[i];
      first_entry += y[i] * old[i].first_entry, last_entry += y[i] * old[i].last_entry;
    }
    const double factor = secular.factors[j] = 1 / std::sqrt(squares);
    return {secular.origins[j] + secular.offsets[j], factor * first_entry, factor * last_entry};
  }

  BidiagonalSvd& svd_;
  std::span<const double> diagonal_, above_;
  std::span<Column> columns_;
  Index count_ = 0;
};

template <class R>
std::optional<BidiagonalSvd<R>> BidiagonalSvd<R>::factor(std::span<const double> diagonal,
                                                         std::span<const double> above, std::span<R> values,
                                                         Workspace& work) {
  const Index n = std::ssize(diagonal),
              entries = n * static_cast<Index>(std::bit_width(static_cast<std::uint64_t>(n - 1)));
  const Phase phase(work, "singular values");
  BidiagonalSvd svd;
  svd.merges_ = work.array<Merge>(n - 1), svd.rotations_ = work.array<Rotation>(entries);
  svd.active_ = work.array<Active>(entries), svd.order_ = work.array<Index>(n);
  for (auto& array : svd.secular_) array = work.array<double>(entries);
  Workspace inner = work;
  Builder builder(svd, diagonal, above, inner);
  if (!builder.solve(0, n, 0, inner)) return std::nullopt;
  const auto order = sorted_indices(n, inner, [&](Index j) { return builder.value(j); });
  for (Index j = 0; j < n; ++j) values[j] = static_cast<R>(builder.value(svd.order_[j] = order[j]));
  return svd;
}

template <class R>
typename BidiagonalSvd<R>::Secular BidiagonalSvd<R>::secular(const Merge& merge) const {
  const auto part = [&](int k) { return secular_[k].subspan(place(merge), merge.active); };
  return {part(0), part(1), part(2), part(3), part(4)};
}

template <class R>
void BidiagonalSvd<R>::rotate(const Merge& merge, Matrix<R> rows, Op op) const {
  for (Index k = 0; k < merge.rotations; ++k) {
    const Rotation turn = rotations_[place(merge) + (op == Op::none ? k : merge.rotations - 1 - k)];
    const double s = op == Op::none ? turn.s : -turn.s;
    for (Index i = 0; i < rows.rows(); ++i) {
      const double x = rows(i, turn.first), y = rows(i, turn.second);
      rows(i, turn.first) = static_cast<R>(turn.c * x - s * y),
              rows(i, turn.second) = static_cast<R>(s * x + turn.c * y);
    }
  }
}

// Multiplies the active columns by op(Y). Within one half of V's own rows, most of them are 0.
template <class R>
void BidiagonalSvd<R>::mix(const Merge& merge, Matrix<R> rows, Op op, std::optional<int> half,
                           Workspace work) const {
  const auto columns = active(merge);
  const auto is_used = [&](const Active& column) { return !half || column.in_half[*half]; };
  const Index used = std::count_if(columns.begin(), columns.end(), is_used);
  if (used == 0) return;
  const Secular all = secular(merge), part{work.array<double>(used), work.array<double>(used), all.origins,
                                           all.offsets, all.factors};
  const auto left = work.matrix<R>(rows.rows(), used);
  for (Index i = 0, count = 0; i < merge.active; ++i) {
    if (!is_used(columns[i])) continue;
    copy(left.column(count), rows.column(columns[i].column));
    part.poles[count] = all.poles[i], part.z[count++] = all.z[i];
  }
  const auto sum = work.matrix<R>(rows.rows(), op == Op::none ? 0 : used);
  in_panels(merge.active, rows.rows() > 128 ? 256 : 32, work, [&](Index first, Index width, Workspace panel) {
    const auto y = panel.matrix<R>(used, width);
    transform(y, [&](Index i, Index j, R) {
      return static_cast<R>(part.z[i] * part.factors[first + j] / part.gap(i, first + j));
    });
    if (op != Op::none) return multiply(sum, left.columns(first, width), transposed(y), 1, first > 0 ? 1 : 0);
    const auto product = panel.matrix<R>(rows.rows(), width);
    multiply(product, left, y);
    for (Index j = 0; j < width; ++j) copy(rows.column(columns[first + j].column), product.column(j));
  });
  for (Index j = 0; j < sum.cols(); ++j) copy(rows.column(columns[j].column), sum.column(j));
}

template <class R>
void BidiagonalSvd<R>::form(Matrix<R> v, Workspace work) const {
  const Phase phase(work, "singular vectors", products<R>(2.0 / 3, v.cols()));
  for (Index j = 0; j < v.cols(); ++j) std::fill_n(&v(0, j), v.rows(), R(0)), v(j, j) = 1;
  for (const Merge& merge : merges_) {
    rotate(merge, v.row_range(merge.first, merge.end - merge.first), Op::none);
    mix(merge, v.row_range(merge.first, merge.middle - merge.first), Op::none, 0, work);
    mix(merge, v.row_range(merge.middle, merge.end - merge.middle), Op::none, 1, work);
  }
  permute_columns(v, order_, work);
}

template <class R>
void BidiagonalSvd<R>::multiply_rows(Matrix<R> rows, Op op, Workspace work) const {
  const Phase phase(work, "singular vectors");
  if (op == Op::none) {
    for (const Merge& merge : merges_) rotate(merge, rows, op), mix(merge, rows, op, {}, work);
    return permute_columns(rows, order_, work);
  }
  const auto places = work.array<Index>(rows.cols());
  for (Index j = 0; j < rows.cols(); ++j) places[order_[j]] = j;
  permute_columns(rows, places, work);
  for (auto merge = merges_.rbegin(); merge != merges_.rend(); ++merge)
    mix(*merge, rows, op, {}, work), rotate(*merge, rows, op);
}

#define INSTANTIATE(R) template class BidiagonalSvd<R>;
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
