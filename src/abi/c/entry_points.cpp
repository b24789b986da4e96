// The C functions of bsda.h.
#include <cstring>

#include "abi/guard.hpp"
#include "abi/routines.hpp"
#include "abi/solver_call.hpp"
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

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists.
#define IN(T) T
#define VALUE(x) x

// The allocating function and its _work form. `values` fills a Call, and the rest are the parameters.
#define DEFINE_BOTH(name, T, R, KIND, values, report, ...)                      \
  bsda_int name(int layout, char jobx, __VA_ARGS__) {                           \
    return bsda::run<T>({UNWRAP values}, nullptr, report);                      \
  }                                                                             \
  bsda_int name##_work(int layout, char jobx, __VA_ARGS__, KIND##_WORK(T, R)) { \
    const bsda::Call<T>::Work given{KIND##_WORK_VALUES};                        \
    return bsda::run<T>({UNWRAP values}, &given, report);                       \
  }

#define DEFINE_SOLVERS(p, P, T, R, KIND)                                                                 \
  DEFINE_BOTH(bsda_##p##bsda, T, R, KIND, (SOLVER_VALUES(bsda, layout, KIND)), nullptr, INPUT(T),        \
              OUTPUT(T, KIND))                                                                           \
  DEFINE_BOTH(bsda_##p##bsev, T, R, KIND, (SOLVER_VALUES(bsev, layout, KIND)), nullptr, INPUT(T),        \
              OUTPUT(T, KIND))                                                                           \
  DEFINE_BOTH(bsda_##p##bsdax, T, R, KIND,                                                               \
              (SOLVER_VALUES(bsdax, layout, KIND), {}, bsda::read_options(f, ldf, options)), report,     \
              INPUT(T), OUTPUT(T, KIND), MATRIX(T, f), const bsda_options* options, bsda_report* report) \
  DEFINE_BOTH(bsda_##p##bsevx, T, R, KIND, (SOLVER_VALUES(bsevx, layout, KIND), {RANGE_VALUES}), report, \
              char range, INPUT(T), RANGE(R), OUTPUT(T, KIND), bsda_report* report)

#define WITH_LAYOUT(...) int layout, __VA_ARGS__
#define WITH_LAYOUT_VALUE layout
#define NO_LAYOUT(...) __VA_ARGS__
#define NO_LAYOUT_VALUE
#define ROUTINE(p, P, name, NAME, LAYOUT, parameters, call) \
  bsda_int bsda_##p##name(LAYOUT parameters) {              \
    bsda::ArgumentList list{LAYOUT##_VALUE};                \
    return bsda::guarded([&] { return call; });             \
  }
// NOLINTEND(bugprone-macro-parentheses)

FOR_PRECISIONS(DEFINE_SOLVERS)
FOR_PRECISIONS(DEFINE_ROUTINES)
