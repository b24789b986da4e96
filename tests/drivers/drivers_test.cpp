// The drivers on stored and constructed problems: results, the path taken, and ranges.
#include "support/fixtures.hpp"
#include "support/own_scale.hpp"

namespace {

using namespace support;

struct Molecule {
  const char* name;
  int imaginary, complex, negative;  // -1 where a zero eigenvalue leaves the count to rounding
};

void PrintTo(const Molecule& molecule, std::ostream* out) { *out << molecule.name; }

class StoredProblem : public testing::TestWithParam<Molecule> {};

TEST_P(StoredProblem, MeetsTheContractWithFewStepsAndASmallCore) {
  const Problem problem = stored(GetParam().name);
  const Contract contract = Contract::in_precision<Complex>(problem);
  const Result doubling = solve_by_doubling<Complex>(problem), fastest = solve_fastest<Complex>(problem);
  EXPECT_EQ(contract.faults(doubling), "");
  EXPECT_EQ(contract.faults(fastest), "");
  EXPECT_EQ(doubling.report.path, BSDA_PATH_DOUBLING);
  EXPECT_LE(doubling.report.steps, 15);
  EXPECT_LE(doubling.report.core_order, std::max<bsda_int>(20, problem.order() / 2));
  EXPECT_TRUE(problem.order() < 128 || fastest.report.path != BSDA_PATH_QR);
  for (const Result* result : {&doubling, &fastest}) {
    if (GetParam().imaginary < 0) continue;
    EXPECT_EQ(result->report.imaginary_count, GetParam().imaginary);
    EXPECT_EQ(result->report.complex_count, GetParam().complex);
    EXPECT_EQ(result->report.negative_count, GetParam().negative);
  }
  if (!problem.is_real()) return;
  EXPECT_EQ(contract.faults(solve_by_doubling<double>(problem)), "");
  EXPECT_EQ(contract.faults(solve_fastest<double>(problem)), "");
}

INSTANTIATE_TEST_SUITE_P(
    Molecules, StoredProblem,
    testing::Values(Molecule{"naphthalene_bse_32", 0, 0, 0}, Molecule{"water_singlet", 0, 0, 0},
                    Molecule{"water_excited", 0, 0, 1}, Molecule{"ethylene_field_triplet", 1, 0, 0},
                    Molecule{"n2_stretched_singlet", 4, 4, 0}, Molecule{"c2_field_singlet", 1, 2, 2},
                    Molecule{"ch2_spinflip", -1, 0, 0}, Molecule{"oh_spinflip", -1, 0, 0},
                    Molecule{"h3_noncollinear_field", -1, 0, 0}),
    [](const auto& test) { return test.param.name; });

TEST(GalliumArsenide, TakesAtMostSevenStepsAndGivesAbinitsEnergies) {
  const Problem problem = stored("GaAs_128");
  const Result doubling = solve_by_doubling<Complex>(problem), fastest = solve_fastest<Complex>(problem, 'N');
  const auto energies = abinit_energies();
  EXPECT_EQ(faults(problem, doubling), "");
  EXPECT_LE(doubling.report.steps, 7);
  EXPECT_EQ(fastest.report.path, BSDA_PATH_DEFINITE);
  for (std::size_t j = 0; j < energies.size(); ++j) EXPECT_NEAR(fastest.w[j].real(), energies[j], 1e-13);
}

TEST(PapersExamples, MeetTheContract) {
  const Problem first = stored("paper_example_3_1"), second = stored("paper_example_4_2");
  const Result near_breakdown = solve_by_doubling<Complex>(first),
               spread = solve_by_doubling<Complex>(second);
  EXPECT_EQ(faults(first, near_breakdown), "");
  EXPECT_EQ(near_breakdown.report.imaginary_count, 2);
  EXPECT_EQ(faults(second, spread), "");
  EXPECT_NEAR(spread.w[0].real(), 1.37875e-4, 1e-9);
  EXPECT_NEAR(spread.w[1].real(), 0.110375, 1e-6);
  EXPECT_NEAR(spread.w[2].real(), 0.129943, 1e-6);
}

TEST(DefectiveEigenvalues, AreJoinedAgainAndMarked) {
  for (const bool real : {true, false}) {
    const Problem problem = Generator(3, real).among_stable(12, {jordan(0.1, 3), mode(0.4, 0.4)});
    for (const Result& result : {solve_by_doubling<Complex>(problem), solve_fastest<Complex>(problem)}) {
      EXPECT_EQ(faults(problem, result), "");
      EXPECT_EQ(result.report.defective_count, 4);
      EXPECT_EQ(result.w[0], Complex(0));
      for (const int j : {1, 2, 3}) EXPECT_LT(std::abs(result.w[j] - 0.1), 1e-12);  // ZGEEV is off by 1e-6
      for (const int j : {0, 1, 2, 3}) EXPECT_EQ(result.isgn[j], 0);
    }
  }
}

TEST(DefectiveEigenvalues, ALongJordanChainAtZeroComesBackAsZero) {
  const Problem problem = Generator(1, true).among_stable(8, {jordan(0, 6)});
  const Result result = solve_fastest<double>(problem);
  EXPECT_EQ(faults(problem, result), "");
  for (int j = 0; j < 6; ++j) EXPECT_EQ(result.w[j], Complex(0));
}

TEST(DefectiveEigenvalues, SeparateJordanBlocksGetIndependentVectors) {
  const Result result = solve_fastest<Complex>(generated<Complex>("nilpotent", 10), 'V');
  ASSERT_EQ(result.report.defective_count, 10);
  EXPECT_GT(singular_values(result.x).back(), 0.5);
}

TEST(DefectiveEigenvalues, AWeakCouplingIsNoFailure) {
  for (int seed = 0; seed < 30; ++seed) {
    const Problem problem = Generator(seed, false).among_stable(2 + seed % 3, {jordan(1, 2, 1e-11)}, 0.2);
    EXPECT_EQ(faults(problem, solve_fastest<Complex>(problem)), "") << seed;
  }
}

// Rounding moves a double eigenvalue with both signs along either axis.
TEST(DefectiveEigenvalues, ACouplingAtTheLevelOfRoundingIsNoInstability) {
  for (int seed = 0; seed < 200; ++seed) {
    const Problem problem = Generator(seed, true).among_stable(6, {jordan(1, 2, 1e-13)});
    EXPECT_EQ(solve_by_doubling<double>(problem).report.complex_count, 0) << seed;
  }
}

// With a coupling c and rounding errors e, the eigenvectors are at an angle of about sqrt(e / c).
TEST(DefectiveEigenvalues, AWeakCouplingKeepsItsVectorsIndependent) {
  Generator random(1, true);
  for (int step = 0; step < 40; ++step) {
    const Problem problem = random.among_stable(12, {jordan(1, 2, 1e-12 * std::pow(1.2, step))});
    const GeneralProblem general = as_general(problem, random, step % 3);
    EXPECT_EQ(faults<double>(problem, solve_fastest<double>(problem)), "") << step;
    EXPECT_EQ(faults<double>(general, solve_general<double>(general)), "") << step;
  }
}

TEST(DefectiveEigenvalues, ATinyQuadrupleNextToTheImaginaryAxisIsNoZeroMode) {
  Generator random(11711, false);
  const Problem problem = sample(family_named("graded"), random, 60, 308).problem;
  EXPECT_EQ(faults(problem, solve_fastest<Complex>(problem)), "");
}

// SHSEQR does not converge on the real form of this one without a shift.
TEST(Qr, AShiftEndsAStall) {
  using Single = std::complex<float>;
  Generator random(38942, false);
  const Problem problem = sample(family_named("graded"), random, 10, 38).problem;
  EXPECT_EQ(faults<Single>(problem, solve_fastest<Single>(problem)), "");
}

// The eight lowest eigenvalues are exact in any method. Squaring spoils the next ones.
TEST(EigenvaluesOnly, SmallOnesBeyondTheCheckedSampleAreAccurate) {
  Generator random(1, true);
  std::vector<Problem> blocks(8, mode(7e-6));
  blocks.push_back(random.among_stable(92, {mode(9e-6), mode(1.2e-5), mode(1.5e-5)}, 0));
  const Result result = solve_fastest<double>(direct_sum(blocks), 'N');
  ASSERT_EQ(result.info, 0);
  EXPECT_NEAR(result.w[8].real(), 9e-6, 1e-14);
  EXPECT_NEAR(result.w[10].real(), 1.5e-5, 1e-14);
}

TEST(Scaling, ATinyNegativeBoundTakesInTheImaginaryEigenvalues) {
  EXPECT_EQ(solve_fastest<double>(mode(1e30, 2e30), 'V', {'V', -1e-300, 1}).w.size(), 1U);
}

TEST(Scaling, EigenvaluesBeyondTheRangeOfTheTypeAreReported) {
  const double huge = 0.75 * std::numeric_limits<double>::max();
  EXPECT_EQ(solve_fastest<double>({Matrix(2, 2, huge), Matrix(2, 2)}).info, BSDA_INACCURATE);
  const Result largest = solve_fastest<double>(mode(huge, 0.6 * huge));
  EXPECT_EQ(largest.info, 0);
  EXPECT_NEAR(largest.w[0].real() / huge, 0.8, 1e-15);
  const double tiny = std::numeric_limits<double>::denorm_min();
  EXPECT_EQ(solve_by_doubling<double>(mode(5 * tiny, 3 * tiny)).w[0], 4 * tiny);
  EXPECT_EQ(solve_by_doubling<double>(mode(3 * tiny, tiny)).info, BSDA_INACCURATE);
}

template <class T>
class Drivers : public testing::Test {};
TYPED_TEST_SUITE(Drivers, Precisions, );

TYPED_TEST(Drivers, TheFastestPathSuitsTheProblem) {
  // A real problem needs no lift while A - B or A + B is definite.
  const int few_unstable = is_complex<TypeParam> ? BSDA_PATH_LIFT : BSDA_PATH_DEFINITE;
  for (const auto& [family, path] : {std::pair<const char*, int>("gapped", BSDA_PATH_DEFINITE),
                                     {"unstable", few_unstable},
                                     {"negative_sign", BSDA_PATH_LIFT},
                                     {"gaussian", BSDA_PATH_QR}}) {
    const Problem problem = generated<TypeParam>(family, 128);
    const Result result = solve_fastest<TypeParam>(problem);
    EXPECT_EQ(faults<TypeParam>(problem, result), "") << family;
    EXPECT_EQ(result.report.path, path) << family;
  }
}

// The allocating functions take exactly the queried size. Without vectors X cannot help out.
TYPED_TEST(Drivers, EveryPathFitsTheQueriedWorkspace) {
  constexpr bsda_int n = 200;
  Generator random(2, !is_complex<TypeParam>);
  struct Case {
    const char* name;
    Problem problem;
    int fastest_path;
    bsda_int least_core_order;
    int doubling_path = BSDA_PATH_DOUBLING;
  };
  // In single precision four decades are too many for the doubling.
  const int steep_path = std::is_same_v<RealOf<TypeParam>, float> ? BSDA_PATH_LIFT : BSDA_PATH_DOUBLING;
  const Case cases[] = {
      {"definite", random.gapped(n), BSDA_PATH_DEFINITE, 0},
      {"a few negative modes", random.inverted(n), BSDA_PATH_LIFT, 0},
      {"a core", random.among_stable(n, {quadruple(0.2, 0.1), mode(0.1, 0.3)}), BSDA_PATH_LIFT, 2},
      {"a large lift", steep_with_negative_modes(random, n, is_complex<TypeParam> ? 10 : 20), BSDA_PATH_LIFT,
       0, steep_path},
      {"a large core", random.among_stable(n, std::vector(n / 3, mode(0.1, 0.5))),
       is_complex<TypeParam> ? BSDA_PATH_QR : BSDA_PATH_DEFINITE, 2 * (n / 3)}};
  for (const auto& [name, problem, fastest_path, least_core_order, doubling_path] : cases) {
    SCOPED_TRACE(name);
    const Result doubling = solve_by_doubling<TypeParam>(problem, 'N'),
                 fastest = solve_fastest<TypeParam>(problem, 'N');
    EXPECT_EQ(doubling.info, 0);
    EXPECT_EQ(fastest.info, 0);
    EXPECT_EQ(fastest.report.path, fastest_path);
    EXPECT_GE(doubling.report.core_order, least_core_order);
    EXPECT_EQ(doubling.report.path, doubling_path);
  }
}

// The only size in these tests at which the skew-symmetric reduction takes two stages. A and B are a diagonal
// problem turned by a reflector, so the eigenvalues are known.
class LargeProblem : public testing::Test {
 protected:
  static constexpr bsda_int n = 1420;
  static double energy(bsda_int k) { return 0.3 + 1.0 * k / n; }

  const Matrix u = orthonormal_basis(Generator(1, false).normal(n, 1));

  // With P = I - 2 u u^H: A = 1.25 P D P and B = 0.75 P D P^T, whose eigenvalues are those of D.
  Problem problem() const {
    Complex along_a = 0, along_b = 0;
    for (bsda_int k = 0; k < n; ++k)
      along_a += energy(k) * std::norm(u(k, 0)), along_b += energy(k) * std::conj(u(k, 0) * u(k, 0));
    const auto diagonal = [&](bsda_int i, bsda_int j) { return i == j ? energy(i) : 0; };
    const auto a = [&](bsda_int i, bsda_int j) {
      return 1.25 *
             (diagonal(i, j) + (4.0 * along_a - 2 * (energy(i) + energy(j))) * u(i, 0) * std::conj(u(j, 0)));
    };
    const auto b = [&](bsda_int i, bsda_int j) {
      return 0.75 *
             (diagonal(i, j) + 4.0 * along_b * u(i, 0) * u(j, 0) -
              2 * energy(j) * u(i, 0) * std::conj(u(j, 0)) - 2 * energy(i) * std::conj(u(i, 0)) * u(j, 0));
    };
    return {tabulate(n, n, a), tabulate(n, n, b)};
  }

  static void expect_energies(const Result& result) {
    EXPECT_EQ(result.report.path, BSDA_PATH_DEFINITE);
    EXPECT_EQ(result.report.refinements, 0);
    EXPECT_EQ(result.report.core_order, 0);
    for (bsda_int j = 0; j < std::ssize(result.w); ++j) EXPECT_NEAR(result.w[j].real(), energy(j), 1e-13);
  }
};

TEST_F(LargeProblem, TheLowestEigenpairsAreRight) {
  constexpr bsda_int wanted = 30;
  const Problem large = problem();
  const Result result = solve_fastest<Complex>(large, 'V', {'I', 0, 0, 1, wanted, wanted});
  ASSERT_EQ(result.info, 0);
  ASSERT_EQ(result.w.size(), wanted);
  expect_energies(result);
  const Ratios ratios = Contract(large, unit_roundoff<double>).ratios(result);
  EXPECT_LT(std::max(ratios.residual, ratios.orthonormality), 1);
}

// Mode j is [ 3 p ; -conj(p) ] / sqrt(8) with p = P e_j, up to a phase. Its error is eps over the gap 1 / n.
TEST_F(LargeProblem, AllEigenvectorsAreRight) {
  const Result result = solve_fastest<Complex>(problem(), 'V');
  ASSERT_EQ(result.info, 0);
  ASSERT_EQ(result.w.size(), n);
  expect_energies(result);
  double worst = 0;
  for (bsda_int j = 0; j < n; ++j) {
    const auto p = [&](bsda_int i) {
      return (double(i == j) - 2.0 * u(i, 0) * std::conj(u(j, 0))) / std::sqrt(8.0);
    };
    const Complex ratio = result.x(j, j) / p(j), phase = ratio / std::abs(ratio);
    for (bsda_int i = 0; i < n; ++i) {
      worst = std::max({worst, std::norm(result.x(i, j) - 3.0 * phase * p(i)),
                        std::norm(result.x(n + i, j) + phase * std::conj(p(i)))});
    }
  }
  EXPECT_LT(std::sqrt(worst), 100 * n * unit_roundoff<double>);
}

// With D from 1 to `spread` and a reflection P: A + B = 2 P D P and A - B = P D P / 2 have the eigenvalues of
// D. Beyond n = 1414 both the narrow and the wide one take two stages.
TEST(LargeRealProblem, TwoStagesGiveTheSpectrum) {
  constexpr bsda_int n = 1420;
  const Dense<double> u = convert<double>(orthonormal_basis(Generator(1, true).normal(n, 1)));
  for (const double spread : {10, 2000}) {
    const auto energy = [=](bsda_int k) { return 1 + (spread - 1) * k / n; };
    double along = 0;
    for (bsda_int k = 0; k < n; ++k) along += energy(k) * u(k, 0) * u(k, 0);
    Dense<double> a(n, n), b(n, n);
    for (bsda_int j = 0; j < n; ++j) {
      for (bsda_int i = j; i < n; ++i) {
        const double entry =
            (i == j ? energy(i) : 0) + (4 * along - 2 * (energy(i) + energy(j))) * u(i, 0) * u(j, 0);
        a(i, j) = 1.25 * entry, b(i, j) = 0.75 * entry;
      }
    }
    std::vector<double> wr(n), wi(n);
    bsda_report report{};
    report.size = sizeof report;
    bsda_int m = 0;
    ASSERT_EQ(bsda_dbsevx(BSDA_COL_MAJOR, 'N', 'A', 'L', n, a.data(), n, b.data(), n, 0, 0, 0, 0, n, &m,
                          wr.data(), wi.data(), nullptr, nullptr, 1, &report),
              0);
    EXPECT_EQ(report.path, BSDA_PATH_DEFINITE);
    EXPECT_EQ(report.refinements + report.core_order, 0);
    for (bsda_int j = 0; j < n; ++j) EXPECT_NEAR(wr[j], energy(j), 1e-13 * spread);
  }
}

// From this order on, two states come from Davidson's method, unless the proof fails.
TEST(LargeRealProblem, AFewStatesNeedNoReduction) {
  constexpr bsda_int n = 780;
  std::vector<Problem> blocks;
  blocks.reserve(n);
  for (bsda_int k = 0; k < n; ++k) blocks.push_back(mode(1.25 * (0.3 + 0.01 * k), 0.75 * (0.3 + 0.01 * k)));
  const Result stable = solve_fastest<double>(direct_sum(blocks), 'A', {'I', 0, 0, 2, 2, 1});
  ASSERT_EQ(stable.info, 0);
  EXPECT_GT(stable.report.products, 0);
  EXPECT_EQ(stable.report.first_index, 2);
  EXPECT_NEAR(stable.w.at(0).real(), 0.31, 1e-14);
  EXPECT_NEAR(std::abs(stable.x(1, 0) * stable.x(n + 1, 1)), 9.0 / 8, 1e-12);
  EXPECT_EQ(verdict_of(stable), BSDA_STABLE);

  blocks.back() = mode(4, 5);  // the diagonal gives no hint of it
  const Result unstable = solve_fastest<double>(direct_sum(blocks), 'N', {'I', 0, 0, 1, 2, 2});
  ASSERT_EQ(unstable.info, 0);
  EXPECT_EQ(unstable.report.imaginary_count, 1);
  EXPECT_LT(std::abs(unstable.w.at(0) - Complex(0, 3)) + std::abs(unstable.w.at(1) - 0.3), 1e-13);
}

TYPED_TEST(Drivers, RangesAreSlicesOfTheWholeAndKeepPairsTogether) {
  for (const char* family : {"gapped", "unstable", "gaussian", "eight_decades"}) {
    constexpr bsda_int n = 12;
    const Problem problem = generated<TypeParam>(family, n);
    const Contract contract = Contract::in_precision<TypeParam>(problem);
    const auto all = solve_fastest<TypeParam>(problem).w;
    const auto is_paired = [&](bsda_int j) { return all[j].real() != 0 && all[j].imag() != 0; };
    for (bsda_int il = 1; il + 2 <= n; ++il) {
      const bsda_int iu = il + 2;
      const bsda_int first = il - (is_paired(il - 1) && all[il - 1].imag() < 0);
      const bsda_int last = iu + (is_paired(iu - 1) && all[iu - 1].imag() > 0);
      const Result part = solve_fastest<TypeParam>(problem, "NVA" [il % 3], { 'I', 0, 0, il, iu, 5 });
      EXPECT_EQ(contract.faults(part), "") << family << il;
      EXPECT_EQ(part.report.first_index, first);
      ASSERT_EQ(std::ssize(part.w), last - first + 1) << family << il;
      for (bsda_int j = first; j <= last; ++j) {
        EXPECT_LT(std::abs(part.w[j - first] - all[j - 1]),
                  1e3 * unit_roundoff<TypeParam> * std::abs(all.back()));
      }
    }
  }
}

TYPED_TEST(Drivers, AWindowIsOpenBelowAndClosedAbove) {
  const Problem problem = direct_sum({mode(4), mode(1), mode(16), mode(0.25)});
  const Result window = solve_fastest<TypeParam>(problem, 'A', {'V', 1, 16});
  EXPECT_EQ(faults<TypeParam>(problem, window), "");
  EXPECT_EQ(window.w, (std::vector<Complex>{4, 16}));
  EXPECT_EQ(window.report.first_index, 3);
  EXPECT_TRUE(solve_fastest<TypeParam>(problem, 'V', {'V', 5, 6}).w.empty());

  const Result too_many = solve_fastest<TypeParam>(problem, 'V', {'V', 0, 5, 0, 0, 2});
  EXPECT_EQ(too_many.info, BSDA_RANGE_TOO_LARGE);
  EXPECT_EQ(too_many.w.size(), 3U);

  const Problem unstable = direct_sum({mode(3, 5), mode(1), mode(4)});
  EXPECT_EQ(solve_fastest<TypeParam>(unstable, 'V', {'V', -1, 2}).w.size(), 2U);
  EXPECT_EQ(solve_fastest<TypeParam>(unstable, 'V', {'V', 0, 2}).w.size(), 1U);
}

}  // namespace
