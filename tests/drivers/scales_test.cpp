// Graded problems whose low end lies far below |H|, in every driver.
#include "support/fixtures.hpp"
#include "support/soak_case.hpp"

namespace {

using namespace support;

template <class T>
class Scales : public testing::Test {
 protected:
  static constexpr bool is_single = std::is_same_v<RealOf<T>, float>;
  static constexpr double height = is_single ? 1e6 : 1e13;
  Generator random{1, !is_complex<T>};

  static void expect_sharp(const OwnScale& oracle, const Result& result) {
    ASSERT_EQ(result.info, 0);
    EXPECT_EQ(oracle.low_end_faults(result), "");
    EXPECT_EQ(oracle.verdict_faults(result), "");
  }

  void expect_every_driver_sharp(const Problem& problem) {
    const OwnScale oracle = OwnScale::in_precision<T>(problem);
    const Matrix d = convert<Complex>(convert<T>(random.normal(problem.order(), 2)));
    const Transitions transitions = solve_transitions<T>(problem, d, 'M');
    for (const Result& result : {solve_fastest<T>(problem, 'V'), solve_fastest<T>(problem, 'N'),
                                 solve_by_doubling<T>(problem, 'V'), Result(transitions)})
      expect_sharp(oracle, result);
    EXPECT_LT(oracle.low_response_error(d, 'M', transitions), is_single ? 1e-3 : 1e-9);
    const GeneralProblem general = as_general(problem, random);
    expect_sharp(OwnScale::in_precision<T>(general), solve_general<T>(general));
  }

  // With so high a shift, the eigenvalues of the low block are those of the whole.
  static void expect_low_block(const Problem& problem, bsda_int keep, const Result& result) {
    ASSERT_EQ(result.info, 0);
    const Problem seen = rounded<T>(problem);
    const Problem low{tabulate(keep, keep, seen.a), tabulate(keep, keep, seen.b)};
    const Result expected = solve_fastest<Complex>(low, 'N');
    for (const Complex w : expected.w) {
      double nearest = 1;
      for (const Complex found : result.w) nearest = std::min(nearest, std::abs(found - w));
      EXPECT_LT(nearest, is_single ? 1e-4 : 1e-11) << w;
    }
  }
};
TYPED_TEST_SUITE(Scales, Precisions, );

TYPED_TEST(Scales, ALevelShiftLeavesTheLowModesTheirDigitsKindsAndWeights) {
  for (const bsda_int keep : {8, 20}) {
    Problem imaginary = this->random.gapped(24);
    imaginary.b(3, 3) = 1.5 * imaginary.a(3, 3);
    for (const Problem& problem :
         {this->random.gapped(24), imaginary, this->random.inverted(24, 1), this->random.inverted(24, 8)})
      this->expect_every_driver_sharp(level_shifted(problem, keep, this->height, this->random));
  }
}

TYPED_TEST(Scales, TheSpreadMayExceedTheSquareOfOneOverEps) {
  this->expect_every_driver_sharp(
      level_shifted(this->random.inverted(12, 5), 9, this->is_single ? 1e15 : 1e40, this->random));
}

// The remainder has all modes but one, so its basis, its blocks and QR must take turns in the workspace.
TYPED_TEST(Scales, OneFarLevelAboveManyInstabilitiesFitsTheWorkspace) {
  constexpr bsda_int n = 270;
  const Problem problem = level_shifted(this->random.inverted(n, n / 3), n - 1, this->height, this->random);
  const Result result = solve_fastest<TypeParam>(problem, 'N');
  this->expect_low_block(problem, n - 1, result);
  EXPECT_EQ(result.report.path, BSDA_PATH_QR);
}

TYPED_TEST(Scales, ADefiniteGeneralProblemNeedsNoQr) {
  const Problem problem = level_shifted(this->random.gapped(70), 60, this->height, this->random);
  const Result result = solve_general<TypeParam>(as_general(problem, this->random));
  this->expect_low_block(problem, 60, result);
  EXPECT_EQ(result.report.path, BSDA_PATH_DEFINITE);
}

TYPED_TEST(Scales, SoftModesKeepTheirWeights) {
  const Problem plain = Generator(1, true).gapped(40);
  const Problem soft = this->random.with_phases({plain.a, scaled(0.9999, plain.a)});
  const Transitions t = solve_transitions<TypeParam>(soft, this->random.normal(40, 1), 'M');
  ASSERT_EQ(t.info, 0);
  for (bsda_int j = 0; j < 40; ++j) EXPECT_NE(t.right(j, 0), Complex(0)) << j;
  EXPECT_EQ(verdict_of(t), BSDA_STABLE);
}

// Each once failed.
TEST(Soak, KnownCasesKeepThePromises) {
  const std::tuple<const char*, long, int> cases[] = {
      {"weak_jordan", 249847, 10},  {"weak_jordan", 260649, 10},  {"weak_jordan", 272933, 10},
      {"weak_jordan", 3632, 16},    {"graded", 43086, 60},        {"graded", 49036, 16},
      {"chain", 1371, 40},          {"chain", 31296, 16},         {"chain", 1026, 40},
      {"geometric", 17526, 16},     {"geometric", 49690, 16},     {"two_groups", 31108, 16},
      {"two_groups", 24229, 16},    {"constraints", 39204, 16},   {"many_zero_modes", 33524, 16},
      {"sparse_integers", 702, 40}, {"sparse_integers", 356, 60}, {"core_hole", 23192, 20},
      {"core_hole", 32136, 20},     {"core_hole", 77372, 20}};
  for (const auto& [family, number, max_order] : cases)
    EXPECT_EQ(run_soak_case(family_named(family), number, max_order).faults, "");
}

}  // namespace
