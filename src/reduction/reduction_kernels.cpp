#include "reduction/reduction_kernels.hpp"

#include "reduction/simd.hpp"

namespace bsda {
namespace {

template <class R, Index Bytes>
struct Kernels {
  using V = Simd<R, Bytes>;
  using Vector = typename V::Vector;
  static constexpr Index lanes = V::lanes;
  static constexpr Index tile_vectors = 3, tile_rows = tile_vectors * lanes;
  static constexpr Index tile_columns = ReductionKernels<R>::tile_columns;
  static constexpr Index pass_columns = 6;  // their sums and weights just fit 16 registers
  static constexpr Index prefetch_bytes = 8 * cache_line_bytes;  // ahead in each column, to hide the latency
  static constexpr Index cached_bytes = 192 * 1024;              // of L, which stay in the L2 cache

  // Each entry below the diagonal serves twice: y(i) += a(i, j) v(j) and y(j) += parity a(i, j) v(i).
  BSDA_INLINED void multiply_columns(Matrix<R> a, Parity parity, Index j0, Index j1, const R* v, R* y) {
    const Index n = a.rows();
    const R sign = static_cast<R>(parity);
    const Index body = j1 - j0 < pass_columns ? n : std::min(n, (j1 + lanes - 1) / lanes * lanes);
    const Index tail = body + (n - body) / lanes * lanes;
    Vector sums[pass_columns] = {};
    if (body < tail) {
      const R* columns[pass_columns];
      R weights[pass_columns];
      for (Index c = 0; c < pass_columns; ++c) columns[c] = &a(0, j0 + c), weights[c] = v[j0 + c];
      for (Index i = body; i < tail; i += lanes) {
        const Vector vi = V::at(v + i);
        Vector yi = V::at(y + i);
#pragma GCC unroll 8
        for (Index c = 0; c < pass_columns; ++c) {
          const Vector entries = V::at(columns[c] + i);
          __builtin_prefetch(columns[c] + i + prefetch_bytes / sizeof(R));
          sums[c] += entries * vi;
          yi += entries * weights[c];
        }
        V::at(y + i) = yi;
      }
    }
    for (Index j = j0; j < j1; ++j) {
      R sum = V::total(sums[j - j0]);
      for (Index i = j + 1; i < body; ++i) sum += a(i, j) * v[i], y[i] += a(i, j) * v[j];
      for (Index i = tail; i < n; ++i) sum += a(i, j) * v[i], y[i] += a(i, j) * v[j];
      y[j] += sign * sum + (parity == Parity::symmetric ? a(j, j) * v[j] : 0);
    }
  }

  BSDA_INLINED void multiply_vector(Matrix<R> a, Parity parity, Index first, const R* v, R* y, Share share,
                                    bool backwards) {
    const Index n = a.rows(), low = first / pass_columns, high = (n - 1) / pass_columns;
    for (Index k = low; k <= high; ++k) {
      const Index group = backwards ? low + high - k : k;
      if (group % share.size != share.rank) continue;
      multiply_columns(a, parity, std::max(first, group * pass_columns),
                       std::min(n, (group + 1) * pass_columns), v, y);
    }
  }

  BSDA_INLINED void subtract_tile(Matrix<R> a, Index margin, Index i0, Index j0, const R* left,
                                  const R* right, Index depth) {
    const Index n = a.rows();
    const bool whole =
        i0 >= j0 + tile_columns + std::min<Index>(margin, 0) && i0 + tile_rows <= n && j0 + tile_columns <= n;
    for (Index c = 0; whole && c < tile_columns; ++c) {
      __builtin_prefetch(&a(i0, j0 + c), 1);
      __builtin_prefetch(&a(i0 + tile_rows - 1, j0 + c), 1);
    }
    Vector sums[tile_columns][tile_vectors] = {};
    for (Index k = 0; k < depth; ++k, left += tile_rows, right += tile_columns) {
#pragma GCC unroll 4
      for (Index c = 0; c < tile_columns; ++c) {
#pragma GCC unroll 4
        for (Index r = 0; r < tile_vectors; ++r) sums[c][r] += V::at(left + r * lanes) * right[c];
      }
    }
    R edge[tile_columns][tile_rows];
#pragma GCC unroll 4
    for (Index c = 0; c < tile_columns; ++c) {
#pragma GCC unroll 4
      for (Index r = 0; r < tile_vectors; ++r) {
        if (whole) {
          V::at(&a(i0 + r * lanes, j0 + c)) -= sums[c][r];
        } else {
          V::at(&edge[c][r * lanes]) = sums[c][r];
        }
      }
    }
    for (Index j = j0; !whole && j < std::min(n, j0 + tile_columns); ++j) {
      for (Index i = std::max(i0, j + margin); i < std::min(n, i0 + tile_rows); ++i)
        a(i, j) -= edge[j - j0][i - i0];
    }
  }

  BSDA_INLINED void subtract_product(Matrix<R> a, Parity parity, Index first, const R* left, const R* right,
                                     Index depth, Share share) {
    const Index cached_rows = cached_bytes / Index{sizeof(R)} / depth / tile_rows * tile_rows;
    const Matrix<R> rest = a.block(first, first, a.rows() - first, a.rows() - first);
    // Column j is stored from row j + margin on.
    const Index n = rest.rows(), above = parity == Parity::none ? n : 0;
    const Index margin = parity == Parity::skew ? 1 : -above;
    for (Index top = 0; top < n; top += cached_rows) {
      const Index bottom = std::min(n, top + cached_rows);
      for (Index j = share.rank * tile_columns; j < std::min(n, bottom + above);
           j += share.size * tile_columns) {
        for (Index i = std::max(top, (j - above) / tile_rows * tile_rows); i < bottom; i += tile_rows) {
          subtract_tile(rest, margin, i, j, left + i * depth, right + j * depth, depth);
        }
      }
    }
  }

  BSDA_INLINED void project(Matrix<R> p, const R* v, R* out) {
    for (Index j = 0; j < p.cols(); ++j) out[j] = V::dot(p.rows(), &p(0, j), v);
  }

  BSDA_INLINED void subtract_combination(Matrix<R> p, const R* c, R* y) {
    for (Index j = 0; j + 1 < p.cols(); j += 2) {  // the reduction's panels have an even number of columns
      V::add_two(p.rows(), y, -c[j], &p(0, j), -c[j + 1], &p(0, j + 1));
    }
  }
};

}  // namespace

template <class R>
ReductionKernels<R> reduction_kernels(Index max_bytes) {
  return for_widest_vectors(max_bytes, []<class Set>(Set) {
    using K = Kernels<R, Set::bytes>;
    return ReductionKernels<R>{K::tile_rows, Set::template call<K::multiply_vector>,
                               Set::template call<K::subtract_product>, Set::template call<K::project>,
                               Set::template call<K::subtract_combination>};
  });
}

#define INSTANTIATE(R) template ReductionKernels<R> reduction_kernels<R>(Index);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
