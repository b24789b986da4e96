// xBSGEV: spin waves with known energies, its routes, and the low end.
#include <numbers>

#include "support/fixtures.hpp"

namespace {

using namespace support;
using Int = bsda_int;

template <class T>
class General : public testing::Test {
 protected:
  // Solves, and checks the contract and the route.
  Result solved(const GeneralProblem& problem, std::int64_t path) {
    const Result result = solve_general<T>(problem);
    EXPECT_EQ(faults<T>(problem, result), "");
    EXPECT_EQ(result.report.path, path);
    return result;
  }

  Generator generator{3, !is_complex<T>};
};
TYPED_TEST_SUITE(General, Precisions);

// Magnons of a ferromagnetic ring with a Dzyaloshinskii-Moriya term and an in-plane anisotropy c. With e(k) =
// h + 2 (1 - cos k), a magnon has the energy 2 d sin k + sqrt(e^2 - c^2).
TEST(GeneralForm, AChiralChainHasItsUnevenDispersion) {
  constexpr double h = 0.3, c = 0.2;
  for (const double d : {0.1, 0.9}) {  // the larger one makes some energies negative
    for (int step = -12; step <= 12; ++step) {
      const double k = step * std::numbers::pi / 12, even = h + 2 * (1 - std::cos(k)),
                   odd = 2 * d * std::sin(k);
      const Result result =
          solve_general<Complex>({{1, 1, even + odd}, {1, 1, Complex(0, c)}, {1, 1, even - odd}});
      ASSERT_EQ(result.info, 0);
      const double root = std::sqrt(even * even - c * c);
      EXPECT_LT(std::abs(result.w[0] - (odd - root)) + std::abs(result.w[1] - (odd + root)), 1e-14) << k;
      EXPECT_EQ(result.isgn, (std::vector<Int>{-1, 1}));
      EXPECT_EQ(result.report.negative_count, std::abs(odd) > root ? 1 : 0);
    }
  }
}

// Two sublattices of n spins each, in a field h: h +- 2 |sin(k / 2)|, with a Jordan block at k = 0.
TYPED_TEST(General, AnAntiferromagnetHasItsGoldstoneMode) {
  const double eps = unit_roundoff<TypeParam>;
  for (const Int n : {1, 4, 60}) {
    for (const double h : {0.0, 0.25}) {
      const auto diagonal = [&](double value) {
        return tabulate(n, n, [&](Int i, Int j) { return i == j ? value : 0; });
      };
      const GeneralProblem ring{
          diagonal(2 + h), tabulate(n, n, [&](Int i, Int j) { return (i == j) + 1.0 * ((i + 1) % n == j); }),
          diagonal(2 - h)};
      const Result result = solve_general<TypeParam>(ring);
      ASSERT_EQ(faults<TypeParam>(ring, result), "");
      EXPECT_EQ(result.report.complex_count, 0);
      std::vector<double> exact;
      exact.reserve(2 * std::size_t(n));
      for (Int j = 0; j < 2 * n; ++j) exact.push_back(h + 2 * std::sin(j * std::numbers::pi / n));
      std::sort(exact.begin(), exact.end());
      const double backward_error = (2 * n + 8) * eps * 4;  // |H| = 4
      for (Int j = 0; j < 2 * n; ++j) {
        const double condition = 2 / std::abs(exact[j] - h);
        EXPECT_LT(std::abs(result.w[j] - exact[j]),
                  std::min(backward_error * condition, 2 * std::sqrt(backward_error)))
            << n << " " << j;
      }
    }
  }
}

TYPED_TEST(General, EachProblemTakesItsRoute) {
  Generator& random = this->generator;
  const Problem stable = random.gapped(70), unstable = random.unstable(70), inverted = random.inverted(100);
  EXPECT_EQ(this->solved(as_general(stable, random), BSDA_PATH_DEFINITE).report.shift, 0);
  EXPECT_NEAR(this->solved(as_general(stable, random, 5), BSDA_PATH_DEFINITE).report.shift, 5, 0.5);
  EXPECT_EQ(this->solved(as_general(unstable, random, -2), BSDA_PATH_LIFT).report.complex_count, 6);
  EXPECT_EQ(this->solved(as_general(inverted, random), BSDA_PATH_LIFT).report.negative_count,
            2 * solve_fastest<TypeParam>(inverted).report.negative_count);
  this->solved(as_general({combination(-1, stable.a, 0, stable.a), stable.b}, random, 1), BSDA_PATH_DEFINITE);
  this->solved(as_general(random.gaussian(30), random), BSDA_PATH_QR);
  this->solved({unstable.a, unstable.b, conjugate(unstable.a)}, BSDA_PATH_SYMMETRIC_B);
  for (const char* family : {"gapped", "unstable"}) {
    this->solved(with_hermitian_b(generated<double>(family, 70), random),
                 is_complex<TypeParam> ? BSDA_PATH_HERMITIAN_B : BSDA_PATH_SYMMETRIC_B);
  }
}

TYPED_TEST(General, TheDiagonalNeedNotShowTheShift) {
  const Problem mixed = this->generator.among_stable(12, {mode(0.02), mode(0.03)}, 1);
  EXPECT_NEAR(this->solved(as_general(mixed, this->generator, 0.1), BSDA_PATH_DEFINITE).report.shift, 0.1,
              0.02);
}

TYPED_TEST(General, BlocksMayHaveAnySizeAndLayout) {
  const GeneralProblem whole = as_general(this->generator.gaussian(9), this->generator);
  for (const auto& [p, q] : {std::pair(0, 0), {1, 0}, {0, 1}, {1, 1}, {9, 0}, {0, 9}, {1, 9}, {9, 4}}) {
    for (const int layout : {BSDA_COL_MAJOR, BSDA_ROW_MAJOR}) {
      for (const char jobx : {'V', 'N'}) {
        const GeneralProblem problem = cut(whole, p, q);
        EXPECT_EQ(faults<TypeParam>(problem, solve_general<TypeParam>(problem, jobx, layout)), "")
            << p << " " << q;
      }
    }
  }
}

// DBSEV gives the reference: its own low end is tested on known values.
TYPED_TEST(General, AWideSpectrumKeepsItsLowEnd) {
  constexpr Int n = 80;
  const double tolerance = std::is_same_v<RealOf<TypeParam>, float> ? 1e-4 : 1e-11;
  const Problem molecule = rounded<TypeParam>(Generator(5, true).molecule(n, 1e6));
  const Result reference = solve_fastest<double>(molecule, 'N');
  for (const GeneralProblem& problem :
       {as_general(molecule, this->generator), as_general(molecule, this->generator, 0.5),
        with_hermitian_b(molecule, this->generator)}) {
    const double shift = (problem.a(0, 0) - molecule.a(0, 0)).real() > 0.25 ? 0.5 : 0;
    for (const char jobx : {'V', 'N'}) {
      const Result result = solve_general<TypeParam>(problem, jobx);
      ASSERT_EQ(result.info, 0);
      for (Int j = 0; j < 10; ++j) {
        EXPECT_LT(std::abs((result.w[n + j] - shift) / reference.w[j] - 1.0), tolerance) << j;
        EXPECT_LT(std::abs((result.w[n - 1 - j] - shift) / reference.w[j] + 1.0), tolerance) << j;
      }
    }
  }
}

TEST(GeneralForm, TheWorkspaceIsFourMatricesAndLinearTerms) {
  double length = 0;
  bsda_int integers = 0;
  ASSERT_EQ(bsda_dbsgev_work(BSDA_COL_MAJOR, 'N', 'L', 3000, 1000, nullptr, 3000, nullptr, 3000, nullptr,
                             1000, nullptr, nullptr, nullptr, nullptr, 1, &length, -1, &integers, -1),
            0);
  EXPECT_LE(length, 4000 * (4 * 4000 + 1100));
}

}  // namespace
