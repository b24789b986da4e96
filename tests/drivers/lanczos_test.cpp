// xBSLAN. The seeded comparison with xBSEVT is bsda_soak_response.
#include "support/fixtures.hpp"
#include "support/matrix_free/response.hpp"
#include "support/transitions.hpp"

namespace {

using namespace support;

template <class T>
class Lanczos : public testing::Test {
 protected:
  static constexpr double eps = unit_roundoff<T>, tol = eps > 1e-10 ? 3e-3 : 1e-6, width = 0.0625;

  ResponseCall call_for(bsda_int n, bsda_int dipoles) {
    return {.d = convert<Complex>(convert<T>(random.normal(n, dipoles))),
            .tol = tol,
            .steps = 300,
            .width = width};
  }

  // The largest error of any dipole beside ZBSEVT, as a part of its largest modulus.
  static double error_of(const Problem& problem, const ResponseCall& call, const LanczosResult& result) {
    const Transitions exact = solve_transitions<Complex>(problem, call.d, call.conv);
    double worst = 0;
    for (bsda_int k = 0; k < call.d.cols; ++k) {
      double error = 0, size = 0;
      for (int i = 0; i < 50; ++i) {
        const Complex z(0.03 * i, width), due = exact.response(z)(k, k);
        error = std::max(std::abs(result.response(k, z) - due), error), size = std::max(size, std::abs(due));
      }
      worst = std::max(error == 0 ? 0 : error / size, worst);
    }
    return worst;
  }

  static LanczosResult checked(const Problem& given, const ResponseCall& call, bool may_stop_short = false) {
    const Problem problem = rounded<T>(given);
    LanczosResult result = solve_lanczos<T>(problem, call);
    EXPECT_TRUE(result.info == 0 || (may_stop_short && result.info == BSDA_NOISE_LIMIT)) << result.info;
    EXPECT_LT(error_of(problem, call, result), 3 * tol);
    EXPECT_EQ(result.report.products, result.products);
    return result;
  }

  Generator random{1, !is_complex<T>};
};
TYPED_TEST_SUITE(Lanczos, Precisions);

// On an unstable problem in single precision, the processor's rounding decides whether a step comes so near
// to a breakdown that the estimate exceeds tol. The spectrum must be right either way.
TYPED_TEST(Lanczos, StableAndUnstableProblemsInBothConventions) {
  for (const auto& [problem, is_stable] :
       {std::pair(this->random.gapped(80), true), {this->random.unstable(80), false}}) {
    for (const char conv : {'M', 'C'}) {
      ResponseCall call = this->call_for(80, 2);
      call.conv = conv;
      const LanczosResult result = this->checked(problem, call, !is_stable && this->eps > 1e-10);
      EXPECT_EQ(result.report.residual <= call.tol, result.info == 0);
      EXPECT_LT(result.report.steps, 160);
    }
  }
}

TYPED_TEST(Lanczos, TwoDipolesShareEachProduct) {
  const Problem problem = this->random.gapped(100);
  for (const bsda_int dipoles : {1, 2, 3, 4}) {
    ResponseCall call = this->call_for(100, dipoles);
    call.steps = 30, call.tol = 0;
    const LanczosResult result = solve_lanczos<TypeParam>(problem, call);
    EXPECT_LE(result.calls, 62);
    EXPECT_LE(result.products, 62 * ((dipoles + 1) / 2));
    for (bsda_int k = 0; k < dipoles; ++k) EXPECT_EQ(result.steps(k), 30);
  }
}

TYPED_TEST(Lanczos, AContinuedRunEqualsAWholeOne) {
  const Problem problem = this->random.gapped(100);
  ResponseCall call = this->call_for(100, 3);
  call.steps = 12, call.tol = 0;
  const LanczosResult first = solve_lanczos<TypeParam>(problem, call);
  call.steps = 30;
  const LanczosResult whole = solve_lanczos<TypeParam>(problem, call),
                      rest = solve_lanczos<TypeParam>(problem, call, &first);
  ASSERT_EQ(rest.info, 0);
  EXPECT_LT(rest.products, 0.7 * whole.products);
  const Complex z(0.7, this->width);
  for (bsda_int k = 0; k < 3; ++k)
    EXPECT_LT(std::abs(rest.response(k, z) / whole.response(k, z) - 1.0), 1000 * this->eps);
  EXPECT_EQ(solve_lanczos<TypeParam>(problem, call, &whole).products, 0);
}

// V and COEF in format 1, after one step on A = diag(1, 2), B = 0 and d = (1, 1). Users store such arrays.
TEST(LanczosFormat, OneStillOpens) {
  const Problem problem = direct_sum({mode(1), mode(2)});
  const double root = std::sqrt(1.5), length = std::sqrt(10.0);
  LanczosResult stored;
  stored.v = Matrix(2, 2), stored.coef = Dense<double>(24, 1);
  stored.v.entries = {-2, 1, std::sqrt(0.5) / 1.5, std::sqrt(0.5) / 1.5};
  stored.coef.entries = {1, 1, 1, 0, 1, 0, 1 / std::sqrt(5.0),    length / 2, 2, 0, 1, 0,
                         0, 0, 0, 0, 1, 0, std::sqrt(2.0) * root, 1 / root,   3, 0, 0, 0};
  const LanczosResult result = solve_lanczos<double>(problem, {.d = Matrix(2, 1), .steps = 2}, &stored);
  ASSERT_EQ(result.info, 0);
  const Complex z(1.2, 0.1);
  EXPECT_LT(std::abs(result.response(0, z) - 2.0 / (1.0 - z * z) - 4.0 / (4.0 - z * z)), 1e-12);
}

TYPED_TEST(Lanczos, AnExhaustedSpaceGivesTheExactLines) {
  const Problem problem = direct_sum({mode(0.5, 0.25), mode(0.5, 0.25), mode(1), mode(1), mode(1)});
  ResponseCall call = this->call_for(5, 2);
  call.d = Matrix(5, 2), call.tol = 0;
  for (bsda_int i = 0; i < 5; ++i) call.d(i, 1) = 1;
  const LanczosResult result = this->checked(problem, call);
  EXPECT_TRUE(result.w[0].empty()) << "a zero dipole";
  ASSERT_EQ(result.w[1].size(), 2U);
  const double accuracy = std::max(100 * this->eps, 3e-10);  // K is shifted by 1e-10 of its size
  EXPECT_NEAR(result.w[1][0].real(), std::sqrt(0.1875), accuracy);
  EXPECT_NEAR(result.f[1][1].real(), 3, 3 * accuracy);
  EXPECT_EQ(result.products, 4);
}

// The first vector has [d, d] = 0, or nearly, since the modes have opposite signs.
TYPED_TEST(Lanczos, ANearBreakdownIsSteppedOver) {
  const Problem problem = direct_sum({mode(0.25), mode(0.75), mode(-0.5), mode(-0.375), mode(-0.125)});
  for (const double offset : {0.0, 1e-12, 1e-6, 1e-3}) {
    ResponseCall call = this->call_for(5, 1);
    call.d = Matrix(5, 1, 1), call.d(0, 0) = RealOf<TypeParam>(1 + offset);
    this->checked(problem, call);
  }
}

// The first eight moments of these weights vanish, which is more than a cluster can step over.
TEST(LanczosBreakdown, IsNamed) {
  constexpr bsda_int n = 9;
  std::vector<Problem> modes;
  ResponseCall call{.d = Matrix(n, 1), .steps = 20};
  for (double j = 0, binomial = 1; j < n; binomial *= (n - 1 - j) / (j + 1), ++j) {
    modes.push_back(mode(std::pow(-1, j) * std::sqrt(1 + j)));
    call.d(modes.size() - 1, 0) = std::sqrt(binomial / std::sqrt(1 + j));
  }
  EXPECT_EQ(solve_lanczos<double>(direct_sum(modes), call).info, BSDA_BREAKDOWN);
}

TYPED_TEST(Lanczos, GoldstoneModesHaveTheirWeight) {
  for (const double sign : {1, -1}) {
    ResponseCall call = this->call_for(41, 1);
    call.tol = 0, call.steps = 60;
    const Problem problem =
        rounded<TypeParam>(direct_sum({mode(0.25, sign * 0.25), this->random.gapped(40)}));
    const LanczosResult result = solve_lanczos<TypeParam>(problem, call);
    EXPECT_EQ(result.info, 0);
    EXPECT_LT(this->error_of(problem, call, result),
              std::min(3 * result.errors[0], this->eps > 1e-10 ? 0.01 : 1e-6));
  }
}

TYPED_TEST(Lanczos, UnitsDoNotMatter) {
  const Problem problem = this->random.gapped(40);
  const ResponseCall usual = this->call_for(40, 1);
  const Complex z(0.5, this->width), due = this->checked(problem, usual).response(0, z);
  for (const int exponent : {-60, 60}) {
    const double unit = std::ldexp(1, this->eps > 1e-10 ? exponent : 10 * exponent);
    ResponseCall call = usual;
    call.d = scaled(std::sqrt(unit), usual.d), call.width *= unit;
    const LanczosResult result =
        solve_lanczos<TypeParam>({scaled(unit, problem.a), scaled(unit, problem.b)}, call);
    ASSERT_EQ(result.info, 0);
    EXPECT_LT(std::abs(result.response(0, unit * z) / due - 1.0), this->tol);
  }
}

TYPED_TEST(Lanczos, AnEarlyEndCanBeContinued) {
  const Problem problem = rounded<TypeParam>(this->random.gapped(100));
  const ResponseCall whole = this->call_for(100, 2);
  ResponseCall limited = whole, stopped = whole, failed = whole;
  limited.steps = 7;
  stopped.monitor = [](bsda_int step, const std::vector<Complex>& steps, const std::vector<double>&) {
    EXPECT_GE(steps[1].real(), step);
    return step == 7;
  };
  failed.tamper = [calls = 0](Matrix&, Matrix&) mutable { return ++calls == 14; };
  for (const auto& [call, info] :
       {std::pair(limited, BSDA_STEP_LIMIT), {stopped, BSDA_STOPPED}, {failed, BSDA_CALLBACK_FAILED}}) {
    const LanczosResult early = solve_lanczos<TypeParam>(problem, call);
    EXPECT_EQ(early.info, info);
    const LanczosResult result = solve_lanczos<TypeParam>(problem, whole, &early);
    EXPECT_EQ(result.info, 0);
    EXPECT_LT(this->error_of(problem, whole, result), 3 * this->tol);
  }
}

TYPED_TEST(Lanczos, AFaultyOperatorIsNamed) {
  const Problem right = rounded<TypeParam>(this->random.gapped(80));
  const Matrix general = this->random.normal(80, 80);
  ResponseCall call = this->call_for(80, 1);
  for (const double sign : {1, -1}) {  // in A + B alone, and in A - B alone
    const Problem wrong{combination(1, right.a, 0.01, general),
                        combination(1, right.b, sign * 0.01, general)};
    EXPECT_EQ(solve_lanczos<TypeParam>(wrong, call).info, BSDA_WRONG_FORM);
  }
  call.tol = 1e-9;
  call.tamper = [&](Matrix& p, Matrix& q) {
    for (Matrix* m : {&p, &q}) *m = combination(1, *m, 1e-5, this->random.normal(m->rows, m->cols));
    return 0;
  };
  const LanczosResult noisy = solve_lanczos<TypeParam>(right, call);
  EXPECT_EQ(noisy.info, BSDA_NOISE_LIMIT);
  EXPECT_LT(this->error_of(right, call, noisy), std::min(3 * noisy.errors[0], 0.01));
  for (const int last : {1, 2, 5}) {
    call.tamper = [=, calls = 0](Matrix& p, Matrix& q) mutable {
      if (++calls == last) (p.cols > 0 ? p : q)(9, 0) = NAN;
      return 0;
    };
    EXPECT_EQ(solve_lanczos<TypeParam>(right, call).info, BSDA_PRODUCT_NOT_FINITE);
  }
}

TYPED_TEST(Lanczos, AFailingSumEndsTheRun) {
  const Problem problem = this->random.unstable(30);
  ResponseCall call = this->call_for(30, 2);
  call.options.sum = [](bsda_int, double*, void* left) {
    return static_cast<int>(--*static_cast<int*>(left) < 0);
  };
  for (int sums = 0; sums < 60; ++sums) {
    int left = sums;
    call.options.sum_context = &left;
    EXPECT_EQ(solve_lanczos<TypeParam>(problem, call).info, BSDA_CALLBACK_FAILED) << sums;
    EXPECT_EQ(left, -1);
  }
}

TYPED_TEST(Lanczos, IllegalArgumentsAreNamed) {
  const Problem problem = this->random.gapped(20);
  ResponseCall sound = this->call_for(20, 1);
  sound.steps = 5, sound.tol = 0;
  const LanczosResult first = solve_lanczos<TypeParam>(problem, sound);
  const auto blamed = [&](auto spoil) {
    ResponseCall call = sound;
    LanczosResult earlier = first;
    spoil(call, earlier);
    const char* name = nullptr;
    bsda_info_message(is_complex<TypeParam> ? "bsda_zbslan" : "bsda_dbslan",
                      solve_lanczos<TypeParam>(problem, call, &earlier).info, &name);
    return std::string(name != nullptr ? name : "none");
  };
  EXPECT_EQ(blamed([](auto& call, auto&) { call.width = -1; }), "width");
  EXPECT_EQ(blamed([](auto& call, auto&) { call.width = 0, call.tol = 0.1; }), "tol");
  EXPECT_EQ(blamed([](auto& call, auto&) { call.options.max_steps = 3; }), "options");
  EXPECT_EQ(blamed([](auto&, auto& earlier) { earlier.v(1, 1) = NAN; }), "v");
  EXPECT_EQ(blamed([](auto& call, auto&) { call.steps = 4; }), "coef");
  EXPECT_EQ(blamed([](auto& call, auto&) { call.conv = 'C'; }), "coef");
  EXPECT_EQ(blamed([](auto&, auto& earlier) { earlier.coef(0, 0) = 2; }), "coef");
  EXPECT_EQ(blamed([](auto&, auto& earlier) { earlier.coef(25, 0) = 7; }), "coef");
}

}  // namespace
