#include "support/matrix_free/response.hpp"

namespace support {

double largest_modulus(const Matrix& m) {
  double largest = 0;
  for (const Complex entry : m.entries) {
    if (std::isnan(std::abs(entry))) return std::abs(entry);
    largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

Complex LanczosResult::response(bsda_int dipole, Complex z) const {
  const auto m = static_cast<bsda_int>(w[dipole].size());
  Complex r = 0;
  const bsda_int status =
      bsda_zbsrsp(BSDA_COL_MAJOR, m, 1, w[dipole].data(), f[dipole].data(), m + 1, 1, &z, &r, 1);
  return status == 0 ? r : NAN;
}

// Each array has a row to spare, so that a wrong leading dimension shows.
template <class T>
ResponseResult solve_response(const Problem& problem, const ResponseCall& call) {
  using R = RealOf<T>;
  using C = std::complex<R>;
  const bsda_int n = problem.order(), nd = call.d.cols, nz = static_cast<bsda_int>(call.z.size());
  const auto d =
      convert<T>(tabulate(n + 1, nd, [&](bsda_int i, bsda_int k) { return i < n ? call.d(i, k) : NAN; }));
  const std::vector<C> z(call.z.begin(), call.z.end());
  Dense<C> r(nz + 1, nd * nd, NAN), x(2 * n + 1, call.jobx == 'V' ? nd * nz : 0, NAN);
  std::vector<R> errors(nz, NAN);
  Caller<T, ResponseCall> caller(problem, call);
  const bsda_int info = in_exact_workspace<T>(
      BSDA_BY_PRECISION(T, bsrsi_work), call.jobp, n, caller.apply, caller.preconditioner(), &caller,
      caller.diagonal.data(), call.jobx, call.conv, nd, d.data(), d.rows, nz, z.data(), R(call.tol), r.data(),
      r.rows, errors.data(), x.data(), x.rows, &caller.options, &caller.report);
  ResponseResult result{caller.counts, info, caller.report, {errors.begin(), errors.end()}};
  for (bsda_int i = 0; i < nz; ++i) {
    result.tensors.push_back(tabulate(nd, nd, [&](bsda_int k, bsda_int l) { return r(i, k + nd * l); }));
    if (call.jobx == 'V')
      result.vectors.push_back(
          tabulate(2 * n, nd, [&](bsda_int row, bsda_int k) { return x(row, k + nd * i); }));
  }
  return result;
}

template <class T>
LanczosResult solve_lanczos(const Problem& problem, const ResponseCall& call, const LanczosResult* earlier) {
  using R = RealOf<T>;
  const bsda_int n = problem.order(), nd = call.d.cols, ld = std::max<bsda_int>(n, 1),
                 room = std::max<bsda_int>(call.steps, 0);
  const auto d = convert<T>(call.d);
  Dense<T> v = earlier != nullptr ? convert<T>(earlier->v) : Dense<T>(n, 2 * nd, NAN);
  auto coef = tabulate<double>(8 * (room + 2) + 1, nd, [&](bsda_int i, bsda_int k) {
    return earlier != nullptr && i < earlier->coef.rows ? earlier->coef(i, k) : NAN;
  });
  Dense<std::complex<R>> f(2 * room + 1, nd, NAN);
  Dense<T> w(f.rows, nd, NAN), wi(f.rows, nd);
  std::vector<bsda_int> m(nd);
  std::vector<R> errors(nd, NAN);
  Caller<T, ResponseCall> caller(problem, call);
  const auto run = [&](auto... values) {
    return in_exact_workspace<T>(
        BSDA_BY_PRECISION(T, bslan_work), call.jobp, n, caller.apply, &caller, earlier != nullptr ? 'C' : 'S',
        call.conv, nd, earlier != nullptr ? nullptr : d.data(), ld, call.steps, R(call.width), R(call.emax),
        R(call.tol), m.data(), values..., f.data(), f.rows, errors.data(), v.data(), ld, coef.data(),
        coef.rows, &caller.options, &caller.report);
  };
  bsda_int info = 0;
  if constexpr (is_complex<T>) {
    info = run(w.data());
  } else {
    info = run(w.data(), wi.data());
  }
  LanczosResult result{caller.counts, info, caller.report, {errors.begin(), errors.end()}};
  result.v = convert<Complex>(v), result.coef = coef;
  result.read_lines(m, w, wi, f);
  return result;
}

#define INSTANTIATE(T)                                                            \
  template ResponseResult solve_response<T>(const Problem&, const ResponseCall&); \
  template LanczosResult solve_lanczos<T>(const Problem&, const ResponseCall&, const LanczosResult*);
INSTANTIATE(float)
INSTANTIATE(double)
INSTANTIATE(std::complex<float>)
INSTANTIATE(Complex)

}  // namespace support
