#include "support/problems.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <stdexcept>

namespace support {
namespace {

using Int = bsda_int;

Problem from_lower_triangles(const Matrix& a, const Matrix& b) {
  const Int n = a.rows;
  return {tabulate(n, n,
                   [&](Int i, Int j) {
                     return i > j ? a(i, j) : i < j ? std::conj(a(j, i)) : a(i, i).real();
                   }),
          tabulate(n, n, [&](Int i, Int j) { return b(std::max(i, j), std::min(i, j)); })};
}

Problem from_recipe(const Recipe& recipe, Int n) {
  const auto lower = [&](Block block) {
    return tabulate(n, n, [&](Int i, Int j) { return i >= j ? recipe.entry(block, i, j) : 0; });
  };
  return from_lower_triangles(lower(Block::a), lower(Block::b));
}

Matrix from_blocks(const Matrix& p, const Matrix& q, const Matrix& r, const Matrix& s) {
  const Int n = p.rows;
  return tabulate(2 * n, 2 * n, [&](Int i, Int j) {
    return (i < n ? j < n ? p : q : j < n ? r : s)(i % n, j % n);
  });
}

Matrix scaled(Complex factor, const Matrix& m) { return combination(factor, m, 0, m); }

Matrix diagonal(Int n, double value) {
  return tabulate(n, n, [=](Int i, Int j) { return i == j ? value : 0; });
}

// The problem with x^H Omega x = y^H k y for modes y of the given signs.
Problem from_signed_pencil(const Matrix& k, const std::vector<int>& signs) {
  const auto part = [&](bool same) {
    return tabulate(k.rows, k.rows,
                    [&](Int i, Int j) { return (signs[i] == signs[j]) == same ? k(i, j) : 0; });
  };
  return from_lower_triangles(part(true), part(false));
}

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

bool Problem::is_real() const {
  const auto real = [](const Matrix& m) {
    return std::all_of(m.entries.begin(), m.entries.end(), [](Complex z) { return z.imag() == 0; });
  };
  return real(a) && real(b);
}

Matrix Problem::hamiltonian() const {
  return from_blocks(a, b, scaled(-1, conjugate(b)), scaled(-1, conjugate(a)));
}

Problem load_problem(const std::string& folder) {
  return from_lower_triangles(load_npy(folder + "/A.npy"), load_npy(folder + "/B.npy"));
}

Problem mode(double a, double b) { return {Matrix(1, 1, a), Matrix(1, 1, b)}; }

Problem quadruple(double re, double im) {
  return from_signed_pencil(tabulate(2, 2, [=](Int i, Int j) { return i != j   ? im
                                                                      : i == 0 ? re
                                                                               : -re; }),
                            {1, -1});
}

// A Jordan block is self-adjoint in the product that the reversed identity defines. Its eigenvectors,
// e_k +- e_(size - 1 - k), are the modes of either sign.
Problem jordan(double value, int size, double coupling) {
  std::vector<int> signs(size);
  for (int k = 0; k < size; ++k) signs[k] = 2 * k < size ? 1 : -1;
  const Matrix basis = tabulate(size, size, [&](Int i, Int j) {
    if (i + j == size - 1) return i == j ? 1 : std::sqrt(0.5);
    return i == j ? signs[j] * std::sqrt(0.5) : 0;
  });
  const Matrix k = tabulate(size, size, [=](Int i, Int j) {
    return i + j == size - 1 ? value : i + j == size ? coupling : 0;
  });
  return from_signed_pencil(product(basis, product(k, basis), 'C'), signs);
}

// (A - B)(A + B) = [ -im^2 0.3 ; 0 -im^2 ] has w^2 as its eigenvalues.
Problem imaginary_jordan(double im) {
  const Matrix difference = tabulate(2, 2, [](Int i, Int j) { return i != j ? 1 : 0; });
  const Matrix sum = tabulate(2, 2, [=](Int i, Int j) { return i != j ? -im * im : 0.3 * i; });
  return {combination(0.5, sum, 0.5, difference), combination(0.5, sum, -0.5, difference)};
}

Problem antiferromagnet(Int n, double anisotropy) {
  return {diagonal(n, 2 + anisotropy),
          tabulate(n, n, [=](Int i, Int j) { return int{(i + 1) % n == j} + int{(j + 1) % n == i}; })};
}

Problem direct_sum(const std::vector<Problem>& blocks) {
  Int n = 0, offset = 0;
  for (const Problem& block : blocks) n += block.order();
  Problem sum{Matrix(n, n), Matrix(n, n)};
  for (const Problem& block : blocks) {
    for (Int j = 0; j < block.order(); ++j) {
      std::copy_n(&block.a(0, j), block.order(), &sum.a(offset, offset + j));
      std::copy_n(&block.b(0, j), block.order(), &sum.b(offset, offset + j));
    }
    offset += block.order();
  }
  return sum;
}

// The standard distributions differ between libraries, so these are spelled out.
double Generator::uniform(double low, double high) {
  return low + (high - low) * std::ldexp(engine_() >> 11U, -53);
}

int Generator::integer(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }

Matrix Generator::normal(Int rows, Int cols) {
  return tabulate(rows, cols, [&](Int, Int) {
    const double radius = std::sqrt(-2 * std::log(1 - uniform(0, 1)));
    const Complex z = std::polar(radius, uniform(0, 2 * std::numbers::pi));
    return real_ ? z.real() : z;
  });
}

Matrix Generator::unitary(Int n) { return orthonormal_basis(normal(n, n)); }

Problem Generator::gaussian(Int n) { return from_recipe(Recipe::gaussian(engine_(), real_), n); }

Problem Generator::gapped(Int n, double coupling) {
  return from_recipe(Recipe::gapped(n, engine_(), real_, coupling), n);
}

Problem Generator::unstable(Int n, int modes) {
  return from_recipe(Recipe::gapped(n, engine_(), real_, 0.03, modes), n);
}

Problem Generator::inverted(Int n, int modes) {
  Problem problem = gapped(n);
  for (Int i = 0; i < std::min<Int>(modes, n); ++i) problem.a(i, i) *= -1;
  return problem;
}

Problem Generator::molecule(Int n, double top) {
  const Problem noise = gaussian(n);
  Problem problem{scaled(0.03 / std::sqrt(n), noise.a), scaled(0.03 / std::sqrt(n), noise.b)};
  for (Int i = 0; i < n; ++i) problem.a(i, i) += 0.3 * std::pow(top / 0.3, std::pow(uniform(0, 1), 2));
  return problem;
}

Problem Generator::with_phases(const Problem& problem) {
  const Int n = problem.order();
  Matrix phases = normal(n, 1);
  for (Complex& phase : phases.entries) phase /= std::abs(phase);
  return from_lower_triangles(
      tabulate(n, n,
               [&](Int i, Int j) {
                 return i == j ? problem.a(i, i) : phases(i, 0) * problem.a(i, j) * std::conj(phases(j, 0));
               }),
      tabulate(n, n, [&](Int i, Int j) { return phases(i, 0) * problem.b(i, j) * phases(j, 0); }));
}

// T = [ C S ; conj(S) conj(C) ] with C = U cosh(t) V and S = U sinh(t) conj(V); Omega becomes T^H Omega T.
Problem Generator::disguise(const Problem& problem, double boost) {
  const Int n = problem.order();
  const Matrix u = unitary(n), v = unitary(n);
  std::vector<double> angles(n);
  for (double& angle : angles) angle = uniform(0, boost);
  const Matrix c = product(tabulate(n, n, [&](Int i, Int j) { return u(i, j) * std::cosh(angles[j]); }), v);
  const Matrix s =
      product(tabulate(n, n, [&](Int i, Int j) { return u(i, j) * std::sinh(angles[j]); }), conjugate(v));
  const Matrix t = from_blocks(c, s, conjugate(s), conjugate(c));
  const Matrix omega = from_blocks(problem.a, problem.b, conjugate(problem.b), conjugate(problem.a));
  const Matrix mixed = product(t, product(omega, t), 'C');
  return from_lower_triangles(tabulate(n, n, [&](Int i, Int j) { return mixed(i, j); }),
                              tabulate(n, n, [&](Int i, Int j) { return mixed(i, n + j); }));
}

Problem Generator::among_stable(Int n, const std::vector<Problem>& blocks, double boost) {
  std::vector<Problem> chosen;
  for (const Problem& block : blocks) {
    if (block.order() > n) continue;
    chosen.push_back(block);
    n -= block.order();
  }
  while (n-- > 0) chosen.push_back(mode(uniform(0.3, 2)));
  return disguise(direct_sum(chosen), boost);
}

Problem steep_with_negative_modes(Generator& random, bsda_int n, bsda_int count) {
  Problem problem = random.molecule(n, 1e4);
  std::vector<Int> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](Int i, Int j) { return problem.a(i, i).real() < problem.a(j, j).real(); });
  for (Int k = 0; k < count; ++k) problem.a(order[k], order[k]) = -0.1 - 0.15 * k / count;
  return problem;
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
                    return rounded<double>({p.a, p.a});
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
       [](Generator& random, Int n) { return random.molecule(n, std::pow(10, random.uniform(1, 8))); }},
      {"inverted", [](Generator& random, Int n) { return random.inverted(n, random.integer(1, 8)); }},
      {"core_hole", core_hole},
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
  const double factor = std::pow(10, random.uniform(-0.7, 0.7) * max_exponent10);
  return {{scaled(factor, problem.a), scaled(factor, problem.b)}, factor};
}

}  // namespace support
