#include "dense/reduction_kernels.hpp"

// One source serves every vector width: it is inlined into a caller that is compiled for that width.
#define INLINED [[gnu::always_inline]] static inline

namespace bsda {
namespace {

template <class R, Index Bytes>
struct Kernels {
  typedef R Vector __attribute__((vector_size(Bytes), aligned(sizeof(R)), may_alias));
  static constexpr Index lanes = Bytes / sizeof(R);
  static constexpr Index tile_vectors = 3, tile_rows = tile_vectors * lanes;
  static constexpr Index tile_columns = ReductionKernels<R>::tile_columns;
  static constexpr Index pass_columns = 6;  // their sums and weights just fit 16 registers

  INLINED const Vector& at(const R* p) { return *reinterpret_cast<const Vector*>(p); }
  INLINED Vector& at(R* p) { return *reinterpret_cast<Vector*>(p); }
  INLINED R total(const Vector& v) {
    R sum = 0;
    for (Index k = 0; k < lanes; ++k) sum += v[k];
    return sum;
  }

  // Each entry below the diagonal serves twice: y(i) += a(i, j) v(j) and y(j) += parity a(i, j) v(i).
  INLINED void multiply_columns(Matrix<R> a, Parity parity, Index j0, Index j1, const R* v, R* y) {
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
        const Vector vi = at(v + i);
        Vector yi = at(y + i);
#pragma GCC unroll 8
        for (Index c = 0; c < pass_columns; ++c) {
          const Vector entries = at(columns[c] + i);
          sums[c] += entries * vi;
          yi += entries * weights[c];
        }
        at(y + i) = yi;
      }
    }
    for (Index j = j0; j < j1; ++j) {
      R sum = total(sums[j - j0]);
      for (Index i = j + 1; i < body; ++i) sum += a(i, j) * v[i], y[i] += a(i, j) * v[j];
      for (Index i = tail; i < n; ++i) sum += a(i, j) * v[i], y[i] += a(i, j) * v[j];
      y[j] += sign * sum + (parity == Parity::symmetric ? a(j, j) * v[j] : 0);
    }
  }

  INLINED void multiply_vector(Matrix<R> a, Parity parity, Index first, const R* v, R* y, Share share,
                               bool backwards) {
    const Index n = a.rows(), low = first / pass_columns, high = (n - 1) / pass_columns;
    for (Index k = low; k <= high; ++k) {
      const Index group = backwards ? low + high - k : k;
      if (group % share.size != share.rank) continue;
      multiply_columns(a, parity, std::max(first, group * pass_columns),
                       std::min(n, (group + 1) * pass_columns), v, y);
    }
  }

  INLINED void subtract_tile(Matrix<R> a, Index margin, Index i0, Index j0, const R* left, const R* right,
                             Index depth) {
    const Index n = a.rows();
    const bool whole = i0 >= j0 + tile_columns && i0 + tile_rows <= n;
    for (Index c = 0; whole && c < tile_columns; ++c) {
      __builtin_prefetch(&a(i0, j0 + c), 1);
      __builtin_prefetch(&a(i0 + tile_rows - 1, j0 + c), 1);
    }
    Vector sums[tile_columns][tile_vectors] = {};
    for (Index k = 0; k < depth; ++k, left += tile_rows, right += tile_columns) {
#pragma GCC unroll 4
      for (Index c = 0; c < tile_columns; ++c) {
#pragma GCC unroll 4
        for (Index r = 0; r < tile_vectors; ++r) sums[c][r] += at(left + r * lanes) * right[c];
      }
    }
    R edge[tile_columns][tile_rows];
#pragma GCC unroll 4
    for (Index c = 0; c < tile_columns; ++c) {
#pragma GCC unroll 4
      for (Index r = 0; r < tile_vectors; ++r) {
        if (whole) {
          at(&a(i0 + r * lanes, j0 + c)) -= sums[c][r];
        } else {
          at(&edge[c][r * lanes]) = sums[c][r];
        }
      }
    }
    for (Index j = j0; !whole && j < std::min(n, j0 + tile_columns); ++j) {
      for (Index i = std::max(i0, j + margin); i < std::min(n, i0 + tile_rows); ++i)
        a(i, j) -= edge[j - j0][i - i0];
    }
  }

  INLINED void subtract_product(Matrix<R> a, Parity parity, Index first, const R* left, const R* right,
                                Index depth, Share share) {
    constexpr Index band = 3072 / sizeof(R) / tile_rows * tile_rows;  // rows of L that stay in the L2 cache
    const Matrix<R> rest = a.block(first, first, a.rows() - first, a.rows() - first);
    const Index n = rest.rows(), margin = parity == Parity::skew ? 1 : 0;
    for (Index top = 0; top < n; top += band) {
      const Index bottom = std::min(n, top + band);
      for (Index j = share.rank * tile_columns; j < bottom; j += share.size * tile_columns) {
        for (Index i = std::max(top, j / tile_rows * tile_rows); i < bottom; i += tile_rows) {
          subtract_tile(rest, margin, i, j, left + i * depth, right + j * depth, depth);
        }
      }
    }
  }

  INLINED void project(Matrix<R> p, const R* v, R* out) {
    const Index body = p.rows() / (4 * lanes) * (4 * lanes);
    for (Index j = 0; j < p.cols(); ++j) {
      Vector sums[4] = {};
      for (Index i = 0; i < body; i += 4 * lanes) {
        for (Index k = 0; k < 4; ++k) sums[k] += at(&p(i + k * lanes, j)) * at(v + i + k * lanes);
      }
      const Vector sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
      out[j] = total(sum);
      for (Index i = body; i < p.rows(); ++i) out[j] += p(i, j) * v[i];
    }
  }

  INLINED void subtract_combination(Matrix<R> p, const R* c, R* y) {
    const Index body = p.rows() / lanes * lanes;
    for (Index j = 0; j + 1 < p.cols(); j += 2) {  // the reduction's panels have an even number of columns
      const R c0 = c[j], c1 = c[j + 1];
      for (Index i = 0; i < body; i += lanes) at(y + i) -= at(&p(i, j)) * c0 + at(&p(i, j + 1)) * c1;
      for (Index i = body; i < p.rows(); ++i) y[i] -= p(i, j) * c0 + p(i, j + 1) * c1;
    }
  }
};

#define DEFINE_KERNELS(Name, bytes, attributes)                                                              \
  template <class R>                                                                                         \
  struct Name {                                                                                              \
    using K = Kernels<R, bytes>;                                                                             \
    attributes static void multiply_vector(Matrix<R> a, Parity p, Index f, const R* v, R* y, Share s,        \
                                           bool b) {                                                         \
      K::multiply_vector(a, p, f, v, y, s, b);                                                               \
    }                                                                                                        \
    attributes static void subtract_product(Matrix<R> a, Parity p, Index f, const R* l, const R* r, Index d, \
                                            Share s) {                                                       \
      K::subtract_product(a, p, f, l, r, d, s);                                                              \
    }                                                                                                        \
    attributes static void project(Matrix<R> p, const R* v, R* out) { K::project(p, v, out); }               \
    attributes static void combine(Matrix<R> p, const R* c, R* y) { K::subtract_combination(p, c, y); }      \
    static constexpr ReductionKernels<R> table{K::tile_rows, multiply_vector, subtract_product, project,     \
                                               combine};                                                     \
  };

DEFINE_KERNELS(Portable, 16, )
#ifdef __x86_64__
DEFINE_KERNELS(Avx2, 32, [[gnu::target("avx2,fma")]])
DEFINE_KERNELS(Avx512, 64, [[gnu::target("avx512f,fma")]])
#endif

}  // namespace

template <class R>
ReductionKernels<R> reduction_kernels([[maybe_unused]] Index max_bytes) {
#ifdef __x86_64__
  if (max_bytes >= 64 && __builtin_cpu_supports("avx512f")) return Avx512<R>::table;
  if (max_bytes >= 32 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return Avx2<R>::table;
#endif
  return Portable<R>::table;
}

#define INSTANTIATE(R) template ReductionKernels<R> reduction_kernels<R>(Index);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
