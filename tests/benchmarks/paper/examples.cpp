// The paper's two small examples.
#include <iostream>

#include "paper/results.hpp"

namespace bsda::bench {
namespace {

using support::Problem;
using support::Result;

constexpr std::size_t critical_step = 5;  // of Example 3.1

Problem negated(const Problem& p) {
  return {support::combination(-1, p.a, 0, p.a), support::combination(-1, p.b, 0, p.b)};
}

// Prints what the solver did, and returns whether the result meets the contract.
bool summarise(const Problem& problem, const Result& result) {
  const auto contract = support::Contract::in_precision<Complex>(problem);
  const std::string faults = result.info == 0 ? contract.faults(result) : failure_of(result.info);
  std::cout << formatted("  %d steps, residual %.1e; %s\n", static_cast<int>(result.report.steps),
                         result.report.residual, events(result.report).c_str());
  if (!faults.empty()) std::cerr << "error: " << faults << '\n';
  return faults.empty();
}

// Sets each eigenvalue beside the nearest of ZGEEV's that is still free. Returns ZGEEV's.
std::vector<Complex> compare_eigenvalues(const Problem& problem, const Result& result) {
  auto reference = support::eigensystem(problem.hamiltonian()).values;
  std::cout << formatted("  %-32s %s\n", "ZBSDAX", "ZGEEV");
  auto next = reference.begin();
  for (const Complex w : result.w) {
    const auto is_nearer = [&](Complex x, Complex y) { return std::abs(x - w) < std::abs(y - w); };
    std::iter_swap(next, std::min_element(next, reference.end(), is_nearer));
    std::cout << formatted("  %13.6e %+.6ei     %13.6e %+.6ei\n", w.real(), w.imag(), next->real(),
                           next->imag());
    ++next;
  }
  return reference;
}

// The largest relative distance from conj(w) or -w to the spectrum, which is 0 for an exact one.
double asymmetry(const std::vector<Complex>& spectrum) {
  double worst = 0;
  for (const Complex w : spectrum) {
    for (const Complex image : {std::conj(w), -w}) {
      double nearest = std::numeric_limits<double>::infinity();
      for (const Complex other : spectrum) nearest = std::min(nearest, std::abs(other - image));
      worst = std::max(worst, nearest / std::abs(w));
    }
  }
  return worst;
}

// The iteration as the paper runs it. `distances` gets min |sigma(F_k) - 1| for k = 0, 1, ...
Result solve_with_distances(const Problem& problem, double shift, std::vector<double>& distances) {
  distances.clear();
  bsda_options options{};
  options.shift = shift;
  options.svd_every_step = 1;
  options.context = &distances;
  options.callback = [](const bsda_progress* progress, void* context) {
    static_cast<std::vector<double>*>(context)->push_back(progress->distance);
    return 0;
  };
  return support::solve_by_doubling<Complex>(problem, 'V', options);
}

// Moves the shift by the secant method until F_5 has the singular value 1, as the paper intends.
bool solve_at_breakdown(const Problem& problem, double distance) {
  constexpr int max_tries = 8;
  std::vector<double> distances;
  double previous = 1, shift = 1 + 1e-6;
  for (int tries = 0; tries < max_tries; ++tries) {
    const Result result = solve_with_distances(problem, shift, distances);
    if (result.report.double_cayley + result.report.three_recursion > 0) {
      std::cout << formatted("\nExample 3.1: alpha = %.8f, where step 6 breaks down\n", shift);
      return summarise(problem, result);
    }
    if (distances.size() <= critical_step) break;
    const double slope = (distances[critical_step] - distance) / (shift - previous);
    distance = distances[critical_step], previous = shift;
    shift -= distance / slope;
  }
  std::cerr << "error: no shift near 1 called for a remedy\n";
  return false;
}

// Returns whether the result meets the contract.
bool solve_defective(const Problem& problem, const std::vector<Complex>& intended) {
  const Result result = support::solve_by_doubling<Complex>(problem, 'V');
  const bool correct = summarise(problem, result);
  const auto reference = compare_eigenvalues(problem, result);
  auto spectrum = result.w;
  for (const Complex w : result.w) spectrum.push_back(-w);
  std::cout << formatted("  prec against the paper's spectrum: ZBSDAX %.2f, ZGEEV %.2f\n",
                         precision(intended, spectrum), precision(intended, reference))
            << formatted("  distance from exact pairs and quadruples: ZBSDAX %.1e, ZGEEV %.1e\n",
                         asymmetry(spectrum), asymmetry(reference));
  return correct;
}

}  // namespace

bool breakdown_example(const std::string& folder) {
  const Problem problem = negated(support::load_problem(folder));
  std::vector<double> distances;
  const Result result = solve_with_distances(problem, 1, distances);
  std::cout << "Example 3.1: the printed digits, with alpha = 1\n";
  for (std::size_t k = 0; k < distances.size(); ++k) {
    std::cout << formatted("  min |sigma(F_%zu) - 1| = %.5f\n", k, distances[k]);
  }
  const bool correct = summarise(problem, result);
  compare_eigenvalues(problem, result);
  return correct && distances.size() > critical_step && solve_at_breakdown(problem, distances[critical_step]);
}

bool defective_example(const std::string& folder) {
  constexpr double triple = 4.1204e-3;
  constexpr Complex first(0.40549, 5.9927e-5), second(0.36378, 5.8959e-5);
  const std::vector<Complex> intended{triple, first, std::conj(first), second, std::conj(second)};
  std::cout << "\nExample 4.2: the printed digits\n";
  const bool printed = solve_defective(support::load_problem(folder), intended);

  std::cout << "\nExample 4.2: a matrix with the Jordan blocks and the spectrum that the paper states\n";
  const Problem blocks =
      support::direct_sum({support::jordan(triple, 3), support::quadruple(first.real(), first.imag()),
                           support::quadruple(second.real(), second.imag())});
  return solve_defective(support::Generator(1, false).disguise(blocks), intended) && printed;
}

}  // namespace bsda::bench
