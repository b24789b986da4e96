#include "dense/threads.hpp"

#if defined(_OPENMP) && defined(__ELF__)
#define BSDA_ASK_BLAS
extern "C" [[gnu::weak, gnu::visibility("default")]] int openblas_get_num_threads();
extern "C" [[gnu::weak, gnu::visibility("default")]] int openblas_get_parallel();
extern "C" [[gnu::weak, gnu::visibility("default")]] int MKL_Get_Max_Threads();
#endif

#if defined(_OPENMP) && __has_include(<pthread.h>)
#include <pthread.h>
#define BSDA_WATCH_FORKS
#endif

namespace bsda {
namespace {

bool has_forked = false;  // written only while the child has one thread

#ifdef BSDA_WATCH_FORKS
// From the moment of loading, since the caller's own parallel regions leave the same pool.
[[maybe_unused]] const int watches_forks = pthread_atfork(nullptr, nullptr, [] { has_forked = true; });
#endif

}  // namespace

bool is_forked_child() { return has_forked; }

bool blas_threads_inside_ours() {
#ifdef BSDA_ASK_BLAS
  constexpr int with_pthreads = 1;
  return openblas_get_parallel != nullptr && openblas_get_parallel() == with_pthreads;
#else
  return false;
#endif
}

Index allowed_threads() {
  Index threads = 1;
#ifdef _OPENMP
  threads = omp_get_max_threads();
#endif
#ifdef BSDA_ASK_BLAS
  for (const auto ask : {&openblas_get_num_threads, &MKL_Get_Max_Threads}) {
    if (ask != nullptr) threads = std::min<Index>(threads, ask());
  }
#endif
  return std::max<Index>(threads, 1);
}

}  // namespace bsda
