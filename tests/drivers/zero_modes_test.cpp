// Semidefinite problems, degenerate modes of both signs, and the verdict on stability.
#include "support/fixtures.hpp"
#include "support/own_scale.hpp"

namespace {

using namespace support;

// Magnons of the Neel state on a square lattice, at J2 = J1 / 2. Whole lines of them are at zero.
Problem critical_antiferromagnet(bsda_int side) {
  const Matrix ring = antiferromagnet(side, 0).b, one = diagonal(side, 1);
  const auto kron = [=](const Matrix& u, const Matrix& v) {
    return tabulate(side * side, side * side,
                    [&](auto i, auto j) { return u(i / side, j / side) * v(i % side, j % side); });
  };
  return {combination(1, diagonal(side * side, 2), 0.5, kron(ring, ring)),
          combination(1, kron(ring, one), 1, kron(one, ring))};
}

template <class T>
class ZeroModes : public testing::Test {
 protected:
  Generator random{1, !is_complex<T>};

  static void expect_marginal(const auto& problem, const Result& result, std::ptrdiff_t zeros) {
    EXPECT_EQ(faults<T>(problem, result), "");
    EXPECT_NE(result.report.path, BSDA_PATH_QR);
    EXPECT_EQ(result.report.imaginary_count + result.report.complex_count + result.report.negative_count, 0);
    EXPECT_EQ(std::count(result.w.begin(), result.w.end(), Complex(0)), zeros);
    EXPECT_EQ(verdict_of(result), BSDA_MARGINAL);
  }

  void expect_both_forms(const Problem& problem, std::ptrdiff_t zeros) {
    expect_marginal(problem, solve_fastest<T>(problem), zeros);
    const GeneralProblem general = as_general(problem, random);
    expect_marginal(general, solve_general<T>(general), 2 * zeros);
  }
};
TYPED_TEST_SUITE(ZeroModes, Precisions, );

TYPED_TEST(ZeroModes, AnyNumberOfEitherKindNeedsNoQr) {
  for (const auto& [goldstone, proper] : {std::pair(12, 0), {0, 12}, {7, 8}, {36, 0}, {6, 25}, {0, 1}}) {
    SCOPED_TRACE(testing::Message() << goldstone << " and " << proper);
    const Problem problem = with_zero_modes(this->random, 36, goldstone, proper);
    this->expect_both_forms(problem, goldstone + proper);
    EXPECT_EQ(solve_fastest<TypeParam>(problem).report.defective_count, goldstone);
  }
}

TYPED_TEST(ZeroModes, TheCriticalAntiferromagnetHasTwoLinesOfThem) {
  for (const bsda_int side : {4, 6}) this->expect_both_forms(critical_antiferromagnet(side), 4 * side - 4);
}

TYPED_TEST(ZeroModes, ALargeProblemFitsTheWorkspaceOfEveryDriver) {
  const Problem problem = rounded<TypeParam>(with_zero_modes(this->random, 200, 30, 40));
  const Matrix d = convert<Complex>(convert<TypeParam>(this->random.normal(200, 2)));
  const Transitions t = solve_transitions<TypeParam>(problem, d, 'C');
  for (const Result& result : {solve_fastest<TypeParam>(problem, 'N'), Result(t)}) {
    ASSERT_EQ(result.info, 0);
    EXPECT_EQ(result.report.path, BSDA_PATH_LIFT);
    EXPECT_EQ(result.report.core_order, 140);
  }
  EXPECT_LT(response_ratio(problem, d, 'C', t, {0.4, 0.1}, unit_roundoff<TypeParam>), 30);
  EXPECT_EQ(solve_general<TypeParam>(as_general(problem, this->random), 'N').report.core_order, 140);
}

// With B = 0 no mode may mix the two halves, and the last p columns are those of A.
TYPED_TEST(ZeroModes, AFerromagnetGivesColpasColumns) {
  for (bsda_int n = 3; n < 30; ++n) {
    const Problem magnet = this->random.with_phases(ferromagnet(n));
    for (const GeneralProblem& problem :
         {GeneralProblem{magnet.a, magnet.b, conjugate(magnet.a)}, as_general(magnet, this->random),
          as_general(magnet, this->random, 0.75)}) {
      const Result result = solve_general<TypeParam>(problem);
      ASSERT_EQ(result.info, 0);
      for (bsda_int j = 0; j < 2 * n; ++j) {
        EXPECT_EQ(result.isgn[j], j < n ? -1 : 1) << n;
        EXPECT_NEAR(column_norm(result.x, j), 1, 1e-4) << n;
      }
      EXPECT_EQ(verdict_of(result, 0, std::nullopt), BSDA_MARGINAL) << n;
    }
  }
}

TYPED_TEST(ZeroModes, LongChainsAreSolved) {
  for (int trial = 0; trial < 25; ++trial) {
    const Problem problem = chain(this->random, 24);
    const Result result = solve_fastest<TypeParam>(problem);
    ASSERT_EQ(result.info, 0) << trial;
    EXPECT_LT(Contract::in_precision<TypeParam>(problem).ratios(result).residual, 30) << trial;
  }
}

TEST(Zbsevt, TwoGoldstoneModesAFewRoundingsFromZeroKeepTheirResponse) {
  Generator random(1, false);
  for (int trial = 0; trial < 150; ++trial) {
    const double gap = std::pow(10, random.uniform(-15, -13)) * (trial % 2 == 0 ? 1 : -1);
    const Problem problem = random.among_stable(12, {mode(0.4 + gap, 0.4), mode(0.4 + 1.05 * gap, -0.4)});
    const Matrix d = random.normal(12, 2), expected = linear_response(problem, d, 'M', {0.1, 0.05});
    const Matrix found = solve_transitions<Complex>(problem, d, 'M').response({0.1, 0.05});
    EXPECT_LT(distance(found, expected), 1e-7 * one_norm(expected)) << trial;
  }
}

// The level shift is 1e13 times the mass of the Goldstone mode, whose term is p2 = 2 (a + b) |d|^2.
TEST(Dbsevt, ALevelShiftLeavesAGoldstoneModeItsTerm) {
  Generator random(1, true);
  Problem problem = level_shifted(direct_sum({mode(0.5, 0.5), random.gapped(9)}), 4, 1e13, random);
  for (bsda_int i = 4; i < 10; ++i)
    problem.a(0, i) = problem.a(i, 0) = problem.b(0, i) = problem.b(i, 0) = 0.01;
  const Transitions t = solve_transitions<double>(problem, Matrix(10, 1, 1), 'C');
  ASSERT_EQ(t.info, 0);
  EXPECT_NEAR(t.p2(0, 0).real(), 2, 1e-9);
}

TEST(Verdict, AllowsForTheAccuracyOfTheEntries) {
  const std::tuple<Problem, bsda_int, bsda_int> cases[] = {
      {mode(0.1), BSDA_STABLE, BSDA_STABLE},
      {mode(0), BSDA_MARGINAL, BSDA_MARGINAL},
      {mode(0.4, 0.4), BSDA_MARGINAL, BSDA_MARGINAL},
      {mode(0.4 - 1e-9, 0.4), BSDA_UNSTABLE, BSDA_MARGINAL},
      {mode(0.4 + 1e-9, 0.4), BSDA_STABLE, BSDA_MARGINAL},
      {mode(0.4 - 1e-4, 0.4), BSDA_UNSTABLE, BSDA_UNSTABLE},
      {mode(-1e-4), BSDA_UNSTABLE, BSDA_UNSTABLE},
      {mode(-0.4, 0.4), BSDA_UNSTABLE, BSDA_UNSTABLE},  // a Goldstone mode of negative energy
      {mode(-0.4 + 1e-9, 0.4), BSDA_UNSTABLE, BSDA_UNSTABLE},
      {jordan(0.25, 2), BSDA_UNSTABLE, BSDA_UNSTABLE}};
  Generator random(1, false);
  for (const auto& [special, exact, rough] : cases) {
    SCOPED_TRACE(special.a(0, 0).real());
    const Problem problem = random.among_stable(24, {special});
    for (const Result& result :
         {solve_fastest<Complex>(problem, 'N'), solve_fastest<Complex>(problem, 'V', {'I', 0, 0, 22, 23}),
          solve_by_doubling<Complex>(problem),
          Result(solve_transitions<Complex>(problem, Matrix(24, 1, 1), 'M')),
          solve_general<Complex>(as_general(problem, random), 'N')}) {
      EXPECT_EQ(verdict_of(result), exact);
      EXPECT_EQ(verdict_of(result, 1e-7), rough);
    }
  }
}

// The modes lie from 0.2 to 1.5 on either side of the shift.
TEST(Verdict, DependsOnTheChemicalPotential) {
  Generator random(1, false);
  const Result result = solve_general<Complex>(as_general(random.gapped(20), random, -3));
  EXPECT_EQ(verdict_of(result), BSDA_UNSTABLE);
  EXPECT_EQ(verdict_of(result, 0, -3.1), BSDA_STABLE);
  EXPECT_EQ(verdict_of(result, 0, result.w[20].real()), BSDA_MARGINAL);
  EXPECT_EQ(verdict_of(result, 0, std::nullopt), BSDA_STABLE);
  EXPECT_EQ(verdict_of(result, 1, std::nullopt), BSDA_MARGINAL);
  const Problem goldstone = random.among_stable(9, {mode(0.4, 0.4)});
  const Result shifted = solve_general<Complex>(as_general(goldstone, random, 0.1));
  EXPECT_EQ(verdict_of(shifted, 1e-7), BSDA_UNSTABLE);
  EXPECT_EQ(verdict_of(shifted, 0, std::nullopt), BSDA_MARGINAL);
  EXPECT_EQ(verdict_of(solve_general<Complex>(as_general(random.inverted(9), random)), 0, std::nullopt),
            BSDA_UNSTABLE);
}

TEST(Verdict, RefusesIllegalArguments) {
  bsda_report report = solve_fastest<double>(mode(1)).report, empty{};
  bsda_int verdict = -1;
  empty.size = sizeof empty;
  EXPECT_EQ(bsda_dbsstb('X', &report, 0, 0, &verdict), -1);
  EXPECT_EQ(bsda_dbsstb('V', nullptr, 0, 0, &verdict), -2);
  EXPECT_EQ(bsda_dbsstb('V', &empty, 0, 0, &verdict), -2);
  EXPECT_EQ(bsda_sbsstb('V', &report, -1, 0, &verdict), -3);
  EXPECT_EQ(bsda_zbsstb('V', &report, 0, NAN, &verdict), -4);
  EXPECT_EQ(bsda_cbsstb('a', &report, 0, NAN, nullptr), -5);
  report.size = offsetof(bsda_report, stability);  // as a program of the first release has it
  EXPECT_EQ(bsda_dbsstb('V', &report, 0, 0, &verdict), -2);
  EXPECT_EQ(verdict, -1);
  EXPECT_EQ(verdict_of(solve_fastest<double>({})), BSDA_STABLE);
}

}  // namespace
