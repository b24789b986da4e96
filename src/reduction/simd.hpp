// Vector code for any processor.
// A kernel is written once for a width in bytes, and is inlined into a caller that is compiled for an
// instruction set of that width.
#pragma once

#include "dense/scalar.hpp"

#define BSDA_INLINED [[gnu::always_inline]] static inline

namespace bsda {

template <class R, Index Bytes>
struct Simd {
  typedef R Vector __attribute__((vector_size(Bytes), aligned(sizeof(R)), may_alias));
  static constexpr Index lanes = Bytes / sizeof(R);

  BSDA_INLINED const Vector& at(const R* p) { return *reinterpret_cast<const Vector*>(p); }
  BSDA_INLINED Vector& at(R* p) { return *reinterpret_cast<Vector*>(p); }

  BSDA_INLINED R total(const Vector& v) {
    R sum = 0;
    for (Index k = 0; k < lanes; ++k) sum += v[k];
    return sum;
  }

  BSDA_INLINED R dot(Index count, const R* x, const R* y) {
    Vector even = {}, odd = {};
    Index i = 0;
    for (; i + 2 * lanes <= count; i += 2 * lanes) {
      even += at(x + i) * at(y + i);
      odd += at(x + i + lanes) * at(y + i + lanes);
    }
    even += odd;
    R sum = total(even);
    for (Index k = 0; k < count % (2 * lanes); ++k) sum += x[i + k] * y[i + k];
    return sum;
  }

  // out += a x + b y
  BSDA_INLINED void add_two(Index count, R* out, R a, const R* x, R b, const R* y) {
    Index i = 0;
    for (; i + lanes <= count; i += lanes) at(out + i) = at(out + i) + at(x + i) * a + at(y + i) * b;
    for (; i < count; ++i) out[i] += x[i] * a + y[i] * b;
  }

  // out += a x
  BSDA_INLINED void add_one(Index count, R* out, R a, const R* x) {
    Index i = 0;
    for (; i + lanes <= count; i += lanes) at(out + i) += at(x + i) * a;
    for (Index k = 0; k < count % lanes; ++k) out[i + k] += x[i + k] * a;
  }
};

#define BSDA_INSTRUCTION_SET(Name, width, attributes) \
  struct Name {                                       \
    static constexpr Index bytes = width;             \
    template <auto Kernel, class... Args>             \
    attributes static void call(Args... args) {       \
      Kernel(args...);                                \
    }                                                 \
  };

BSDA_INSTRUCTION_SET(Portable, 16, )
#ifdef __x86_64__
BSDA_INSTRUCTION_SET(Avx2, 32, [[gnu::target("avx2,fma")]])
BSDA_INSTRUCTION_SET(Avx512, 64, [[gnu::target("avx512f,fma")]])
#endif

// Returns make(set) for the widest instruction set that this processor has, up to `max_bytes`.
template <class Make>
auto for_widest_vectors([[maybe_unused]] Index max_bytes, Make make) {
#ifdef __x86_64__
  if (max_bytes >= 64 && __builtin_cpu_supports("avx512f")) return make(Avx512{});
  if (max_bytes >= 32 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return make(Avx2{});
#endif
  return make(Portable{});
}

}  // namespace bsda
