// xBSEVT and the response tensor, against linear solves and the figures of ABINIT and Psi4.
#include "support/transitions.hpp"

#include "support/fixtures.hpp"

namespace {

using namespace support;

Matrix stored_dipoles(const std::string& name) { return load_npy(BSDA_TESTING_DATA "/" + name + "/d.npy"); }

template <class T>
class Amplitudes : public testing::Test {
 protected:
  Generator random{4, !is_complex<T>};

  Transitions expect_response(const Problem& problem, char conv = 'M') {
    const Matrix d = convert<Complex>(convert<T>(random.normal(problem.order(), 3)));
    Transitions t = solve_transitions<T>(problem, d, conv);
    EXPECT_EQ(t.info, 0);
    EXPECT_LT(response_ratio(rounded<T>(problem), d, conv, t, {0.4, 0.1}, unit_roundoff<T>), 30);
    return t;
  }
};
TYPED_TEST_SUITE(Amplitudes, Precisions, );

TYPED_TEST(Amplitudes, EveryPathGivesTheTensorOfALinearSolve) {
  for (const auto& [family, path] : {std::pair<const char*, int>("gapped", BSDA_PATH_DEFINITE),
                                     {"negative_definite", BSDA_PATH_DEFINITE},
                                     {"unstable", BSDA_PATH_LIFT},
                                     {"inverted", BSDA_PATH_LIFT},
                                     {"null_and_goldstone", BSDA_PATH_LIFT},
                                     {"mixed_modes", BSDA_PATH_QR}}) {
    SCOPED_TRACE(family);
    const Problem problem = generated<TypeParam>(family, 110);
    for (const char conv : {'M', 'C'}) EXPECT_EQ(this->expect_response(problem, conv).report.path, path);
    const Problem negated{combination(-1, problem.a, 0, problem.a), problem.b};
    EXPECT_EQ(faults<TypeParam>(negated, this->expect_response(negated)), "");
  }
}

// From here on V stays a product, and a complex problem has no room for X beside the usual workspace.
TYPED_TEST(Amplitudes, LargeProblemsFitTheirWorkspace) {
  constexpr bsda_int n = 560;
  EXPECT_EQ(this->expect_response(this->random.unstable(n)).report.path, BSDA_PATH_LIFT);
  if constexpr (std::is_same_v<TypeParam, Complex>) {
    Problem problem = this->random.gapped(n);
    for (bsda_int i = 0; i < n; ++i) problem.b(i, i) += 1.2;  // half of the modes are imaginary
    EXPECT_EQ(this->expect_response(problem).report.path, BSDA_PATH_QR);
  }
}

TYPED_TEST(Amplitudes, ALargeLiftFitsTheWorkspace) {
  constexpr bsda_int n = 200, count = is_complex<TypeParam> ? 10 : 25;
  const Problem problem = steep_with_negative_modes(this->random, n, count);
  const Transitions found = this->expect_response(problem);
  EXPECT_EQ(found.report.path, BSDA_PATH_LIFT);
  EXPECT_EQ(found.report.negative_count, count);
}

// The uniform mode has A = B = 2, so its dipole has p2 = u^H H Gamma u: 8 n for a crystal, and 0 for a
// molecule.
TYPED_TEST(Amplitudes, AGoldstoneModeKeepsItsResponse) {
  for (const bsda_int n : {8, 16, 90}) {
    const Problem ring = antiferromagnet(n, 0);
    const Matrix uniform(n, 1, 1);
    for (const char conv : {'M', 'C'}) {
      const Transitions t = solve_transitions<TypeParam>(ring, uniform, conv);
      const Complex z(0.05, 0.01), expected = linear_response(ring, uniform, conv, z)(0, 0);
      EXPECT_EQ(t.info, 0);
      EXPECT_LT(std::abs(t.response(z)(0, 0) - expected),
                1e3 * unit_roundoff<TypeParam> * 8 * n / std::norm(z));
      EXPECT_NEAR(t.p2(0, 0).real(), conv == 'C' ? 8 * n : 0, 1e-3 * n) << conv;
    }
  }
}

TYPED_TEST(Amplitudes, TheLowEndKeepsItsDigits) {
  const Problem problem = this->random.with_phases(stored("hcl_uncontracted_100"));
  const auto energies = load_table(BSDA_TESTING_DATA "/hcl_uncontracted_100/energies.txt");
  const Transitions t = solve_transitions<TypeParam>(problem, Matrix(100, 1, 1), 'M');
  ASSERT_EQ(t.info, 0);
  for (int j = 0; j < 100; ++j) {
    EXPECT_LT(std::abs(t.w[j] / energies[j][0] - 1.0), 1600 * unit_roundoff<TypeParam>);
    EXPECT_NE(t.right(j, 0), Complex(0));
  }
}

TYPED_TEST(Amplitudes, AnExceptionalPointIsReported) {
  const Problem problem = this->random.among_stable(9, {jordan(0.25, 2)});
  EXPECT_EQ(solve_transitions<TypeParam>(problem, this->random.normal(9, 1), 'M').info, BSDA_DEFECTIVE);
}

// Single precision cannot tell these chains from 0. Their poles beyond 1 / z^2 may be dropped only if small.
TEST(Sbsevt, AChainOfThreeNearZeroIsReportedOrHarmless) {
  Generator random(1, true);
  int reported = 0, harmless = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const Problem problem = rounded<float>(random.among_stable(7, {jordan(0.004, 3)}));
    const Matrix d = convert<Complex>(convert<float>(random.normal(7, 2)));
    const Transitions found = solve_transitions<float>(problem, d, 'C');
    ++(found.info == BSDA_DEFECTIVE ? reported : harmless);
    if (found.info == BSDA_DEFECTIVE) continue;
    const Complex z = one_norm(problem.hamiltonian()) * Complex(0.3, 0.4);
    EXPECT_EQ(found.info, 0);
    EXPECT_LT(response_ratio(problem, d, 'C', found, z, unit_roundoff<float>), 30) << trial;
  }
  EXPECT_GE(reported, 10);  // both outcomes must occur, or one half of the test checks nothing
  EXPECT_GE(harmless, 10);
}

TEST(Zbsevt, GivesAbinitsDielectricFunction) {
  const Transitions t = solve_transitions<Complex>(stored("GaAs_128"), stored_dipoles("GaAs_128"), 'C');
  for (const auto& row : load_table(BSDA_TESTING_DATA "/GaAs_128/abinit_spectrum.txt")) {
    const Matrix r = t.response(Complex(row[0], 0.15) / 27.21138386);
    for (int k = 0; k < 3; ++k)
      EXPECT_LT(std::abs(1.0 + 1.03156382e-2 * r(k, k) - Complex(row[1 + 2 * k], row[2 + 2 * k])), 2e-4);
  }
}

TEST(Dbsevt, GivesPsi4sPolarisability) {
  const Matrix r =
      solve_transitions<double>(stored("water_singlet"), stored_dipoles("water_singlet"), 'M').response(0);
  const double expected[] = {3.040140, 6.917120, 5.091742};
  for (int k = 0; k < 3; ++k) EXPECT_NEAR(r(k, k).real(), expected[k], 1e-6);
}

TEST(Dbsevt, AZeroModeThatTheDipolesDoNotCoupleToLeavesTheStaticLimit) {
  const Problem problem = stored("oh_spinflip");
  const Matrix d = stored_dipoles("oh_spinflip");
  for (const Matrix& r : {solve_transitions<double>(problem, d, 'M').response(0),
                          solve_transitions<std::complex<float>>(problem, d, 'M').response(0)}) {
    ASSERT_EQ(r.rows, 3);
    EXPECT_NEAR((r(0, 0) + r(1, 1) + r(2, 2)).real() / 3, 3.0012, 1e-4);
  }
}

TEST(Zbsevt, ReadsAndWritesRowsAndNeedsNoRoomForX) {
  Generator random(1, false);
  const Problem problem = random.gaussian(7);
  const Matrix d = random.normal(7, 2), rows_of_a = conjugate(problem.a),
               rows_of_d = tabulate(2, 7, [&](auto k, auto i) { return d(i, k); });
  Matrix left(2, 7), right(2, 7), p(2, 4), r(2, 2);
  std::vector<Complex> w(7);
  std::vector<bsda_int> isgn(7);
  const Complex z(0.3, 0.2);
  ASSERT_EQ(bsda_zbsevt(BSDA_ROW_MAJOR, 'c', 'u', 7, 2, rows_of_a.data(), 7, problem.b.data(), 7,
                        rows_of_d.data(), 2, w.data(), isgn.data(), left.data(), 2, right.data(), 2, p.data(),
                        2, &p(0, 2), 2, nullptr),
            0);
  ASSERT_EQ(bsda_zbsten(BSDA_ROW_MAJOR, 'N', 7, 2, w.data(), left.data(), 2, right.data(), 2, nullptr, 1,
                        nullptr, 1, 1, &z, r.data(), 4),
            0);
  EXPECT_LT(std::abs(r(1, 0) - linear_response(problem, d, 'C', z)(0, 1)), 1e-11);

  constexpr bsda_int n = 10000;
  Complex length;
  EXPECT_EQ(bsda_zbsevt_work(BSDA_COL_MAJOR, 'M', 'L', n, 3, nullptr, n, nullptr, n, nullptr, n, nullptr,
                             nullptr, nullptr, n, nullptr, n, nullptr, 3, nullptr, 3, nullptr, &length, -1,
                             nullptr, 1, nullptr, 1),
            0);
  EXPECT_LT(length.real(), 4.0 * n * n + 1100 * n);
}

}  // namespace
