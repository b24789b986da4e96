// The Fortran-callable routines. The hidden lengths of their character arguments are never read.
#include "abi/conventions.hpp"
#include "abi/fortran/statistics.hpp"
#include "abi/guard.hpp"
#include "abi/routines.hpp"
#include "abi/solver_call.hpp"

namespace bsda {
namespace {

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

// call(frame) returns an Answer.
template <class T>
bsda_int run(const char* name, const Frame<T>& frame, bsda_int* istat, RealOf<T>* rstat, auto call) {
  const Answer result = guarded([&] { return call(frame); });
  if (result.is_illegal) report_illegal_argument(name, -result.info);
  if (result.has_report && istat != nullptr) {
    const QuietArithmetic quiet;
    write_statistics(result.report, istat, rstat);
  }
  return result.info;
}

}  // namespace
}  // namespace bsda

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists.
#define IN(T) const T*
#define VALUE(x) *x

#define WITH_REPORT(R, parameters) UNWRAP parameters, bsda_int *istat, R *rstat
#define WITH_REPORT_VALUES istat, rstat
#define WITH_REPORT_COUNT 2
#define NO_REPORT(R, parameters) UNWRAP parameters
#define NO_REPORT_VALUES nullptr, nullptr
#define NO_REPORT_COUNT 0

#define DRIVER(p, P, T, R, KIND, name, NAME, REPORT, parameters, call)                            \
  extern "C" BSDA_API void p##name##_(REPORT(R, parameters), KIND##_WORK(T, R), bsda_int* info) { \
    [[maybe_unused]] bsda::ArgumentList list;                                                     \
    *info = bsda::run<T>(P NAME, {bsda::Language::fortran, {KIND##_WORK_VALUES}, REPORT##_COUNT}, \
                         REPORT##_VALUES, [&](const auto& frame) { return call; });               \
  }

#define DEFINE_SOLVERS(p, P, T, R, KIND)                                                           \
  DRIVER(p, P, T, R, KIND, bsda, "BSDA", NO_REPORT, (const char* jobx, INPUT(T), OUTPUT(T, KIND)), \
         bsda::answer<T>({SOLVER_VALUES(bsda, BSDA_COL_MAJOR, KIND)}, frame))                      \
  DRIVER(p, P, T, R, KIND, bsev, "BSEV", NO_REPORT, (const char* jobx, INPUT(T), OUTPUT(T, KIND)), \
         bsda::answer<T>({SOLVER_VALUES(bsev, BSDA_COL_MAJOR, KIND)}, frame))                      \
  DRIVER(p, P, T, R, KIND, bsdax, "BSDAX", WITH_REPORT,                                            \
         (const char* jobx, const char* jobf, INPUT(T), OUTPUT(T, KIND), MATRIX(T, f),             \
          const bsda_int* iparam, const R* rparam),                                                \
         (bsda::answer<T>({SOLVER_VALUES(bsdax, BSDA_COL_MAJOR, KIND),                             \
                           {},                                                                     \
                           bsda::read_parameters(*jobf, f, *ldf, iparam, rparam)},                 \
                          frame)))                                                                 \
  DRIVER(p, P, T, R, KIND, bsevx, "BSEVX", WITH_REPORT,                                            \
         (const char* jobx, const char* range, INPUT(T), RANGE(R), OUTPUT(T, KIND)),               \
         (bsda::answer<T>({SOLVER_VALUES(bsevx, BSDA_COL_MAJOR, KIND), {RANGE_VALUES}}, frame)))

#define ROUTINE(p, P, name, NAME, LAYOUT, parameters, call)                         \
  extern "C" BSDA_API void p##name##_(UNWRAP parameters, bsda_int* info) {          \
    bsda::ArgumentList list;                                                        \
    *info = bsda::guarded([&] { return call; });                                    \
    if (list.illegal() != 0) bsda::report_illegal_argument(P NAME, list.illegal()); \
  }
// NOLINTEND(bugprone-macro-parentheses)

FOR_PRECISIONS(DEFINE_SOLVERS)
FOR_PRECISIONS(DEFINE_ROUTINES)
