#include "support/matrix_free/lowest.hpp"

#include <sstream>

#include "support/contract.hpp"

namespace support {
namespace {

double gamma_product_error(const Matrix& x, bsda_int i, bsda_int j, double due) {
  Complex sum = -due;
  for (bsda_int row = 0; row < x.rows; ++row)
    sum += (2 * row < x.rows ? 1.0 : -1.0) * std::conj(x(row, i)) * x(row, j);
  return std::abs(sum) / std::pow(column_norm(x, i) * column_norm(x, j), 2);
}

}  // namespace

template <class T>
LowestResult solve_lowest(const Problem& problem, const LowestCall& call) {
  using R = RealOf<T>;
  const bsda_int n = problem.order(), room = std::max(call.k + 1, call.start.cols);
  std::vector<R> residuals(room);
  Outputs<T> outputs(n, room, 'V');
  write_columns(outputs.x.data(), call.start);
  Caller<T, LowestCall> caller(problem, call);
  bsda_int m = 0;
  const auto solve = [&](auto... arguments) {
    return call.in_exact_workspace ? in_exact_workspace<T>(BSDA_BY_PRECISION(T, bsevi_work), arguments...)
                                   : BSDA_BY_PRECISION(T, bsevi)(arguments...);
  };
  const bsda_int info = outputs.pass_to([&](auto... out) {
    return solve(call.jobp, n, caller.apply, caller.preconditioner(), &caller, caller.diagonal.data(), call.k,
                 R(call.tol), R(call.above), call.start.cols, &m, out..., residuals.data(), &caller.options,
                 &caller.report);
  });
  LowestResult result{outputs.result(info, m), caller.counts};
  result.report = caller.report;
  result.residuals.assign(residuals.begin(), residuals.begin() + m);
  result.columns = read_columns(outputs.x.data(), 2 * n, m);
  return result;
}

std::string lowest_faults(const Problem& problem, const LowestCall& call, const LowestResult& result,
                          const Result& all, double eps) {
  std::ostringstream faults;
  if (result.info != 0) faults << "INFO = " << result.info << ". ";
  const auto m = static_cast<bsda_int>(result.w.size());
  const auto first =
      std::count_if(all.w.begin(), all.w.end(), [&](Complex w) { return w.real() < call.above; });
  const auto due = std::min<long>(call.k, std::ssize(all.w) - first);
  const bool ends_with_pair = m > 0 && result.w.back().imag() < 0;
  if (m != due && !(m == due + 1 && ends_with_pair)) return faults.str() + "M = " + std::to_string(m) + ". ";
  if (result.products != result.report.products || result.calls != result.report.calls)
    faults << "The counts are wrong. ";

  const Matrix image = product(problem.hamiltonian(), result.x);
  for (bsda_int j = 0; j < m; ++j) {
    const Complex w = result.w[j], exact = all.w[std::min<std::size_t>(first + j, all.w.size() - 1)];
    const double norm = column_norm(result.x, j);
    const Matrix r =
        tabulate(image.rows, 1, [&](bsda_int i, bsda_int) { return image(i, j) - w * result.x(i, j); });
    // Rounding x to the driver's precision changes each row of H x by eps times that row's entry.
    const double rounding = 20 * eps * std::max(std::abs(w), 1.0), residual = column_norm(r, 0) / norm;
    if (!(residual <= result.residuals[j] + call.tol / 20 + rounding &&
          result.residuals[j] <= call.tol * (1 + 4 * eps)))
      faults << "Residual " << j << " is " << residual << ", and said to be " << result.residuals[j] << ". ";
    // Squares, which a mode near zero keeps as well as any other.
    if (!(std::abs(w * w - exact * exact) <= 4 * call.tol * std::max(std::abs(exact), 0.25)))
      faults << "W(" << j << ") is " << w << " for " << exact << ". ";
    const bool is_second = w.imag()<0, is_first = w.imag()> 0 && w.real() > 0;
    if (w.real() < 0 || (j > 0 && w.real() < result.w[j - 1].real()) ||
        (is_second && (j == 0 || result.w[j - 1] != std::conj(w))) || (is_first && j + 1 == m) ||
        (w.imag() != 0 && result.isgn[j] != 0))
      faults << "W(" << j << ") is out of order. ";
    if (result.isgn[j] == 0 && std::abs(norm - 1) > 1000 * eps)
      faults << "X(" << j << ") has the norm " << norm << ". ";
    for (bsda_int i = 0; i <= j && result.isgn[j] != 0; ++i) {
      if (result.isgn[i] != 0 &&
          !(gamma_product_error(result.x, i, j, i == j ? result.isgn[j] : 0) < 1000 * eps))
        faults << "X(" << i << ") and X(" << j << ") are not orthonormal. ";
    }
  }
  return faults.str();
}

template LowestResult solve_lowest<float>(const Problem&, const LowestCall&);
template LowestResult solve_lowest<double>(const Problem&, const LowestCall&);
template LowestResult solve_lowest<std::complex<float>>(const Problem&, const LowestCall&);
template LowestResult solve_lowest<Complex>(const Problem&, const LowestCall&);

}  // namespace support
