#include "subspace/tile_kernels.hpp"

#include "reduction/processor.hpp"
#include "reduction/simd.hpp"

namespace bsda {
namespace {

template <class R, Index Bytes>
struct Kernels : Simd<R, Bytes> {
  using Base = Simd<R, Bytes>;
  using Base::at, Base::lanes, Base::total;
  using Vector = typename Base::Vector;

  // The sums of a block fill most registers, of which AVX-512 has 32 and the others 16.
  static constexpr Index tall = Bytes == widest_vector_bytes ? 4 : 2, wide = 5;
  static_assert(tall * Bytes <= strip_bytes);

  // Tall vectors of rows from i on, in Wide columns from j on.
  template <Index Tall, Index Wide>
  BSDA_INLINED void combine_block(const Matrix<R>& c, const Matrix<R>& a, const Matrix<R>& b, Index i,
                                  Index j) {
    Vector sums[Tall][Wide] = {};
    const R *source = a.data() + i, *factors = b.data() + j * b.ld();
    const Index count = a.cols(), step = a.ld(), factor_step = b.ld();
    for (Index k = 0; k < count; ++k, source += step) {
#pragma GCC unroll 4
      for (Index s = 0; s < Tall; ++s) {
        if (j == 0) __builtin_prefetch(source + (Tall + s) * lanes);  // the processor follows fewer columns
#pragma GCC unroll 5
        for (Index t = 0; t < Wide; ++t) sums[s][t] += at(source + s * lanes) * factors[k + t * factor_step];
      }
    }
#pragma GCC unroll 5
    for (Index t = 0; t < Wide; ++t) {
#pragma GCC unroll 4
      for (Index s = 0; s < Tall; ++s) at(&c(i + s * lanes, j + t)) = sums[s][t];
    }
  }

  template <Index Tall>
  BSDA_INLINED void combine_strip(const Matrix<R>& c, const Matrix<R>& a, const Matrix<R>& b, Index i) {
    Index j = 0;
    for (; j + wide <= c.cols(); j += wide) combine_block<Tall, wide>(c, a, b, i, j);
    for (; j + 2 <= c.cols(); j += 2) combine_block<Tall, 2>(c, a, b, i, j);
    if (j < c.cols()) combine_block<Tall, 1>(c, a, b, i, j);
  }

  BSDA_INLINED void combine(Matrix<R> c, Matrix<R> a, Matrix<R> b) {
    Index i = 0;
    for (; i + tall * lanes <= c.rows(); i += tall * lanes) combine_strip<tall>(c, a, b, i);
    for (; i + lanes <= c.rows(); i += lanes) combine_strip<1>(c, a, b, i);
    for (; i < c.rows(); ++i) {
      for (Index j = 0; j < c.cols(); ++j) {
        R sum = 0;
        for (Index k = 0; k < a.cols(); ++k) sum += a(i, k) * b(k, j);
        c(i, j) = sum;
      }
    }
  }

  // Tall columns of a from k on, with Wide columns of b from j on.
  template <Index Tall, Index Wide>
  BSDA_INLINED void project_block(const Matrix<double>& out, const Matrix<R>& a, const Matrix<R>& b, Index k,
                                  Index j) {
    Vector sums[Tall][Wide] = {};
    const R *left = a.data() + k * a.ld(), *right = b.data() + j * b.ld();
    const Index whole = a.rows() / lanes * lanes, left_step = a.ld(), right_step = b.ld();
    for (Index i = 0; i < whole; i += lanes) {
#pragma GCC unroll 4
      for (Index s = 0; s < Tall; ++s) {
        if (j == 0) __builtin_prefetch(left + i + (Tall + s) * left_step);
#pragma GCC unroll 5
        for (Index t = 0; t < Wide; ++t)
          sums[s][t] += at(left + i + s * left_step) * at(right + i + t * right_step);
      }
    }
#pragma GCC unroll 5
    for (Index t = 0; t < Wide; ++t) {
#pragma GCC unroll 4
      for (Index s = 0; s < Tall; ++s) out(k + s, j + t) += total(sums[s][t]);
    }
  }

  template <Index Tall>
  BSDA_INLINED void project_strip(const Matrix<double>& out, const Matrix<R>& a, const Matrix<R>& b,
                                  Index k) {
    Index j = 0;
    for (; j + wide <= b.cols(); j += wide) project_block<Tall, wide>(out, a, b, k, j);
    for (; j + 2 <= b.cols(); j += 2) project_block<Tall, 2>(out, a, b, k, j);
    if (j < b.cols()) project_block<Tall, 1>(out, a, b, k, j);
  }

  BSDA_INLINED void project(Matrix<double> out, Matrix<R> a, Matrix<R> b) {
    Index k = 0;
    for (; k + tall <= a.cols(); k += tall) project_strip<tall>(out, a, b, k);
    for (; k < a.cols(); ++k) project_strip<1>(out, a, b, k);
    for (Index i = a.rows() / lanes * lanes; i < a.rows(); ++i) {
      for (Index j = 0; j < b.cols(); ++j) {
        for (k = 0; k < a.cols(); ++k) out(k, j) += a(i, k) * b(i, j);
      }
    }
  }
};

}  // namespace

template <class R>
void multiply_tile(Matrix<R> c, Matrix<R> a, Matrix<R> b) {
  for_widest_vectors(widest_vector_bytes,
                     [&]<class Set>(Set) { Set::template call<Kernels<R, Set::bytes>::combine>(c, a, b); });
}

template <class R>
void add_tile_products(Matrix<double> sums, Matrix<R> a, Matrix<R> b) {
  for_widest_vectors(widest_vector_bytes, [&]<class Set>(Set) {
    Set::template call<Kernels<R, Set::bytes>::project>(sums, a, b);
  });
}

#define INSTANTIATE(R)                                          \
  template void multiply_tile(Matrix<R>, Matrix<R>, Matrix<R>); \
  template void add_tile_products(Matrix<double>, Matrix<R>, Matrix<R>);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
