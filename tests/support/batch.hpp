// Calls of xBSEVB and xBSGEVB.
#pragma once

#include "support/general.hpp"

namespace support {

// One block of each problem, side by side, as the layout stores them.
template <class T, class P>
Dense<T> stacked(const std::vector<P>& problems, Matrix P::*block, int layout) {
  const Matrix& first = problems.front().*block;
  const bool by_rows = layout == BSDA_ROW_MAJOR;
  const bsda_int rows = by_rows ? first.cols : first.rows, cols = by_rows ? first.rows : first.cols;
  return convert<T>(tabulate(rows, cols * std::ssize(problems), [&](bsda_int i, bsda_int j) {
    const Matrix& m = problems[j / cols].*block;
    return by_rows ? m(j % cols, i) : m(i, j % cols);
  }));
}

struct BatchResult {
  bsda_int info;
  std::vector<Result> items;
};

// P is Problem or GeneralProblem.
template <class T, class P>
BatchResult solve_batch(const std::vector<P>& problems, char jobx = 'V', int layout = BSDA_COL_MAJOR) {
  constexpr bool has_twins = std::is_same_v<P, Problem>;
  const bool by_rows = layout == BSDA_ROW_MAJOR;
  const P& first = problems.front();
  const auto count = static_cast<bsda_int>(problems.size());
  const bsda_int m = first.order(), p = first.a.rows, rows = has_twins ? 2 * m : m;
  const bsda_int cols = jobx == 'N' ? 0 : jobx == 'V' ? m : 2 * m;
  const auto ld = [](const Dense<T>& block) { return std::max<bsda_int>(block.rows, 1); };
  const Dense<T> a = stacked<T>(problems, &P::a, layout), b = stacked<T>(problems, &P::b, layout);
  Outputs<T> outputs(0, count * m, 'N');
  outputs.x = Dense<T>((by_rows ? cols : rows) + 1, count * (by_rows ? rows : cols));
  std::vector<bsda_report> reports(count);
  std::vector<bsda_int> infos(count, 77);
  reports[0].size = sizeof(bsda_report);
  BatchResult batch{};
  batch.info = outputs.pass_to([&](auto... out) {
    if constexpr (has_twins) {
      return BSDA_BY_PRECISION(T, bsevb)(layout, jobx, 'L', m, count, a.data(), ld(a), m * m, b.data(), ld(b),
                                         m * m, out..., reports.data(), infos.data());
    } else {
      const Dense<T> d = stacked<T>(problems, &P::d, layout);
      const bsda_int q = m - p;
      return BSDA_BY_PRECISION(T, bsgevb)(layout, jobx, 'U', p, q, count, a.data(), ld(a), p * p, b.data(),
                                          ld(b), p * q, d.data(), ld(d), q * q, out..., reports.data(),
                                          infos.data());
    }
  });
  const std::vector<Complex> values = outputs.result(0, count * m).w;
  for (bsda_int k = 0; k < count; ++k) {
    Result& item = batch.items.emplace_back();
    item.info = infos[k], item.report = reports[k];
    item.w.assign(values.begin() + std::ptrdiff_t{k} * m, values.begin() + std::ptrdiff_t{k + 1} * m);
    if (jobx == 'N') continue;
    item.isgn.assign(outputs.isgn.begin() + std::ptrdiff_t{k} * m,
                     outputs.isgn.begin() + std::ptrdiff_t{k + 1} * m);
    item.x = tabulate(rows, cols, [&](bsda_int i, bsda_int j) {
      return Complex(by_rows ? outputs.x(j, k * rows + i) : outputs.x(i, k * cols + j));
    });
    if (!is_complex<T>) item.x = unpack_real_vectors(item.x, item.w, has_twins);
  }
  return batch;
}

}  // namespace support
