// The seeded cases of xBSEVI's property test.
#include <algorithm>
#include <numeric>

#include "support/contract.hpp"
#include "support/lowest.hpp"

namespace support {
namespace {

// The same problem with its transitions in a random order, and with phases.
Problem shuffled(const Problem& problem, Generator& random) {
  std::vector<bsda_int> place(problem.order());
  std::iota(place.begin(), place.end(), 0);
  for (int i = 1; i < std::ssize(place); ++i) std::swap(place[i], place[random.integer(0, i)]);
  const auto moved = [&](const Matrix& m) {
    return tabulate(m.rows, m.cols, [&](bsda_int i, bsda_int j) { return m(place[i], place[j]); });
  };
  return random.with_phases({moved(problem.a), moved(problem.b)});
}

// An attraction of this strength in a random direction. It binds a state that no entry of the diagonal shows.
Problem with_bound_state(const Problem& problem, double strength, Generator& random) {
  const Matrix d = orthonormal_basis(random.normal(problem.order(), 1));
  return {combination(1, problem.a, -strength, product(d, d, 'N', 'C')), problem.b};
}

// Symmetries that do not mix. The last lies higher on the diagonal, and binds a state among the lowest.
Problem blocked(Generator& random, bsda_int n) {
  const int count = random.integer(2, 5);
  std::vector<Problem> blocks(count);
  for (Problem& block : blocks) block = random.gapped(std::max<bsda_int>(n / count, 1));
  Problem& last = blocks.back();
  last.a = combination(1, last.a, 1, diagonal(last.order(), random.uniform(0.1, 0.3)));
  last = with_bound_state(last, random.uniform(0.6, 0.9), random);
  return shuffled(direct_sum(blocks), random);
}

Problem degenerate(Generator& random, bsda_int n) {
  const int copies = random.integer(2, 6);
  const bsda_int order = std::max<bsda_int>(n / (copies + 1), 3);
  std::vector<Problem> blocks(copies,
                              random.integer(0, 3) == 0 ? random.unstable(order, 1) : random.gapped(order));
  blocks.push_back(random.gapped(order));
  return shuffled(direct_sum(blocks), random);
}

// A transition that runs downwards meets one that runs upwards, and they form a conjugate pair.
Problem with_quadruple(Generator& random, bsda_int n) {
  const Problem sum =
      direct_sum({quadruple(random.uniform(0.1, 0.4), random.uniform(0.02, 0.1)), random.gapped(n)});
  const Problem kernel = random.gaussian(n + 2);
  const double size = 0.01 / std::sqrt(n);
  return shuffled({combination(1, sum.a, size, kernel.a), combination(1, sum.b, size, kernel.b)}, random);
}

// With p = A d + B conj(d), an attraction along p in both blocks makes d a Goldstone mode.
Problem with_goldstone(Generator& random, bsda_int n) {
  const Problem problem = random.gapped(n);
  const Matrix d = random.normal(n, 1);
  const Matrix image = combination(1, product(problem.a, d), 1, product(problem.b, conjugate(d)));
  const double factor = -0.5 / product(d, image, 'C')(0, 0).real();
  return {combination(1, problem.a, factor, product(image, image, 'N', 'C')),
          combination(1, problem.b, factor, product(image, image, 'N', 'T'))};
}

// The upper group of transitions lies beyond this energy, and the lower one below it.
constexpr double edge = 2;

Problem with_edge(Generator& random, bsda_int n) {
  const bsda_int lower = random.integer(1, n);
  Problem upper = random.integer(0, 1) == 0 ? random.gapped(n - lower + 12) : blocked(random, n - lower + 16);
  upper.a =
      combination(1, upper.a, 1, diagonal(upper.order(), (edge + 0.5) * std::pow(10, random.uniform(0, 1))));
  const Problem sum = direct_sum({random.gapped(lower), upper}), kernel = random.gaussian(sum.order());
  const double size = random.uniform(0, 0.05) / std::sqrt(sum.order());
  return {combination(1, sum.a, size, kernel.a), combination(1, sum.b, size, kernel.b)};
}

const std::vector<Family>& kinds() {
  static const std::vector<Family> list{
      {"stable", [](Generator& random, bsda_int n) { return random.gapped(n, random.uniform(0, 0.1)); }},
      {"molecule", [](Generator& random, bsda_int n) { return random.molecule(n, random.uniform(3, 30)); }},
      {"imaginary",
       [](Generator& random, bsda_int n) { return random.unstable(n + 3, random.integer(1, 4)); }},
      {"negative",
       [](Generator& random, bsda_int n) { return random.inverted(n + 3, random.integer(1, 4)); }},
      {"complex", with_quadruple},
      {"Goldstone", with_goldstone},
      {"degenerate", degenerate},
      {"blocked", blocked},
      {"edge", with_edge},
      {"nearly diagonal", [](Generator& random, bsda_int n) {
         Problem problem = random.gapped(n);
         const double factor = std::pow(10, -random.uniform(1, 9));
         for (Matrix* m : {&problem.a, &problem.b})
           *m = tabulate(n, n, [&](bsda_int i, bsda_int j) { return (*m)(i, j) * (i == j ? 1 : factor); });
         return problem;
       }}};
  return list;
}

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
  // A rough diagonal is off by up to a third, as orbital gaps are.
  const double roughness = random.integer(0, 1) * random.uniform(0, 0.33);
  for (bsda_int i = 0; i < n; ++i) {
    const double exact = problem.a(i, i).real(), base = exact > call.above ? call.above : 0;
    call.diagonal.push_back(exact + roughness * random.uniform(-1, 1) *
                                        (base > 0 ? std::min(exact - base, 1.0) : exact));
  }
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
  const Family& kind = kinds()[number / 4 % kinds().size()];
  constexpr std::array runs{run_case<float>, run_case<double>, run_case<std::complex<float>>,
                            run_case<Complex>};
  return runs[number % 4](kind, number, max_order);
}

}  // namespace support
