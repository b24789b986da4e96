#include "reduction/bidiagonal_svd.hpp"

#include "dense/algebra.hpp"

namespace bsda {
namespace {

constexpr double negligible = 1e-40;  // its fourth power is still a normal number

// A range of columns, with the rows that lie wholly inside it, is U diag(d) V^T. Two such ranges and the row
// between them have the right vectors of [ diag(d) ; z^T ], where z comes from the last row of one V and the
// first row of the other. Nothing is subtracted, and so small values keep their digits.
template <class R>
class DivideAndConquer {
 public:
  DivideAndConquer(std::span<const double> diagonal, std::span<const double> above, Matrix<R> v,
                   Workspace& work)
      : diagonal_(diagonal), above_(above), v_(v), columns_(work.array<Column>(v.cols())) {}

  double value(Index j) const { return columns_[j].d; }

  bool solve(Index first, Index end, Workspace work) const {
    if (end - first == 1) {
      v_(first, first) = 1;
      columns_[first] = {end == v_.cols() ? std::abs(diagonal_[first]) : 0, 1, 1};
      return true;
    }
    const Index middle = (first + end) / 2;
    return solve(first, middle, work) && solve(middle, end, work) && merge({first, middle, end}, work);
  }

 private:
  // The ends of a vector are kept in double precision, since they decide the values.
  struct Column {
    double d, first_entry, last_entry;
    double z = 0;
    bool in_half[2] = {};
  };

  using Cuts = std::array<Index, 3>;

  // The secular equation of the columns that take part, and its roots as poles[origin] + offset.
  struct Secular {
    std::span<double> poles, z, origins, offsets;

    // poles(i)^2 - root(j)^2, without cancellation.
    double gap(Index i, Index j) const {
      return ((poles[i] - origins[j]) - offsets[j]) * ((poles[i] + origins[j]) + offsets[j]);
    }
  };

  bool merge(Cuts cuts, Workspace work) const {
    const auto [first, middle, end] = cuts;
    for (Index j = first; j < end; ++j) {
      Column& column = columns_[j];
      double& inner_end = j < middle ? column.last_entry : column.first_entry;
      column.z = inner_end * (j < middle ? diagonal_ : above_)[middle - 1];
      inner_end = 0;
      column.in_half[0] = j < middle, column.in_half[1] = j >= middle;
      if (column.d < negligible) column.d = 0;
    }
    const auto active = deflate(first, end, work);
    const Index k = std::ssize(active);
    if (k == 0) return true;
    const Secular secular{work.array<double>(k), work.array<double>(k), work.array<double>(k),
                          work.array<double>(k)};
    if (!find_roots(active, secular, work)) return false;
    refit_z(secular, work);
    update_vectors(cuts, active, secular, work);
    return true;
  }

  // Returns the columns that the new row changes, by ascending d. Each test is relative to the values in it.
  std::span<Index> deflate(Index first, Index end, Workspace& work) const {
    constexpr double tolerance = 2 * unit_roundoff<R>;
    const auto order = sorted_indices(end - first, work, [&](Index j) { return columns_[first + j].d; });
    Index count = 0;
    for (const Index place : order) {
      const Index j = first + place;
      Column& next = columns_[j];
      if (std::abs(next.z) <= std::max(tolerance * next.d, negligible)) continue;
      if (count > 0) {
        // A rotation moves all of z to the later column. It may do so if the two values stay uncoupled.
        Column& last = columns_[order[count - 1]];
        const auto norm = [](double x, double y) { return std::sqrt(x * x + y * y); };
        const double size = norm(last.z, next.z), c = next.z / size, s = last.z / size;
        const double low = norm(c * last.d, s * next.d), high = norm(s * last.d, c * next.d);
        if (std::abs(c * s) * (next.d - last.d) * (next.d + last.d) <= 2 * tolerance * low * high) {
          const auto rotate = [=](auto& x, auto& y) {
            std::tie(x, y) = std::pair(c * x - s * y, s * x + c * y);
          };
          for (Index i = first; i < end; ++i) rotate(v_(i, order[count - 1]), v_(i, j));
          rotate(last.first_entry, next.first_entry);
          rotate(last.last_entry, next.last_entry);
          for (const int half : {0, 1}) next.in_half[half] |= last.in_half[half];
          next.d = std::clamp(high, last.d, next.d), next.z = size, last.d = low;
          --count;
        }
      }
      order[count++] = j;
    }
    return order.first(count);
  }

  bool find_roots(std::span<Index> active, const Secular& secular, Workspace work) const {
    const Index k = std::ssize(active);
    const auto distances = work.array<double>(k), scratch = work.array<double>(k);
    double squares = 0;
    for (const Index j : active) squares += squared_modulus(columns_[j].z);
    const double size = std::sqrt(squares);
    for (Index i = 0; i < k; ++i)
      secular.poles[i] = columns_[active[i]].d, secular.z[i] = columns_[active[i]].z / size;
    for (Index j = 0; j < k; ++j) {
      if (!solve_secular_equation(secular.poles, secular.z, size, j, distances, scratch)) return false;
      const Index nearer = j + 1 < k && distances[j + 1] < -distances[j] ? j + 1 : j;
      secular.origins[j] = secular.poles[nearer], secular.offsets[j] = -distances[nearer];
      if (!(std::abs(secular.offsets[j]) > 0)) return false;
    }
    return true;
  }

  // The z for which the roots are exact, after Gu and Eisenstat. It makes the vectors orthogonal.
  static void refit_z(const Secular& secular, Workspace work) {
    const auto poles = secular.poles;
    const Index k = std::ssize(poles);
    const auto squares = work.array<double>(k);
    for (Index i = 0; i < k; ++i) squares[i] = secular.gap(i, i);
    for (Index j = 0; j < k; ++j) {
      for (const auto& [from, to] : {std::pair(Index{0}, j), std::pair(j + 1, k)}) {
        for (Index i = from; i < to; ++i)
          squares[i] *= secular.gap(i, j) / ((poles[i] - poles[j]) * (poles[i] + poles[j]));
      }
    }
    for (Index i = 0; i < k; ++i) secular.z[i] = std::copysign(std::sqrt(std::abs(squares[i])), secular.z[i]);
  }

  // V = V Y, where column j of Y is z / (poles^2 - root(j)^2) with unit length.
  void update_vectors(Cuts cuts, std::span<Index> active, const Secular& secular, Workspace work) const {
    const Index k = std::ssize(active);
    const auto old = work.array<Column>(k);
    const auto y = work.array<double>(k), factors = work.array<double>(k);
    for (Index i = 0; i < k; ++i) old[i] = columns_[active[i]];
    for (Index j = 0; j < k; ++j) {
      for (Index i = 0; i < k; ++i) y[i] = secular.z[i] / secular.gap(i, j);
      double squares = 0, first_entry = 0, last_entry = 0;
      for (Index i = 0; i < k; ++i) {
        squares += y[i] * y[i], first_entry += y[i] * old[i].first_entry,
            last_entry += y[i] * old[i].last_entry;
      }
      factors[j] = 1 / std::sqrt(squares);
      columns_[active[j]] = {secular.origins[j] + secular.offsets[j], factors[j] * first_entry,
                             factors[j] * last_entry};
    }

    // Most columns of V are 0 in one half of the rows.
    for (const int half : {0, 1}) {
      Workspace inner = work;
      const Matrix<R> rows = v_.row_range(cuts[half], cuts[half + 1] - cuts[half]);
      const Secular part{inner.array<double>(k), inner.array<double>(k), secular.origins, secular.offsets};
      const Index used =
          std::count_if(old.begin(), old.end(), [&](const Column& column) { return column.in_half[half]; });
      if (used == 0) continue;
      const auto left = inner.matrix<R>(rows.rows(), used);
      for (Index i = 0, count = 0; i < k; ++i) {
        if (!old[i].in_half[half]) continue;
        copy(left.column(count), rows.column(active[i]));
        part.poles[count] = secular.poles[i], part.z[count++] = secular.z[i];
      }
      in_panels(k, 2 * Workspace::panel_width(), inner, [&](Index start, Index width, Workspace panel) {
        const auto right = panel.matrix<R>(used, width), product = panel.matrix<R>(rows.rows(), width);
        transform(right, [&](Index i, Index j, R) {
          return static_cast<R>(part.z[i] * factors[start + j] / part.gap(i, start + j));
        });
        multiply(product, left, right);
        for (Index j = 0; j < width; ++j) copy(rows.column(active[start + j]), product.column(j));
      });
    }
  }

  std::span<const double> diagonal_, above_;
  Matrix<R> v_;
  std::span<Column> columns_;
};

}  // namespace

template <class R>
bool bidiagonal_svd(std::span<const double> diagonal, std::span<const double> above, std::span<R> values,
                    Matrix<R> v, Workspace work) {
  const Index n = v.cols();
  const Phase phase(work, "bidiagonal SVD", products<R>(2.0 / 3, n));
  const auto unsorted = work.array<R>(n), coupling = work.array<R>(n);
  const DivideAndConquer<R> method(diagonal, above, v, work);
  set_diagonal(v, 0);
  if (method.solve(0, n, work)) {
    for (Index j = 0; j < n; ++j) unsorted[j] = static_cast<R>(method.value(j));
  } else {
    std::copy_n(diagonal.begin(), n, unsorted.begin());
    std::copy_n(above.begin(), n - 1, coupling.begin());
    if (!bidiagonal_svd_by_qr(unsorted, coupling, v, work)) return false;
  }
  const auto order = sorted_indices(n, work, [&](Index j) { return unsorted[j]; });
  permute_columns(v, order, work);
  for (Index j = 0; j < n; ++j) values[j] = unsorted[order[j]];
  return true;
}

#define INSTANTIATE(R)                                                                                    \
  template bool bidiagonal_svd(std::span<const double>, std::span<const double>, std::span<R>, Matrix<R>, \
                               Workspace);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
