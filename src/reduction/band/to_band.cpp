// Each product has one dimension of 64, where the BLAS spends a third of its time packing the large operand.
// So the narrow matrices are stored by rows here, and the large one is read in place.
#include "reduction/band/to_band.hpp"

#include <numeric>

#include "reduction/band/band_kernels.hpp"
#include "reduction/rank_update.hpp"
#include "reduction/reflectors.hpp"

namespace bsda {
namespace {

// With Q = I - V T V^T, X = V T, Y = A X and W = Y - V X^T Y / 2: Q^T A Q = A - W V^T + V W^T.
// All threads run every method, each on its share of the rows.
template <class R>
class BandReduction {
  static constexpr Index step = narrow_step<R>, square = bandwidth * step,
                         scratch_size = product_block * product_block + square;

 public:
  BandReduction(Matrix<R> a, std::span<R> tau, Index threads, Index max_vector_bytes, Workspace& work)
      : a_(a),
        n_(a.rows()),
        tau_(tau),
        kernels_(band_kernels<R>(max_vector_bytes)),
        v_(work.array<R>(n_ * step).data()),
        x_(work.array<R>(n_ * step).data()),
        y_(work.array<R>(n_ * step).data()),
        t_(work.array<R>(square).data()),
        s_(work.array<R>(square).data()),
        sums_(work.array<R>(2 * (threads + 1) * step).data()),
        scratch_(work.array<R>(threads * scratch_size).data()),
        update_(n_, 2 * bandwidth, reduction_kernels<R>(max_vector_bytes), work) {}

  void run(Share share) const {
    for (Index top = bandwidth; top < n_; top += bandwidth) {
      const auto [first, count] = share.of(top, n_);
      factor_panel(share, top);
      std::fill_n(row(x_, first), count * step, R(0));
      add_narrow_product(x_, 1, t_, first, count);
      share.wait_for_all();
      multiply_skew(share, top);
      form_overlaps(share, top);
      add_narrow_product(y_, R(-0.5), s_, first, count);
      share.wait_for_all();
      const auto side_by_side = [](R* left, R sign, R* right) {
        return [=](Index i, Index c) {
          return c < bandwidth ? row(left, i)[c] : sign * row(right, i)[c - bandwidth];
        };
      };
      update_.subtract(share, a_, Parity::skew, top, side_by_side(y_, -1, v_), side_by_side(v_, 1, y_));
    }
  }

 private:
  static R* row(R* narrow, Index i) { return narrow + i * step; }

  // out += factor V m
  void add_narrow_product(R* out, R factor, const R* m, Index first, Index count) const {
    for (Index i = first; i < first + count; i += product_block) {
      kernels_.add_product(row(out, i), factor, row(v_, i), step, 1,
                           std::min(product_block, first + count - i), bandwidth, m, {});
    }
  }

  // Householder QR. One pass for each column applies its reflector, and sums the products of the next column
  // with all others. Those give the next reflector, its products with the rest, and its column of T.
  void factor_panel(Share share, Index top) const {
    const auto [first, count] = share.of(top, n_);
    const Index end = first + count, left = top - bandwidth, k = std::min(bandwidth, n_ - top);
    for_each_entry(first, end, [&](Index i, Index c) { row(v_, i)[c] = a_(i, left + c); });
    if (share.rank == 0) std::fill_n(t_, square, R(0));
    R weights[bandwidth] = {}, factor = 0;
    for (Index j = -1; j < k; ++j) {
      // Two sets of sums serve in turn, and each ends with the next pivot row.
      R* sums = row(sums_, (j + 1) % 2 * (share.size + 1));
      R *mine = row(sums, share.rank), *pivot_row = row(sums, share.size);
      const Index pivot = top + j + 1, below = std::clamp(pivot + 1, first, end);
      if (first <= pivot && pivot < end) {
        kernels_.reflect_rows(row(v_, pivot), 1, j, factor, weights, mine);
        std::copy_n(row(v_, pivot), bandwidth, pivot_row);
      }
      std::fill_n(mine, bandwidth, R(0));
      kernels_.reflect_rows(row(v_, below), end - below, j, factor, weights, mine);
      share.wait_for_all();
      if (j + 1 < k) factor = next_reflector(share, top, j + 1, sums, weights);
    }
    for_each_entry(first, end, [&](Index i, Index c) {
      a_(i, left + c) = row(v_, i)[c];
      if (i - top <= c) row(v_, i)[c] = R(i - top == c);
    });
  }

  // Finishes the pivot row of column j, fills the weights of its reflector, and returns its factor.
  R next_reflector(Share share, Index top, Index j, R* sums, R* weights) const {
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
      for (Index c = j + 1; c < bandwidth; ++c) row(v_, top + j)[c] -= weights[c];
      row(v_, top + j)[j] = h.beta;
    }
    if (share.rank == 0) {
      for (Index i = 0; i < j; ++i)
        row(t_, i)[j] = -std::inner_product(products + i, products + j, row(t_, i) + i, R(0));
      tau_[top - bandwidth + j] = row(t_, j)[j] = h.tau;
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

  // Y = A X. Each block of rows of A lies left of the diagonal, and transposed below it.
  void multiply_skew(Share share, Index top) const {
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
                             stored(std::min(j + product_block, i)));
      }
      for (Index c = 0; c < rows; ++c) {
        for (Index r = 0; r < rows; ++r)
          whole[r + c * product_block] = r > c ? a_(i + r, i + c) : r < c ? -a_(i + c, i + r) : 0;
      }
      kernels_.add_product(row(y_, i), 1, whole, 1, product_block, rows, rows, row(x_, i), stored(i + rows));
      for (Index j = i + rows; j < n_; j += product_block) {
        kernels_.add_product(row(y_, i), -1, &a_(j, i), a_.ld(), 1, rows, stored(j).rows(), row(x_, j),
                             stored(j + product_block));
      }
    }
  }

  // S = X^T Y
  void form_overlaps(Share share, Index top) const {
    const auto part = [&](Index thread) {
      return scratch_ + thread * scratch_size + product_block * product_block;
    };
    const auto [first, count] = share.of(top, n_);
    std::fill_n(part(share.rank), square, R(0));
    for (Index i = first; i < first + count; i += product_block) {
      kernels_.add_product(part(share.rank), 1, row(x_, i), 1, step, bandwidth,
                           std::min(product_block, first + count - i), row(y_, i), {});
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
  std::span<R> tau_;
  BandKernels<R> kernels_;
  R *v_, *x_, *y_, *t_, *s_, *sums_, *scratch_;
  RankUpdate<R> update_;
};

}  // namespace

template <class R>
void reduce_to_band(Matrix<R> a, std::span<R> tau, Workspace work, Index max_vector_bytes) {
  const Phase phase(work, "skew reduction to a band", gemm_flops<R>(2.0 / 3, a.rows()));
  constexpr Index rows_per_thread = 256;  // with fewer, the barriers cost more than a thread gains
  const Index threads = std::clamp<Index>(a.rows() / rows_per_thread, 1, allowed_threads());
  const BandReduction<R> reduction(a, tau, threads, max_vector_bytes, work);
  on_threads(threads, [&](Share share) { reduction.run(share); });
}

#define INSTANTIATE(R) template void reduce_to_band(Matrix<R>, std::span<R>, Workspace, Index);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
