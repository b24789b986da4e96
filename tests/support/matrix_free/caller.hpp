// The functions of a caller whose operator is a stored problem. The product is formed by ZGEMM, and rounded
// to T.
#pragma once

#include "support/solvers.hpp"

namespace support {

// Changes the results of each call, and gives its flag.
using Tamper = std::function<int(Matrix& p, Matrix& q)>;
using Preconditioner = std::function<int(Matrix& z, const std::vector<double>& shifts)>;
using Monitor =
    std::function<int(bsda_int step, const std::vector<Complex>& w, const std::vector<double>& errors)>;

// As the operator has counted them.
struct Counts {
  long products = 0, calls = 0, widest = 0;
};

template <class T>
Matrix read_columns(const T* data, bsda_int rows, bsda_int cols) {
  Matrix m(rows, cols);
  std::copy_n(data, m.entries.size(), m.data());
  return m;
}

template <class T>
void write_columns(T* data, const Matrix& m) {
  const Dense<T> narrow = convert<T>(m);
  std::copy(narrow.entries.begin(), narrow.entries.end(), data);
}

// The context of a solve. The Call has jobp, diagonal, options, tamper, precondition and monitor.
template <class T, class Call>
struct Caller {
  const Problem& problem;
  const Call& call;
  Counts counts{};
  bsda_report report{};
  bsda_iteration options = call.options;
  std::vector<RealOf<T>> diagonal{call.diagonal.begin(), call.diagonal.end()};

  Caller(const Problem& given, const Call& asked) : problem(given), call(asked) {
    options.size = sizeof options, report.size = sizeof report;
    if (call.monitor) options.monitor = monitor;
    for (bsda_int i = 0; call.diagonal.empty() && i < problem.order(); ++i)
      diagonal.push_back(problem.a(i, i).real());
  }

  static int apply(bsda_int n, bsda_int mu, bsda_int mv, T* u, T* v, T* p, T* q, void* address) {
    Caller& self = *static_cast<Caller*>(address);
    self.counts.products += std::max(mu, mv), ++self.counts.calls;
    self.counts.widest = std::max<long>({self.counts.widest, mu, mv});
    const auto applied = [&problem = self.problem](const Matrix& z, double sign) {
      return z.cols == 0 ? z : combination(1, product(problem.a, z), sign, product(problem.b, conjugate(z)));
    };
    const Matrix first = read_columns(u, n, mu);
    Matrix plus = self.call.jobp == 'H' ? product(self.problem.hamiltonian(), first) : applied(first, 1);
    Matrix minus = applied(read_columns(v, n, mv), -1);
    const int flag = self.call.tamper ? self.call.tamper(plus, minus) : 0;
    write_columns(p, plus), write_columns(q, minus);
    return flag;
  }

  auto preconditioner() const { return call.precondition ? precondition : nullptr; }

  static int precondition(bsda_int n, bsda_int m, const RealOf<T>* shifts, T* z, void* address) {
    Matrix columns = read_columns(z, n, m);
    const int flag = static_cast<Caller*>(address)->call.precondition(columns, {shifts, shifts + m});
    write_columns(z, columns);
    return flag;
  }

  static int monitor(bsda_int step, bsda_int /*products*/, bsda_int m, const double* wr, const double* wi,
                     const double* errors, void* address) {
    std::vector<Complex> w(m);
    for (bsda_int j = 0; j < m; ++j) w[j] = {wr[j], wi[j]};
    return static_cast<Caller*>(address)->call.monitor(step, w, {errors, errors + m});
  }
};

// Calls a _work function in just the workspace that it asks for, filled with NaN.
template <class T>
bsda_int in_exact_workspace(auto routine, auto... arguments) {
  const auto run = [&](std::vector<T>& work, bsda_int length) {
    RealOf<T> rwork = 0;
    bsda_int iwork = 0;
    if constexpr (is_complex<T>) {
      return routine(arguments..., work.data(), length, &rwork, 1, &iwork, 1);
    } else {
      return routine(arguments..., work.data(), length, &iwork, 1);
    }
  };
  std::vector<T> work(1);
  if (const bsda_int info = run(work, -1)) return info;
  work.assign(static_cast<std::size_t>(std::real(work[0])), std::numeric_limits<RealOf<T>>::quiet_NaN());
  return run(work, static_cast<bsda_int>(work.size()));
}

}  // namespace support
