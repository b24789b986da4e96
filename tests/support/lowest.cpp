#include "support/lowest.hpp"

#include <sstream>

#include "support/contract.hpp"

namespace support {
namespace {

struct Context {
  const Problem& problem;
  const LowestCall& call;
  LowestResult counts{};
};

template <class T>
Matrix read(const T* data, bsda_int rows, bsda_int cols) {
  Matrix m(rows, cols);
  std::copy_n(data, m.entries.size(), m.data());
  return m;
}

template <class T>
void write(T* data, const Matrix& m) {
  const Dense<T> narrow = convert<T>(m);
  std::copy(narrow.entries.begin(), narrow.entries.end(), data);
}

template <class T>
int apply(bsda_int n, bsda_int mu, bsda_int mv, T* u, T* v, T* p, T* q, void* address) {
  auto& [problem, call, counts] = *static_cast<Context*>(address);
  counts.products += std::max(mu, mv), ++counts.calls;
  counts.widest = std::max<long>({counts.widest, mu, mv});
  const auto applied = [&problem = problem](const Matrix& z, double sign) {
    return z.cols == 0 ? z : combination(1, product(problem.a, z), sign, product(problem.b, conjugate(z)));
  };
  Matrix plus =
      call.jobp == 'H' ? product(problem.hamiltonian(), read(u, n, mu)) : applied(read(u, n, mu), 1);
  Matrix minus = applied(read(v, n, mv), -1);
  const int flag = call.tamper ? call.tamper(plus, minus) : 0;
  write(p, plus), write(q, minus);
  return flag;
}

template <class T>
int precondition(bsda_int n, bsda_int m, const RealOf<T>* shifts, T* z, void* address) {
  Matrix columns = read(z, n, m);
  const int flag = static_cast<Context*>(address)->call.precondition(columns, {shifts, shifts + m});
  write(z, columns);
  return flag;
}

int monitor(bsda_int step, bsda_int, bsda_int m, const double* wr, const double* wi, const double* residuals,
            void* address) {
  std::vector<Complex> w(m);
  for (bsda_int j = 0; j < m; ++j) w[j] = {wr[j], wi[j]};
  return static_cast<Context*>(address)->call.monitor(step, w, {residuals, residuals + m});
}

template <class T>
bsda_int in_exact_workspace(auto... arguments) {
  const auto run = [&](std::vector<T>& work, bsda_int length) {
    RealOf<T> rwork = 0;
    bsda_int iwork = 0;
    if constexpr (is_complex<T>) {
      return BSDA_BY_PRECISION(T, bsevi_work)(arguments..., work.data(), length, &rwork, 1, &iwork, 1);
    } else {
      return BSDA_BY_PRECISION(T, bsevi_work)(arguments..., work.data(), length, &iwork, 1);
    }
  };
  std::vector<T> work(1);
  if (const bsda_int info = run(work, -1)) return info;
  work.assign(static_cast<std::size_t>(std::real(work[0])), std::numeric_limits<RealOf<T>>::quiet_NaN());
  return run(work, static_cast<bsda_int>(work.size()));
}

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
  std::vector<R> diagonal(call.diagonal.begin(), call.diagonal.end()), residuals(room);
  for (bsda_int i = 0; call.diagonal.empty() && i < n; ++i) diagonal.push_back(problem.a(i, i).real());
  Outputs<T> outputs(n, room, 'V');
  write(outputs.x.data(), call.start);
  Context context{problem, call};
  bsda_iteration options = call.options;
  bsda_report report{};
  options.size = sizeof options, report.size = sizeof report;
  if (call.monitor) options.monitor = monitor;
  bsda_int m = 0;
  const auto solve = [&](auto... arguments) {
    return call.in_exact_workspace ? in_exact_workspace<T>(arguments...)
                                   : BSDA_BY_PRECISION(T, bsevi)(arguments...);
  };
  const bsda_int info = outputs.pass_to([&](auto... out) {
    return solve(call.jobp, n, apply<T>, call.precondition ? precondition<T> : nullptr, &context,
                 diagonal.data(), call.k, R(call.tol), R(call.above), call.start.cols, &m, out...,
                 residuals.data(), &options, &report);
  });
  LowestResult result = context.counts;
  static_cast<Result&>(result) = outputs.result(info, m);
  result.report = report;
  result.residuals.assign(residuals.begin(), residuals.begin() + m);
  result.columns = read(outputs.x.data(), 2 * n, m);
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
