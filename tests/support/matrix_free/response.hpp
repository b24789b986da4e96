// Calls xBSRSI and xBSLAN on a stored problem, in just the workspace that they ask for.
#pragma once

#include "support/matrix_free/caller.hpp"

namespace support {

struct ResponseCall {
  Matrix d;
  char conv = 'M';
  double tol = 0;

  // For xBSRSI.
  std::vector<Complex> z{};
  char jobx = 'N';
  std::vector<double> diagonal{};  // that of A if empty
  Preconditioner precondition{};

  // For xBSLAN.
  bsda_int steps = 0;
  double width = 0, emax = 0;

  bsda_iteration options{};
  char jobp = 'S';
  Tamper tamper{};
  Monitor monitor{};
};

struct ResponseResult : Counts {
  bsda_int info = 0;
  bsda_report report{};
  std::vector<double> errors{};
  std::vector<Matrix> tensors{}, vectors{};  // for each frequency
};

struct LanczosResult : Counts {
  bsda_int info = 0;
  bsda_report report{};
  std::vector<double> errors{};
  std::vector<std::vector<Complex>> w{}, f{};  // for each dipole
  Matrix v{};
  Dense<double> coef{};

  bsda_int steps(bsda_int dipole) const { return static_cast<bsda_int>(coef(2, dipole)); }
  // From the arguments M, WR or W, WI or zeros, and F.
  void read_lines(const auto& m, const auto& values, const auto& wi, const auto& weights) {
    w.resize(m.size()), f.resize(m.size());
    for (std::size_t k = 0; k < m.size(); ++k) {
      for (bsda_int j = 0; j < m[k]; ++j)
        w[k].push_back(Complex(values(j, k)) + Complex(0, std::real(wi(j, k)))),
            f[k].emplace_back(weights(j, k));
    }
  }
  // By ZBSRSP.
  Complex response(bsda_int dipole, Complex z) const;
};

template <class T>
ResponseResult solve_response(const Problem& problem, const ResponseCall& call);

// It continues an earlier run, if there is one.
template <class T>
LanczosResult solve_lanczos(const Problem& problem, const ResponseCall& call,
                            const LanczosResult* earlier = nullptr);

// The largest modulus of an entry, or NaN.
double largest_modulus(const Matrix& m);

// A seeded comparison with xBSEVT. Its number picks the precision, the kind of problem and the options.
struct ResponseCase {
  std::string kind, description;
  bsda_int info = 0;
  long products = 0;
  double error_over_estimate = 0, error_over_tol = 0;  // the largest, at any frequency or dipole
};
ResponseCase run_response_case(long number, int max_order);
ResponseCase run_lanczos_case(long number, int max_order);

}  // namespace support
