// The doubling algorithm and its options, through xBSDAX.
#include <numbers>
#include <numeric>

#include "support/fixtures.hpp"

namespace {

using namespace support;

template <class Change>
bsda_options with(Change change) {
  bsda_options options{};
  change(options);
  return options;
}

// F after `steps` steps on one real mode with the shift 1, by the formulas for n = 1.
double scalar_f(double a, double b, int steps) {
  const double determinant = (a + 1) * (a + 1) - b * b;
  double e = 1 - 2 * (a + 1) / determinant, f = 2 * b / determinant;
  for (int k = 0; k < steps; ++k) {
    if (std::abs(f) >= 1) return HUGE_VAL;
    e = e * e / (1 - f * f);
    f += f * e;
  }
  return f;
}

// A mode of negative sign takes F from near 0 to beyond 1. Bisection finds the coupling at which it hits 1
// after `steps` steps. A unitary disguise keeps the singular values of F.
Problem exact_breakdown(int steps, bool real) {
  const double a =
      steps == 0 ? -1.75 : -0.4 / steps;  // keeps the eigenvalue real and the limit of F moderate
  double low = 0, high = 0.5;
  for (int k = 0; k < 60; ++k) (scalar_f(a, (low + high) / 2, steps) < 1 ? low : high) = (low + high) / 2;
  return Generator(1, real).disguise(direct_sum({mode(a, low), mode(0.5, 0.1), mode(1.5, -0.3), mode(0.9)}),
                                     0);
}

template <class T>
class Doubling : public testing::Test {};
TYPED_TEST_SUITE(Doubling, Precisions, );

// An SVD in every step keeps to the paper's formulas.
TYPED_TEST(Doubling, TheStepInRealArithmeticIsTheSameStep) {
  using Norms = std::vector<std::array<double, 2>>;
  const Problem problem = Generator(1, !is_complex<TypeParam>).gapped(161, 0.05);
  std::array<Norms, 2> norms;
  std::array<Result, 2> results;
  for (const int k : {0, 1}) {
    const auto options = with([&](bsda_options& o) {
      o.svd_every_step = k, o.context = &norms[k];
      o.callback = [](const bsda_progress* progress, void* context) {
        static_cast<Norms*>(context)->push_back({progress->norm_e, progress->norm_f});
        return 0;
      };
    });
    results[k] = solve_by_doubling<TypeParam>(problem, 'N', options, true);
    ASSERT_EQ(results[k].info, 0);
    EXPECT_EQ(results[k].report.path, BSDA_PATH_DOUBLING);
    EXPECT_EQ(results[k].report.refinements + results[k].report.restarts, 0);
  }
  const double tolerance = 1000 * unit_roundoff<TypeParam>;
  EXPECT_LT(distance(results[0].f, results[1].f), tolerance);
  for (const int k : {0, 1}) EXPECT_NEAR(norms[0].at(0)[k], norms[1].at(0)[k], tolerance);
}

TYPED_TEST(Doubling, EachRemedyPassesAnExactBreakdown) {
  for (const int steps : {0, 1, 2}) {
    const Problem problem = exact_breakdown(steps, !is_complex<TypeParam>);
    for (const int remedy :
         {BSDA_REMEDY_AUTO, BSDA_REMEDY_DOUBLE_CAYLEY, BSDA_REMEDY_THREE_RECURSION, BSDA_REMEDY_NONE}) {
      SCOPED_TRACE(testing::Message() << "after " << steps << " steps, remedy " << remedy);
      const Result result =
          solve_by_doubling<TypeParam>(problem, 'A', with([&](auto& o) { o.shift = 1, o.remedy = remedy; }));
      EXPECT_EQ(faults<TypeParam>(problem, result), "");
      EXPECT_EQ(result.report.path, BSDA_PATH_DOUBLING);
      EXPECT_LE(result.report.core_order, 2);  // the mode that broke down may have lost a digit
      EXPECT_EQ(result.report.double_cayley, remedy <= BSDA_REMEDY_DOUBLE_CAYLEY);
      EXPECT_EQ(result.report.three_recursion, remedy == BSDA_REMEDY_THREE_RECURSION);
      EXPECT_EQ(result.report.restarts, remedy == BSDA_REMEDY_NONE);
      EXPECT_GE(result.report.svds, 1);
    }
  }
}

// With the shift 1, F = 1 exactly, which the relative test of the paper cannot see at n = 1.
TYPED_TEST(Doubling, SeesTheBreakdownOfASingleMode) {
  const Result result =
      solve_by_doubling<TypeParam>(mode(-1.75, 0.25), 'A', with([](auto& o) { o.shift = 1; }));
  EXPECT_EQ(faults<TypeParam>(mode(-1.75, 0.25), result), "");
  EXPECT_EQ(result.report.double_cayley, 1);
  EXPECT_NEAR(result.w[0].real(), std::sqrt(3.0), 1e-5);
}

TYPED_TEST(Doubling, RestartsWhereTheSubspaceIsNoGraph) {
  const Problem problem = generated<TypeParam>("indefinite_uncoupled", 20);
  const Result result = solve_by_doubling<TypeParam>(problem, 'A', {}, true);
  EXPECT_EQ(result.info, BSDA_NO_RICCATI_SOLUTION);
  EXPECT_EQ(one_norm(result.f), 0);
  EXPECT_EQ(faults<TypeParam>(problem, solve_by_doubling<TypeParam>(problem)), "");
  EXPECT_EQ(result.report.path, BSDA_PATH_DOUBLING);
  EXPECT_GE(result.report.restarts, 1);
}

TYPED_TEST(Doubling, DeflatesWhatStaysOnTheUnitCircle) {
  for (const auto& [family, core] :
       {std::pair("unstable", 6), std::pair("imaginary_jordan", 4), std::pair("goldstone", 4)}) {
    const Problem problem = generated<TypeParam>(family, 30);
    const Result result = solve_by_doubling<TypeParam>(problem);
    EXPECT_EQ(faults<TypeParam>(problem, result), "") << family;
    EXPECT_EQ(result.report.path, BSDA_PATH_DOUBLING) << family;
    EXPECT_GE(result.report.core_order, core) << family;
    EXPECT_LE(result.report.core_order, 20) << family;
    EXPECT_LE(result.report.steps, 15) << family;
  }
}

TYPED_TEST(Doubling, ReportsTheLastResort) {
  const Problem problem = generated<TypeParam>("all_imaginary", 8);
  const Result result = solve_by_doubling<TypeParam>(problem);
  EXPECT_EQ(faults<TypeParam>(problem, result), "");
  EXPECT_EQ(result.report.path, BSDA_PATH_QR);
  EXPECT_EQ(result.report.core_order, 16);
  EXPECT_EQ(result.report.imaginary_count, 8);
}

TYPED_TEST(Doubling, FSolvesTheRiccatiEquation) {
  for (const char* family : {"gapped", "negative_sign", "quadruples", "unstable"}) {
    const Problem problem = rounded<TypeParam>(generated<TypeParam>(family, 4));
    const Result result = solve_by_doubling<TypeParam>(problem, 'N', {}, true);
    if (!is_complex<TypeParam> && result.report.imaginary_count > 0) {  // F would be complex
      EXPECT_EQ(result.info, BSDA_NO_RICCATI_SOLUTION);
      continue;
    }
    ASSERT_EQ(result.info, 0) << family;
    const Matrix& f = result.f;
    const Matrix left = product(f, combination(1, problem.a, -1, product(problem.b, f)));
    const Matrix right = combination(1, conjugate(problem.b), -1, product(conjugate(problem.a), f));
    const double unit = 8 * unit_roundoff<TypeParam> * one_norm(problem.hamiltonian());
    EXPECT_LT(distance(left, right), 30 * unit * std::pow(1 + one_norm(f), 2)) << family;
  }
}

TEST(RiccatiSolution, OneHugeColumnExcusesNoErrorInAnother) {
  std::vector<Problem> blocks(38, mode(1));
  blocks.insert(blocks.end(), {mode(-1, 4e-3), mode(0.1, 0.3)});
  EXPECT_EQ(solve_by_doubling<float>(direct_sum(blocks), 'N', {}, true).info, BSDA_NO_RICCATI_SOLUTION);
}

TEST(DoublingOptions, RefinementMakesUpForALooseTolerance) {
  for (const char* family : {"gapped", "gaussian"}) {
    const Problem problem = generated<Complex>(family, 24);
    const Result result = solve_by_doubling<Complex>(problem, 'A', with([](auto& o) { o.tolerance = 1e-4; }));
    EXPECT_EQ(faults(problem, result), "");
    EXPECT_GE(result.report.refinements, 1);
    EXPECT_EQ(result.report.restarts, 0);
  }
}

TEST(DoublingOptions, TheCallbackSeesEveryStepAndCanStop) {
  const Problem problem = stored("naphthalene_bse_32");
  std::vector<bsda_progress> seen;
  bsda_options options = with([&](auto& o) { o.context = &seen, o.svd_every_step = 1; });
  options.callback = [](const bsda_progress* progress, void* context) {
    static_cast<std::vector<bsda_progress>*>(context)->push_back(*progress);
    return 0;
  };
  const Result result = solve_by_doubling<double>(problem, 'V', options, true);
  ASSERT_EQ(std::ssize(seen), result.report.steps);
  EXPECT_EQ(result.report.svds, result.report.steps);
  EXPECT_EQ(seen.back().step, result.report.steps);
  EXPECT_LT(seen.back().norm_e, 1e-6);
  EXPECT_NEAR(seen.back().distance, 1 - singular_values(result.f).front(), 1e-6);

  options.callback = [](const bsda_progress* progress, void*) { return progress->step == 2 ? 1 : 0; };
  const Result stopped = solve_by_doubling<double>(problem, 'V', options);
  EXPECT_EQ(stopped.info, BSDA_STOPPED);
  EXPECT_EQ(stopped.report.steps, 2);
}

TEST(DoublingOptions, TheStepLimitEndsTheRun) {
  const Result result =
      solve_by_doubling<double>(stored("naphthalene_bse_32"), 'V', with([](auto& o) { o.max_steps = 2; }));
  EXPECT_EQ(result.info, BSDA_NO_CONVERGENCE);
  EXPECT_EQ(result.report.steps, 2);
}

TEST(DoublingOptions, ThePapersBoundIsSafeButSlower) {
  const Problem problem = stored("naphthalene_bse_32");
  const Result result = solve_by_doubling<double>(problem, 'A', with([](auto& o) { o.shift = -1; }));
  const auto sigma = singular_values(problem.hamiltonian());
  EXPECT_EQ(faults(problem, result), "");
  EXPECT_GT(result.report.shift,
            std::sqrt(2 * std::inner_product(sigma.begin(), sigma.end(), sigma.begin(), 0.0)));
  EXPECT_GT(result.report.steps, solve_by_doubling<double>(problem).report.steps);
}

TEST(DoublingOptions, AShiftThatMakesTheStartSingularIsReplaced) {
  const Problem problem = direct_sum({mode(-0.5, 0.1), mode(1, 0.2)});
  const Result result = solve_by_doubling<double>(problem, 'A', with([](auto& o) { o.shift = 0.5; }));
  EXPECT_EQ(faults(problem, result), "");
  EXPECT_NE(result.report.shift, 0.5);
}

TEST(DoublingOptions, TheShiftForARegionBeatsItsNeighbours) {
  constexpr double low = 0.2, high = 3;
  for (const int region :
       {BSDA_REGION_INTERVAL, BSDA_REGION_DISK, BSDA_REGION_ELLIPSE, BSDA_REGION_RECTANGLE}) {
    for (const double height : {0.3, 0.6, 2.5}) {
      const auto worst_rate = [&](double shift) {
        double worst = 0;
        for (int k = 0; k <= 2000; ++k) {
          const double angle = k * std::numbers::pi / 2000;
          const double heights[] = {0, 0, (high - low) / 2 * std::sin(angle), height * std::sin(angle),
                                    height};
          const Complex w((high + low) / 2 + (high - low) / 2 * std::cos(angle), heights[region]);
          worst = std::max(worst, std::abs((w - shift) / (w + shift)));
        }
        return worst;
      };
      const auto options =
          with([&](auto& o) { o.region = region, o.re_min = low, o.re_max = high, o.im_max = height; });
      const double shift = solve_by_doubling<double>(mode(1, 0.5), 'N', options).report.shift;
      EXPECT_LT(worst_rate(shift), std::min(worst_rate(0.99 * shift), worst_rate(1.01 * shift)))
          << region << ' ' << height;
    }
  }
}

}  // namespace
