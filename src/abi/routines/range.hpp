// The part of the spectrum that a solver returns, and the sizes that follow from it.
#pragma once

#include <bit>

#include "abi/table.hpp"

// RANGE stands earlier in the table.
#define RANGE_BOUNDS(X)                                                                                      \
  SCALAR(X, R, vl, !is_letter(range, 'V') || (list.agree_on(bits_of(vl)) && !std::isnan(vl)),                \
         "must not be NaN")                                                                                  \
  SCALAR(X, R, vu, !is_letter(range, 'V') || (list.agree_on(bits_of(vu)) && std::isless(vl, vu)),            \
         "must be greater than vl")                                                                          \
  SCALAR(X, bsda_int, il,                                                                                    \
         !is_letter(range, 'I') || (list.agree_on(il) && il >= 1 && il <= std::max<Index>(n, 1)),            \
         "must be from 1 to max(1, n)")                                                                      \
  SCALAR(X, bsda_int, iu, !is_letter(range, 'I') || (list.agree_on(iu) && iu >= std::min(il, n) && iu <= n), \
         "must be from min(il, n) to n")                                                                     \
  SCALAR(X, bsda_int, mm, list.agree_on(mm) && mm >= least_room(*this),                                      \
         "must be at least n for range A, iu - il + 1 for range I, and 0 for range V")                       \
  OUTPUT_VECTOR(X, bsda_int, m, 1)

namespace bsda {

template <class Routine>
concept HasRange = requires(Routine call) {
  call.range;
};

// Equal bounds have equal bits: adding 0 turns -0 into +0.
inline Index bits_of(double bound) { return std::bit_cast<Index>(bound + 0.0); }

Index least_room(const auto& call) {
  if (is_letter(call.range, 'I')) return call.iu - call.il + 1;
  return is_letter(call.range, 'V') ? 0 : call.n;
}

// The columns of X for each eigenvalue.
Index sides(const auto& call) { return is_letter(call.jobx, 'N') ? 0 : is_letter(call.jobx, 'V') ? 1 : 2; }

// The room in W and ISGN.
Index capacity(const auto& call) { return call.n; }
Index capacity(const HasRange auto& call) { return std::min(call.mm, call.n); }

bool wants_all(const auto& /*call*/) { return true; }
bool wants_all(const HasRange auto& call) { return is_letter(call.range, 'A'); }

Wanted wanted(const auto& /*call*/) { return {}; }
Wanted wanted(const HasRange auto& call) {
  if (is_letter(call.range, 'I')) return {{call.il - 1, call.iu - call.il + 1}};
  return is_letter(call.range, 'V') ? Wanted{.low = call.vl, .high = call.vu} : Wanted{};
}

// Passes the outcome on, and sets M if the routine has it.
template <class Routine>
Outcome counted(const Outcome& outcome, const Routine& call) {
  if constexpr (HasRange<Routine>) {
    if (outcome.info >= 0) *call.m = static_cast<bsda_int>(outcome.count);
  }
  return outcome;
}

// 2 n, which cannot wrap even with 64-bit integers.
inline Index twice(Index n) { return n + std::min(n, std::numeric_limits<Index>::max() - n); }

// The shape of X, which is empty for JOBX = N.
Index x_rows(const auto& call) { return sides(call) > 0 ? twice(call.n) : 0; }
Index x_cols(const auto& call) {
  return sides(call) == 2 ? twice(capacity(call)) : sides(call) * capacity(call);
}

}  // namespace bsda

#define EIGENVALUES_AND_SIGNS(X)         \
  OUTPUT_EIGENVALUES(X, capacity(*this)) \
  OUTPUT_VECTOR(X, bsda_int, isgn, sides(*this) > 0 ? capacity(*this) : 0)
