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

// call(frame) returns an Answer.
template <class T>
bsda_int run(Frame<T> frame, bsda_report* report, auto call) {
  frame.bad_report = report != nullptr && report->size < sizeof report->size;
  Answer result = guarded([&] { return call(frame); });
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

#define WITH_REPORT(...) __VA_ARGS__, bsda_report* report
#define WITH_REPORT_VALUE report
#define WITH_REPORT_COUNT 1
#define NO_REPORT(...) __VA_ARGS__
#define NO_REPORT_VALUE nullptr
#define NO_REPORT_COUNT 0

// The allocating function and its _work form.
#define DRIVER(p, P, T, R, KIND, name, NAME, REPORT, parameters, call)                             \
  bsda_int bsda_##p##name(int layout, REPORT parameters) {                                         \
    [[maybe_unused]] bsda::ArgumentList list{layout};                                              \
    return bsda::run<T>({bsda::Language::c_allocating, {}, REPORT##_COUNT}, REPORT##_VALUE,        \
                        [&](const auto& frame) { return call; });                                  \
  }                                                                                                \
  bsda_int bsda_##p##name##_work(int layout, REPORT parameters, KIND##_WORK(T, R)) {               \
    [[maybe_unused]] bsda::ArgumentList list{layout};                                              \
    return bsda::run<T>({bsda::Language::c, {KIND##_WORK_VALUES}, REPORT##_COUNT}, REPORT##_VALUE, \
                        [&](const auto& frame) { return call; });                                  \
  }

#define DEFINE_SOLVERS(p, P, T, R, KIND)                                                                 \
  DRIVER(p, P, T, R, KIND, bsda, , NO_REPORT, (char jobx, INPUT(T), OUTPUT(T, KIND)),                    \
         bsda::answer<T>({SOLVER_VALUES(bsda, layout, KIND)}, frame))                                    \
  DRIVER(p, P, T, R, KIND, bsev, , NO_REPORT, (char jobx, INPUT(T), OUTPUT(T, KIND)),                    \
         bsda::answer<T>({SOLVER_VALUES(bsev, layout, KIND)}, frame))                                    \
  DRIVER(p, P, T, R, KIND, bsdax, , WITH_REPORT,                                                         \
         (char jobx, INPUT(T), OUTPUT(T, KIND), MATRIX(T, f), const bsda_options* options),              \
         (bsda::answer<T>({SOLVER_VALUES(bsdax, layout, KIND), {}, bsda::read_options(f, ldf, options)}, \
                          frame)))                                                                       \
  DRIVER(p, P, T, R, KIND, bsevx, , WITH_REPORT,                                                         \
         (char jobx, char range, INPUT(T), RANGE(R), OUTPUT(T, KIND)),                                   \
         (bsda::answer<T>({SOLVER_VALUES(bsevx, layout, KIND), {RANGE_VALUES}}, frame)))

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
