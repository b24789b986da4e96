// The C functions of bsda.h.
#include <cstring>

#include "abi/call.hpp"
#include "bsda.h"

namespace bsda {
namespace {

// A caller built against another release has a shorter or longer structure. Missing fields take their
// defaults. Fields that this release does not know must be 0, or the caller would be ignored in silence.
template <class T>
typename Call<T>::Expert read_options(T* f, Index ldf, const bsda_options* given) {
  typename Call<T>::Expert expert{f != nullptr ? 'V' : 'N', f, ldf};
  if (given == nullptr) return expert;
  const auto* bytes = reinterpret_cast<const unsigned char*>(given);
  const std::size_t known = std::min(given->size, sizeof(bsda_options));
  std::memcpy(&expert.options, given, known);
  expert.bad_integer_option =
      given->size < sizeof given->size || given->size % sizeof given->size != 0 || given->size > 4096 ||
      std::any_of(bytes + known, bytes + given->size, [](auto byte) { return byte != 0; });
  return expert;
}

template <class T>
bsda_int run(Call<T> call, const typename Call<T>::Work* work, bsda_report* report = nullptr) {
  call.language = work != nullptr ? Language::c : Language::c_allocating;
  if (work != nullptr) call.work = *work;
  call.expert.bad_report = report != nullptr && report->size < sizeof report->size;
  Answer result = answer(call);
  if (result.has_report && report != nullptr) {
    result.report.size = std::min(report->size, sizeof(bsda_report));
    std::memcpy(report, &result.report, result.report.size);
  }
  return result.info;
}

}  // namespace
}  // namespace bsda

// Real and complex functions differ in two groups of arguments. KIND is REAL or COMPLEX.
#define REAL_W(T) T *wr, T *wi
#define REAL_W_VALUES \
  { wr, wi }
#define REAL_WORK(T) T *work, bsda_int lwork, bsda_int *iwork, bsda_int liwork
#define REAL_WORK_VALUES \
  { work, lwork, nullptr, 1, iwork, liwork }
#define COMPLEX_W(T) T* w
#define COMPLEX_W_VALUES bsda::Eigenvalues(w)
#define COMPLEX_WORK(T) \
  T *work, bsda_int lwork, bsda::RealOf<T>*rwork, bsda_int lrwork, bsda_int *iwork, bsda_int liwork
#define COMPLEX_WORK_VALUES \
  { work, lwork, rwork, lrwork, iwork, liwork }

#define INPUT(T) char uplo, bsda_int n, const T *a, bsda_int lda, const T *b, bsda_int ldb
#define OUTPUT(T, KIND) KIND##_W(T), bsda_int *isgn, T *x, bsda_int ldx
#define COMMON_VALUES(routine, KIND) \
  bsda::Routine::routine, layout, jobx, uplo, n, a, lda, b, ldb, KIND##_W_VALUES, isgn, x, ldx
#define UNWRAP(...) __VA_ARGS__

// The allocating function and its _work form. `values` fills a Call, and the rest are the parameters.
#define DEFINE_BOTH(name, T, KIND, values, report, ...)                                 \
  bsda_int name(__VA_ARGS__) { return bsda::run<T>({UNWRAP values}, nullptr, report); } \
  bsda_int name##_work(__VA_ARGS__, KIND##_WORK(T)) {                                   \
    const bsda::Call<T>::Work given KIND##_WORK_VALUES;                                 \
    return bsda::run<T>({UNWRAP values}, &given, report);                               \
  }

#define DEFINE_SOLVERS(p, T, KIND)                                                                         \
  DEFINE_BOTH(bsda_##p##bsda, T, KIND, (COMMON_VALUES(bsda, KIND)), nullptr, int layout, char jobx,        \
              INPUT(T), OUTPUT(T, KIND))                                                                   \
  DEFINE_BOTH(bsda_##p##bsev, T, KIND, (COMMON_VALUES(bsev, KIND)), nullptr, int layout, char jobx,        \
              INPUT(T), OUTPUT(T, KIND))                                                                   \
  DEFINE_BOTH(bsda_##p##bsdax, T, KIND,                                                                    \
              (COMMON_VALUES(bsdax, KIND), {}, bsda::read_options(f, ldf, options)), report, int layout,   \
              char jobx, INPUT(T), OUTPUT(T, KIND), T* f, bsda_int ldf, const bsda_options* options,       \
              bsda_report* report)                                                                         \
  DEFINE_BOTH(bsda_##p##bsevx, T, KIND, (COMMON_VALUES(bsevx, KIND), {range, vl, vu, il, iu, mm, m}),      \
              report, int layout, char jobx, char range, INPUT(T), bsda::RealOf<T> vl, bsda::RealOf<T> vu, \
              bsda_int il, bsda_int iu, bsda_int mm, bsda_int* m, OUTPUT(T, KIND), bsda_report* report)

DEFINE_SOLVERS(s, float, REAL)
DEFINE_SOLVERS(d, double, REAL)
DEFINE_SOLVERS(c, bsda_complex_float, COMPLEX)
DEFINE_SOLVERS(z, bsda_complex_double, COMPLEX)
