#include "support/general.hpp"

namespace support {
namespace {

using Int = bsda_int;

std::vector<Complex> random_phases(Int n, Generator& random) {
  std::vector<Complex> phases = random.normal(n, 1).entries;
  for (Complex& phase : phases) phase /= std::abs(phase);
  return phases;
}

// diag(u)^H m diag(u), exactly Hermitian.
Matrix turned(const Matrix& m, const std::vector<Complex>& u) {
  return tabulate(m.rows, m.cols, [&](Int i, Int j) {
    const auto entry = [&](Int k, Int l) { return std::conj(u[k]) * m(k, l) * u[l]; };
    return i == j ? m(i, i) : i > j ? entry(i, j) : std::conj(entry(j, i));
  });
}

}  // namespace

Matrix GeneralProblem::hamiltonian() const {
  const Int p = a.rows;
  return tabulate(order(), order(), [&](Int i, Int j) {
    if (i < p) return j < p ? a(i, j) : b(i, j - p);
    return j < p ? -std::conj(b(j, i - p)) : -d(i - p, j - p);
  });
}

GeneralProblem as_general(const Problem& problem, Generator& random, double shift) {
  const Int n = problem.order();
  const auto u = random_phases(n, random);
  const auto next = [=](Int i) { return (i + 1) % n; };
  return {
      tabulate(n, n, [&](Int i, Int j) { return problem.a(i, j) + (i == j ? shift : 0); }),
      tabulate(n, n, [&](Int i, Int j) { return problem.b(i, next(j)) * u[j]; }),
      turned(tabulate(n, n, [&](Int i, Int j) { return problem.a(next(j), next(i)) - (i == j ? shift : 0); }),
             u)};
}

GeneralProblem with_hermitian_b(const Problem& problem, Generator& random) {
  const auto u = random_phases(problem.order(), random);
  return {turned(problem.a, u), turned(problem.b, u), turned(problem.a, u)};
}

GeneralProblem cut(const GeneralProblem& problem, Int p, Int q) {
  return {tabulate(p, p, problem.a), tabulate(p, q, problem.b), tabulate(q, q, problem.d)};
}

}  // namespace support
