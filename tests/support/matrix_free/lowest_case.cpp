// The seeded cases of xBSEVI's property test.
#include <algorithm>

#include "support/contract.hpp"
#include "support/matrix_free/kinds.hpp"
#include "support/matrix_free/lowest.hpp"

namespace support {
namespace {

template <class T>
LowestCase run_case(const Family& kind, long number, int max_order) {
  constexpr double eps = unit_roundoff<T>;
  Generator random(number, !is_complex<T>);
  const Problem problem = rounded<T>(kind.make(random, random.integer(1, max_order)));
  const bsda_int n = problem.order();
  LowestCall call{.k = std::min<bsda_int>(n, random.integer(1, 12))};
  call.tol = std::pow(10, eps > 1e-10 ? -random.uniform(3, 4.5) : -random.uniform(3, 10));
  call.above = kind.name == std::string("edge") ? edge : 0;
  call.jobp = random.integer(0, 7) == 0 ? 'H' : 'S';
  call.in_exact_workspace = true;
  if (random.integer(0, 2) == 0) call.options.max_vectors = 4 * call.k + random.integer(32, 64);
  if (random.integer(0, 4) == 0) call.options.max_block = random.integer(1, 6);
  call.diagonal = rough_diagonal(problem, call.above, random);
  if (random.integer(0, 9) == 0) call.start = random.normal(2 * n, random.integer(1, 15));

  // Below this, INFO = 12 is a right answer. Only an edge in single precision lies so high.
  const Result all = solve_fastest<Complex>(problem, 'N');
  if (call.above > 0) call.tol = std::max(call.tol, 100 * eps * all.w.back().real());

  const LowestResult result = solve_lowest<T>(problem, call);
  std::string faults = lowest_faults(problem, call, result, all, eps);
  if (!faults.empty()) {
    faults = "case " + std::to_string(number) + ", " + kind.name + ", n = " + std::to_string(n) +
             ", k = " + std::to_string(call.k) + ", vectors = " + std::to_string(call.options.max_vectors) +
             ": " + faults + "\n";
  }
  return {kind.name, faults, result.info, result.products};
}

}  // namespace

LowestCase run_lowest_case(long number, int max_order) {
  const Family& kind = operator_kinds()[number / 4 % operator_kinds().size()];
  constexpr std::array runs{run_case<float>, run_case<double>, run_case<std::complex<float>>,
                            run_case<Complex>};
  return runs[number % 4](kind, number, max_order);
}

}  // namespace support
