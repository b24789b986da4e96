// Each product has one dimension of 64, where the BLAS spends a third of its time packing the large operand.
// So the narrow matrices are stored by rows here, and the large one is read in place.
#include "reduction/band/to_band.hpp"

#include <numeric>

#include "reduction/band/band_kernels.hpp"
#include "reduction/rank_update.hpp"
#include "reduction/reflectors.hpp"

namespace bsda {
namespace {

// Each step factors a panel into reflectors Q = I - V T V^T, and forms X = V T.
// All threads run every method, each on its share of the rows.
template <class R>
class BandReduction {
  static constexpr Index step = narrow_step<R>, square = bandwidth * step,
                         scratch_size = product_block * product_block + square;

 public:
  BandReduction(Matrix<R> a, Parity parity, std::span<R> tau, Index threads, Index max_vector_bytes,
                Workspace& work)
      : a_(a),
        n_(a.rows()),
        parity_(parity),
        tau_(tau),
        kernels_(band_kernels<R>(max_vector_bytes)),
        v_(work.array<R>(n_ * step).data()),
        x_(work.array<R>(n_ * step).data()),
        y_(work.array<R>(n_ * step).data()),
        u_(work.array<R>(parity == Parity::none ? n_ * step : 0).data()),
        z_(work.array<R>(parity == Parity::none ? n_ * step : 0).data()),
        t_(work.array<R>(square).data()),
        s_(work.array<R>(square).data()),
        sums_(work.array<R>(2 * (threads + 1) * step).data()),
        scratch_(work.array<R>(threads * scratch_size).data()),
        update_(n_, 2 * bandwidth, reduction_kernels<R>(max_vector_bytes), work) {}

  void run(Share share) const {
    for (Index left = 0; left < n_; left += bandwidth) {
      if (parity_ == Parity::none) clear_rows(share, left);
      if (left + bandwidth >= n_) break;
      parity_ == Parity::none ? clear_columns(share, left + bandwidth)
                              : transform_alike(share, left + bandwidth);
    }
  }

 private:
  static R* row(R* narrow, Index i) { return narrow + i * step; }

  static auto side_by_side(R* left, R sign, R* right) {
    return [=](Index i, Index c) {
      return c < bandwidth ? row(left, i)[c] : sign * row(right, i)[c - bandwidth];
    };
  }

  // With Y = A X and W = Y - V X^T Y / 2: Q^T A Q = A - W V^T - parity V W^T.
  void transform_alike(Share share, Index top) const {
    load_columns(share, top);
    factor_columns(share, top);
    multiply_triangle(share, top);
    form_overlaps(share, top, x_, y_);
    add_narrow_product(share, top, y_, R(-0.5), v_, s_);
    share.wait_for_all();
    update_.subtract(share, a_, parity_, top, side_by_side(y_, R(parity_), v_), side_by_side(v_, 1, y_));
  }

  // The reflectors P = I - U T U^T that make a block of rows lower triangular. Below it A P = A - Y U^T,
  // which is left for later.
  void clear_rows(Share share, Index left) const {
    const Index height = std::min(bandwidth, n_ - left), top = left + height;
    const auto [first, count] = share.of(left, n_);
    for (Index i = first; i < first + count; ++i)
      std::fill(std::copy_n(&a_(left, i), height, row(u_, i)), row(u_, i) + bandwidth, R(0));
    R tau[bandwidth];
    factor_panel(share, left, u_, tau, [&](Index i, Index c, R entry) {
      if (i < top && c < height) a_(left + c, i) = entry;
    });
    multiply_block(share, y_, top, {a_, Op::none}, left);
  }

  // The reflectors Q of the columns of A P. With Z = A^T X - U Y^T X: Q^T A P = A - Y U^T - V Z^T.
  void clear_columns(Share share, Index top) const {
    if (share.rank == 0)
      for_each_entry(0, bandwidth,
                     [&](Index i, Index c) { row(s_, c)[i] = row(u_, top - bandwidth + i)[c]; });
    load_columns(share, top);
    share.wait_for_all();
    add_narrow_product(share, top, v_, -1, y_, s_);
    factor_columns(share, top);
    multiply_block(share, z_, top, transposed(a_), top);
    form_overlaps(share, top, y_, x_);
    add_narrow_product(share, top, z_, -1, u_, s_);
    share.wait_for_all();
    update_.subtract(share, a_, parity_, top, side_by_side(y_, 1, v_), side_by_side(u_, 1, z_));
  }

  void load_columns(Share share, Index top) const {
    const auto [first, count] = share.of(top, n_);
    for_each_entry(first, first + count,
                   [&](Index i, Index c) { row(v_, i)[c] = a_(i, top - bandwidth + c); });
  }

  void factor_columns(Share share, Index top) const {
    const Index left = top - bandwidth;
    factor_panel(share, top, v_, &tau_[left], [&](Index i, Index c, R entry) { a_(i, left + c) = entry; });
  }

  // out += factor narrow m, in the rows from `top` on
  void add_narrow_product(Share share, Index top, R* out, R factor, R* narrow, const R* m) const {
    const auto [first, count] = share.of(top, n_);
    for (Index i = first; i < first + count; i += product_block) {
      kernels_.add_product(row(out, i), factor, row(narrow, i), step, 1,
                           std::min(product_block, first + count - i), bandwidth, m, bandwidth, {});
    }
  }

  // Householder QR. One pass for each column applies its reflector, and sums the products of the next column
  // with all others. Those give the next reflector, its products with the rest, and its column of T.
  // store(i, c, entry) gets the result as xGEQRF would leave it. The panel then becomes V, and X is formed.
  void factor_panel(Share share, Index top, R* v, R* tau, auto store) const {
    const auto [first, count] = share.of(top, n_);
    const Index end = first + count, k = std::min(bandwidth, n_ - top);
    if (share.rank == 0) std::fill_n(t_, square, R(0));
    R weights[bandwidth] = {}, factor = 0;
    for (Index j = -1; j < k; ++j) {
      // Two sets of sums serve in turn, and each ends with the next pivot row.
      R* sums = row(sums_, (j + 1) % 2 * (share.size + 1));
      R *mine = row(sums, share.rank), *pivot_row = row(sums, share.size);
      const Index pivot = top + j + 1, below = std::clamp(pivot + 1, first, end);
      if (first <= pivot && pivot < end) {
        kernels_.reflect_rows(row(v, pivot), 1, j, factor, weights, mine);
        std::copy_n(row(v, pivot), bandwidth, pivot_row);
      }
      std::fill_n(mine, bandwidth, R(0));
      kernels_.reflect_rows(row(v, below), end - below, j, factor, weights, mine);
      share.wait_for_all();
      if (j + 1 < k) factor = next_reflector(share, top, j + 1, v, tau, sums, weights);
    }
    for_each_entry(first, end, [&](Index i, Index c) {
      store(i, c, row(v, i)[c]);
      if (i - top <= c) row(v, i)[c] = R(i - top == c);
    });
    std::fill_n(row(x_, first), count * step, R(0));
    add_narrow_product(share, top, x_, 1, v, t_);
    share.wait_for_all();
  }

  // Finishes the pivot row of column j, fills the weights of its reflector, and returns its factor.
  R next_reflector(Share share, Index top, Index j, R* v, R* tau, R* sums, R* weights) const {
    const R* pivot_row = row(sums, share.size);
    R products[bandwidth] = {};
    for (Index t = 0; t < share.size; ++t) {
      for (Index c = 0; c < bandwidth; ++c) products[c] += row(sums, t)[c];
    }
    const Reflector<R> h(pivot_row[j], products[j]);
    for (Index c = 0; c < bandwidth; ++c) {
      products[c] = h.tau * (pivot_row[c] + h.factor * products[c]);
      weights[c] = c > j ? products[c] : 0;
    }
    if (const auto [first, count] = share.of(top, n_); first <= top + j && top + j < first + count) {
      for (Index c = j + 1; c < bandwidth; ++c) row(v, top + j)[c] -= weights[c];
      row(v, top + j)[j] = h.beta;
    }
    if (share.rank == 0) {
      for (Index i = 0; i < j; ++i)
        row(t_, i)[j] = -std::inner_product(products + i, products + j, row(t_, i) + i, R(0));
      tau[j] = row(t_, j)[j] = h.tau;
    }
    return h.factor;
  }

  static void for_each_entry(Index first, Index end, auto use) {
    constexpr Index tile = 16;  // rows that stay in the cache while they are transposed
    for (Index start = first; start < end; start += tile) {
      for (Index c = 0; c < bandwidth; ++c) {
        for (Index i = start; i < std::min(start + tile, end); ++i) use(i, c);
      }
    }
  }

  // out = a X, for the rows of a from `top` on and its columns from `left` on
  void multiply_block(Share share, R* out, Index top, Operand<Matrix<R>> a, Index left) const {
    const auto [start, count] = share.of(top, n_);
    const Index row_step = a.op == Op::none ? 1 : a_.ld(), column_step = a.op == Op::none ? a_.ld() : 1;
    std::fill_n(row(out, start), count * step, R(0));
    for (Index i = start; i < start + count; i += product_block) {
      const Index rows = std::min(product_block, start + count - i);
      const auto stored = [&](Index j) {
        return j < n_ ? a.block(i, j, rows, std::min(product_block, n_ - j)).matrix : Matrix<R>{};
      };
      for (Index j = left; j < n_; j += product_block) {
        kernels_.add_product(row(out, i), 1, stored(j).data(), row_step, column_step, rows,
                             std::min(product_block, n_ - j), row(x_, j), bandwidth,
                             stored(j + product_block));
      }
    }
  }

  // Y = A X. Each block of rows of A lies left of the diagonal, and transposed below it.
  void multiply_triangle(Share share, Index top) const {
    const R sign = R(parity_);
    const auto [start, count] = share.of(top, n_);
    R* whole = scratch_ + share.rank * scratch_size;
    std::fill_n(row(y_, start), count * step, R(0));
    for (Index i = start; i < start + count; i += product_block) {
      const Index rows = std::min(product_block, start + count - i);
      const auto stored = [&](Index j) {
        const Index depth = std::min(product_block, (j < i ? i : n_) - j);
        return j < i ? a_.block(i, j, rows, depth)
                     : a_.block(j, i, std::max<Index>(depth, 0), j < n_ ? rows : 0);
      };
      for (Index j = top; j < i; j += product_block) {
        kernels_.add_product(row(y_, i), 1, &a_(i, j), 1, a_.ld(), rows, stored(j).cols(), row(x_, j),
                             bandwidth, stored(std::min(j + product_block, i)));
      }
      for (Index c = 0; c < rows; ++c) {
        for (Index r = 0; r < rows; ++r)
          whole[r + c * product_block] = r > c ? a_(i + r, i + c) : r < c ? sign * a_(i + c, i + r) : 0;
        if (sign > 0) whole[c + c * product_block] = a_(i + c, i + c);
      }
      kernels_.add_product(row(y_, i), 1, whole, 1, product_block, rows, rows, row(x_, i), bandwidth,
                           stored(i + rows));
      for (Index j = i + rows; j < n_; j += product_block) {
        kernels_.add_product(row(y_, i), sign, &a_(j, i), a_.ld(), 1, rows, stored(j).rows(), row(x_, j),
                             bandwidth, stored(j + product_block));
      }
    }
  }

  // S = left^T right
  void form_overlaps(Share share, Index top, R* left, R* right) const {
    const auto part = [&](Index thread) {
      return scratch_ + thread * scratch_size + product_block * product_block;
    };
    const auto [first, count] = share.of(top, n_);
    std::fill_n(part(share.rank), square, R(0));
    for (Index i = first; i < first + count; i += product_block) {
      kernels_.add_product(part(share.rank), 1, row(left, i), 1, step, bandwidth,
                           std::min(product_block, first + count - i), row(right, i), bandwidth, {});
    }
    share.wait_for_all();
    const auto [start, entries] = share.of(0, square);
    for (Index e = start; e < start + entries; ++e) {
      s_[e] = 0;
      for (Index t = 0; t < share.size; ++t) s_[e] += part(t)[e];
    }
    share.wait_for_all();
  }

  Matrix<R> a_;
  Index n_;
  Parity parity_;
  std::span<R> tau_;
  BandKernels<R> kernels_;
  R *v_, *x_, *y_, *u_, *z_, *t_, *s_, *sums_, *scratch_;
  RankUpdate<R> update_;
};

}  // namespace

template <class R>
void reduce_to_band(Matrix<R> a, Parity parity, std::span<R> tau, Workspace work, Index max_vector_bytes) {
  const Phase phase(work, "reduction to a band",
                    gemm_flops<R>(parity == Parity::none ? 4.0 / 3 : 2.0 / 3, a.rows()));
  constexpr Index rows_per_thread = 256;  // with fewer, the barriers cost more than a thread gains
  const Index threads = std::clamp<Index>(a.rows() / rows_per_thread, 1, allowed_threads());
  const BandReduction<R> reduction(a, parity, tau, threads, max_vector_bytes, work);
  on_threads(threads, [&](Share share) { reduction.run(share); });
}

#define INSTANTIATE(R) template void reduce_to_band(Matrix<R>, Parity, std::span<R>, Workspace, Index);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
