// Wide spectra, unstable modes at any depth, and the kind that each eigenvalue is given.
#include <sys/mman.h>

#include "support/fixtures.hpp"

namespace {

using namespace support;

template <class T>
class Molecules : public testing::Test {
 protected:
  static constexpr bool is_single = std::is_same_v<RealOf<T>, float>;
  static constexpr double low_end_error = is_single ? 1e-4 : 1e-11;
  Generator random{1, !is_complex<T>};

  static void expect_values(const Result& result, const std::vector<double>& expected,
                            std::size_t first = 0) {
    ASSERT_EQ(result.info, 0);
    for (std::size_t j = 0; j < result.w.size() && first + j < expected.size(); ++j) {
      EXPECT_LT(std::abs(result.w[j] / expected[first + j] - 1.0), low_end_error)
          << "eigenvalue " << first + j;
    }
  }

  static std::array<Result, 2> both_drivers(const Problem& problem) {
    return {solve_fastest<T>(problem, 'V'), solve_by_doubling<T>(problem, 'V')};
  }

  static void expect_stable(const Problem& problem) {
    for (const Result& result : both_drivers(problem)) {
      EXPECT_EQ(result.info, 0);
      EXPECT_EQ(std::count(result.isgn.begin(), result.isgn.end(), 1), problem.order());
    }
  }
};
TYPED_TEST_SUITE(Molecules, Precisions, );

std::vector<double> hcl_energies() {
  std::vector<double> energies;
  for (const auto& row : load_table(BSDA_TESTING_DATA "/hcl_uncontracted_100/energies.txt"))
    energies.push_back(row[0]);
  return energies;
}

TYPED_TEST(Molecules, EveryEigenvalueOfAnUncontractedBasisKeepsItsDigits) {
  const Problem problem = this->random.with_phases(stored("hcl_uncontracted_100"));
  const auto energies = hcl_energies();
  const Result fastest = solve_fastest<TypeParam>(problem);
  EXPECT_EQ(faults<TypeParam>(problem, fastest), "");
  EXPECT_EQ(fastest.report.path, BSDA_PATH_DEFINITE);
  this->expect_values(fastest, energies);
  this->expect_values(solve_fastest<TypeParam>(problem, 'N'), energies);
  this->expect_values(solve_fastest<TypeParam>(problem, 'V', {'I', 0, 0, 1, 5}), energies);
  this->expect_values(solve_fastest<TypeParam>(problem, 'V', {'I', 0, 0, 21, 30}), energies, 20);
  this->expect_values(solve_by_doubling<TypeParam>(problem), energies);
  this->expect_values(solve_by_doubling<TypeParam>(problem, 'N'), energies);
}

// With A - B = diag(d) and c in every entry of B, the eigenvalues solve 1 + 2 c sum d / (d^2 - w^2) = 0, one
// in each gap.
TYPED_TEST(Molecules, TheLowEndSolvesItsSecularEquationAtAnySpread) {
  constexpr bsda_int n = 90;
  constexpr double c = 1.0 / 128;
  for (const double top : {30.0, 3e3, 1e6, 1e10}) {
    const auto d = [=](bsda_int i) { return 0.3 * std::pow(top / 0.3, i / (n - 1.0)); };
    std::vector<double> expected;
    for (bsda_int k = 0; k < 10; ++k) {
      double low = d(k), high = d(k + 1);
      for (int step = 0; step < 50; ++step) {
        const double w = (low + high) / 2;
        double sum = 1;
        for (bsda_int i = 0; i < n; ++i) sum += 2 * c * d(i) / ((d(i) - w) * (d(i) + w));
        (sum < 0 ? low : high) = w;
      }
      expected.push_back(low);
    }
    const Problem problem = this->random.with_phases(
        {tabulate(n, n, [&](auto i, auto j) { return c + (i == j ? d(i) : 0); }), Matrix(n, n, c)});
    SCOPED_TRACE(top);
    for (const Result& result : this->both_drivers(problem)) this->expect_values(result, expected);
  }
}

TYPED_TEST(Molecules, TheLiftFindsModesOfNegativeSignAtAnyDepth) {
  const Problem hole = direct_sum({mode(-0.35), mode(-20), stored("hcl_uncontracted_100"), mode(-3e3)});
  for (const auto& [problem, count] : {std::pair(this->random.inverted(70, 1), 1),
                                       {this->random.inverted(240, 7), 7},
                                       {this->random.with_phases(hole), 3}}) {
    const Result result = solve_fastest<TypeParam>(problem);
    EXPECT_EQ(faults<TypeParam>(problem, result), "");
    EXPECT_EQ(result.report.path, BSDA_PATH_LIFT);
    EXPECT_EQ(result.report.negative_count + result.report.complex_count / 2, count);
  }
  auto energies = hcl_energies();
  energies.insert(energies.end(), {0.35, 20, 3e3});
  std::sort(energies.begin(), energies.end());
  this->expect_values(solve_fastest<TypeParam>(hole, 'N'), energies);
}

TYPED_TEST(Molecules, ANegativeDefiniteProblemIsSolvedByCholesky) {
  const Problem problem = generated<TypeParam>("negative_definite", 40);
  const Result result = solve_fastest<TypeParam>(problem);
  EXPECT_EQ(faults<TypeParam>(problem, result), "");
  EXPECT_EQ(result.report.path, BSDA_PATH_DEFINITE);
  EXPECT_EQ(result.report.negative_count, 40);
}

TYPED_TEST(Molecules, AWideSpectrumThatIsNotGradedNeedsNoQr) {
  std::vector<Problem> blocks(120);
  for (int k = 0; k < 120; ++k) blocks[k] = mode(std::pow(10, -k / (this->is_single ? 40.0 : 15.0)));
  const Problem decades = this->random.disguise(direct_sum(blocks));
  const Result result = solve_fastest<TypeParam>(decades);
  EXPECT_EQ(faults<TypeParam>(decades, result), "");
  EXPECT_EQ(result.report.path, BSDA_PATH_DEFINITE);
}

TYPED_TEST(Molecules, DegenerateDefiniteProblemsAreCalledStable) {
  for (int trial = 0; trial < 60; ++trial) {
    const double anisotropy = std::pow(10, this->random.uniform(this->is_single ? -2.5 : -8, -2));
    this->expect_stable(antiferromagnet(2 * this->random.integer(2, 11), anisotropy));
  }
  const double squeeze = this->is_single ? 2 : 9;
  std::vector<Problem> blocks(5, mode(std::cosh(squeeze), std::sinh(squeeze)));
  blocks.resize(8, mode(1));
  for (int trial = 0; trial < 20; ++trial) this->expect_stable(this->random.disguise(direct_sum(blocks), 0));
}

TYPED_TEST(Molecules, AGoldstoneModeIsNeverAnInstability) {
  for (bsda_int n = 4; n < 80; n += 2) {
    for (const Result& result : this->both_drivers(antiferromagnet(n, 0))) {
      EXPECT_EQ(result.info, 0);
      EXPECT_EQ(result.report.imaginary_count + result.report.complex_count, 0) << n;
    }
  }
}

// Some LAPACK routines index their arrays with 32-bit products. Only the first 2n rows of X are ever touched.
TYPED_TEST(Molecules, XMayHaveMoreThanTwoToThe31Entries) {
  using T = TypeParam;
  constexpr bsda_int n = 64, ldx = 35'000'000;
  constexpr std::size_t bytes = sizeof(T) * n * ldx;
  void* memory =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) GTEST_SKIP() << "no address space";
  T* x = static_cast<T*>(memory);
  for (const char* family : {"gapped", "molecule", "inverted", "goldstone", "gaussian"}) {
    const Problem problem = generated<T>(family, n);
    const Dense<T> a = convert<T>(problem.a), b = convert<T>(problem.b);
    for (const auto driver : {BSDA_BY_PRECISION(T, bsev), BSDA_BY_PRECISION(T, bsda)}) {
      Outputs<T> out(n, n, 'V');
      bsda_int info = 0;
      if constexpr (is_complex<T>) {
        info = driver(BSDA_COL_MAJOR, 'V', 'L', n, a.data(), n, b.data(), n, out.w.data(), out.isgn.data(), x,
                      ldx);
      } else {
        info = driver(BSDA_COL_MAJOR, 'V', 'L', n, a.data(), n, b.data(), n, out.w.data(), out.wi.data(),
                      out.isgn.data(), x, ldx);
      }
      for (std::size_t j = 0; j < n; ++j) std::copy_n(x + j * ldx, 2 * n, &out.x(0, j));
      EXPECT_EQ(faults<T>(problem, out.result(info, n)), "") << family;
    }
  }
  munmap(memory, bytes);
}

// A program may have the lengths of the first release compiled in.
TYPED_TEST(Molecules, TheWorkspaceOfTheFirstReleaseIsStillEnough) {
  using T = TypeParam;
  for (const bsda_int n : {1, 47, 300, 1500}) {
    const bsda_int m = std::min<bsda_int>(n, 48),
                   released = (is_complex<T> ? 1 : 2) * (4 * n * n + 512 * n + 16 * m * m + 4096);
    for (const char jobx : {'V', 'N'}) {
      T length = 0;
      RealOf<T> real_length = 0;
      bsda_int integer_length = 0;
      const auto query = BSDA_BY_PRECISION(T, bsev_work);
      if constexpr (is_complex<T>) {
        query(BSDA_COL_MAJOR, jobx, 'L', n, nullptr, n, nullptr, n, nullptr, nullptr, nullptr, 2 * n, &length,
              -1, &real_length, -1, &integer_length, -1);
      } else {
        query(BSDA_COL_MAJOR, jobx, 'L', n, nullptr, n, nullptr, n, nullptr, nullptr, nullptr, nullptr, 2 * n,
              &length, -1, &integer_length, -1);
      }
      EXPECT_LE(std::real(length),
                std::nextafter(RealOf<T>(released + (jobx == 'N' ? 2 * n * n : 0)), RealOf<T>(1e30)));
      EXPECT_LE(real_length, 1);
      EXPECT_EQ(integer_length, 1);
    }
  }
}

}  // namespace
