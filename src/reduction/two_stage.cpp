#include "reduction/two_stage.hpp"

#include <atomic>
#include <thread>

#include "dense/elementwise.hpp"
#include "dense/factorizations.hpp"
#include "dense/products.hpp"
#include "reduction/reflectors.hpp"
#include "reduction/threads.hpp"

namespace bsda {
namespace {

// Splits the triangle below the diagonal into rectangles, and small triangles on the diagonal.
template <class Rectangle, class Corner>
void for_each_piece(IndexRange range, Rectangle rectangle, Corner corner) {
  if (range.count <= 2 * bandwidth) return corner(range);
  const IndexRange head{range.first, (range.count / 2 + bandwidth - 1) / bandwidth * bandwidth};
  const IndexRange tail{head.first + head.count, range.count - head.count};
  for_each_piece(head, rectangle, corner);
  rectangle(tail, head);
  for_each_piece(tail, rectangle, corner);
}

template <class R>
Matrix<R> rows_of(Matrix<R> m, IndexRange range) {
  return m.row_range(range.first, range.count);
}

template <class R>
Matrix<R> block_of(Matrix<R> m, IndexRange rows, IndexRange cols) {
  return m.block(rows.first, cols.first, rows.count, cols.count);
}

// y = A v for the skew-symmetric A below the diagonal of a.
template <class R>
void multiply_skew(Matrix<R> y, Matrix<R> a, Matrix<R> v, Matrix<R> square) {
  transform(y, [](Index, Index, R) { return R(0); });
  for_each_piece(
      {0, a.rows()},
      [&](IndexRange rows, IndexRange cols) {
        multiply(rows_of(y, rows), block_of(a, rows, cols), rows_of(v, cols), 1, 1);
        multiply(rows_of(y, cols), transposed(block_of(a, rows, cols)), rows_of(v, rows), -1, 1);
      },
      [&](IndexRange range) {
        const auto stored = block_of(a, range, range), whole = square.block(0, 0, range.count, range.count);
        transform(whole, [&](Index i, Index j, R) {
          return i > j ? stored(i, j) : i < j ? -stored(j, i) : 0;
        });
        multiply(rows_of(y, range), whole, rows_of(v, range), 1, 1);
      });
}

// a += left right^T below the diagonal.
template <class R>
void update_skew(Matrix<R> a, Matrix<R> left, Matrix<R> right, Matrix<R> square) {
  for_each_piece(
      {0, a.rows()},
      [&](IndexRange rows, IndexRange cols) {
        multiply(block_of(a, rows, cols), rows_of(left, rows), transposed(rows_of(right, cols)), 1, 1);
      },
      [&](IndexRange range) {
        const auto stored = block_of(a, range, range), whole = square.block(0, 0, range.count, range.count);
        multiply(whole, rows_of(left, range), transposed(rows_of(right, range)));
        add(whole, stored);
        copy_strictly_lower(stored, whole);
      });
}

// Adds reflector number k to a group, by T(:k, k) = -tau T(:k, :k) V(:, :k)^T v.
template <class R>
void join_group(ReflectorGroup<R>& group, Index k, const BandReflector<R>& h) {
  R overlaps[ReflectorGroup<R>::size] = {};
  for (Index i = 0; i < bandwidth; ++i) {
    for (Index l = 0; l < ReflectorGroup<R>::size; ++l) overlaps[l] += group.v[k + i][l] * h.v[i];
  }
  for (Index i = 0; i < bandwidth; ++i) group.v[k + i][k] = h.v[i];
  for (Index l = 0; l < k; ++l) {
    for (Index i = 0; i <= l; ++i) group.t[i][k] -= h.tau * group.t[i][l] * overlaps[l];
  }
  group.t[k][k] = h.tau;
}

}  // namespace

template <class R>
TwoStageReduction<R>::TwoStageReduction(Matrix<R> a, std::span<R> below, Workspace& work,
                                        Index max_vector_bytes)
    : a_(a),
      kernels_(band_kernels<R>(max_vector_bytes)),
      tau_(work.array<R>(a.rows())),
      first_of_step_(work.array<Index>(steps(0) + 1)) {
  reduce_to_band(work);
  first_of_step_[0] = 0;
  for (Index step = 0; step < steps(0); ++step) {
    first_of_step_[step + 1] = first_of_step_[step] + sweep_groups() - step * bandwidth / Group::size;
  }
  groups_ = work.array<Group>(first_of_step_.back());
  reduce_band(below, work);
}

// With Q = I - V T V^T, Y = A V T and W = Y - V T^T V^T Y / 2: Q^T A Q = A - W V^T + V W^T.
template <class R>
void TwoStageReduction<R>::reduce_to_band(Workspace work) const {
  const Index n = a_.rows();
  const Phase phase(work, "skew reduction to a band", products<R>(2.0 / 3, n));
  const auto square = work.matrix<R>(2 * bandwidth, 2 * bandwidth);
  for (Index first = 0; first + bandwidth < n; first += bandwidth) {
    Workspace inner = work;
    const Index height = n - first - bandwidth, k = std::min(bandwidth, height);
    const auto panel = a_.block(first + bandwidth, first, height, bandwidth);
    const auto rest = a_.block(first + bandwidth, first + bandwidth, height, height);
    // Columns [ -W, V, W ], of which the two factors of the update are overlapping parts.
    const auto factors = inner.matrix<R>(height, 3 * k), t = inner.matrix<R>(k, k), s = inner.matrix<R>(k, k);
    const auto vt = factors.columns(0, k), v = factors.columns(k, k), w = factors.columns(2 * k, k);
    factor_qr(panel, tau_.subspan(first, k), inner);
    form_block_reflector(v, t, panel.columns(0, k), tau_.subspan(first, k));
    transform(t, [](Index i, Index j, R value) { return i > j ? 0 : value; });
    multiply(vt, v, t);
    multiply_skew(w, rest, vt, square);
    multiply(s, transposed(vt), w);
    multiply(w, v, s, R(-0.5), 1);
    add(vt, w, -1, 0);
    update_skew(rest, factors.columns(0, 2 * k), factors.columns(k, 2 * k), square);
  }
}

// Threads take the sweeps in turn, and each sweep stays two steps behind the one before. So the result does
// not depend on the threads at all.
template <class R>
void TwoStageReduction<R>::reduce_band(std::span<R> below, Workspace work) const {
  const Index n = a_.rows();
  const Phase phase(work, "band to tridiagonal", 6.0 * n * n * bandwidth);
  // Each column holds twice the bandwidth from the diagonal down, which leaves room for the bulges.
  const Matrix<R> band(work.array<R>(2 * bandwidth * n).data(), n, n, 2 * bandwidth - 1);
  for (Index j = 0; j < n; ++j) {
    for (Index i = j + 1; i < std::min(n, j + 2 * bandwidth); ++i)
      band(i, j) = i <= j + bandwidth ? a_(i, j) : 0;
  }
  const auto done = work.array<Index>(n);
  std::fill(done.begin(), done.end(), 0);

  on_threads(std::clamp<Index>(n / (4 * bandwidth), 1, allowed_threads()), [&](Share share) {
    for (Index sweep = share.rank; sweep + 1 < n; sweep += share.size) {
      BandReflector<R> h{};
      for (Index step = 0; step < steps(sweep); ++step) {
        while (sweep > 0 && std::atomic_ref(done[sweep - 1]).load(std::memory_order_acquire) <
                                std::min(step + 2, steps(sweep - 1))) {
          std::this_thread::yield();
        }
        if (step == 0) kernels_.clear_column(band, sweep + 1, sweep, &h);
        Group& joined = group(sweep / Group::size, step);
        if (sweep % Group::size == 0) joined = {};
        join_group(joined, sweep % Group::size, h);
        kernels_.chase(band, sweep + 1 + step * bandwidth, &h);
        std::atomic_ref(done[sweep]).store(step + 1, std::memory_order_release);
      }
    }
  });
  for (Index j = 0; j + 1 < n; ++j) below[j] = band(j + 1, j);
}

// Late sweeps act first. Within a batch of sweeps the steps may go in ascending order, since a reflector
// overlaps only those of earlier sweeps at its own step and the next. A batch's rows and groups stay in the
// L1 cache.
template <class R>
void TwoStageReduction<R>::apply_to_strips(R* strips, Index count, Index strip_size) const {
  constexpr Index batch = 8;
  for (Index first = (sweep_groups() - 1) / batch * batch; first >= 0; first -= batch) {
    for (Index step = 0; step < steps(first * Group::size); ++step) {
      const Index available = first_of_step_[step + 1] - first_of_step_[step] - first;
      const Index top = first * Group::size + 1 + step * bandwidth;
      for (Index s = 0; s < count; ++s) {
        kernels_.apply_groups(&group(first, step), std::min(batch, available),
                              strips + s * strip_size + top * kernels_.strip_width);
      }
    }
  }
}

// Early sweeps act first. The kernel takes an upper triangular T, so (I - V T V^T)^T enters it with the
// columns of V in reverse order.
template <class R>
void TwoStageReduction<R>::apply_transpose_to_strip(R* strip) const {
  constexpr Index last = Group::size - 1;
  for (Index number = 0; number < sweep_groups(); ++number) {
    for (Index step = steps(number * Group::size) - 1; step >= 0; --step) {
      const Group& stored = group(number, step);
      Group turned;
      for (Index k = 0; k <= last; ++k) {
        for (Index i = 0; i < Group::rows; ++i) turned.v[i][k] = stored.v[i][last - k];
        for (Index l = 0; l <= last; ++l) turned.t[k][l] = stored.t[last - l][last - k];
      }
      kernels_.apply_groups(&turned, 1,
                            strip + (number * Group::size + 1 + step * bandwidth) * kernels_.strip_width);
    }
  }
}

// Threads transpose a few strips of columns at a time, with rows of zeros for the groups that overhang.
template <class R>
void TwoStageReduction<R>::apply_band_basis(Matrix<R> c, Op op, Workspace work) const {
  const Index n = c.rows(), width = kernels_.strip_width, strips = (c.cols() + width - 1) / width;
  const Phase phase(work, "back-transformation of the band", 2.0 * n * n * c.cols());
  const Index strip_size = (n + Group::rows) * width,
              affordable = std::max<Index>(work.room<R>() / strip_size, 1);
  const Index threads = std::min({allowed_threads(), strips, affordable});
  const Index at_once = op == Op::none ? std::min<Index>(8, affordable / threads) : 1;
  const auto buffers = work.array<R>(threads * at_once * strip_size);
  on_threads(threads, [&](Share share) {
    const auto [start, mine] = share.of(0, strips);
    R* buffer = &buffers[share.rank * at_once * strip_size];
    for (Index first = start; first < start + mine; first += at_once) {
      const Index count = std::min(at_once, start + mine - first);
      const auto for_each_strip = [&](auto use) {
        for (Index s = 0; s < count; ++s) {
          const Index col = (first + s) * width, k = std::min(width, c.cols() - col);
          use(Matrix<R>(buffer + s * strip_size, k, n, width), c.columns(col, k));
        }
      };
      std::fill_n(buffer, count * strip_size, R(0));
      for_each_strip([](Matrix<R> strip, Matrix<R> columns) { add(strip, transposed(columns), 1, 0); });
      op == Op::none ? apply_to_strips(buffer, count, strip_size) : apply_transpose_to_strip(buffer);
      for_each_strip([](Matrix<R> strip, Matrix<R> columns) { add(columns, transposed(strip), 1, 0); });
    }
  });
}

template <class R>
void TwoStageReduction<R>::apply_basis(Matrix<R> c, Workspace work, Op op) const {
  if (c.empty()) return;
  if (op == Op::none) apply_band_basis(c, op, work);
  apply_reduction_basis(a_, tau_, c, work, op, bandwidth);
  if (op != Op::none) apply_band_basis(c, op, work);
}

#define INSTANTIATE(R) template class TwoStageReduction<R>;
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
