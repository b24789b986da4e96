// Calls xBSEVT in any precision, and compares its response with a linear solve.
#pragma once

#include "support/solvers.hpp"

namespace support {

struct Transitions : Result {
  Matrix left, right, p1, p2;

  // By ZBSTEN. It is empty if that fails.
  Matrix response(Complex z) const;
};

// [ d ; sign conj(d) ]
Matrix doubled(const Matrix& d, double sign);

// u^H (H - z I)^-1 Gamma u
Matrix linear_response(const Problem& problem, const Matrix& d, char conv, Complex z);

// The error of the response at z, over the bound that a change of H by 2n eps |H| gives it.
double response_ratio(const Problem& problem, const Matrix& d, char conv, const Transitions& t, Complex z,
                      double eps);

template <class T>
Transitions solve_transitions(const Problem& problem, const Matrix& dipoles, char conv) {
  using C = std::complex<RealOf<T>>;
  const bsda_int n = problem.order(), k = dipoles.cols, ld = std::max<bsda_int>(n, 1),
                 ldp = std::max<bsda_int>(k, 1);
  const Dense<T> a = convert<T>(problem.a), b = convert<T>(problem.b), d = convert<T>(dipoles);
  Dense<C> left(n, k), right(n, k), p1(k, k), p2(k, k);
  Outputs<T> out(n, n, 'N');
  bsda_report report{};
  report.size = sizeof report;
  const auto call = [&](auto... w) {
    return BSDA_BY_PRECISION(T, bsevt)(BSDA_COL_MAJOR, conv, 'L', n, k, a.data(), ld, b.data(), ld, d.data(),
                                       ld, w..., out.isgn.data(), left.data(), ld, right.data(), ld,
                                       p1.data(), ldp, p2.data(), ldp, &report);
  };
  bsda_int info = 0;
  if constexpr (is_complex<T>) {
    info = call(out.w.data());
  } else {
    info = call(out.w.data(), out.wi.data());
  }
  Transitions result{out.result(info, n), convert<Complex>(left), convert<Complex>(right),
                     convert<Complex>(p1), convert<Complex>(p2)};
  result.report = report;
  return result;
}

}  // namespace support
