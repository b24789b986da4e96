// Error exits, and results that follow by hand from given eigenpairs. No solver runs here.
#include <functional>
#include <string>

#include "spectra/request.hpp"

namespace {
std::string xerbla_log;
}

extern "C" void xerbla_(const char* name, const bsda_int* position, std::size_t length) {
  xerbla_log += std::string(name, length) + " " + std::to_string(*position);
}

namespace bsda::spectra_test {
namespace {

template <class T>
class SpectraArguments : public ::testing::Test {};
TYPED_TEST_SUITE(SpectraArguments, Precisions, );

// A = diag(1, 2, 3) and B = 0, with two dipoles whose entries are all 2.
template <class T>
Request<T> uncoupled(Interface interface) {
  Request<T> q(interface, 3, 2, 4);
  for (Index j = 0; j < 6; ++j) {
    for (Index i = 0; i < 6; ++i) q.x(i, j) = i == j ? 1 : 0;
  }
  for (Index j = 0; j < 3; ++j) q.d(j, 0) = q.d(j, 1) = 2;
  q.w = {1, 2, 3};
  q.isgn = {1, 1, 1};
  return q;
}

template <class T>
struct Fault {
  int position;  // in the complex Fortran-callable routine
  std::function<void(Request<T>&)> inject;
  bool illegal = true;
};

#define BSDA_FAULT(change) [](Request<T>& q) { change; }
constexpr bool not_finite = false;
constexpr float nan = std::numeric_limits<float>::quiet_NaN(), inf = std::numeric_limits<float>::infinity();

template <class T>
void expect_refusals(const std::string& name, bsda_int (Request<T>::*routine)(), int place_of_w,
                     std::vector<Fault<T>> faults) {
  const bool has_layout = name != "BSDOS";
  faults.push_back({place_of_w, BSDA_FAULT(q.w[2] = nan), not_finite});
  for (const Interface interface : interfaces) {
    const bool from_c = interface != Interface::fortran;
    const auto expect = [&](const Fault<T>& fault, int position) {
      auto q = uncoupled<T>(interface);
      if (name != "BSWGT") q.weights();
      fault.inject(q);
      const auto written = [&q] { return q.f.written() + q.r.written() + q.s.written() + q.dos.written(); };
      const Index before = written();
      position += from_c && has_layout ? 1 : 0;
      const std::string message =
          support::by_precision<T>("S", "D", "C", "Z") + name + " " + std::to_string(position);
      xerbla_log.clear();
      EXPECT_EQ((q.*routine)(), -position) << message;
      EXPECT_EQ(xerbla_log, fault.illegal && !from_c ? message : "");
      EXPECT_EQ(written(), before) << message;
    };
    const int extra = is_complex<T> ? 0 : 1;
    for (const auto& fault : faults)
      expect(fault, fault.position + (fault.position > place_of_w ? extra : 0));
    expect({0, BSDA_FAULT(q.w[0].imag(inf)), not_finite}, place_of_w + extra);
    if (from_c && has_layout) expect({0, BSDA_FAULT(q.layout = 100)}, 0);
  }
}

TYPED_TEST(SpectraArguments, WeightsRefuseEachBadArgument) {
  using T = TypeParam;
  expect_refusals<T>("BSWGT", &Request<T>::weights, 6,
                     {{1, BSDA_FAULT(q.jobx = 'N')},
                      {2, BSDA_FAULT(q.conv = 'X')},
                      {3, BSDA_FAULT(q.n = -1)},
                      {3, BSDA_FAULT(q.n = std::numeric_limits<bsda_int>::max())},
                      {4, BSDA_FAULT(q.m = -1)},
                      {4, BSDA_FAULT(q.m = 4)},
                      {5, BSDA_FAULT(q.nd = -1)},
                      {7, BSDA_FAULT(q.isgn[2] = 2)},
                      {8, BSDA_FAULT(q.x.entries.clear())},
                      {8, BSDA_FAULT(q.x(5, 2) = nan), not_finite},
                      {9, BSDA_FAULT(q.x.ld -= 2)},
                      {10, BSDA_FAULT(q.d.entries.clear())},
                      {10, BSDA_FAULT(q.d(2, 1) = inf), not_finite},
                      {11, BSDA_FAULT(q.d.ld -= 2)},
                      {12, BSDA_FAULT(q.f.entries.clear())},
                      {13, BSDA_FAULT(q.f.ld -= 2)}});
}

TYPED_TEST(SpectraArguments, DensityRefusesEachBadArgument) {
  using T = TypeParam;
  expect_refusals<T>("BSDOS", &Request<T>::density, 4,
                     {{1, BSDA_FAULT(q.shape = 'V')},
                      {2, BSDA_FAULT(q.n = -1)},
                      {3, BSDA_FAULT(q.m = -1)},
                      {3, BSDA_FAULT(q.m = 4)},
                      {5, BSDA_FAULT(q.width = 0)},
                      {5, BSDA_FAULT(q.width = nan)},
                      {5, BSDA_FAULT(q.width = inf)},
                      {6, BSDA_FAULT(q.nw = -1)},
                      {7, BSDA_FAULT(q.omega[3] = nan), not_finite},
                      {8, BSDA_FAULT(q.dos.entries.clear())}});
}

TYPED_TEST(SpectraArguments, AbsorptionRefusesEachBadArgument) {
  using T = TypeParam;
  expect_refusals<T>("BSABS", &Request<T>::absorption, 4,
                     {{1, BSDA_FAULT(q.shape = ' ')},
                      {2, BSDA_FAULT(q.m = -1)},
                      {3, BSDA_FAULT(q.nd = -1)},
                      {5, BSDA_FAULT(q.f(2, 1) = nan), not_finite},
                      {6, BSDA_FAULT(q.f.ld -= 2)},
                      {7, BSDA_FAULT(q.width = -1)},
                      {8, BSDA_FAULT(q.nw = -1)},
                      {9, BSDA_FAULT(q.omega[0] = -inf), not_finite},
                      {10, BSDA_FAULT(q.s.entries.clear())},
                      {11, BSDA_FAULT(q.s.ld -= 2)}});
}

TYPED_TEST(SpectraArguments, ResponseRefusesEachBadArgument) {
  using T = TypeParam;
  expect_refusals<T>("BSRSP", &Request<T>::response, 3,
                     {{1, BSDA_FAULT(q.m = -1)},
                      {2, BSDA_FAULT(q.nd = -1)},
                      {4, BSDA_FAULT(q.f(0, 1).imag(inf)), not_finite},
                      {5, BSDA_FAULT(q.f.ld -= 2)},
                      {6, BSDA_FAULT(q.nw = -1)},
                      {7, BSDA_FAULT(q.z[3].imag(nan)), not_finite},
                      {8, BSDA_FAULT(q.r.entries.clear())},
                      {9, BSDA_FAULT(q.r.ld -= 2)}});
}

TYPED_TEST(SpectraArguments, NoEigenvaluesGiveZeroCurves) {
  for (const Interface interface : interfaces) {
    Request<TypeParam> q(interface, 0, 1, 1);
    EXPECT_EQ(std::tuple(q.weights(), q.density(), q.absorption(), q.response()), std::tuple(0, 0, 0, 0));
    EXPECT_EQ(std::abs(q.dos(0)) + std::abs(q.s(0)) + std::abs(q.r(0)), 0);
  }
}

TYPED_TEST(SpectraArguments, LinesHaveTheirTextbookValues) {
  // At omega = 1.5 with width 0.5, the lines at 1, 2, 3 are 1, 1, 3 widths away, and their mirrors 5, 7, 9.
  const double gaussian[] = {0.24197072451914337, 0.0044318484119380075,
                             1.4867195147342977e-6 + 9.134721e-12};
  const double pi = 3.141592653589793;
  const double lorentzian[] = {1 / (2 * pi), 1 / (10 * pi), (1 / 26.0 + 1 / 50.0 + 1 / 82.0) / pi};
  for (const Interface interface : interfaces) {
    for (const char shape : {'g', 'G', 'l', 'L'}) {
      auto q = uncoupled<TypeParam>(interface);
      std::tie(q.jobx, q.conv, q.shape, q.width, q.omega[3]) = std::tuple('v', 'c', shape, 0.5F, 1.5F);
      ASSERT_EQ(q.weights(), 0);
      ASSERT_EQ(std::tuple(q.density(), q.absorption()), std::tuple(0, 0));
      const double* line = shape == 'g' || shape == 'G' ? gaussian : lorentzian;
      const double resonant = (2 * line[0] + line[1]) / 0.5, tolerance = 30 * unit_roundoff<TypeParam>;
      EXPECT_NEAR(q.s(3, 1), 4 * resonant, tolerance);
      EXPECT_NEAR(q.dos(3), (resonant + line[2] / 0.5) / 6, tolerance);
      EXPECT_EQ(std::tuple(q.f.written(), q.s.written(), q.dos.written()), std::tuple(6, 8, 4));
    }
  }
}

TYPED_TEST(SpectraArguments, ResponseSurvivesExtremeScales) {
  using Real = RealOf<TypeParam>;
  const Real big = std::numeric_limits<Real>::max() / 1e6F;
  for (const Real scale : {big, 1 / big}) {
    auto q = uncoupled<TypeParam>(Interface::columns);
    for (auto& value : q.w) value *= scale;
    q.z[0] = {0, scale};
    ASSERT_EQ(q.weights(), 0);
    ASSERT_EQ(q.response(), 0);
    // 4 sum 2 w / (w^2 + 1) = 4 (1 + 0.8 + 0.6)
    EXPECT_NEAR(q.r(0).real() * scale, 9.6, 100 * unit_roundoff<Real>);
  }
}

TYPED_TEST(SpectraArguments, PolesAndOverflowAreReported) {
  auto q = uncoupled<TypeParam>(Interface::fortran);
  ASSERT_EQ(q.weights(), 0);
  q.z[1] = -2;
  EXPECT_EQ(q.response(), BSDA_NOT_FINITE);
  EXPECT_NEAR(q.r(0).real(), 44 / 3.0, 1e-5);
  q.d(0, 0) = std::numeric_limits<RealOf<TypeParam>>::max();
  EXPECT_EQ(q.weights(), BSDA_NOT_FINITE);
}

TYPED_TEST(SpectraArguments, HalfAConjugatePairIsRefused) {
  using Values = std::vector<ComplexOf<TypeParam>>;
  for (const Values& w : {Values{1, 2, {3, 1}}, Values{{1, -1}, 2, 3}, Values{{1, 1}, {1, 1}, 3}}) {
    auto q = uncoupled<TypeParam>(Interface::fortran);
    q.w = w;
    EXPECT_EQ(q.weights(), BSDA_MISSING_PARTNER);
    EXPECT_EQ(q.f.written(), 0);
  }
}

TYPED_TEST(SpectraArguments, DefectiveEigenvalueLeavesTheOtherWeightsValid) {
  auto q = uncoupled<TypeParam>(Interface::rows);
  q.isgn[1] = 0;
  EXPECT_EQ(q.weights(), BSDA_DEFECTIVE);
  EXPECT_EQ(std::tuple(Wide(q.f(0)), Wide(q.f(1)), Wide(q.f(2))), std::tuple(4.0, 0.0, 4.0));
}

TYPED_TEST(SpectraArguments, IllConditionedEigenvalueCountsAsDefective) {
  // x = (cosh t, sinh t) has the condition number cosh 2t.
  const double limit = 1 / std::cbrt(unit_roundoff<TypeParam>);
  for (const double condition : {limit / 2, limit * 2}) {
    auto q = uncoupled<TypeParam>(Interface::columns);
    q.x(0, 0) = std::sqrt((condition + 1) / 2);
    q.x(3, 0) = std::sqrt((condition - 1) / 2);
    EXPECT_EQ(q.weights(), condition < limit ? 0 : int{BSDA_DEFECTIVE});
    EXPECT_NEAR(q.f(0).real() / condition, 8, 0.01);
  }
}

}  // namespace
}  // namespace bsda::spectra_test
