// Bidiagonal: a range of columns, with the rows that lie wholly inside it, is U diag(d) V^T. Two such ranges
// and the row between them have the right vectors of [ diag(d) ; z^T ], where z comes from the last row of
// one V and the first row of the other. Nothing is subtracted, and so small values keep their digits.
// Tridiagonal: the entry between two ranges, and as much of its two diagonal neighbours, is z z^T.
#include <bit>
#include <utility>

#include "dense/algebra.hpp"
#include "dense/threads.hpp"
#include "reduction/merges.hpp"

namespace bsda {

// Finds the merges. It calls no BLAS, and so has the threads to itself.
template <class R>
class Merges<R>::Builder {
 public:
  Builder(Merges& tree, std::span<const double> diagonal, std::span<const double> other, Workspace& work)
      : tree_(tree),
        is_squared_(tree.kind_ == Kind::bidiagonal),
        diagonal_(diagonal),
        other_(other),
        columns_(work.array<Column>(std::ssize(diagonal))) {}

  double value(Index j) const { return columns_[j].d; }

  bool solve_rank_one(Workspace work) {
    const Index n = std::ssize(columns_);
    for (Index j = 0; j < n; ++j) columns_[j] = {diagonal_[j], 0, 0, other_[j], {2 * j < n, 2 * j >= n}};
    return solve_merge({0, (n + 1) / 2, n, 0}, work);
  }

  bool solve(Index first, Index end, Index level, Workspace work) {
    if (end - first == 1) {
      columns_[first] = {leaf(first), 1, 1};
      return true;
    }
    const Index middle = (first + end) / 2;
    if (!solve(first, middle, level + 1, work) || !solve(middle, end, level + 1, work)) return false;
    const double link = other_[middle - 1], root = std::sqrt(std::abs(link));
    const double left = is_squared_ ? diagonal_[middle - 1] : root,
                 right = is_squared_ ? link : std::copysign(root, link);
    for (Index j = first; j < end; ++j) {
      Column& column = columns_[j];
      column.z = j < middle ? std::exchange(column.last_entry, 0) * left
                            : std::exchange(column.first_entry, 0) * right;
      column.in_half[0] = j < middle, column.in_half[1] = j >= middle;
    }
    return solve_merge({first, middle, end, level}, work);
  }

 private:
  static constexpr double negligible = 1e-40;  // its fourth power is still a normal number

  // The ends of a vector are kept in double precision, since they decide the values.
  struct Column {
    double d, first_entry, last_entry;
    double z = 0;
    bool in_half[2] = {};
  };

  double leaf(Index j) const {
    const bool is_last = j + 1 == std::ssize(columns_);
    if (is_squared_) return is_last ? std::abs(diagonal_[j]) : 0;
    return diagonal_[j] - (j > 0 ? std::abs(other_[j - 1]) : 0) - (is_last ? 0 : std::abs(other_[j]));
  }

  // What z is measured against.
  double size_of(double d) const { return is_squared_ ? d : std::sqrt(std::abs(d)); }

  bool solve_merge(const Merge& range, Workspace work) {
    Merge& merge = tree_.merges_[count_++] = range;
    for (Column& column : columns_.subspan(merge.first, merge.end - merge.first)) {
      if (size_of(column.d) < negligible) column.d = 0;
    }
    deflate(merge, work);
    return merge.active == 0 || solve_secular(merge, work);
  }

  // Lists the columns that z changes, by ascending d. Each test is relative to the values in it.
  void deflate(Merge& merge, Workspace work) const {
    constexpr double tolerance = 2 * unit_roundoff<R>;  // what is dropped is a rounding error of the value
    const auto order =
        sorted_indices(merge.end - merge.first, work, [&](Index j) { return columns_[merge.first + j].d; });
    Active* active = &tree_.active_[tree_.place(merge)];
    for (const Index offset : order) {
      const auto j = static_cast<std::int32_t>(merge.first + offset);
      Column& next = columns_[j];
      if (std::abs(next.z) <= std::max(tolerance * size_of(next.d), negligible)) continue;
      if (merge.active > 0) {
        // A rotation moves all of z to the later column. It may do so if the two values stay uncoupled.
        const std::int32_t i = active[merge.active - 1].column;
        Column& last = columns_[i];
        const auto norm = [](double x, double y) { return std::sqrt(x * x + y * y); };
        const double size = norm(last.z, next.z), c = next.z / size, s = last.z / size;
        const auto mean = [&](double x, double y) {
          return is_squared_ ? norm(x * last.d, y * next.d) : x * x * last.d + y * y * next.d;
        };
        const double low = mean(c, s), high = mean(s, c);
        const double coupling = std::abs(c * s) * (next.d - last.d) * (is_squared_ ? next.d + last.d : 1);
        if (coupling <= 2 * tolerance * size_of(low) * size_of(high)) {
          const auto turn = [=](double& x, double& y) {
            std::tie(x, y) = std::pair(c * x - s * y, s * x + c * y);
          };
          tree_.rotations_[tree_.place(merge) + merge.rotations++] = {i, j, c, s};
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
    const Index k = merge.active,
                threads = k < 2 * roots_per_thread ? 1 : std::min(k / roots_per_thread, allowed_threads());
    const auto active = tree_.active(merge);
    const Secular secular = tree_.secular(merge);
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
    const bool found =
        secular.is_squared
            ? solve_squared_secular_equation(secular.poles, secular.z, size, j, distances, scratch)
            : solve_secular_equation(secular.poles, secular.z, size * size, j, distances);
    const Index nearer = j + 1 < std::ssize(distances) && distances[j + 1] < -distances[j] ? j + 1 : j;
    secular.origins[j] = secular.poles[nearer], secular.offsets[j] = found ? -distances[nearer] : 0;
  }

  // The z for which the roots are exact, after Gu and Eisenstat. It makes the vectors orthogonal.
  static void refit_z(const Secular secular, Index first, Index end, std::span<double> squares) {
    const auto poles = secular.poles;
    for (Index i = first; i < end; ++i) squares[i] = secular.gap(i, i);
    for (Index j = 0; j < std::ssize(poles); ++j) {
      for (const auto& [from, to] :
           {std::pair(first, std::min(j, end)), std::pair(std::max(j + 1, first), end)}) {
        for (Index i = from; i < to; ++i)
          squares[i] *=
              secular.gap(i, j) / ((poles[i] - poles[j]) * (secular.is_squared ? poles[i] + poles[j] : 1));
      }
    }
    for (Index i = first; i < end; ++i)
      secular.z[i] = std::copysign(std::sqrt(std::abs(squares[i])), secular.z[i]);
  }

  static Column merged_column(const Secular secular, std::span<Column> old, Index j, std::span<double> y) {
    for (Index i = 0; i < std::ssize(old); ++i) y[i] = secular.z[i] / secular.gap(i, j);
    double squares = 0, first_entry = 0, last_entry = 0;
    for (Index i = 0; i < std::ssize(old); ++i) {
      squares += y[i] * y[i];
      first_entry += y[i] * old[i].first_entry, last_entry += y[i] * old[i].last_entry;
    }
    const double factor = secular.factors[j] = 1 / std::sqrt(squares);
    return {secular.origins[j] + secular.offsets[j], factor * first_entry, factor * last_entry};
  }

  Merges& tree_;
  bool is_squared_;
  std::span<const double> diagonal_, other_;
  std::span<Column> columns_;
  Index count_ = 0;
};

template <class R>
std::optional<Merges<R>> Merges<R>::find(Kind kind, std::span<const double> diagonal,
                                         std::span<const double> other, std::span<R> values,
                                         Workspace& work) {
  const bool is_single = kind == Kind::rank_one;
  const Index n = std::ssize(diagonal),
              entries =
                  is_single ? n : n * static_cast<Index>(std::bit_width(static_cast<std::uint64_t>(n - 1)));
  const Phase phase(work, "secular equations");
  Merges tree;
  tree.kind_ = kind;
  tree.merges_ = work.array<Merge>(is_single ? 1 : n - 1), tree.rotations_ = work.array<Rotation>(entries);
  tree.active_ = work.array<Active>(entries), tree.order_ = work.array<Index>(n);
  for (auto& array : tree.secular_) array = work.array<double>(entries);
  Workspace inner = work;
  Builder builder(tree, diagonal, other, inner);
  if (!(is_single ? builder.solve_rank_one(inner) : builder.solve(0, n, 0, inner))) return std::nullopt;
  const auto order = sorted_indices(n, inner, [&](Index j) { return builder.value(j); });
  for (Index j = 0; j < n; ++j) values[j] = static_cast<R>(builder.value(tree.order_[j] = order[j]));
  return tree;
}

#define INSTANTIATE(R)                                                                                      \
  template std::optional<Merges<R>> Merges<R>::find(Kind, std::span<const double>, std::span<const double>, \
                                                    std::span<R>, Workspace&);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
