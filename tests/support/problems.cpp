#include "support/problems.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace support {
namespace {

using Int = bsda_int;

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

// The problem with x^H Omega x = y^H k y for modes y of the given signs.
Problem from_signed_pencil(const Matrix& k, const std::vector<int>& signs) {
  const auto part = [&](bool same) {
    return tabulate(k.rows, k.rows,
                    [&](Int i, Int j) { return (signs[i] == signs[j]) == same ? k(i, j) : 0; });
  };
  return from_lower_triangles(part(true), part(false));
}

}  // namespace

Problem from_lower_triangles(const Matrix& a, const Matrix& b) {
  const Int n = a.rows;
  return {tabulate(n, n,
                   [&](Int i, Int j) {
                     return i > j ? a(i, j) : i < j ? std::conj(a(j, i)) : a(i, i).real();
                   }),
          tabulate(n, n, [&](Int i, Int j) { return b(std::max(i, j), std::min(i, j)); })};
}

Matrix scaled(Complex factor, const Matrix& m) { return combination(factor, m, 0, m); }

Matrix diagonal(Int n, double value) {
  return tabulate(n, n, [=](Int i, Int j) { return i == j ? value : 0; });
}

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

}  // namespace support
