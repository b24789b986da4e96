// xBSEVI and xBSMUL. The seeded comparison with xBSEV is bsda_soak_lowest.
#include "support/matrix_free/lowest.hpp"

#include "support/fixtures.hpp"

namespace {

using namespace support;

template <class T>
class Lowest : public testing::Test {
 protected:
  static constexpr double eps = unit_roundoff<T>, tol = eps > 1e-10 ? 1e-4 : 1e-7;

  // Solves, and expects every promise to hold.
  static LowestResult checked(const Problem& given, const LowestCall& call) {
    const Problem problem = rounded<T>(given);
    LowestResult result = solve_lowest<T>(problem, call);
    EXPECT_EQ(lowest_faults(problem, call, result, solve_fastest<Complex>(problem, 'N'), eps), "");
    return result;
  }

  static bsda_int verdict(const LowestResult& result) {
    bsda_int answer = -1;
    EXPECT_EQ(bsda_dbsstb('V', &result.report, 0, 0, &answer), 0);
    return answer;
  }

  Generator random{1, !is_complex<T>};
};
TYPED_TEST_SUITE(Lowest, Precisions);

TEST(LowestOfGaAs, AreAbinits) {
  const LowestResult result = solve_lowest<Complex>(stored("GaAs_128"), {.k = 10, .tol = 1e-8});
  ASSERT_EQ(result.info, 0);
  std::vector<double> energies = abinit_energies();
  std::sort(energies.begin(), energies.end());
  for (int j = 0; j < 10; ++j) EXPECT_LT(std::abs(result.w[j] - energies[j]), 1e-12);
  EXPECT_EQ(result.report.path, BSDA_PATH_DAVIDSON);
  EXPECT_LT(result.products, 110);
}

TYPED_TEST(Lowest, TheSmallestOrdersAndAllStates) {
  for (const auto& [n, k] : {std::pair(0, 0), {1, 1}, {2, 1}, {3, 0}, {7, 7}, {30, 29}, {30, 30}}) {
    const LowestCall call{.k = k, .tol = this->tol, .in_exact_workspace = true};
    const LowestResult result =
        n == 0 ? solve_lowest<TypeParam>({}, call) : this->checked(this->random.gapped(n), call);
    EXPECT_EQ(result.info, 0);
    EXPECT_EQ(std::ssize(result.w), k);
    EXPECT_LE(result.products, n);
  }
}

TYPED_TEST(Lowest, EachKindOfModeGetsItsSignAndVerdict) {
  const auto beside_stable = [&](const Problem& block, bsda_int k) {
    return this->checked(this->random.with_phases(direct_sum({this->random.gapped(60), block})),
                         {.k = k, .tol = this->tol});
  };
  EXPECT_EQ(this->verdict(beside_stable(mode(0.5), 2)), BSDA_STABLE);

  const LowestResult imaginary = beside_stable(mode(0.3, 0.5), 2);
  EXPECT_EQ(imaginary.w[0].real(), 0);
  EXPECT_NEAR(imaginary.w[0].imag(), 0.4, this->tol);
  EXPECT_EQ(imaginary.report.imaginary_count, 1);
  EXPECT_EQ(this->verdict(imaginary), BSDA_UNSTABLE);

  const LowestResult negative = beside_stable(mode(-0.1), 2);
  EXPECT_EQ(negative.isgn, (std::vector<bsda_int>{-1, 1}));
  EXPECT_EQ(this->verdict(negative), BSDA_UNSTABLE);

  const LowestResult pair = beside_stable(quadruple(0.1, 0.05), 1);
  ASSERT_EQ(pair.w.size(), 2U) << "a conjugate pair is not split";
  EXPECT_LT(std::abs(pair.w[0] - Complex(0.1, 0.05)), this->tol);
  EXPECT_EQ(this->verdict(pair), BSDA_UNSTABLE);

  for (const Problem& zero : {mode(0), mode(0.3, 0.3)}) {
    const LowestResult result = beside_stable(zero, 2);
    EXPECT_EQ(result.w[0].imag(), 0) << "a zero mode is never imaginary";
    EXPECT_GE(result.isgn[0], 0);
    EXPECT_EQ(this->verdict(result), BSDA_MARGINAL);
  }
  EXPECT_EQ(this->verdict(beside_stable(mode(-0.3, 0.3), 2)), BSDA_UNSTABLE)
      << "a zero mode of negative mass";

  const LowestResult level = beside_stable(this->random.disguise(direct_sum({mode(0.1), mode(-0.1)})), 2);
  EXPECT_EQ(level.isgn[0] * level.isgn[1], -1) << "equal modes of both signs stay real";
}

TYPED_TEST(Lowest, ADegenerateLevelIsCutAtK) {
  const LowestResult result = this->checked(antiferromagnet(40, 0.1), {.k = 3, .tol = this->tol});
  ASSERT_EQ(result.w.size(), 3U);
  EXPECT_NEAR(result.w[1].real(), std::sqrt(0.1 * 4.1), this->tol);
}

TYPED_TEST(Lowest, AnEdgeIsFoundWithoutTheStatesBelowIt) {
  Problem problem = this->random.gapped(150);
  for (bsda_int i = 120; i < 150; ++i) problem.a(i, i) += 10;
  EXPECT_LT(this->checked(problem, {.k = 4, .tol = this->tol, .above = 8}).products, 70);
  EXPECT_TRUE(this->checked(problem, {.k = 2, .tol = this->tol, .above = 20}).w.empty());
}

TYPED_TEST(Lowest, LevelShiftsAndUnitsDoNotMatter) {
  const Problem problem = this->random.gapped(80);
  this->checked(level_shifted(problem, 9, 1e6, this->random), {.k = 4, .tol = this->tol});
  const LowestResult usual = solve_lowest<TypeParam>(problem, {.k = 3, .tol = this->tol});
  for (const int exponent : {-90, 90}) {
    const double unit = std::ldexp(1, this->eps > 1e-10 ? exponent : 10 * exponent);
    const LowestResult result = solve_lowest<TypeParam>({scaled(unit, problem.a), scaled(unit, problem.b)},
                                                        {.k = 3, .tol = unit * this->tol});
    ASSERT_EQ(result.info, 0);
    EXPECT_NEAR(result.w[2].real() / unit, usual.w[2].real(), this->tol);
  }
}

TYPED_TEST(Lowest, ADiagonalOfZerosOnlyCostsProducts) {
  this->checked(this->random.gapped(70), {.k = 2, .tol = this->tol, .diagonal = std::vector<double>(70)});
}

TYPED_TEST(Lowest, ASmallBasisRestarts) {
  LowestCall call{.k = 4, .tol = this->tol, .in_exact_workspace = true};
  call.options.max_vectors = 4 * call.k + 32;
  const LowestResult result = this->checked(this->random.unstable(90), call);
  EXPECT_GT(result.report.restarts, 0);
  EXPECT_EQ(result.widest, 2);
}

TYPED_TEST(Lowest, TenStatesTakeUnder200Vectors) {
  for (const bsda_int n : {30000, 5000000}) {
    TypeParam length = 0;
    RealOf<TypeParam> rwork = 0;
    bsda_int iwork = 0;
    const auto never = [](bsda_int, bsda_int, bsda_int, TypeParam*, TypeParam*, TypeParam*, TypeParam*,
                          void*) { return 1; };
    const auto query = [&](auto... rest) {
      return BSDA_BY_PRECISION(TypeParam, bsevi_work)('S', n, +never, nullptr, nullptr, nullptr, 10, 1, 0, 0,
                                                      nullptr, rest..., &iwork, 1);
    };
    if constexpr (is_complex<TypeParam>) {
      ASSERT_EQ(query(nullptr, nullptr, nullptr, 2 * n, nullptr, nullptr, nullptr, &length, -1, &rwork, 1),
                0);
    } else {
      ASSERT_EQ(query(nullptr, nullptr, nullptr, nullptr, 2 * n, nullptr, nullptr, nullptr, &length, -1), 0);
    }
    EXPECT_LT(std::real(length) / n, n > 30000 ? 192 : 210);
  }
}

TYPED_TEST(Lowest, ARunGoesOnFromItsLimitOfSteps) {
  const Problem problem = this->random.unstable(100, 1);
  LowestCall call{.k = 3, .tol = this->tol};
  call.options.max_steps = 3;
  LowestResult result = solve_lowest<TypeParam>(problem, call);
  ASSERT_EQ(result.info, BSDA_STEP_LIMIT);
  EXPECT_EQ(result.report.steps, 3);
  const double before = result.report.residual;
  EXPECT_EQ(before, *std::max_element(result.residuals.begin(), result.residuals.end()));
  call.start = result.columns;
  result = solve_lowest<TypeParam>(problem, call);
  EXPECT_LT(result.report.residual, before / 3);
  call.options.max_steps = 0, call.start = result.columns;
  this->checked(problem, call);
}

TYPED_TEST(Lowest, StartVectorsDoNotHideLowerStates) {
  // They are exact states of the second block. The first has two below them, and a diagonal that lies higher.
  const Problem low = this->random.gapped(40), known = this->random.gapped(40);
  const Problem problem = direct_sum({low, {combination(1, known.a, 1, diagonal(40, 0.3)), known.b}});
  const Result all = solve_fastest<TypeParam>(problem, 'V');
  std::vector<bsda_int> second;
  for (bsda_int j = 0; j < 80; ++j) {
    double weight = 0;
    for (bsda_int i = 40; i < 80; ++i) weight += std::norm(all.x(i, j));
    if (weight > 0.5) second.push_back(j);
  }
  ASSERT_GE(second[0], 2);
  LowestCall call{.k = 3, .tol = this->tol, .start = tabulate(160, 3, [&](bsda_int i, bsda_int j) {
                                              return all.x(i, second[j]);
                                            })};
  for (bsda_int i = 0; i < 80; ++i) call.diagonal.push_back(problem.a(i, i).real() + (i < 40 ? 0.5 : 0));
  this->checked(problem, call);
}

TYPED_TEST(Lowest, TheCallersPreconditionerSavesProducts) {
  const Problem problem = this->random.disguise(this->random.molecule(60, 30), 0.05);
  LowestCall call{.k = 2, .tol = 10 * this->tol};
  const long plain = this->checked(problem, call).products;
  call.precondition = [&](Matrix& z, const std::vector<double>& shifts) {
    EXPECT_EQ(shifts.front(), -shifts[shifts.size() / 2]);
    z = solve_linear(problem.a, z);
    return 0;
  };
  EXPECT_LT(this->checked(problem, call).products, plain);
}

TYPED_TEST(Lowest, TheMonitorSeesEachStepAndMayStop) {
  std::vector<Complex> last;
  bsda_int steps = 0;
  LowestCall call{.k = 2, .tol = this->tol};
  call.monitor = [&](bsda_int step, const std::vector<Complex>& w, const std::vector<double>&) {
    EXPECT_EQ(step, ++steps);
    last = w;
    return step == 2;
  };
  const LowestResult result = solve_lowest<TypeParam>(this->random.unstable(80), call);
  EXPECT_EQ(result.info, BSDA_STOPPED);
  ASSERT_EQ(result.w.size(), last.size());
  EXPECT_NEAR(std::abs(result.w[1] - last[1]), 0, 10 * this->eps);
}

TYPED_TEST(Lowest, NoiseEndsTheRunSoonWithTheBestSoFar) {
  const Problem problem = this->random.gapped(100);
  const double noise = this->tol / 100, exact = solve_fastest<Complex>(problem, 'N').w[2].real();
  LowestCall call{.k = 3, .tol = this->tol};
  call.tamper = [&](Matrix& p, Matrix& q) {
    for (Matrix* m : {&p, &q}) *m = combination(1, *m, noise / 10, this->random.normal(m->rows, m->cols));
    return 0;
  };
  EXPECT_EQ(solve_lowest<TypeParam>(problem, call).info, 0);
  call.tol = noise / 100;
  for (const LowestCall& hopeless : {call, LowestCall{.k = 3, .tol = 1e-30}}) {
    const LowestResult result = solve_lowest<TypeParam>(problem, hopeless);
    ASSERT_EQ(result.info, BSDA_NOISE_LIMIT);
    EXPECT_LT(result.products, 200);
    EXPECT_LT(result.report.residual, 20 * noise);
    EXPECT_NEAR(result.w[2].real(), exact, 10 * noise);
  }
}

TYPED_TEST(Lowest, AnOperatorOfTheWrongFormIsNamed) {
  const Problem right = this->random.gapped(80);
  const Matrix general = this->random.normal(80, 80);
  for (const double size : {0.01, 30 * this->tol}) {
    for (const Problem& wrong : {Problem{right.a, combination(1, right.b, size, general)},
                                 Problem{combination(1, right.a, size, general), right.b}}) {
      const LowestResult result = solve_lowest<TypeParam>(wrong, {.k = 2, .tol = this->tol});
      EXPECT_EQ(result.info, BSDA_WRONG_FORM) << size;
      EXPECT_LT(result.products, 150);
    }
  }
}

TYPED_TEST(Lowest, AFailureOfTheCallersFunctionsEndsTheRun) {
  const Problem problem = this->random.gapped(60);
  const auto expect = [&](bsda_int info, LowestCall call) {
    call.start = this->random.normal(120, 1);
    const LowestResult result = solve_lowest<TypeParam>(problem, call);
    EXPECT_EQ(result.info, info);
    EXPECT_TRUE(result.w.empty());
    return result.calls;
  };
  for (const int last : {1, 4}) {
    const auto at_last_call = [last](auto act) {
      return LowestCall{.tol = 1e-30, .tamper = [=, calls = 0](Matrix& p, Matrix&) mutable {
                          return ++calls == last ? act(p) : 0;
                        }};
    };
    EXPECT_EQ(expect(BSDA_CALLBACK_FAILED, at_last_call([](Matrix&) { return 7; })), last);
    EXPECT_EQ(expect(BSDA_CALLBACK_FAILED, at_last_call([](Matrix&) -> int { throw std::bad_alloc(); })),
              last);
    for (const double value : {std::nan(""), HUGE_VAL})
      EXPECT_EQ(expect(BSDA_PRODUCT_NOT_FINITE, at_last_call([=](Matrix& p) { return p(9, 0) = value, 0; })),
                last);
  }
  expect(BSDA_CALLBACK_FAILED, {.precondition = [](Matrix&, const auto&) { return 1; }});
  expect(BSDA_PRODUCT_NOT_FINITE,
         {.precondition = [](Matrix& z, const auto&) { return z(0, 0) = std::nan(""), 0; }});
  LowestCall failing_sum;
  failing_sum.options.sum = [](bsda_int, double*, void* left) {
    return static_cast<int>(--*static_cast<int*>(left) < 0);
  };
  for (int sums = 0; sums<130; sums += sums> 3 && sums < 70 ? 22 : 1) {
    int left = sums;
    failing_sum.options.sum_context = &left;
    expect(BSDA_CALLBACK_FAILED, failing_sum);
    EXPECT_EQ(left, -1);
  }
}

TYPED_TEST(Lowest, IllegalArgumentsAreNamed) {
  const Problem problem = this->random.gapped(5);
  const auto blamed = [&](const LowestCall& call) {
    const char* name = nullptr;
    const LowestResult result = solve_lowest<TypeParam>(problem, call);
    bsda_info_message(is_complex<TypeParam> ? "bsda_zbsevi" : "bsda_dbsevi", result.info, &name);
    EXPECT_EQ(result.calls, 0);
    return std::string(name != nullptr ? name : "none");
  };
  EXPECT_EQ(blamed({.k = 6}), "k");
  EXPECT_EQ(blamed({.tol = std::nan("")}), "tol");
  EXPECT_EQ(blamed({.above = -1}), "above");
  EXPECT_EQ(blamed({.diagonal = {1, 2, HUGE_VAL, 4, 5}}), "diag");
  EXPECT_EQ(blamed({.start = Matrix(10, 1, std::nan(""))}), "x");
  LowestCall call{.k = 6};
  call.options.sum = [](bsda_int, double*, void*) { return 0; };
  EXPECT_EQ(blamed(call), "k");
  call.k = 1, call.options.max_vectors = 35;
  EXPECT_EQ(blamed(call), "options");
}

TYPED_TEST(Lowest, TheStoredProductReadsOneTriangleInEitherLayout) {
  constexpr bsda_int n = 9;
  const Problem problem = rounded<TypeParam>(this->random.gaussian(n));
  const auto z = convert<TypeParam>(this->random.normal(n, 5));
  const Matrix direct = product(problem.a, convert<Complex>(z)),
               coupled = product(problem.b, conjugate(convert<Complex>(z)));
  for (const int layout : {BSDA_COL_MAJOR, BSDA_ROW_MAJOR}) {
    for (const char uplo : {'L', 'U'}) {
      const auto store = [&](const Matrix& m) {
        return convert<TypeParam>(tabulate(n + 1, n, [&](bsda_int i, bsda_int j) {
          if (layout == BSDA_ROW_MAJOR) std::swap(i, j);
          return i < n && j < n && (i == j || (i > j) == (uplo == 'L')) ? m(i, j) : std::nan("");
        }));
      };
      // With 3, v follows u. With 2, a column lies between them.
      for (const bsda_int mu : {2, 3}) {
        auto in = z, out = z;
        ASSERT_EQ(BSDA_BY_PRECISION(TypeParam, bsmul)(layout, uplo, n, store(problem.a).data(), n + 1,
                                                      store(problem.b).data(), n + 1, mu, 2, in.data(),
                                                      &in(0, 3), out.data(), &out(0, 3)),
                  0);
        const Matrix due = tabulate(n, 5, [&](bsda_int i, bsda_int j) {
          return j < mu   ? direct(i, j) + coupled(i, j)
                 : j >= 3 ? direct(i, j) - coupled(i, j)
                          : Complex(z(i, j));
        });
        EXPECT_LT(distance(convert<Complex>(out), due), 1000 * this->eps);
        EXPECT_EQ(in.entries, z.entries);
      }
    }
  }
}

}  // namespace
