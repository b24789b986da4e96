// The seeded families of problems that the soak, the tests and the benchmarks draw from.
#include <algorithm>
#include <stdexcept>

#include "support/problems.hpp"

namespace support {
namespace {

using Int = bsda_int;

Problem shifted(Problem problem, double shift) {
  for (Int i = 0; i < problem.order(); ++i) problem.a(i, i) += shift;
  return problem;
}

// Entries from {-1, 0, 1}: exact degeneracies, exact zeros and exact Jordan blocks.
Problem sparse_integers(Generator& random, Int n) {
  const auto draw = [&] {
    return tabulate(n, n, [&](Int, Int) { return random.integer(0, n) < 2 ? random.integer(-1, 1) : 0; });
  };
  const Matrix a = draw();
  return from_lower_triangles(a, draw());
}

// Rows and columns of a Gaussian problem, scaled over up to sixteen decades.
Problem graded(Generator& random, Int n) {
  const Problem plain = random.gaussian(n);
  const double decades = random.uniform(1, 16);
  std::vector<double> scales(n);
  for (double& scale : scales) scale = std::pow(10, -random.uniform(0, decades));
  const double largest = *std::max_element(scales.begin(), scales.end());
  for (double& scale : scales) scale /= largest;
  const auto grade = [&](const Matrix& m) {
    return tabulate(n, n, [&](Int i, Int j) { return scales[i] * scales[j] * m(i, j); });
  };
  return {grade(plain.a), grade(plain.b)};
}

// A molecule in which a few transitions, of any size, run downwards.
Problem core_hole(Generator& random, Int n) {
  Problem problem = random.molecule(n, std::pow(10, random.uniform(1, 7)));
  for (Int i = 0; i < n; i += 9) problem.a(i, i) *= -1;
  return problem;
}

Problem weak_jordan(Generator& random, Int n) {
  return random.among_stable(n, {jordan(1, 2, std::pow(10, random.uniform(-15, -2)))});
}

// In its first `low` transitions: nothing, one or many instabilities, or a zero mode of either kind. A
// Goldstone mode lies on the first, since rounding would leave all modes far below it undetermined.
Problem with_surprise(Problem problem, Int low, Generator& random) {
  const int kind = random.integer(0, 6);
  const Int first = kind == 4 ? 0 : random.integer(0, low - 1);
  for (Int k = first; k < (kind == 3 ? low : first + 1); k += 2) {
    const Complex energy = problem.a(k, k);
    if (kind == 1 || (kind == 3 && k % 4 < 2)) problem.b(k, k) = 1.5 * energy;
    if (kind == 2 || (kind == 3 && k % 4 >= 2)) problem.a(k, k) = -0.7 * energy;
    if (kind != 4 && kind != 5) continue;
    // Omega annihilates [ e ; -e ] if column k of B is that of A, and [ e ; 0 ] if both are 0.
    for (Int i = 0; i < problem.order(); ++i) {
      if (kind == 5) problem.a(i, k) = problem.a(k, i) = 0;
      problem.b(i, k) = problem.b(k, i) = problem.a(i, k);
    }
  }
  return problem;
}

Problem two_groups(Generator& random, Int n) {
  const Int keep = random.integer(1, n);
  const double height = std::pow(10, random.uniform(2, 15));
  return level_shifted(with_surprise(random.gapped(n), keep, random), keep, height, random);
}

// The kernel is the same everywhere, or grows with the transitions that it couples.
Problem geometric(Generator& random, Int n) {
  const double decades = random.uniform(2, 15);
  const auto level = [&](Int i) { return std::pow(10, decades * i / n); };
  Problem problem = with_surprise(random.gapped(n), n, random);
  if (random.integer(0, 1) == 0) {
    for (Matrix* m : {&problem.a, &problem.b})
      *m = tabulate(n, n, [&](Int i, Int j) { return (*m)(i, j) * std::sqrt(level(i) * level(j)); });
  } else {
    for (Int i = 0; i < n; ++i) problem.a(i, i) *= level(i), problem.b(i, i) *= level(i);
  }
  return problem;
}

Problem many_zero_modes(Generator& random, Int n) {
  const Int zeros = random.integer(1, n),
            goldstone = std::clamp<Int>(random.integer(-zeros, 2 * zeros), 0, zeros);
  return with_zero_modes(random, n, goldstone, zeros - goldstone);
}

// A sum of squares of a few coordinates each, as for a frustrated magnet: exactly semidefinite, with flat
// bands.
Problem constraints(Generator& random, Int n) {
  Problem problem{Matrix(n, n), Matrix(n, n)};
  for (int count = random.integer(1, 2 * n); count > 0; --count) {
    const Matrix u =
        tabulate(n, 1, [&](Int, Int) { return random.integer(0, n) < 3 ? random.integer(-1, 1) : 0; });
    const Matrix square = product(u, u, 'N', 'T');
    problem.a = combination(1, problem.a, 1, square);
    problem.b = combination(1, problem.b, random.integer(-1, 1), square);
  }
  return problem;
}

Family among_stable(const char* name, const std::vector<Problem>& blocks, double boost = 0.3) {
  return {name, [=](Generator& random, Int n) { return random.among_stable(n, blocks, boost); }};
}

Family from_gapped(const char* name, Problem (*change)(const Problem&)) {
  return {name, [=](Generator& random, Int n) { return change(random.gapped(n)); }};
}

// n modes, made by make(random, k / n).
Family from_modes(const char* name, Problem (*make)(Generator&, double)) {
  return {name, [=](Generator& random, Int n) {
            std::vector<Problem> blocks(n);
            for (Int k = 0; k < n; ++k) blocks[k] = make(random, static_cast<double>(k) / n);
            return random.disguise(direct_sum(blocks));
          }};
}

}  // namespace

Problem level_shifted(Problem problem, Int keep, double height, Generator& random) {
  for (Int i = keep; i < problem.order(); ++i) problem.a(i, i) += height * random.uniform(1, 1.5);
  return problem;
}

Problem with_zero_modes(Generator& random, Int n, Int goldstone, Int proper) {
  std::vector<Problem> blocks(proper, mode(0));
  for (Int k = 0; k < goldstone; ++k) {
    const double mass = random.uniform(0.2, 1);
    blocks.push_back(mode(mass, k % 2 == 0 ? mass : -mass));
  }
  return random.among_stable(n, blocks);
}

Problem chain(Generator& random, Int n) {
  return from_lower_triangles(
      tabulate(n, n, [](Int i, Int j) { return i == j + 1 ? 1 : 0; }),
      tabulate(n, n, [&](Int i, Int j) { return i == j + 1 ? 2 * random.integer(0, 1) - 1 : 0; }));
}

Problem ferromagnet(Int n) {
  const Problem ring = antiferromagnet(n, 0);
  return {combination(1, ring.a, -1, ring.b), Matrix(n, n)};
}

const std::vector<Family>& families() {
  using P = const Problem&;
  using Blocks = std::vector<Problem>;
  static const std::vector<Family> all{
      {"gapped", [](Generator& random, Int n) { return random.gapped(n); }},
      {"unstable", [](Generator& random, Int n) { return random.unstable(n); }},
      {"gaussian", [](Generator& random, Int n) { return random.gaussian(n); }},
      {"sparse_integers", sparse_integers},
      {"graded", graded},
      {"weak_jordan", weak_jordan},
      from_gapped("uncoupled",
                  [](P p) {
                    return Problem{p.a, scaled(0, p.b)};
                  }),
      from_gapped("weakly_coupled",
                  [](P p) {
                    return Problem{p.a, scaled(1e-7, p.b)};
                  }),
      from_gapped("negative_definite",
                  [](P p) {
                    return Problem{scaled(-1, p.a), p.b};
                  }),
      from_gapped("indefinite_uncoupled",
                  [](P p) {
                    return shifted({p.a, scaled(0, p.b)}, -0.9);
                  }),
      from_gapped("indefinite_weakly_coupled",
                  [](P p) {
                    return shifted({p.a, scaled(1e-5, p.b)}, -0.9);
                  }),
      from_gapped("indefinite", [](P p) { return shifted(p, -0.9); }),
      from_gapped("all_imaginary",
                  [](P p) {
                    return Problem{scaled(0, p.a), p.b};
                  }),
      from_gapped("nilpotent",
                  [](P p) {
                    return rounded<double>(Problem{p.a, p.a});
                  }),
      from_gapped("zero",
                  [](P p) {
                    return Problem{scaled(0, p.a), scaled(0, p.b)};
                  }),
      from_gapped("identity",
                  [](P p) {
                    return Problem{diagonal(p.order(), 1), scaled(0, p.b)};
                  }),
      from_modes("eight_decades", [](Generator&, double t) { return mode(std::pow(10, -8 * t)); }),
      from_modes("random_signs", [](Generator& random, double) { return mode(random.uniform(-1, 1)); }),
      from_modes("three_levels", [](Generator& random, double) { return mode(0.5 * random.integer(-1, 1)); }),
      from_modes("mixed_modes", [](Generator& random, double) { return mode(random.uniform(-1, 1), 0.4); }),
      among_stable("degenerate", Blocks(6, mode(0.7))),
      among_stable("degenerate_mixed_sign", {mode(0.7), mode(-0.7), mode(0.7)}),
      among_stable("tight_cluster", {mode(0.7), mode(0.7 + 1e-13), mode(0.7 + 2e-13), mode(0.7 + 1e-10)}),
      among_stable("negative_sign", {mode(-0.1)}),
      among_stable("degenerate_imaginary", Blocks(3, mode(0.1, 0.3))),
      among_stable("quadruples",
                   {quadruple(0.5, 0.2), quadruple(0.5, 0.2), quadruple(1, 1e-5), quadruple(1e-6, 0.3)}),
      among_stable("goldstone", {mode(0.4, 0.4), mode(0.6, 0.6)}),
      among_stable("nearly_unstable",
                   {mode(0.4, 0.4 - 1e-10), mode(0.6, 0.6 + 1e-10), mode(0.5, 0.5 - 1e-5)}),
      among_stable("null_modes", {mode(0), mode(0)}),
      among_stable("null_and_goldstone", {mode(0), mode(0.4, 0.4), mode(0.1, 0.3)}),
      among_stable("jordan_2", {jordan(0.25, 2)}),
      among_stable("jordan_3", {jordan(0.004, 3), quadruple(0.4, 6e-5)}),
      among_stable("imaginary_jordan", {imaginary_jordan(0.4)}),
      among_stable("strongly_mixed", {mode(0.1, 0.3), mode(-0.5), mode(0.7), mode(0.7), quadruple(0.9, 0.1)},
                   2),
      {"molecule",
       [](Generator& random, Int n) { return random.molecule(n, std::pow(10, random.uniform(1, 8))); }, true},
      {"inverted", [](Generator& random, Int n) { return random.inverted(n, random.integer(1, 8)); }},
      {"core_hole", core_hole, true},
      {"two_groups", two_groups, true},
      {"geometric", geometric, true},
      {"many_zero_modes", many_zero_modes},
      {"constraints", constraints},
      {"chain", chain},
      {"magnet",
       [](Generator& random, Int n) {
         return random.with_phases(random.integer(0, 1) == 0 ? ferromagnet(n) : antiferromagnet(n, 0));
       }},
  };
  return all;
}

const Family& family_named(const std::string& name) {
  for (const Family& family : families()) {
    if (name == family.name) return family;
  }
  throw std::runtime_error("there is no family of problems named " + name);
}

Problem generate(const std::string& family, Int n, std::uint64_t seed, bool real) {
  Generator random(seed, real);
  return family_named(family).make(random, n);
}

Sample sample(const Family& family, Generator& random, int max_order, int max_exponent10) {
  const Problem problem = family.make(random, random.integer(1, max_order));
  const double factor = std::pow(10, random.uniform(-0.7, 0.7) * max_exponent10 / (family.is_graded ? 2 : 1));
  return {{scaled(factor, problem.a), scaled(factor, problem.b)}, factor};
}

}  // namespace support
