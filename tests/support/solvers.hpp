// Calls the C functions in any precision, and brings their results into one form.
#pragma once

#include <tuple>

#include "bsda.h"
#include "support/problems.hpp"

namespace support {

struct Result {
  bsda_int info = 0;
  std::vector<Complex> w;
  std::vector<bsda_int> isgn;  // empty without vectors
  Matrix x;                    // complex eigenvectors, also from a real driver
  Matrix f;
  bsda_report report{};
};

// The one of four things that belongs to precision T.
template <class T, class S, class D, class C, class Z>
auto by_precision(S s, D d, C c, Z z) {
  return std::get<2 * is_complex<T> + std::is_same_v<RealOf<T>, double>>(std::tuple(s, d, c, z));
}

#define BSDA_BY_PRECISION(T, name) \
  support::by_precision<T>(bsda_s##name, bsda_d##name, bsda_c##name, bsda_z##name)

// Complex eigenvectors from the packed columns of a real driver.
Matrix unpack_real_vectors(const Matrix& packed, const std::vector<Complex>& w, bool has_twins = true);

// The arguments W (or WR, WI), ISGN, X and LDX.
template <class T>
class Outputs {
 public:
  Outputs(bsda_int n, bsda_int capacity, char jobx, bsda_int padding = 0, T fill = 0)
      : x(std::max<bsda_int>(2 * n + padding, 1), sides(jobx) * capacity, fill),
        w(capacity + 1),
        wi(capacity + 1),
        isgn(capacity + 1),
        n_(n),
        sides_(sides(jobx)) {}

  // Returns use(w, isgn, x, ldx) or use(wr, wi, isgn, x, ldx).
  template <class Use>
  auto pass_to(Use use) {
    if constexpr (is_complex<T>) {
      return use(w.data(), isgn.data(), x.data(), x.rows);
    } else {
      return use(w.data(), wi.data(), isgn.data(), x.data(), x.rows);
    }
  }

  Result result(bsda_int info, bsda_int count) const {
    Result r;
    r.info = info;
    for (bsda_int j = 0; j < count; ++j) r.w.push_back(Complex(w[j]) + Complex(0, 1) * Complex(wi[j]));
    if (sides_ == 0) return r;
    r.isgn.assign(isgn.begin(), isgn.begin() + count);
    r.x = tabulate(2 * n_, sides_ * count, [&](bsda_int i, bsda_int j) { return Complex(x(i, j)); });
    if (!is_complex<T>) r.x = unpack_real_vectors(r.x, r.w);
    return r;
  }

  Dense<T> x;
  std::vector<T> w, wi;
  std::vector<bsda_int> isgn;

 private:
  static bsda_int sides(char jobx) {
    return jobx == 'N' || jobx == 'n' ? 0 : jobx == 'V' || jobx == 'v' ? 1 : 2;
  }
  bsda_int n_, sides_;
};

// xBSDAX
template <class T>
Result solve_by_doubling(const Problem& problem, char jobx = 'A', bsda_options options = {},
                         bool with_f = false) {
  const bsda_int n = problem.order(), ld = std::max<bsda_int>(n, 1);
  const Dense<T> a = convert<T>(problem.a), b = convert<T>(problem.b);
  Dense<T> f(n, with_f ? n : 0);
  Outputs<T> outputs(n, n, jobx);
  bsda_report report{};
  options.size = sizeof options, report.size = sizeof report;
  const bsda_int info = outputs.pass_to([&](auto... out) {
    return BSDA_BY_PRECISION(T, bsdax)(BSDA_COL_MAJOR, jobx, 'L', n, a.data(), ld, b.data(), ld, out...,
                                       with_f ? f.data() : nullptr, ld, &options, &report);
  });
  Result result = outputs.result(info, n);
  result.f = convert<Complex>(f);
  result.report = report;
  return result;
}

struct Range {
  char kind = 'A';
  double vl = 0, vu = 0;
  bsda_int il = 0, iu = 0;
  bsda_int mm = -1;  // n if negative
};

// xBSEVX
template <class T>
Result solve_fastest(const Problem& problem, char jobx = 'A', Range range = {}) {
  const bsda_int n = problem.order(), ld = std::max<bsda_int>(n, 1), mm = range.mm < 0 ? n : range.mm;
  const Dense<T> a = convert<T>(problem.a), b = convert<T>(problem.b);
  Outputs<T> outputs(n, mm, jobx);
  bsda_report report{};
  report.size = sizeof report;
  bsda_int m = 0;
  const bsda_int info = outputs.pass_to([&](auto... out) {
    return BSDA_BY_PRECISION(T, bsevx)(BSDA_COL_MAJOR, jobx, range.kind, 'U', n, a.data(), ld, b.data(), ld,
                                       range.vl, range.vu, range.il, range.iu, mm, &m, out..., &report);
  });
  Result result = outputs.result(info, m <= mm ? m : 0);
  result.w.resize(m);
  result.report = report;
  return result;
}

}  // namespace support
