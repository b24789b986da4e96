// The library's own threads, from OpenMP where the build has it.
#pragma once

#include <atomic>
#include <cfenv>
#include <thread>

#include "dense/scalar.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace bsda {

// While it lives, this thread's arithmetic does not trap. The flags that it raises are forgotten.
class QuietArithmetic {
 public:
  QuietArithmetic() { std::feholdexcept(&before_); }
  ~QuietArithmetic() { std::fesetenv(&before_); }
  QuietArithmetic(const QuietArithmetic&) = delete;
  QuietArithmetic& operator=(const QuietArithmetic&) = delete;

 private:
  std::fenv_t before_{};
};

// Its threads yield while they wait. The idle threads of a BLAS spin for a while, so two of ours often share
// a core, and there OpenMP's own barrier would spin through a whole time slice.
class Barrier {
 public:
  void wait(Index size) {
    constexpr int spins_before_yield = 2000;  // trades the delay of a short wait against a shared core's time
    const Index target = (arrivals_.fetch_add(1) / size + 1) * size;
    for (int spins = 0; arrivals_.load() < target; ++spins) {
      if (spins > spins_before_yield) std::this_thread::yield();
    }
  }

 private:
  std::atomic<Index> arrivals_ = 0;
};

// Thread `rank` of `size`.
struct Share {
  Index rank = 0, size = 1;
  Barrier* barrier = nullptr;

  // This thread's part of [first, end), as (first, count).
  std::pair<Index, Index> of(Index first, Index end) const {
    const Index start = first + (end - first) * rank / size;
    return {start, first + (end - first) * (rank + 1) / size - start};
  }

  void wait_for_all() const {
    if (size > 1) barrier->wait(size);
  }
};

// The threads that the caller allows: no more than OpenMP's setting, nor than the BLAS's where it tells.
Index allowed_threads();

// Whether the BLAS uses its threads even when one of ours calls it. MKL and OpenBLAS on OpenMP do not.
bool blas_threads_inside_ours();

// GCC's OpenMP runtime keeps a pool for each thread that has opened a parallel region. After a fork the
// pool's threads are gone, and the next region would wait for them for ever. A new thread has no pool.
bool is_forked_child();

// Calls body(share) on up to `threads` threads. The body must not throw.
template <class Body>
void on_threads([[maybe_unused]] Index threads, Body body) {
#ifdef _OPENMP
  const auto region = [&] {
    Barrier barrier;
#pragma omp parallel num_threads(static_cast <int>(threads))
    {
      const QuietArithmetic quiet;  // the threads may be the caller's own
      const Share share{omp_get_thread_num(), omp_get_num_threads(), &barrier};
      body(share);
      share.wait_for_all();
    }
  };
  if (threads > 1) return is_forked_child() && omp_in_parallel() == 0 ? std::thread(region).join() : region();
#endif
  body(Share{});
}

}  // namespace bsda
