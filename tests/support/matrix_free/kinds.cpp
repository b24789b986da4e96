#include "support/matrix_free/kinds.hpp"

#include <numeric>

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

Problem with_edge(Generator& random, bsda_int n) {
  const bsda_int lower = random.integer(1, n);
  Problem upper = random.integer(0, 1) == 0 ? random.gapped(n - lower + 12) : blocked(random, n - lower + 16);
  upper.a =
      combination(1, upper.a, 1, diagonal(upper.order(), (edge + 0.5) * std::pow(10, random.uniform(0, 1))));
  const Problem sum = direct_sum({random.gapped(lower), upper}), kernel = random.gaussian(sum.order());
  const double size = random.uniform(0, 0.05) / std::sqrt(sum.order());
  return {combination(1, sum.a, size, kernel.a), combination(1, sum.b, size, kernel.b)};
}

}  // namespace

const std::vector<Family>& operator_kinds() {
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

std::vector<double> rough_diagonal(const Problem& problem, double above, Generator& random) {
  const double roughness = random.integer(0, 1) * random.uniform(0, 0.33);
  std::vector<double> entries;
  for (bsda_int i = 0; i < problem.order(); ++i) {
    const double exact = problem.a(i, i).real();
    const double size = above > 0 && exact > above ? std::min(exact - above, 1.0) : exact;
    entries.push_back(exact + roughness * random.uniform(-1, 1) * size);
  }
  return entries;
}

}  // namespace support
