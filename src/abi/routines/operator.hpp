// The arguments that the solvers without the matrix share, and xBSMUL.
#pragma once

#include "abi/frame.hpp"
#include "abi/growing.hpp"
#include "bsda_iterative.h"
#include "subspace/stored_product.hpp"

// clang-format off
// MORE(X, presence, type, name) lists a preconditioner, or nothing.
#define OPERATOR_WITH(X, MORE)                                                          \
  OPTION(X, jobp, "SH")                                                                 \
  SCALAR(X, bsda_int, n, n >= 0 && n <= most_operator_rows, "must be from 0 to half the largest integer") \
  X(IN_C, ADDRESS, ProductInC<T>*, product, product != nullptr, NULL_MESSAGE)           \
  MORE(X, IN_C, PreconditionerInC<T>*, precondition)                                    \
  X(IN_FORTRAN, ADDRESS, ProductInFortran<T>*, prod, prod != nullptr, NULL_MESSAGE)     \
  MORE(X, IN_FORTRAN, PreconditionerInFortran<T>*, precon)                              \
  X(IN_FORTRAN, ADDRESS, MonitorInFortran*, monitr, true, NULL_MESSAGE)                 \
  X(IN_FORTRAN, ADDRESS, SumInFortran*, gsum, true, NULL_MESSAGE)                       \
  X(ALWAYS, ADDRESS, void*, context, true, NULL_MESSAGE)
#define PRECONDITIONER(X, presence, type, name) X(presence, ADDRESS, type, name, true, NULL_MESSAGE)
#define NO_PRECONDITIONER(...)

#define OPERATOR(X) OPERATOR_WITH(X, NO_PRECONDITIONER)
#define PRECONDITIONED_OPERATOR(X) OPERATOR_WITH(X, PRECONDITIONER) INPUT_VECTOR(X, R, diag, n)

#define ITERATION(X, rule)                                              \
  X(IN_C, ADDRESS, const bsda_iteration*, options, rule, OPTIONS_MESSAGE) \
  X(IN_FORTRAN, ADDRESS, const bsda_int*, iparam, rule, OPTIONS_MESSAGE)

#define BSMUL(X)                                                        \
  LAYOUT(X)                                                             \
  OPTION(X, uplo, "LU")                                                 \
  COUNT(X, n)                                                           \
  MATRIX(X, const T, a, n, n, list.has(a, n, n), NULL_MESSAGE)          \
  MATRIX(X, const T, b, n, n, list.has(b, n, n), NULL_MESSAGE)          \
  PRODUCT_COLUMNS(X, n)

#define PRODUCT_COLUMNS(X, rows)     \
  COUNT(X, mu)                       \
  COUNT(X, mv)                       \
  OUTPUT_VECTOR(X, T, u, rows * mu)  \
  OUTPUT_VECTOR(X, T, v, rows * mv)  \
  OUTPUT_VECTOR(X, T, p, rows * mu)  \
  OUTPUT_VECTOR(X, T, q, rows * mv)
// clang-format on

namespace bsda {

constexpr Index most_operator_rows = std::numeric_limits<bsda_int>::max() / 2;

template <class T>
using ProductInC = int(bsda_int, bsda_int, bsda_int, T*, T*, T*, T*, void*);
template <class T>
using PreconditionerInC = int(bsda_int, bsda_int, const RealOf<T>*, T*, void*);

// A Fortran subroutine takes integers by reference, and its flag last.
using Count = const bsda_int&;
template <class T>
using ProductInFortran = void(Count, Count, Count, T*, T*, T*, T*, void*, bsda_int*);
template <class T>
using PreconditionerInFortran = void(Count, Count, const RealOf<T>*, T*, void*, bsda_int*);
using MonitorInFortran = void(Count, Count, Count, const double*, const double*, const double*, void*,
                              bsda_int*);
using SumInFortran = void(Count, double*, Count, bsda_int*);

// Calls whichever of the two is there, and returns its flag.
template <class InC, class InFortran, class... Args>
int call_back(InC* in_c, InFortran* in_fortran, Args... args) {
  if (in_c != nullptr) return in_c(args...);
  bsda_int flag = 0;
  in_fortran(args..., &flag);
  return flag != 0 ? 1 : 0;
}

// The entries of IPARAM, from 0.
enum IterationEntry {
  at_steps,
  at_vectors,
  at_block,
  at_offset,
  at_precon,
  at_monitr,
  at_gsum,
  at_comm,
  iteration_entries
};

// The functions of a Fortran caller stay in the call.
bsda_iteration iteration_of(const auto& call) {
  if (call.iparam == nullptr) return read_structure(call.options);
  bsda_iteration options{};
  options.max_steps = call.iparam[at_steps], options.max_vectors = call.iparam[at_vectors];
  options.max_block = call.iparam[at_block], options.offset = call.iparam[at_offset];
  return options;
}

bool is_switched_on(const auto& call, IterationEntry entry) {
  return call.iparam != nullptr && call.iparam[entry] != 0;
}

Limits limits_of(const auto& call) {
  const bsda_iteration options = iteration_of(call);
  return {options.max_steps, options.max_vectors, options.max_block};
}

// Empty for a single process.
Team::Sum sum_of(const auto& call) {
  if (is_switched_on(call, at_gsum) && call.gsum != nullptr) {
    return [&call](std::span<double> values) {
      bsda_int flag = 0;
      call.gsum(static_cast<bsda_int>(values.size()), values.data(), call.iparam[at_comm], &flag);
      return flag != 0 ? 1 : 0;
    };
  }
  if (!is_readable(call.options) || iteration_of(call).sum == nullptr) return {};
  return [&call](std::span<double> values) {
    const bsda_iteration options = iteration_of(call);
    return options.sum(static_cast<bsda_int>(values.size()), values.data(), options.sum_context);
  };
}

bool has_precon(const auto& call) {
  if constexpr (requires { call.precon; }) return call.precon != nullptr;
  return false;
}

bool iteration_is_legal(const auto& call, Index least_vectors) {
  if (!is_readable(call.options)) return false;
  if (call.iparam != nullptr && !is_zero_beyond(call.iparam, iteration_entries, BSDA_PARAM_LENGTH))
    return false;
  if ((is_switched_on(call, at_precon) && !has_precon(call)) ||
      (is_switched_on(call, at_monitr) && call.monitr == nullptr) ||
      (is_switched_on(call, at_gsum) && call.gsum == nullptr))
    return false;
  const bsda_iteration options = iteration_of(call);
  return options.max_steps >= 0 && options.max_block >= 0 &&
         (options.max_vectors == 0 || options.max_vectors >= least_vectors) &&
         (options.offset == 0 || (options.offset > 0 && sum_of(call)));
}

template <class Routine, class T = typename Routine::Scalar>
Operator<T> operator_of(const Routine& call) {
  const auto count = [](Index value) {
    return static_cast<bsda_int>(std::min<Index>(value, std::numeric_limits<bsda_int>::max()));
  };
  Operator<T> op{.rows = call.n,
                 .product =
                     [&call, count](Halves<T> in, Halves<T> out) {
                       return call_back(call.product, call.prod, count(in.u.rows()), count(in.u.cols()),
                                        count(in.v.cols()), in.u.data(), in.v.data(), out.u.data(),
                                        out.v.data(), call.context);
                     },
                 .applies_h = is_letter(call.jobp, 'H'),
                 .sum = sum_of(call),
                 .offset = iteration_of(call).offset};
  if constexpr (requires { call.diag; }) {
    op.diagonal = {call.diag, static_cast<std::size_t>(call.n)};
    if (call.precondition != nullptr || is_switched_on(call, at_precon)) {
      op.precondition = [&call, count](Matrix<T> z, std::span<const RealOf<T>> shifts) {
        return call_back(call.precondition, call.precon, count(z.rows()), count(z.cols()), shifts.data(),
                         z.data(), call.context);
      };
    }
  }
  if (iteration_of(call).monitor != nullptr || is_switched_on(call, at_monitr)) {
    op.monitor = [&call, count](const StepState& p) {
      return call_back(iteration_of(call).monitor, call.monitr, count(p.step), count(p.products),
                       count(std::ssize(p.re)), p.re.data(), p.im.data(), p.errors.data(), call.context);
    };
  }
  return op;
}

template <class T>
Halves<T> packed_halves(T* u, T* v, Index rows, Index mu, Index mv) {
  return {{u, rows, mu, std::max<Index>(rows, 1)}, {v, rows, mv, std::max<Index>(rows, 1)}};
}

template <class T>
struct Bsmul : Call {
  ARGUMENTS(BSMUL, NO_WORKSPACE);

  bsda_int compute() const {
    multiply_stored(callers_triangle(*this, a, n, lda, Symmetry::hermitian),
                    callers_triangle(*this, b, n, ldb, Symmetry::symmetric), packed_halves(u, v, n, mu, mv),
                    packed_halves(p, q, n, mu, mv));
    return BSDA_SUCCESS;
  }
};

}  // namespace bsda
