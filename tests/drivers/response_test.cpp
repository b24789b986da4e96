// xBSRSI. The seeded comparison with xBSEVT is bsda_soak_response.
#include "support/matrix_free/response.hpp"

#include "support/fixtures.hpp"
#include "support/transitions.hpp"

namespace {

using namespace support;

template <class T>
class Response : public testing::Test {
 protected:
  static constexpr double eps = unit_roundoff<T>, tol = eps > 1e-10 ? 1e-3 : 1e-7;

  ResponseCall call_for(bsda_int n, bsda_int dipoles, const std::vector<Complex>& z) {
    ResponseCall call{.d = convert<Complex>(convert<T>(random.normal(n, dipoles))), .tol = tol};
    for (const Complex one : z) call.z.emplace_back(std::complex<RealOf<T>>(one));
    return call;
  }

  static std::vector<Complex> band(int count, double width = 0.03) {
    std::vector<Complex> z(count);
    for (int i = 0; i < count; ++i) z[i] = {0.1 + 0.5 * i / count, width};
    return z;
  }

  // The largest error beside a linear solve, as a part of the largest entry.
  static double error_of(const Problem& problem, const ResponseCall& call, const ResponseResult& result) {
    double error = 0, size = 0;
    for (std::size_t i = 0; i < call.z.size(); ++i) {
      const Matrix due = linear_response(problem, call.d, call.conv, call.z[i]);
      error = std::max(largest_modulus(combination(1, result.tensors[i], -1, due)), error);
      size = std::max(size, largest_modulus(due));
    }
    return error / size;
  }

  static ResponseResult checked(const Problem& given, const ResponseCall& call) {
    const Problem problem = rounded<T>(given);
    ResponseResult result = solve_response<T>(problem, call);
    EXPECT_EQ(result.info, 0);
    EXPECT_LT(error_of(problem, call, result), 3 * call.tol);
    EXPECT_LE(result.report.residual, call.tol);
    EXPECT_EQ(result.report.products, result.products);
    EXPECT_EQ(result.report.calls, result.calls);
    return result;
  }

  Generator random{1, !is_complex<T>};
};
TYPED_TEST_SUITE(Response, Precisions);

TYPED_TEST(Response, TheVectorsSolveTheEquationInEveryQuadrant) {
  const Problem problem = rounded<TypeParam>(this->random.unstable(40));
  for (const char conv : {'M', 'C'}) {
    ResponseCall call =
        this->call_for(40, 2, {0, {0, 0.7}, {0, -0.7}, {0.4, 0.05}, {0.4, -0.05}, {-0.4, 0.05}, 0.1, -0.1});
    call.conv = conv, call.jobx = 'V';
    const ResponseResult result = this->checked(problem, call);
    const Matrix source = doubled(call.d, conv == 'M' ? -1 : 1);
    for (std::size_t i = 0; i < call.z.size(); ++i) {
      const Matrix due =
          solve_linear(combination(1, problem.hamiltonian(), -call.z[i], diagonal(80, 1)), source);
      EXPECT_LT(distance(result.vectors[i], due), 3 * std::sqrt(this->tol) * one_norm(due))
          << conv << call.z[i];
    }
  }
}

TYPED_TEST(Response, ASmallBasisSplitsTheWindow) {
  const Problem problem = this->random.gapped(70);
  ResponseCall call = this->call_for(70, 2, this->band(12));
  call.tol = 1e-3;
  const ResponseResult whole = this->checked(problem, call);
  call.options.max_vectors = 16 * 2 + 32;
  const ResponseResult split = this->checked(problem, call);
  EXPECT_EQ(whole.report.restarts, 0);
  EXPECT_GT(split.report.restarts, 0);
  EXPECT_GT(split.products, whole.products);
}

TYPED_TEST(Response, MoreFrequenciesCostFewMoreProducts) {
  const Problem problem = rounded<TypeParam>(this->random.gapped(200));
  ResponseCall call = this->call_for(200, 1, this->band(20));
  call.tol = 1e-3;
  const long few = solve_response<TypeParam>(problem, call).products;
  call.z = this->band(500);
  const ResponseResult many = solve_response<TypeParam>(problem, call);
  EXPECT_EQ(many.info, 0);
  EXPECT_LT(many.products, 1.5 * few);
}

TYPED_TEST(Response, APoleLeavesTheOtherFrequenciesValid) {
  const Problem problem =
      rounded<TypeParam>(direct_sum({this->random.gapped(30), mode(0.125), mode(0.25, 0.25)}));
  ResponseCall call = this->call_for(32, 2, {{0.3, 0.05}, 0.125, 0, {0, 0.5}});
  call.jobx = 'V';
  ResponseResult result = solve_response<TypeParam>(problem, call);
  ASSERT_EQ(result.info, BSDA_ON_POLE);
  EXPECT_TRUE(std::isnan(largest_modulus(result.tensors[1])) &&
              std::isnan(largest_modulus(result.vectors[1])));
  EXPECT_EQ(result.errors[1], HUGE_VAL);
  call.z = {call.z[0], call.z[3]}, result.tensors = {result.tensors[0], result.tensors[3]};
  EXPECT_LT(this->error_of(problem, call, result), 3 * call.tol);
}

TYPED_TEST(Response, ADarkModeIsNoPole) {
  const Problem bright = rounded<TypeParam>(this->random.gapped(30));
  ResponseCall call = this->call_for(30, 1, {0.125});
  const Complex due = linear_response(bright, call.d, 'M', 0.125)(0, 0);
  call.d.entries.emplace_back(0), ++call.d.rows;
  const ResponseResult result = solve_response<TypeParam>(direct_sum({bright, mode(0.125)}), call);
  EXPECT_EQ(result.info, 0);
  EXPECT_LT(std::abs(result.tensors[0](0, 0) / due - 1.0), 3 * call.tol);
}

TYPED_TEST(Response, UnitsAndFarFrequenciesDoNotMatter) {
  const Problem problem = this->random.gapped(40);
  const ResponseCall usual = this->call_for(40, 1, {0, {0.5, 0.05}, {0, 1e6}, 1e12});
  const ResponseResult due = this->checked(problem, usual);
  for (const int exponent : {-60, 60}) {
    const double unit = std::ldexp(1, this->eps > 1e-10 ? exponent : 10 * exponent);
    ResponseCall call = usual;
    call.d = scaled(std::sqrt(unit), usual.d);
    for (Complex& z : call.z) z *= unit;
    const ResponseResult result =
        solve_response<TypeParam>({scaled(unit, problem.a), scaled(unit, problem.b)}, call);
    ASSERT_EQ(result.info, 0);
    EXPECT_LT(distance(result.tensors[1], due.tensors[1]), this->tol * one_norm(due.tensors[1]));
  }
}

TYPED_TEST(Response, NothingToDoTakesNoProducts) {
  const Problem problem = this->random.gapped(10);
  ResponseCall zero = this->call_for(10, 2, {0.1});
  zero.d = Matrix(10, 2);
  for (const ResponseCall& call : {zero, this->call_for(10, 0, {0.1}), this->call_for(10, 2, {})}) {
    const ResponseResult result = solve_response<TypeParam>(problem, call);
    EXPECT_EQ(result.info, 0);
    EXPECT_EQ(result.products, 0);
    for (const Matrix& tensor : result.tensors) EXPECT_EQ(largest_modulus(tensor), 0);
  }
}

TYPED_TEST(Response, DipolesMayBeZeroOrEqual) {
  ResponseCall call = this->call_for(50, 3, this->band(4));
  for (bsda_int i = 0; i < 50; ++i) call.d(i, 0) = 0, call.d(i, 2) = call.d(i, 1);
  EXPECT_EQ(this->checked(this->random.gapped(50), call).tensors[0](0, 0), 0.0);
}

TYPED_TEST(Response, AProblemWithoutAHasAResponse) {
  const Problem problem{Matrix(12, 12), this->random.gaussian(12).b};
  this->checked(problem, this->call_for(12, 1, {{0.3, 0.2}, {0.6, 0.2}}));
}

TYPED_TEST(Response, TheCallersPreconditionerSavesProducts) {
  const Problem problem = this->random.disguise(this->random.molecule(60, 30), 0.05);
  ResponseCall call = this->call_for(60, 1, {0});
  const long plain = this->checked(problem, call).products;
  call.precondition = [&](Matrix& z, const std::vector<double>&) {
    return z = solve_linear(problem.a, z), 0;
  };
  EXPECT_LT(this->checked(problem, call).products, plain);
}

TYPED_TEST(Response, APreconditionerThatGivesZeroOnlyCostsProducts) {
  ResponseCall call = this->call_for(20, 1, {{0.5, 0.1}});
  call.precondition = [](Matrix& z, const std::vector<double>&) { return z = Matrix(z.rows, z.cols), 0; };
  this->checked(this->random.gapped(20), call);
}

TYPED_TEST(Response, AnEarlyEndGivesEveryFrequencyItsError) {
  const Problem problem = rounded<TypeParam>(this->random.gapped(100));
  ResponseCall limited = this->call_for(100, 1, this->band(40)), stopped = limited;
  limited.options.max_steps = 3;
  stopped.monitor = [&](bsda_int step, const std::vector<Complex>& z, const std::vector<double>&) {
    EXPECT_EQ(z, stopped.z);
    return step == 3;
  };
  for (const auto& [call, info] : {std::pair(limited, BSDA_STEP_LIMIT), {stopped, BSDA_STOPPED}}) {
    const ResponseResult result = solve_response<TypeParam>(problem, call);
    EXPECT_EQ(result.info, info);
    EXPECT_EQ(result.report.steps, 3);
    EXPECT_GT(result.report.residual, call.tol);
    EXPECT_LT(this->error_of(problem, call, result), 3 * result.report.residual);
  }
}

TYPED_TEST(Response, NoiseEndsTheRunAndShowsInTheErrors) {
  const Problem problem = rounded<TypeParam>(this->random.gapped(100));
  ResponseCall noisy = this->call_for(100, 1, {0, {0, 0.3}}), exact = noisy;
  noisy.tol = exact.tol = 1e-30;
  noisy.tamper = [&](Matrix& p, Matrix& q) {
    for (Matrix* m : {&p, &q}) *m = combination(1, *m, 1e-5, this->random.normal(m->rows, m->cols));
    return 0;
  };
  for (const ResponseCall& call : {noisy, exact}) {
    const ResponseResult result = solve_response<TypeParam>(problem, call);
    EXPECT_EQ(result.info, BSDA_NOISE_LIMIT);
    EXPECT_LT(result.products, 60);
    EXPECT_LT(result.report.residual, 2e-3);
    EXPECT_LT(this->error_of(problem, call, result), 3 * result.report.residual);
  }
}

TYPED_TEST(Response, AnOperatorOfTheWrongFormIsNamed) {
  const Problem right = this->random.gapped(80);
  const Matrix general = this->random.normal(80, 80);
  const ResponseCall call = this->call_for(80, 2, this->band(5));
  for (const Problem& wrong : {Problem{right.a, combination(1, right.b, 0.01, general)},
                               Problem{combination(1, right.a, 0.01, general), right.b}})
    EXPECT_EQ(solve_response<TypeParam>(wrong, call).info, BSDA_WRONG_FORM);
}

TYPED_TEST(Response, AFailureOfTheCallersFunctionsEndsTheRun) {
  const Problem problem = this->random.gapped(60);
  const ResponseCall sound = this->call_for(60, 1, this->band(5));
  for (const int last : {1, 3}) {
    for (const bsda_int info : {BSDA_CALLBACK_FAILED, BSDA_PRODUCT_NOT_FINITE}) {
      ResponseCall call = sound;
      call.tamper = [=, calls = 0](Matrix& p, Matrix& q) mutable {
        if (++calls == last) (p.cols > 0 ? p : q)(9, 0) = NAN;
        return calls == last && info == BSDA_CALLBACK_FAILED;
      };
      const ResponseResult result = solve_response<TypeParam>(problem, call);
      EXPECT_EQ(result.info, info);
      EXPECT_EQ(result.calls, last);
    }
  }
  ResponseCall call = sound;
  call.options.sum = [](bsda_int, double*, void* left) {
    return static_cast<int>(--*static_cast<int*>(left) < 0);
  };
  for (int sums = 0; sums < 70; ++sums) {
    int left = sums;
    call.options.sum_context = &left;
    EXPECT_EQ(solve_response<TypeParam>(problem, call).info, BSDA_CALLBACK_FAILED) << sums;
    EXPECT_EQ(left, -1);
  }
}

TYPED_TEST(Response, IllegalArgumentsAreNamed) {
  const Problem problem = this->random.gapped(5);
  const auto blamed = [&](auto spoil) {
    ResponseCall call = this->call_for(5, 1, {0.1});
    spoil(call);
    const char* name = nullptr;
    bsda_info_message("bsda_zbsrsi", solve_response<TypeParam>(problem, call).info, &name);
    return std::string(name != nullptr ? name : "none");
  };
  EXPECT_EQ(blamed([](auto& call) { call.d(2, 0) = NAN; }), "d");
  EXPECT_EQ(blamed([](auto& call) { call.z[0] = HUGE_VAL; }), "z");
  EXPECT_EQ(blamed([](auto& call) { call.tol = 0; }), "tol");
  EXPECT_EQ(blamed([](auto& call) { call.options.max_vectors = 47; }), "options");
}

}  // namespace
