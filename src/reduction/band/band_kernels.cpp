#include "reduction/band/band_kernels.hpp"

#include "reduction/reflectors.hpp"
#include "reduction/simd.hpp"

namespace bsda {
namespace {

template <class R, Index Bytes>
struct Kernels {
  using V = Simd<R, Bytes>;
  using Vector = typename V::Vector;
  using Group = ReflectorGroup<R>;
  // Three vectors for each reflector of a group take 12 of the 16 registers.
  static constexpr Index strip_vectors = 3, strip_width = strip_vectors * V::lanes, step = narrow_step<R>;

  template <Index Rows>
  BSDA_INLINED void add_tile(R* y, R factor, const R* a, Index row_step, Index column_step, Index depth,
                             const R* x) {
    Vector sums[Rows][2] = {};
#pragma GCC unroll 2
    for (Index k = 0; k < depth; ++k, a += column_step, x += step) {
      const Vector first = V::at(x), second = V::at(x + V::lanes);
#pragma GCC unroll 6
      for (Index r = 0; r < Rows; ++r)
        sums[r][0] += first * a[r * row_step], sums[r][1] += second * a[r * row_step];
    }
#pragma GCC unroll 6
    for (Index r = 0; r < Rows; ++r, y += step)
      V::at(y) += sums[r][0] * factor, V::at(y + V::lanes) += sums[r][1] * factor;
  }

  BSDA_INLINED void add_product(R* y, R factor, const R* a, Index row_step, Index column_step, Index rows,
                                Index depth, const R* x, Index width, Matrix<R> next) {
    constexpr Index tile_rows = 6, tile_width = 2 * V::lanes;  // their sums take 12 of the 16 registers
    constexpr Index line = cache_line_bytes / sizeof(R);
    const Index tiles = std::max<Index>(rows / tile_rows * ((width + tile_width - 1) / tile_width), 1),
                lines = next.rows() / line + 1;
    const Index pace = (lines * next.cols() + tiles - 1) / tiles;
    for (Index c = 0, fetched_row = 0, fetched_column = 0; c < width; c += tile_width) {
      Index i = 0;
      for (; i + tile_rows <= rows; i += tile_rows) {
        for (Index k = 0; k < pace && fetched_column < next.cols(); ++k) {
          __builtin_prefetch(&next(std::min(fetched_row * line, next.rows() - 1), fetched_column), 0, 2);
          if (++fetched_row == lines) fetched_row = 0, ++fetched_column;
        }
        add_tile<tile_rows>(y + i * step + c, factor, a + i * row_step, row_step, column_step, depth, x + c);
      }
      for (; i + 2 <= rows; i += 2)
        add_tile<2>(y + i * step + c, factor, a + i * row_step, row_step, column_step, depth, x + c);
      if (i < rows)
        add_tile<1>(y + i * step + c, factor, a + i * row_step, row_step, column_step, depth, x + c);
    }
  }

  BSDA_INLINED void reflect_rows(R* rows, Index count, Index j, R factor, const R* weights, R* sums) {
    constexpr Index chunk = 32;  // rows that stay in the L1 cache while their parts are taken in turn
    constexpr Index part = std::min(4 * V::lanes, bandwidth);  // its sums and weights stay in registers
    const Index next = std::min(j + 1, bandwidth - 1);
    for (Index first = 0; first < count; first += chunk, rows += chunk * step) {
      const Index height = std::min(chunk, count - first);
      R entries[chunk], pivots[chunk];
      for (Index i = 0; i < height; ++i) {
        entries[i] = j < 0 ? 0 : rows[i * step + j] *= factor;
        pivots[i] = rows[i * step + next] - entries[i] * weights[next];
      }
      for (Index c = 0; c < bandwidth; c += part) {
        Vector partial[part / V::lanes] = {};
        for (Index i = 0; i < height; ++i) {
#pragma GCC unroll 4
          for (Index r = 0; r < part / V::lanes; ++r) {
            Vector& row = V::at(rows + i * step + c + r * V::lanes);
            const Vector updated = row - V::at(weights + c + r * V::lanes) * entries[i];
            row = updated, partial[r] += updated * pivots[i];
          }
        }
        for (Index r = 0; r < part / V::lanes; ++r) V::at(sums + c + r * V::lanes) += partial[r];
      }
    }
  }

  BSDA_INLINED void clear_column(Matrix<R> a, Index top, Index col, BandReflector<R>* h) {
    R* x = &a(top, col);
    const Reflector<R> reflector(x[0], V::dot(bandwidth - 1, x + 1, x + 1));
    *h = {{1}, reflector.tau};
    V::add_one(bandwidth - 1, h->v + 1, reflector.factor, x + 1);
    std::fill_n(x, bandwidth, R(0));
    x[0] = reflector.beta;
  }

  // D -= w v^T + Sign v w^T, with y = tau D v and w = y - tau (v^T y) v / 2, for the block D = Sign D^T.
  // Vectors of four fit its staircase.
  template <int Sign>
  BSDA_INLINED void reflect_diagonal_block(Matrix<R> d, const BandReflector<R>& h) {
    using Q = Simd<R, std::min<Index>(Bytes, 4 * sizeof(R))>;
    R w[bandwidth] = {};
    for (Index j = 0; j < bandwidth; j += 4) {
      typename Q::Vector sums[4] = {};
      const R v[4] = {h.v[j], h.v[j + 1], h.v[j + 2], h.v[j + 3]};
      for (Index i = j + 4; i < bandwidth; i += Q::lanes) {
        typename Q::Vector sum = Q::at(w + i);
#pragma GCC unroll 4
        for (Index c = 0; c < 4; ++c)
          sums[c] += Q::at(&d(i, j + c)) * Q::at(h.v + i), sum += Q::at(&d(i, j + c)) * v[c];
        Q::at(w + i) = sum;
      }
      R corner[4] = {};
#pragma GCC unroll 4
      for (Index c = 0; c < 4; ++c) {
#pragma GCC unroll 4
        for (Index r = c + 1; r < 4; ++r)
          corner[r] += d(j + r, j + c) * v[c], corner[c] += Sign * d(j + r, j + c) * v[r];
        if (Sign > 0) corner[c] += d(j + c, j + c) * v[c];
        w[j + c] = h.tau * (w[j + c] + corner[c] + Sign * Q::total(sums[c]));
      }
    }
    if (Sign > 0) V::add_one(bandwidth, w, -h.tau * V::dot(bandwidth, w, h.v) / 2, h.v);
    for (Index j = 0; j < bandwidth; j += 4) {
      const R v[4] = {h.v[j], h.v[j + 1], h.v[j + 2], h.v[j + 3]},
              u[4] = {-Sign * w[j], -Sign * w[j + 1], -Sign * w[j + 2], -Sign * w[j + 3]};
#pragma GCC unroll 4
      for (Index c = 0; c < 4; ++c) {
#pragma GCC unroll 4
        for (Index r = Sign > 0 ? c : c + 1; r < 4; ++r) d(j + r, j + c) += v[r] * u[c] - w[j + r] * v[c];
      }
      for (Index i = j + 4; i < bandwidth; i += Q::lanes) {
        const typename Q::Vector vi = Q::at(h.v + i), wi = Q::at(w + i);
#pragma GCC unroll 4
        for (Index c = 0; c < 4; ++c) Q::at(&d(i, j + c)) = Q::at(&d(i, j + c)) + vi * u[c] - wi * v[c];
      }
    }
  }

  // Applies h to the whole block D from the left. The reflector that then clears its first row acts from the
  // right, and replaces h.
  BSDA_INLINED void reflect_both_sides(Matrix<R> d, BandReflector<R>* h) {
    R first_row[bandwidth], y[bandwidth] = {};
    for (Index j = 0; j < bandwidth; ++j) {
      V::add_one(bandwidth, &d(0, j), -h->tau * V::dot(bandwidth, &d(0, j), h->v), h->v);
      first_row[j] = d(0, j);
    }
    clear_column({first_row, bandwidth, 1, bandwidth}, 0, 0, h);
    for (Index j = 0; j < bandwidth; ++j) V::add_one(bandwidth, y, h->tau * h->v[j], &d(0, j));
    for (Index j = 0; j < bandwidth; ++j) V::add_one(bandwidth, &d(0, j), -h->v[j], y);
    for (Index j = 0; j < bandwidth; ++j) d(0, j) = first_row[j];
  }

  BSDA_INLINED void chase(Matrix<R> a, Parity parity, Index top, BandReflector<R>* next) {
    BandReflector<R> h = *next;
    const Matrix<R> d = a.block(top, top, bandwidth, bandwidth);
    if (parity == Parity::skew) reflect_diagonal_block<-1>(d, h);
    if (parity == Parity::symmetric) reflect_diagonal_block<1>(d, h);
    if (parity == Parity::none) reflect_both_sides(d, &h);

    // On the block below: y = tau B v, B -= y v^T, and the next reflector from the left.
    constexpr Index count = std::min<Index>(8, bandwidth / V::lanes);  // sums that stay in registers
    const Matrix<R> b = a.block(top + bandwidth, top, bandwidth, bandwidth);
    R y[bandwidth];
    for (Index i = 0; i < bandwidth; i += count * V::lanes) {
      Vector sums[count] = {};
      for (Index j = 0; j < bandwidth; ++j) {
#pragma GCC unroll 8
        for (Index r = 0; r < count; ++r) sums[r] += V::at(&b(i + r * V::lanes, j)) * h.v[j];
      }
      for (Index r = 0; r < count; ++r) V::at(y + i + r * V::lanes) = sums[r] * h.tau;
    }
    V::add_one(bandwidth, b.data(), -1, y);
    clear_column(a, top + bandwidth, top, next);
    const BandReflector<R> g = *next;
    const R overlap = V::dot(bandwidth, y, g.v);
    for (Index j = 0; j < bandwidth; j += 4) {
      Vector sums[4] = {};
      for (Index i = 0; i < bandwidth; i += V::lanes) {
#pragma GCC unroll 4
        for (Index c = 0; c < 4; ++c) sums[c] += V::at(&b(i, j + c)) * V::at(g.v + i);
      }
      R v[4], along[4];
#pragma GCC unroll 4
      for (Index c = 0; c < 4; ++c) {
        v[c] = j + c == 0 ? 0 : h.v[j + c];  // the first column is done
        along[c] = j + c == 0 ? 0 : g.tau * (V::total(sums[c]) - v[c] * overlap);
      }
      for (Index i = 0; i < bandwidth; i += V::lanes) {
        const Vector yi = V::at(y + i), gi = V::at(g.v + i);
#pragma GCC unroll 4
        for (Index c = 0; c < 4; ++c) V::at(&b(i, j + c)) = V::at(&b(i, j + c)) - yi * v[c] - gi * along[c];
      }
    }
  }

  // The 12 coefficients stay in registers through both passes.
  BSDA_INLINED void apply_group(const Group& group, R* strip) {
    Vector c[Group::size][strip_vectors] = {};
    for (Index i = 0; i < Group::rows; ++i) {
#pragma GCC unroll 4
      for (Index k = 0; k < Group::size; ++k) {
#pragma GCC unroll 4
        for (Index r = 0; r < strip_vectors; ++r)
          c[k][r] += V::at(strip + i * strip_width + r * V::lanes) * group.v[i][k];
      }
    }
#pragma GCC unroll 4
    for (Index k = 0; k < Group::size; ++k) {
#pragma GCC unroll 4
      for (Index r = 0; r < strip_vectors; ++r) {
        c[k][r] *= group.t[k][k];
#pragma GCC unroll 4
        for (Index l = k + 1; l < Group::size; ++l) c[k][r] += c[l][r] * group.t[k][l];
      }
    }
    for (Index i = 0; i < Group::rows; ++i, strip += strip_width) {
      Vector row[strip_vectors];
#pragma GCC unroll 4
      for (Index r = 0; r < strip_vectors; ++r) row[r] = V::at(strip + r * V::lanes);
#pragma GCC unroll 4
      for (Index k = 0; k < Group::size; ++k) {
#pragma GCC unroll 4
        for (Index r = 0; r < strip_vectors; ++r) row[r] -= c[k][r] * group.v[i][k];
      }
#pragma GCC unroll 4
      for (Index r = 0; r < strip_vectors; ++r) V::at(strip + r * V::lanes) = row[r];
    }
  }

  BSDA_INLINED void apply_groups(const Group* groups, Index count, R* strip) {
    for (Index g = count - 1; g >= 0; --g) apply_group(groups[g], strip + g * Group::size * strip_width);
  }
};

}  // namespace

template <class R>
BandKernels<R> band_kernels(Index max_bytes) {
  return for_widest_vectors(max_bytes, []<class Set>(Set) {
    using K = Kernels<R, Set::bytes>;
    return BandKernels<R>{K::strip_width,
                          Set::template call<K::add_product>,
                          Set::template call<K::reflect_rows>,
                          Set::template call<K::clear_column>,
                          Set::template call<K::chase>,
                          Set::template call<K::apply_groups>};
  });
}

#define INSTANTIATE(R) template BandKernels<R> band_kernels<R>(Index);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
