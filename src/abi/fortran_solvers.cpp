// The Fortran-callable solver routines. The hidden lengths of their character arguments are never read.
#include "abi/call.hpp"
#include "abi/xerbla.hpp"

namespace bsda {
namespace {

// The entries of ISTAT.
constexpr std::int64_t bsda_report::*integer_statistics[] = {&bsda_report::path,
                                                             &bsda_report::steps,
                                                             &bsda_report::double_cayley,
                                                             &bsda_report::three_recursion,
                                                             &bsda_report::restarts,
                                                             &bsda_report::refinements,
                                                             &bsda_report::svds,
                                                             &bsda_report::core_order,
                                                             &bsda_report::imaginary_count,
                                                             &bsda_report::complex_count,
                                                             &bsda_report::negative_count,
                                                             &bsda_report::defective_count,
                                                             &bsda_report::first_index};

// Entries that have no meaning yet must be 0, so that a later release can give them one.
template <class Number>
bool uses_reserved(const Number* parameters, Index defined) {
  return std::any_of(parameters + defined, parameters + BSDA_PARAM_LENGTH,
                     [](Number value) { return value != 0; });
}

template <class T>
typename Call<T>::Expert read_parameters(char jobf, T* f, Index ldf, const bsda_int* iparam,
                                         const RealOf<T>* rparam) {
  bsda_options options{};
  options.region = iparam[0];
  options.max_steps = iparam[1];
  options.remedy = iparam[2];
  options.svd_every_step = iparam[3];
  options.shift = rparam[0];
  options.re_min = rparam[1];
  options.re_max = rparam[2];
  options.im_max = rparam[3];
  options.tolerance = rparam[4];
  return {jobf, f, ldf, options, uses_reserved(iparam, 4), uses_reserved(rparam, 5)};
}

template <class T>
bsda_int run(const char* name, const Call<T>& call, bsda_int* istat = nullptr, RealOf<T>* rstat = nullptr) {
  const Answer result = answer(call);
  if (result.is_illegal) report_illegal_argument(name, -result.info);
  if (result.has_report && istat != nullptr) {
    std::fill_n(istat, BSDA_PARAM_LENGTH, 0);
    std::fill_n(rstat, BSDA_PARAM_LENGTH, 0);
    for (const auto field : integer_statistics) *istat++ = static_cast<bsda_int>(result.report.*field);
    rstat[0] = static_cast<RealOf<T>>(result.report.shift);
    rstat[1] = static_cast<RealOf<T>>(result.report.residual);
  }
  return result.info;
}

}  // namespace
}  // namespace bsda

// Real and complex routines differ in two groups of arguments. KIND is REAL or COMPLEX.
#define REAL_W(T) T *wr, T *wi
#define REAL_W_VALUES \
  { wr, wi }
#define REAL_WORK(T) T *work, const bsda_int *lwork, bsda_int *iwork, const bsda_int *liwork
#define REAL_WORK_VALUES \
  { work, *lwork, nullptr, 1, iwork, *liwork }
#define COMPLEX_W(T) T* w
#define COMPLEX_W_VALUES bsda::Eigenvalues(w)
#define COMPLEX_WORK(T)                                                                           \
  T *work, const bsda_int *lwork, bsda::RealOf<T>*rwork, const bsda_int *lrwork, bsda_int *iwork, \
      const bsda_int *liwork
#define COMPLEX_WORK_VALUES \
  { work, *lwork, rwork, *lrwork, iwork, *liwork }

#define INPUT(T) \
  const char *uplo, const bsda_int *n, const T *a, const bsda_int *lda, const T *b, const bsda_int *ldb
#define OUTPUT(T, KIND) KIND##_W(T), bsda_int *isgn, T *x, const bsda_int *ldx
#define COMMON_VALUES(routine, KIND) \
  bsda::Routine::routine, BSDA_COL_MAJOR, *jobx, *uplo, *n, a, *lda, b, *ldb, KIND##_W_VALUES, isgn, x, *ldx

#define DEFINE_SIMPLE(symbol, name, routine, T, KIND)                                          \
  extern "C" BSDA_API void symbol(const char* jobx, INPUT(T), OUTPUT(T, KIND), KIND##_WORK(T), \
                                  bsda_int* info) {                                            \
    *info = bsda::run<T>(name, {COMMON_VALUES(routine, KIND), {}, {}, KIND##_WORK_VALUES});    \
  }

#define DEFINE_SOLVERS(p, P, T, KIND)                                                                        \
  DEFINE_SIMPLE(p##bsda_, P "BSDA", bsda, T, KIND)                                                           \
  DEFINE_SIMPLE(p##bsev_, P "BSEV", bsev, T, KIND)                                                           \
  extern "C" BSDA_API void p##bsdax_(const char* jobx, const char* jobf, INPUT(T), OUTPUT(T, KIND), T* f,    \
                                     const bsda_int* ldf, const bsda_int* iparam,                            \
                                     const bsda::RealOf<T>* rparam, bsda_int* istat, bsda::RealOf<T>* rstat, \
                                     KIND##_WORK(T), bsda_int* info) {                                       \
    const auto expert = bsda::read_parameters(*jobf, f, *ldf, iparam, rparam);                               \
    *info =                                                                                                  \
        bsda::run<T>(P "BSDAX", {COMMON_VALUES(bsdax, KIND), {}, expert, KIND##_WORK_VALUES}, istat, rstat); \
  }                                                                                                          \
  extern "C" BSDA_API void p##bsevx_(                                                                        \
      const char* jobx, const char* range, INPUT(T), const bsda::RealOf<T>* vl, const bsda::RealOf<T>* vu,   \
      const bsda_int* il, const bsda_int* iu, const bsda_int* mm, bsda_int* m, OUTPUT(T, KIND),              \
      bsda_int* istat, bsda::RealOf<T>* rstat, KIND##_WORK(T), bsda_int* info) {                             \
    const bsda::Call<T>::Range wanted{*range, *vl, *vu, *il, *iu, *mm, m};                                   \
    *info =                                                                                                  \
        bsda::run<T>(P "BSEVX", {COMMON_VALUES(bsevx, KIND), wanted, {}, KIND##_WORK_VALUES}, istat, rstat); \
  }

DEFINE_SOLVERS(s, "S", float, REAL)
DEFINE_SOLVERS(d, "D", double, REAL)
DEFINE_SOLVERS(c, "C", bsda_complex_float, COMPLEX)
DEFINE_SOLVERS(z, "Z", bsda_complex_double, COMPLEX)
