// The paper's Table 1: doubling beside the QR algorithm on physical problems.
#include <iostream>

#include "paper/results.hpp"
#include "serial/solvers.hpp"

namespace bsda::bench {
namespace {

constexpr const char* line_format = "  %-30s %5s %7s %9s %9s %9s %10s %8s  %s\n";

Source negated(Source source) {
  source.visit_lower = [visit = source.visit_lower](Block block, const Visitor& visitor) {
    visit(block, [&](Index i, Index j, Complex value) { visitor(i, j, -value); });
  };
  return source;
}

double frobenius_norm(const support::Matrix& m) {
  double square = 0;
  for (const Complex entry : m.entries) square += std::norm(entry);
  return std::sqrt(square);
}

// The paper's residual |H - Z diag(S, -conj(S)) Z^-1|_F / |H|_F, with Z = [ I -conj(F) ; -F I ] and
// S = A - B F. H Z - Z diag(S, -conj(S)) is [ 0 -conj(R) ; R 0 ] for R = conj(A) F - conj(B) + F S, and the
// lower half of its product with Z^-1 is R (I - conj(F) F)^-1 [ I conj(F) ]. The upper half has the same
// norm.
double subspace_residual(const support::Problem& p, const support::Matrix& f) {
  using support::combination, support::product;
  const auto s = combination(1, p.a, -1, product(p.b, f));
  const auto r =
      combination(1, combination(1, product(p.a, f, 'T'), -1, support::conjugate(p.b)), 1, product(f, s));
  const auto gram = product(f, f, 'N', 'C');
  const auto w =
      support::tabulate(f.rows, f.rows, [&](int i, int j) { return Complex(i == j) - gram(i, j); });
  const auto left =
      support::solve_linear(w, support::tabulate(f.rows, f.rows, [&](int i, int j) { return r(j, i); }));
  return std::hypot(frobenius_norm(left), frobenius_norm(product(f, left, 'C'))) /
         std::hypot(frobenius_norm(p.a), frobenius_norm(p.b));
}

class Comparison {
 public:
  Comparison(const Source& source, const Options& options)
      : options_(options), qr_(run_geev<Complex>(source, options)) {
    std::cout << formatted("\nTable 1: %s, n = %d\n", source.title().c_str(), static_cast<int>(source.n))
              << formatted(line_format, "method", "steps", "prec", "residual", "subspace", "|F|_F", "seconds",
                           "over QR", "");
    print(source, qr_);
  }

  // Returns whether the residual is within the contract's bound.
  bool print(const Source& source, const Run& run, double subspace = NAN, double norm_f = NAN) const {
    const Row& row = run.row;
    const bool solved = row.failure.empty();
    const double residual = solved ? measure_accuracy(source, run.sample).residual : NAN;
    const double prec = solved && &run != &qr_ ? precision(run.sample.spectrum, qr_.sample.spectrum) : NAN;
    std::cout << formatted(line_format, row.solver.c_str(),
                           cell("%.0f", row.steps > 0 ? row.steps : NAN).c_str(), cell("%.2f", prec).c_str(),
                           cell("%.1e", residual).c_str(), cell("%.1e", subspace).c_str(),
                           cell("%.1e", norm_f).c_str(), cell("%#.4g", row.seconds).c_str(),
                           cell("%.2f", row.seconds / qr_.row.seconds).c_str(),
                           (solved ? run.details : row.failure).c_str())
              << std::flush;
    return residual < residual_bound(source.n, unit_roundoff<double>);
  }

  bool print_doubling(const char* name, const Source& source, bool as_in_paper) const {
    const auto n = static_cast<bsda_int>(source.n);
    support::Problem p{{n, n}, {n, n}};
    source.visit(Block::a, [&](Index i, Index j, Complex value) { p.a(i, j) = value; });
    source.visit(Block::b, [&](Index i, Index j, Complex value) { p.b(i, j) = value; });
    bsda_options choices{};
    bsda_report report{};
    choices.size = sizeof choices, report.size = sizeof report;
    if (as_in_paper) choices.shift = -1, choices.svd_every_step = 1;

    support::Matrix x(2 * n, n), f(n, n);
    std::vector<Complex> w(n);
    std::vector<bsda_int> isgn(n);
    bsda_int info = 0;
    const double seconds = best_time(options_, [&] {
      info = bsda_zbsdax(BSDA_COL_MAJOR, 'V', 'L', n, p.a.data(), n, p.b.data(), n, w.data(), isgn.data(),
                         x.data(), 2 * n, f.data(), n, &choices, &report);
    });
    const Row row{.solver = name,
                  .seconds = seconds,
                  .steps = report.steps,
                  .failure = failure_of(info == BSDA_NO_RICCATI_SOLUTION ? 0 : info)};
    Run run = finished(row, n, w, x);
    run.details = events(report);
    return info == 0 ? print(source, run, subspace_residual(p, f), frobenius_norm(f)) : print(source, run);
  }

 private:
  const Options& options_;
  Run qr_;
};

}  // namespace

bool table_rows(const Source& source, const Options& options) {
  const Comparison table(source, options);
  bool correct = table.print_doubling("ZBSDAX, defaults", source, false);
  correct &= table.print_doubling("ZBSDAX, paper's bound and SVD", source, true);
  if (source.n <= 1024) {  // a slow row, whose point the small problems make
    correct &= table.print_doubling("ZBSDAX, also the paper's sign", negated(source), true);
  }
  correct &= table.print(source, run_driver<Complex>(Driver::bsev, source, options));
  return correct;
}

}  // namespace bsda::bench
