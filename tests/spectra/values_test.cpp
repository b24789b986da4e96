// Spectra from the solver's eigenpairs, against ABINIT, Psi4 and direct linear solves.
#include <numbers>

#include "spectra/request.hpp"

namespace bsda::spectra_test {
namespace {

template <class T>
class Spectra : public ::testing::Test {};
TYPED_TEST_SUITE(Spectra, Precisions, );

template <class T>
constexpr bool is_single = std::is_same_v<RealOf<T>, float>;

using support::Generator;

struct System : support::Problem {
  support::Matrix d;
};

System stored(const std::string& name) {
  const std::string folder = BSDA_TESTING_DATA "/" + name;
  return {support::load_problem(folder), support::load_npy(folder + "/d.npy")};
}

// Gaussian matrices have eigenvalues of every kind but defective ones.
template <class T>
System random_system(bsda_int n, bsda_int dipoles, unsigned seed) {
  Generator generator(seed, !is_complex<T>);
  return {generator.gaussian(n), generator.normal(n, dipoles)};
}

template <class T>
Table<T> table_of(const support::Matrix& source, Interface interface) {
  Table<T> table(interface, source.rows, source.cols);
  for (Index j = 0; j < source.cols; ++j) {
    for (Index i = 0; i < source.rows; ++i) table(i, j) = narrow<T>(ComplexOf<T>(source(i, j)));
  }
  return table;
}

// Eigenpairs `first` to `last`, or all of them, ready for the spectra at the frequencies z.
template <class T>
Request<T> solved(const System& system, Interface interface, char jobx, const std::vector<Wide>& z,
                  bsda_int first = 1, bsda_int last = 0) {
  Request<T> q(interface, system.a.rows, system.d.cols, z.size());
  q.jobx = jobx;
  q.d = table_of<T>(system.d, interface);
  for (std::size_t i = 0; i < z.size(); ++i) q.z[i] = z[i], q.omega[i] = z[i].real();
  auto a = table_of<T>(system.a, interface), b = table_of<T>(system.b, interface);
  const auto solver = BSDA_BY_PRECISION(T, bsevx);
  const bsda_int info = q.with_eigenvalues([&](auto... w) {
    return solver(q.layout, jobx, last > 0 ? 'I' : 'A', 'L', q.n, a.data(), a.ld, b.data(), b.ld, 0, 0, first,
                  last, q.n, &q.m, w..., q.isgn.data(), q.x.data(), q.x.ld, nullptr);
  });
  EXPECT_EQ(info, 0);
  return q;
}

// u^H (H - z I)^-1 Gamma u by ZGESV. A change of H by delta |H|_1 moves
// it by about delta |H|_1 |y|^2, where y is the solution.
struct Direct {
  Wide value;
  double sensitivity;
};

std::vector<Direct> direct_responses(const System& system, char conv, Wide z) {
  const bsda_int n = system.order(), nd = system.d.cols;
  const auto u = support::tabulate(2 * n, nd, [&](bsda_int i, bsda_int k) {
    return i < n ? system.d(i, k) : (conv == 'M' ? 1.0 : -1.0) * std::conj(system.d(i - n, k));
  });
  const auto gamma_u =
      support::tabulate(2 * n, nd, [&](bsda_int i, bsda_int k) { return i < n ? u(i, k) : -u(i, k); });
  auto shifted = system.hamiltonian();
  for (Index i = 0; i < 2 * n; ++i) shifted(i, i) -= z;
  const auto y = support::solve_linear(shifted, gamma_u), values = support::product(u, y, 'C');
  const double norm = support::one_norm(shifted);
  std::vector<Direct> results(nd);
  for (bsda_int k = 0; k < nd; ++k)
    results[k] = {values(k, k), norm * std::pow(support::column_norm(y, k), 2)};
  return results;
}

// The solver promises a backward error below 30 2n eps, and the spectra must add nothing to that.
template <class T>
void expect_direct_response(const System& system, Request<T> q, bool may_be_defective = false) {
  double worst = 0;
  for (const char conv : {'M', 'C'}) {
    q.conv = conv;
    const bsda_int info = q.weights();
    ASSERT_TRUE(info == 0 || (may_be_defective && info == BSDA_DEFECTIVE)) << info;
    ASSERT_EQ(q.response(), 0);
    for (Index i = 0; i < q.nw; ++i) {
      const auto expected = direct_responses(system, conv, q.z[i]);
      for (Index k = 0; k < q.nd; ++k) {
        worst = std::max(worst, std::abs(Wide(q.r(i, k)) - expected[k].value) / expected[k].sensitivity);
      }
    }
  }
  EXPECT_LT(worst, 30 * 2 * q.n * unit_roundoff<T>);
}

const std::vector<Wide> molecular_grid{{0.05, 0.03}, {0.4, 0.02}, {-1.1, -0.05}};

TYPED_TEST(Spectra, ResponseOfUnstableMoleculesMatchesALinearSolve) {
  for (const std::string name :
       {"n2_stretched_singlet", "c2_field_singlet", "water_excited", "ch2_spinflip"}) {
    SCOPED_TRACE(name);
    const System system = stored(name);
    if (!system.is_real() && !is_complex<TypeParam>) continue;
    const char jobx = is_complex<TypeParam> ? 'A' : 'V';
    expect_direct_response(system, solved<TypeParam>(system, Interface::fortran, jobx, molecular_grid));
  }
}

// Their Jordan blocks are split by about 1e-7, so rounding decides whether they count as defective.
TYPED_TEST(Spectra, SpinRotationsLeaveTheResponseIntact) {
  for (const std::string name : {"oh_spinflip", "h3_noncollinear_field"}) {
    SCOPED_TRACE(name);
    const System system = stored(name);
    if (!system.is_real() && !is_complex<TypeParam>) continue;
    expect_direct_response(system, solved<TypeParam>(system, Interface::columns, 'A', molecular_grid), true);
  }
}

TYPED_TEST(Spectra, JordanBlocksAreReported) {
  Generator generator(1, !is_complex<TypeParam>);
  for (const auto& block : {support::mode(0.5, 0.5), support::jordan(0.25, 2), support::jordan(0.25, 3),
                            support::imaginary_jordan(0.5)}) {
    const System system{generator.among_stable(8, {block}), generator.normal(8, 1)};
    EXPECT_EQ(solved<TypeParam>(system, Interface::fortran, 'A', {}).weights(), BSDA_DEFECTIVE);
  }
}

// The weights rely on each column having one partner alone.
TYPED_TEST(Spectra, DegenerateEigenvaluesOfEveryKindMatchALinearSolve) {
  const auto imaginary = support::mode(0.1, 0.3), quadruple = support::quadruple(0.5, 0.2);
  const auto positive = support::mode(0.7), negative = support::mode(-0.7), zero = support::mode(0);
  for (unsigned seed = 1; seed <= 6; ++seed) {
    SCOPED_TRACE(seed);
    Generator generator(seed, !is_complex<TypeParam>);
    const System system{generator.among_stable(16, {imaginary, imaginary, imaginary, quadruple, quadruple,
                                                    positive, positive, negative, zero, zero}),
                        generator.normal(16, 2)};
    expect_direct_response(system, solved<TypeParam>(system, interfaces[seed % 3], 'A', molecular_grid));
  }
}

TYPED_TEST(Spectra, ResponseOfRandomProblemsMatchesALinearSolve) {
  for (unsigned seed = 1; seed <= 24; ++seed) {
    SCOPED_TRACE(seed);
    const System system = random_system<TypeParam>(seed, 1 + seed % 10, seed);
    const std::vector<Wide> z{{0, 0.3}, {1.5, 0.25}, {-40, 2}};
    expect_direct_response(system, solved<TypeParam>(system, interfaces[seed % 3], 'A', z));
  }
}

TYPED_TEST(Spectra, ImaginaryEigenvaluesNeedAllColumnsOnlyInComplexArithmetic) {
  auto q = solved<TypeParam>(stored("n2_stretched_singlet"), Interface::rows, 'V', {});
  EXPECT_EQ(q.weights(), is_complex<TypeParam> ? int{BSDA_MISSING_PARTNER} : 0);
  EXPECT_EQ(q.f.written(), is_complex<TypeParam> ? 0 : 3 * q.n);
}

TYPED_TEST(Spectra, SubsetsAddUpToTheWhole) {
  const System system = random_system<TypeParam>(12, 1, 7);
  const std::vector<Wide> z{{1, 0.5}};
  const auto curves = [](Request<TypeParam>& q) {
    EXPECT_EQ(q.weights(), 0);
    EXPECT_EQ(std::tuple(q.density(), q.absorption(), q.response()), std::tuple(0, 0, 0));
    return std::array<Wide, 3>{q.dos(0), q.s(0), q.r(0)};
  };
  for (const Interface interface : interfaces) {
    auto all = solved<TypeParam>(system, interface, 'A', z);
    auto low = solved<TypeParam>(system, interface, 'A', z, 1, 6);
    auto high = solved<TypeParam>(system, interface, 'A', z, low.m + 1, 12);
    const auto whole = curves(all), lower = curves(low), upper = curves(high);
    for (int c = 0; c < 3; ++c) {
      EXPECT_LT(std::abs(lower[c] + upper[c] - whole[c]),
                1e3 * unit_roundoff<TypeParam> * (1 + std::abs(whole[c])));
    }
  }
}

// The density has area 1, and the absorption that of its weights, whatever the eigenvalues are.
TYPED_TEST(Spectra, CurvesKeepTheirAreas) {
  const double step = 0.125;
  std::vector<Wide> grid;
  for (int i = -200; i <= 200; ++i) grid.emplace_back(i * step);
  auto q = solved<TypeParam>(random_system<TypeParam>(9, 1, 3), Interface::rows, 'A', grid);
  q.width = 0.25;
  ASSERT_EQ(q.weights(), 0);
  ASSERT_EQ(std::tuple(q.density(), q.absorption()), std::tuple(0, 0));
  double states = 0, area = 0, weight = 0;
  for (Index i = 0; i < q.nw; ++i) states += step * q.dos(i), area += step * q.s(i);
  for (Index j = 0; j < q.m; ++j) weight += q.f(j).real();
  EXPECT_NEAR(states, 1, 100 * unit_roundoff<TypeParam>);
  EXPECT_NEAR(area, weight, 1e4 * unit_roundoff<TypeParam>);
}

TYPED_TEST(Spectra, WaterHasPsi4sPolarisability) {
  auto q = solved<TypeParam>(stored("water_singlet"), Interface::rows, 'V', {0});
  ASSERT_EQ(q.weights(), 0);
  ASSERT_EQ(q.response(), 0);
  const double psi4[] = {3.040140, 6.917120, 5.091742};
  for (Index k = 0; k < 3; ++k) {
    EXPECT_LT(std::abs(Wide(q.r(0, k)) / psi4[k] - 1.0), is_single<TypeParam> ? 1e-4 : 1e-6);
  }
}

TEST(SpectraInDouble, RealRoutinesServeComplexDipolesInTwoCalls) {
  System system = random_system<double>(10, 2, 5), joined = system;
  joined.d = support::Matrix(10, 1);
  for (Index i = 0; i < 10; ++i) joined.d(i, 0) = {system.d(i, 0).real(), system.d(i, 1).real()};
  const Wide z(0.7, 0.2);
  auto q = solved<double>(system, Interface::columns, 'V', {z});
  Wide sum = 0;
  for (const Index part : {0, 1}) {
    q.conv = "MC"[part];
    ASSERT_EQ(q.weights(), 0);
    ASSERT_EQ(q.response(), 0);
    sum += q.r(0, part);
  }
  const Direct expected = direct_responses(joined, 'M', z)[0];
  EXPECT_LT(std::abs(sum - expected.value), 1e-13 * expected.sensitivity);
}

TEST(SpectraInDouble, GaAsHasAbinitsDielectricFunction) {
  const double hartree = 27.21138386, eta = 0.15 / hartree, c = 1.03156382e-2;
  const auto abinit = support::load_table(BSDA_TESTING_DATA "/GaAs_128/abinit_spectrum.txt");
  std::vector<Wide> z(abinit.size());
  std::ranges::transform(abinit, z.begin(), [&](const auto& row) { return Wide(row[0] / hartree, eta); });
  ASSERT_EQ(z.size(), 600U);

  const System system = stored("GaAs_128");
  for (const Interface interface : interfaces) {
    auto q = solved<Wide>(system, interface, 'V', z);
    std::tie(q.conv, q.shape, q.width) = std::tuple('C', 'L', eta);
    ASSERT_EQ(q.weights(), 0);
    ASSERT_EQ(std::tuple(q.response(), q.absorption()), std::tuple(0, 0));
    auto resonant = q.s;
    for (double& omega : q.omega) omega = -omega;
    ASSERT_EQ(q.absorption(), 0);
    double worst = 0;
    for (Index i = 0; i < q.nw; ++i) {
      for (Index k = 0; k < 3; ++k) {
        const Wide expected(abinit[i][1 + 2 * k], abinit[i][2 + 2 * k]);
        const double absorbed = c * std::numbers::pi * (resonant(i, k) - q.s(i, k));
        worst =
            std::max({worst, std::abs(1.0 + c * q.r(i, k) - expected), std::abs(absorbed - expected.imag())});
      }
    }
    EXPECT_LT(worst, 1e-4);
  }
}

}  // namespace
}  // namespace bsda::spectra_test
