#include "reduction/band_kernels.hpp"

#include "reduction/reflectors.hpp"
#include "reduction/simd.hpp"

namespace bsda {
namespace {

template <class R, Index Bytes>
struct Kernels {
  using V = Simd<R, Bytes>;
  using Vector = typename V::Vector;
  using Group = ReflectorGroup<R>;
  static constexpr Index strip_vectors = 3, strip_width = strip_vectors * V::lanes;

  BSDA_INLINED void clear_column(Matrix<R> a, Index top, Index col, BandReflector<R>* h) {
    const Index height = std::min(bandwidth, a.rows() - top);
    R* x = &a(top, col);
    const Reflector<R> reflector(x[0], V::dot(height - 1, x + 1, x + 1));
    *h = {{1}, reflector.tau};
    V::add_one(height - 1, h->v + 1, reflector.factor, x + 1);
    std::fill_n(x, height, R(0));
    x[0] = reflector.beta;
  }

  BSDA_INLINED void chase(Matrix<R> a, Index top, BandReflector<R>* next) {
    const BandReflector<R> h = *next;
    const Index width = std::min(bandwidth, a.rows() - top), below = top + width;
    const Index height = std::min(bandwidth, a.rows() - below);

    // On the diagonal block: w = tau D v, and D -= w v^T - v w^T.
    R w[bandwidth] = {};
    for (Index j = 0; j + 1 < width; ++j) {
      const R* column = &a(top + j + 1, top + j);
      w[j] -= h.tau * V::dot(width - j - 1, column, h.v + j + 1);
      V::add_one(width - j - 1, w + j + 1, h.tau * h.v[j], column);
    }
    for (Index j = 0; j + 1 < width; ++j) {
      V::add_two(width - j - 1, &a(top + j + 1, top + j), -h.v[j], w + j + 1, w[j], h.v + j + 1);
    }
    if (height == 0) return;

    // On the block below: y = tau B v, B -= y v^T, and the next reflector from the left.
    R y[bandwidth] = {};
    for (Index j = 0; j < width; j += 2) {
      V::add_two(height, y, h.tau * h.v[j], &a(below, top + j), h.tau * h.v[j + 1], &a(below, top + j + 1));
    }
    V::add_one(height, &a(below, top), -1, y);
    clear_column(a, below, top, next);
    const R overlap = V::dot(height, y, next->v);
    for (Index j = 1; j < width; ++j) {
      R* column = &a(below, top + j);
      const R along = next->tau * (V::dot(height, column, next->v) - h.v[j] * overlap);
      V::add_two(height, column, -h.v[j], y, -along, next->v);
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
    return BandKernels<R>{K::strip_width, Set::template call<K::clear_column>, Set::template call<K::chase>,
                          Set::template call<K::apply_groups>};
  });
}

#define INSTANTIATE(R) template BandKernels<R> band_kernels<R>(Index);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
