#include "reduction/threads.hpp"

#if defined(_OPENMP) && defined(__ELF__)
#define BSDA_ASK_BLAS
extern "C" [[gnu::weak, gnu::visibility("default")]] int openblas_get_num_threads();
#endif

namespace bsda {

Index allowed_threads() {
  Index threads = 1;
#ifdef _OPENMP
  threads = omp_get_max_threads();
#endif
#ifdef BSDA_ASK_BLAS
  if (openblas_get_num_threads != nullptr) threads = std::min<Index>(threads, openblas_get_num_threads());
#endif
  return std::max<Index>(threads, 1);
}

}  // namespace bsda
