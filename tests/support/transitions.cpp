#include "support/transitions.hpp"

namespace support {
namespace {

Matrix resolved(const Problem& problem, const Matrix& d, char conv, Complex z) {
  Matrix h = problem.hamiltonian();
  for (bsda_int i = 0; i < h.rows; ++i) h(i, i) -= z;
  return solve_linear(h, doubled(d, conv == 'C' ? 1 : -1));
}

}  // namespace

Matrix doubled(const Matrix& d, double sign) {
  return tabulate(2 * d.rows, d.cols, [&](bsda_int i, bsda_int k) {
    return i < d.rows ? d(i, k) : sign * std::conj(d(i - d.rows, k));
  });
}

Matrix Transitions::response(Complex z) const {
  const bsda_int n = left.rows, k = left.cols;
  Matrix r(k, k);
  const bsda_int status = bsda_zbsten(BSDA_COL_MAJOR, 'V', n, k, w.data(), left.data(), n, right.data(), n,
                                      p1.data(), k, p2.data(), k, 1, &z, r.data(), 1);
  return status == 0 ? r : Matrix{};
}

Matrix linear_response(const Problem& problem, const Matrix& d, char conv, Complex z) {
  return product(doubled(d, conv == 'C' ? -1 : 1), resolved(problem, d, conv, z), 'C');
}

double response_ratio(const Problem& problem, const Matrix& d, char conv, const Transitions& t, Complex z,
                      double eps) {
  const Matrix found = t.response(z);
  if (found.entries.empty()) return INFINITY;
  const double norm = std::max(one_norm(problem.hamiltonian()), std::abs(z));
  const auto size = [&](Complex at) {
    const Matrix v = resolved(problem, d, conv, at);
    double squares = 0;
    for (const Complex entry : v.entries) squares += std::norm(norm * entry);
    return std::sqrt(squares);
  };
  // Weights beyond the dipoles' own size cancel, each with an error of its condition number squared.
  double weights = 0, squares = 0;
  for (std::size_t k = 0; k < d.entries.size(); ++k)
    weights += std::abs(t.left.entries[k] * t.right.entries[k]), squares += std::norm(d.entries[k]);
  const double bound =
      2 * d.rows * eps * size(z) * size(std::conj(z)) * std::pow(std::max(weights / squares, 1.0), 2);
  return norm * one_norm(combination(1, found, -1, linear_response(problem, d, conv, z))) / bound;
}

}  // namespace support
