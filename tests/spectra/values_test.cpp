// Spectra from the solver's eigenpairs, against ABINIT, Psi4 and direct linear solves.
#include <fstream>
#include <numbers>
#include <random>
#include <sstream>

#include "spectra/dense.hpp"
#include "spectra/request.hpp"

extern "C" bsda::fortran::Routine zgesv_;

namespace bsda::spectra_test {
namespace {

template <class T>
class Spectra : public ::testing::Test {};
TYPED_TEST_SUITE(Spectra, Precisions, );

template <class T>
constexpr bool is_single = std::is_same_v<RealOf<T>, float>;

struct System {
  Dense a, b, d;
};

System stored(const std::string& name) {
  const std::string folder = BSDA_TESTING_DATA "/" + name;
  return {load_npy(folder + "/A.npy"), load_npy(folder + "/B.npy"), load_npy(folder + "/d.npy")};
}

// Gaussian matrices have eigenvalues of every kind but defective ones.
System random_system(Index n, Index dipoles, bool complex, unsigned seed) {
  std::mt19937 engine(seed);
  std::normal_distribution<float> normal;
  System system{Dense{n, n}, Dense{n, n}, Dense{n, dipoles}};
  for (Dense* matrix : {&system.a, &system.b, &system.d}) {
    for (Wide& entry : matrix->v) entry = Wide{normal(engine), complex ? normal(engine) : 0};
  }
  return system;
}

template <class T>
Table<T> table_of(const Dense& source, Interface interface) {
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
  const auto solver = of_precision<T>(bsda_sbsevx, bsda_dbsevx, bsda_cbsevx, bsda_zbsevx);
  const bsda_int info = q.with_eigenvalues([&](auto... w) {
    return solver(q.layout, jobx, last > 0 ? 'I' : 'A', 'L', q.n, a.data(), a.ld, b.data(), b.ld, 0, 0, first,
                  last, q.n, &q.m, w..., q.isgn.data(), q.x.data(), q.x.ld, nullptr);
  });
  EXPECT_EQ(info, 0);
  return q;
}

// u^H (H - z I)^-1 Gamma u = u^H (Omega - z Gamma)^-1 u by ZGESV. A change of H by delta |H|_1 moves
// it by about delta |H|_1 |y|^2, where y is the solution.
struct Direct {
  Wide value;
  double sensitivity;
};

double norm_1(const Dense& matrix) {
  double norm = 0;
  for (Index j = 0; j < matrix.cols; ++j) {
    double sum = 0;
    for (Index i = 0; i < matrix.rows; ++i) sum += std::abs(matrix(i, j));
    norm = std::max(norm, sum);
  }
  return norm;
}

std::vector<Direct> direct_responses(const System& system, char conv, Wide z) {
  const Index n = system.a.rows, nd = system.d.cols;
  Dense shifted = Dense{2 * n, 2 * n}, u = Dense{2 * n, nd};
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      const Wide a = i == j ? system.a(i, i).real() : i > j ? system.a(i, j) : std::conj(system.a(j, i));
      const Wide b = system.b(std::max(i, j), std::min(i, j)), shift = i == j ? z : 0;
      shifted(i, j) = a - shift;
      shifted(i, n + j) = b;
      shifted(n + i, j) = std::conj(b);
      shifted(n + i, n + j) = std::conj(a) + shift;
    }
    for (Index k = 0; k < nd; ++k) {
      u(j, k) = system.d(j, k);
      u(n + j, k) = (conv == 'M' ? 1.0 : -1.0) * std::conj(system.d(j, k));
    }
  }
  const double norm = norm_1(shifted);
  Dense y = u;
  std::vector<bsda_int> pivots(2 * n);
  EXPECT_EQ(
      fortran::call_for_info(zgesv_, 2 * n, nd, shifted.v.data(), 2 * n, pivots.data(), y.v.data(), 2 * n),
      0);
  std::vector<Direct> results;
  for (Index k = 0; k < nd; ++k) {
    Wide value = 0;
    double yy = 0;
    for (Index i = 0; i < 2 * n; ++i) {
      value += std::conj(u(i, k)) * y(i, k);
      yy += std::norm(y(i, k));
    }
    results.push_back({value, norm * yy});
  }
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
    if (system.a.is_complex && !is_complex<TypeParam>) continue;
    const char jobx = is_complex<TypeParam> ? 'A' : 'V';
    expect_direct_response(system, solved<TypeParam>(system, Interface::fortran, jobx, molecular_grid));
  }
}

// Their Jordan blocks are split by about 1e-7, so rounding decides whether they count as defective.
TYPED_TEST(Spectra, SpinRotationsLeaveTheResponseIntact) {
  for (const std::string name : {"oh_spinflip", "h3_noncollinear_field"}) {
    SCOPED_TRACE(name);
    const System system = stored(name);
    if (system.a.is_complex && !is_complex<TypeParam>) continue;
    expect_direct_response(system, solved<TypeParam>(system, Interface::columns, 'A', molecular_grid), true);
  }
}

TYPED_TEST(Spectra, JordanBlocksAreReported) {
  // A = B has them at 0. A = diag(3, -1) with the coupling 1 has them at +-2.
  const Dense d{2, 1, {1, 2}}, goldstone{2, 2, {2, 1, 1, 3}};
  for (const System& system :
       {System{goldstone, goldstone, d}, System{{2, 2, {3, 0, 0, -1}}, {2, 2, {0, 1, 1, 0}}, d}}) {
    EXPECT_EQ(solved<TypeParam>(system, Interface::fortran, 'A', {}).weights(), BSDA_DEFECTIVE);
  }
}

TYPED_TEST(Spectra, ResponseOfRandomProblemsMatchesALinearSolve) {
  for (unsigned seed = 1; seed <= 24; ++seed) {
    SCOPED_TRACE(seed);
    const System system = random_system(seed, 1 + seed % 10, is_complex<TypeParam>, seed);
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
  const System system = random_system(12, 1, is_complex<TypeParam>, 7);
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
  auto q = solved<TypeParam>(random_system(9, 1, is_complex<TypeParam>, 3), Interface::rows, 'A', grid);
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
  System system = random_system(10, 2, false, 5), joined = system;
  joined.d = Dense{10, 1};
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
  std::vector<Wide> z;
  std::vector<std::array<Wide, 3>> abinit;
  std::ifstream file(BSDA_TESTING_DATA "/GaAs_128/abinit_spectrum.txt");
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line);
    double energy = 0, re = 0, im = 0;
    if (!(fields >> energy)) continue;
    z.emplace_back(energy / hartree, eta);
    for (Wide& value : abinit.emplace_back()) fields >> re >> im, value = {re, im};
  }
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
        const double absorbed = c * std::numbers::pi * (resonant(i, k) - q.s(i, k));
        worst = std::max(
            {worst, std::abs(1.0 + c * q.r(i, k) - abinit[i][k]), std::abs(absorbed - abinit[i][k].imag())});
      }
    }
    EXPECT_LT(worst, 1e-4);
  }
}

}  // namespace
}  // namespace bsda::spectra_test
