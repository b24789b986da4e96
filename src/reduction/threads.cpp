#include "reduction/threads.hpp"

#if defined(_OPENMP) && defined(__ELF__)
#define BSDA_ASK_BLAS
extern "C" [[gnu::weak, gnu::visibility("default")]] int openblas_get_num_threads();
extern "C" [[gnu::weak, gnu::visibility("default")]] int MKL_Get_Max_Threads();
#endif

namespace bsda {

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
