// Calls xBSEVI on a stored problem, and judges its result by xBSEV's and by the matrix itself.
#pragma once

#include "support/matrix_free/caller.hpp"

namespace support {

struct LowestCall {
  bsda_int k = 1;
  double tol = 1e-6, above = 0;
  std::vector<double> diagonal{};  // that of A if empty
  bsda_iteration options{};
  char jobp = 'S';
  Matrix start{};
  Tamper tamper{};
  Preconditioner precondition{};
  Monitor monitor{};
  bool in_exact_workspace = false;  // through the _work function
};

struct LowestResult : Result, Counts {
  std::vector<double> residuals{};
  Matrix columns{};  // X as it was returned
};

template <class T>
LowestResult solve_lowest(const Problem& problem, const LowestCall& call);

// Every broken promise of a result with INFO = 0, or "". `all` is the problem's dense solution.
std::string lowest_faults(const Problem& problem, const LowestCall& call, const LowestResult& result,
                          const Result& all, double eps);

// A seeded case of the property test. Its number picks the precision, the kind of problem and the options.
struct LowestCase {
  std::string kind, faults;
  bsda_int info = 0;
  long products = 0;
};
LowestCase run_lowest_case(long number, int max_order);

}  // namespace support
