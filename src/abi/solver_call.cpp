#include "abi/solver_call.hpp"

#include "drivers/local.hpp"

namespace bsda {
namespace {

// Every argument of any routine, in their common order.
enum class Argument {
  layout,
  jobx,
  jobf,
  range,
  uplo,
  n,
  a,
  lda,
  b,
  ldb,
  vl,
  vu,
  il,
  iu,
  mm,
  m,
  w,
  wi,
  isgn,
  x,
  ldx,
  f,
  ldf,
  options,
  real_options,
  report,
  real_report,
  work
};

template <class T>
struct FramedCall : Call<T>, Frame<T> {};

template <class T>
bool has_argument(const FramedCall<T>& call, Argument argument) {
  using A = Argument;
  const bool fortran = call.language == Language::fortran;
  const bool expert = call.routine == Routine::bsdax, ranged = call.routine == Routine::bsevx;
  if (argument == A::layout) return !fortran;
  if (argument == A::jobf || argument == A::real_options) return expert && fortran;
  if (argument == A::range || (argument >= A::vl && argument <= A::m)) return ranged;
  if (argument == A::wi) return !is_complex<T>;
  if (argument >= A::f && argument <= A::options) return expert;
  if (argument == A::report) return expert || ranged;
  if (argument == A::real_report) return (expert || ranged) && fortran;
  return true;
}

template <class T>
bsda_int position(const FramedCall<T>& call, Argument argument) {
  bsda_int count = 0;
  for (int k = 0; k <= static_cast<int>(argument); ++k) count += has_argument(call, static_cast<Argument>(k));
  return count;
}

bool integer_options_are_legal(const bsda_options& options) {
  return options.region >= BSDA_REGION_NONE && options.region <= BSDA_REGION_RECTANGLE &&
         options.max_steps >= 0 && options.remedy >= BSDA_REMEDY_AUTO && options.remedy <= BSDA_REMEDY_NONE;
}

bool real_options_are_legal(const bsda_options& options) {
  for (const double value :
       {options.shift, options.tolerance, options.re_min, options.re_max, options.im_max}) {
    if (!std::isfinite(value)) return false;
  }
  const bool region_is_legal = options.re_min > 0 && options.re_min <= options.re_max && options.im_max >= 0;
  return (options.shift >= 0 || options.shift == -1) && options.tolerance >= 0 &&
         (options.region == BSDA_REGION_NONE || region_is_legal);
}

template <class T>
Index sides(const FramedCall<T>& call) {
  return upper_case(call.jobx) == 'N' ? 0 : upper_case(call.jobx) == 'V' ? 1 : 2;
}

template <class T>
Index capacity(const FramedCall<T>& call) {
  return call.routine == Routine::bsevx ? std::min(call.range.mm, call.n) : call.n;
}

template <class T>
std::optional<Argument> first_illegal(const FramedCall<T>& call) {
  using A = Argument;
  const Index n = call.n, rows = std::max<Index>(n, 1);
  const auto range_faults = call.range.faults(n);
  const auto& expert = call.expert;
  const bool reads = n > 0 && !call.arrays.is_query(), writes = reads && capacity(call) > 0;
  const bool has_vectors = sides(call) > 0, has_f = upper_case(expert.jobf) == 'V';
  // Half the length of a row or column of X, which cannot overflow.
  const Index half_x = !has_vectors                    ? 0
                       : call.layout == BSDA_ROW_MAJOR ? (sides(call) - 1) * capacity(call)
                                                       : n;
  const bool ldx_is_short =
      call.ldx < 1 || call.ldx / 2 < half_x || (has_vectors && call.ldx < capacity(call));
  const bool bad_real_option = expert.bad_real_option || !real_options_are_legal(expert.options);

  const std::pair<Argument, bool> faults[] = {
      {A::layout, call.layout != BSDA_ROW_MAJOR && call.layout != BSDA_COL_MAJOR},
      {A::jobx, !is_one_of(call.jobx, "NVA")},
      {A::jobf, !is_one_of(expert.jobf, "NV")},
      {A::range, !is_one_of(call.range.kind, "AVI")},
      {A::uplo, !is_one_of(call.uplo, "LU")},
      {A::n, n < 0},
      {A::a, reads && call.a == nullptr},
      {A::lda, call.lda < rows},
      {A::b, reads && call.b == nullptr},
      {A::ldb, call.ldb < rows},
      {A::vl, range_faults[0]},
      {A::vu, range_faults[1]},
      {A::il, range_faults[2]},
      {A::iu, range_faults[3]},
      {A::mm, range_faults[4]},
      {A::m, call.range.m == nullptr && !call.arrays.is_query()},
      {A::w, writes && call.w.re == nullptr},
      {A::wi, writes && call.w.im == nullptr},
      {A::isgn, writes && has_vectors && call.isgn == nullptr},
      {A::x, writes && has_vectors && call.x == nullptr},
      {A::ldx, ldx_is_short},
      {A::ldf, has_f ? expert.ldf < rows : call.language == Language::fortran && expert.ldf < 1},
      {A::options, expert.bad_integer_option || !integer_options_are_legal(expert.options) ||
                       (bad_real_option && call.language != Language::fortran)},
      {A::real_options, bad_real_option},
      {A::report, call.bad_report},
  };
  for (const auto& [argument, is_faulty] : faults) {
    if (is_faulty && has_argument(call, argument)) return argument;
  }
  return std::nullopt;
}

// The rows of a row-major X make one block if nothing lies between them. A query must not count on that.
template <class T>
bool x_is_scratch(const FramedCall<T>& call) {
  const bool is_block = call.layout == BSDA_COL_MAJOR ||
                        (call.language == Language::c_allocating && call.ldx == sides(call) * call.n);
  return sides(call) > 0 && is_block && upper_case(call.range.kind) == 'A';
}

template <class T>
Request<Matrix<T>> make_request(const FramedCall<T>& call) {
  const Index n = call.n, columns = sides(call) * capacity(call);
  const bool by_rows = call.layout == BSDA_ROW_MAJOR;
  Request<Matrix<T>> request{
      .method = call.routine == Routine::bsda || call.routine == Routine::bsdax ? Method::doubling
                                                                                : Method::fastest,
      .a = callers_triangle(call.a, n, call.lda, call.uplo, by_rows, Symmetry::hermitian),
      .b = callers_triangle(call.b, n, call.ldb, call.uplo, by_rows, Symmetry::symmetric),
      .capacity = capacity(call),
      .sides = sides(call),
      .core_limit = local_core_limit(n),
      .options = call.expert.options,
      .w = call.w,
      .isgn = call.isgn,
      .x = {call.x, by_rows ? columns : 2 * n, by_rows ? 2 * n : columns, call.ldx},
      .x_is_transposed = by_rows};
  if (x_is_scratch(call)) request.scratch = {call.x, 2 * n, n, by_rows ? 2 * n : call.ldx};
  request.wanted = call.range.wanted();
  if (upper_case(call.expert.jobf) == 'V') request.f = {call.expert.f, n, n, call.expert.ldf};
  return request;
}

}  // namespace

template <class T>
Answer answer(const Call<T>& given, const Frame<T>& frame) noexcept {
  const QuietArithmetic quiet;
  const FramedCall<T> call{given, frame};
  if (const auto argument = first_illegal(call)) return {-position(call, *argument), true};
  const std::array positions{position(call, Argument::work), position(call, Argument::a),
                             position(call, Argument::b), bsda_int{0}};
  return answer_in_workspace(frame, local_workspace<T>(call.n, x_is_scratch(call)), positions,
                             [&](Workspace work) {
                               const Outcome outcome = solve_local(make_request(call), work);
                               if (outcome.info >= 0 && call.range.m != nullptr)
                                 *call.range.m = static_cast<bsda_int>(outcome.count);
                               return outcome;
                             });
}

#define INSTANTIATE(T) template Answer answer(const Call<T>&, const Frame<T>&) noexcept;
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
