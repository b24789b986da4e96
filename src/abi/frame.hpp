// What surrounds any routine: the check of its arguments, its workspace, its report and its INFO.
#pragma once

#include <cstdlib>
#include <memory>
#include <optional>

#include "abi/guard.hpp"
#include "abi/report.hpp"
#include "abi/table.hpp"

namespace bsda {

struct Reply {
  bsda_int info = 0;
  bool is_illegal = false;  // an argument is, so a Fortran-callable routine calls XERBLA
  bool has_run = false;     // the driver has
};

// Writes the report and returns INFO. A driver's negative result names an argument.
bsda_int conclude(const Outcome& outcome, const auto& call) {
  if (outcome.info == a_is_not_finite) return -position_of("a", call);
  if (outcome.info == b_is_not_finite) return -position_of("b", call);
  if (outcome.info == d_is_not_finite) return -position_of("d", call);
  if (outcome.info == k_is_too_large) return -position_of("k", call);
  write_report(outcome.report, call);
  return outcome.info;
}

// A driver cuts all it needs from WORK, so one entry of RWORK and of IWORK is enough.
template <class Routine>
void write_lengths(typename Routine::R length, const Routine& call) {
  call.work[0] = length;
  if (call.rwork != nullptr) call.rwork[0] = 1;
  if (call.iwork != nullptr) call.iwork[0] = 1;
}

// Answers the workspace query of a legal call, or solves.
template <class Routine, class T = typename Routine::Scalar>
Reply answer_in_workspace(const Routine& call) {
  const std::optional<Index> length = call.workspace();
  if (!length) return {BSDA_SIZE_OVERFLOW};
  const auto solve_in = [&](void* buffer, Index reserve) -> Reply {
    if (const bsda_int position = first_fault(call, ArgumentList::Walk::finiteness)) return {-position};
    const Workspace work(buffer, *length * Index{sizeof(T)}, nullptr, reserve * Index{sizeof(T)});
    return {conclude(guarded([&] { return call.solve(work); }), call), false, true};
  };
  if (call.form.language == Language::c_allocating) {
    for (const Index reserve : {useful_reserve(*length), Index{0}}) {
      const std::unique_ptr<void, decltype(&std::free)> buffer(std::malloc((*length + reserve) * sizeof(T)),
                                                               &std::free);
      if (buffer) return solve_in(buffer.get(), reserve);
    }
    return {BSDA_OUT_OF_MEMORY};
  }

  const auto illegal = [&](std::string_view name) { return Reply{-position_of(name, call), true}; };
  if (call.work == nullptr) return illegal("work");
  const auto reported = rounded_up<RealOf<T>>(*length);
  if (static_cast<Index>(reported) > std::numeric_limits<bsda_int>::max()) return {BSDA_SIZE_OVERFLOW};
  Reply result;
  if (!call.is_query()) {
    if (call.lwork < *length) return illegal("lwork");
    if (is_complex<T> && call.lrwork < 1) return illegal("lrwork");
    if (call.liwork < 1) return illegal("liwork");
    result = solve_in(call.work, std::min(call.lwork - *length, useful_reserve(*length)));
  }
  write_lengths(reported, call);
  return result;
}

// The call of a routine with a WORKSPACE has workspace(), its length in entries of T or nothing if that
// overflows, and solve(workspace), which returns an Outcome. Any other has compute(), which returns INFO.
// One that other processes may wait for has withdraw(), for when it cannot solve.
Reply answer(const auto& call) noexcept {
  const Reply reply = guarded([&]() -> Reply {
    if (const bsda_int position = first_fault(call, ArgumentList::Walk::legality)) return {-position, true};
    if constexpr (requires { call.work; }) {
      return answer_in_workspace(call);
    } else {
      const bsda_int position = first_fault(call, ArgumentList::Walk::finiteness);
      return {position != 0 ? -position : call.compute()};
    }
  });
  if constexpr (requires { call.withdraw(); }) {
    if (!reply.has_run && !call.is_query()) call.withdraw();
  }
  return reply;
}

// The caller's triangle as the drivers see it. The rows of a Hermitian matrix are the conjugates of its
// columns, and those of a symmetric one are its columns.
template <class T>
Triangle<Matrix<T>> callers_triangle(const auto& call, const T* data, Index n, Index ld, Symmetry symmetry) {
  return {{const_cast<T*>(data), n, n, ld},
          is_letter(call.uplo, 'L') != call.by_rows() ? Uplo::lower : Uplo::upper,
          symmetry,
          call.by_rows() && symmetry == Symmetry::hermitian};
}

}  // namespace bsda
