// Problems of the general form, and calls of xBSGEVX.
#pragma once

#include "support/solvers.hpp"

namespace support {

struct GeneralProblem {
  Matrix a, b, d;

  bsda_int order() const { return a.rows + d.rows; }
  Matrix hamiltonian() const;
};

// The same H + shift I. The rows of its lower block change their order and phases, which hides the twins.
GeneralProblem as_general(const Problem& problem, Generator& random, double shift = 0);

// D = A and a Hermitian B, from a real problem. A real generator leaves it real.
GeneralProblem with_hermitian_b(const Problem& problem, Generator& random);

// The leading p and q rows of the two blocks.
GeneralProblem cut(const GeneralProblem& problem, bsda_int p, bsda_int q);

template <class T>
GeneralProblem rounded(const GeneralProblem& problem) {
  const auto round = [](const Matrix& m) { return convert<Complex>(convert<T>(m)); };
  return {round(problem.a), round(problem.b), round(problem.d)};
}

template <class T>
Result solve_general(const GeneralProblem& problem, char jobx = 'V', int layout = BSDA_COL_MAJOR) {
  const auto in_layout = [=](const Matrix& m) {
    return layout == BSDA_COL_MAJOR ? m : tabulate(m.cols, m.rows, [&](auto i, auto j) { return m(j, i); });
  };
  const Dense<T> a = convert<T>(in_layout(problem.a)), b = convert<T>(in_layout(problem.b)),
                 d = convert<T>(in_layout(problem.d));
  const auto ld = [](const Dense<T>& m) { return std::max<bsda_int>(m.rows, 1); };
  const bsda_int n = problem.order();
  Outputs<T> outputs(0, n, jobx, n);
  bsda_report report{};
  report.size = sizeof report;
  const bsda_int info = outputs.pass_to([&](auto... out) {
    return BSDA_BY_PRECISION(T, bsgevx)(layout, jobx, 'U', a.rows, d.rows, a.data(), ld(a), b.data(), ld(b),
                                        d.data(), ld(d), out..., &report);
  });
  Result result = outputs.result(info, n);
  result.report = report;
  if (jobx == 'V' && n > 0) result.x = in_layout(convert<Complex>(outputs.x));
  if (!is_complex<T>) result.x = unpack_real_vectors(result.x, result.w, false);
  return result;
}

}  // namespace support
