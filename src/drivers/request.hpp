// What an entry point asks of the driver, with its arguments already checked.
#pragma once

#include "bsda_types.h"
#include "dense/workspace.hpp"
#include "direct/method_order.hpp"
#include "stability/witnesses.hpp"

namespace bsda {

// The driver's results besides the INFO values from 0 up. Entry points turn these into argument positions.
constexpr int a_is_not_finite = -1, b_is_not_finite = -2, d_is_not_finite = -3, k_is_too_large = -4;

// With this much beyond the length of its workspace, the low end of any graded problem can be solved again.
inline Index useful_reserve(Index length) { return length - length / 4; }

// Eigenvalues go to one complex array, or to two real ones.
template <class R>
struct Eigenvalues {
  R* re = nullptr;
  R* im = nullptr;
  Index stride = 1;

  Eigenvalues() = default;
  Eigenvalues(R* wr, R* wi) : re(wr), im(wi) {}
  explicit Eigenvalues(std::complex<R>* w)
      : re(reinterpret_cast<R*>(w)), im(w != nullptr ? re + 1 : re), stride(2) {}
};

template <class M>
struct Request {
  Method method = Method::fastest;
  Triangle<M> a, b;
  Wanted wanted{};     // by index and real part, in the units of A
  Index capacity = 0;  // of w and isgn
  Index sides = 1;     // the columns of x for each eigenvalue: 0, 1 or 2
  Index core_limit = 0;
  bsda_options options{};

  Eigenvalues<typename M::Real> w{};
  bsda_int* isgn = nullptr;
  M x{};
  bool x_is_transposed = false;
  M scratch{};  // 2n x n in the memory of x, if the methods may work there
  M f{};
};

struct Outcome {
  int info = 0;
  Index count = 0;
  bsda_report report{};
};

// For a problem of order 0, which is stable.
inline Outcome empty_outcome() {
  Outcome outcome;
  Witnesses().store(1, outcome.report.stability);
  return outcome;
}

}  // namespace bsda
