// What surrounds the call of any driver: its language, its workspace and its report.
#pragma once

#include <cstdlib>
#include <optional>

#include "abi/conventions.hpp"
#include "abi/guard.hpp"
#include "drivers/request.hpp"

namespace bsda {

enum class Language { fortran, c, c_allocating };

// A driver cuts all it needs from WORK, so one entry of RWORK and of IWORK is enough.
template <class T>
struct WorkArrays {
  T* work = nullptr;
  Index lwork = 0;
  RealOf<T>* rwork = nullptr;
  Index lrwork = 1;
  bsda_int* iwork = nullptr;
  Index liwork = 1;

  bool is_query() const { return lwork == -1 || lrwork == -1 || liwork == -1; }
};

template <class T>
struct Frame {
  Language language = Language::fortran;
  WorkArrays<T> arrays{};
  int report_arguments = 0;
  bool bad_report = false;
};

struct Answer {
  bsda_int info = 0;
  bool is_illegal = false;  // an argument is, so a Fortran-callable routine calls XERBLA
  bool has_report = false;
  bsda_report report{};
};

// Answers the query for `length` entries, or calls solve(workspace), which returns an Outcome. `positions`
// has the places of WORK, A, B and any third matrix among the arguments.
template <class T, class Solve>
Answer answer_in_workspace(const Frame<T>& frame, std::optional<Index> length,
                           std::array<bsda_int, 4> positions, Solve solve) {
  const auto solve_in = [&](void* buffer) {
    const Outcome outcome = guarded([&] { return solve(Workspace(buffer, *length * Index{sizeof(T)})); });
    return outcome.info < 0 ? Answer{-positions[-outcome.info]}
                            : Answer{outcome.info, false, true, outcome.report};
  };
  if (!length) return {BSDA_SIZE_OVERFLOW};
  if (frame.language == Language::c_allocating) {
    const std::unique_ptr<void, decltype(&std::free)> buffer(std::malloc(*length * sizeof(T)), &std::free);
    return buffer ? solve_in(buffer.get()) : Answer{BSDA_OUT_OF_MEMORY};
  }

  const WorkArrays<T>& given = frame.arrays;
  const auto illegal = [&](bsda_int offset) { return Answer{-(positions[0] + offset), true}; };
  if (given.work == nullptr) return illegal(0);
  const auto reported = rounded_up<RealOf<T>>(*length);
  if (static_cast<Index>(reported) > std::numeric_limits<bsda_int>::max()) return {BSDA_SIZE_OVERFLOW};
  Answer result;
  if (!given.is_query()) {
    if (given.lwork < *length) return illegal(1);
    if (given.lrwork < 1) return illegal(3);
    if (given.liwork < 1) return illegal(is_complex<T> ? 5 : 3);
    result = solve_in(given.work);
  }
  given.work[0] = reported;
  if (given.rwork != nullptr) given.rwork[0] = 1;
  if (given.iwork != nullptr) given.iwork[0] = 1;
  return result;
}

// The caller's triangle as the drivers see it. The rows of a Hermitian matrix are the conjugates of its
// columns, and those of a symmetric one are its columns.
template <class T>
Triangle<Matrix<T>> callers_triangle(const T* data, Index n, Index ld, char uplo, bool by_rows,
                                     Symmetry symmetry) {
  return {{const_cast<T*>(data), n, n, ld},
          (upper_case(uplo) == 'L') != by_rows ? Uplo::lower : Uplo::upper,
          symmetry,
          by_rows && symmetry == Symmetry::hermitian};
}

}  // namespace bsda
