// The parts of the routes for a few modes and for tiny problems, which a driver would replace in silence.
#include "drivers/batch/jacobi.hpp"
#include "drivers/few/few_modes.hpp"
#include "drivers/few/inertia.hpp"
#include "subspace/threaded_product.hpp"
#include "support/fixtures.hpp"

namespace {

using namespace support;
using bsda::Index;

template <class T>
bsda::Matrix<T> view(Dense<T>& m) {
  return {m.data(), m.rows, m.cols, m.rows};
}

Matrix conjugated(const Matrix& m) {
  return tabulate(m.rows, m.cols, [&](auto i, auto j) { return std::conj(m(i, j)); });
}

template <class T>
class Parts : public testing::Test {
 protected:
  using Real = RealOf<T>;

  // The other triangle holds NaN.
  bsda::Problem<bsda::Matrix<T>> scaled(const Problem& problem, bsda::Uplo uplo = bsda::Uplo::lower,
                                        bool by_rows = false) {
    const auto triangle = [&](const Matrix& m) {
      return convert<T>(tabulate(m.rows, m.cols, [&](auto i, auto j) {
        return i == j || (i > j) == (uplo == bsda::Uplo::lower) ? m(i, j) : std::nan("");
      }));
    };
    a_ = triangle(by_rows ? conjugated(problem.a) : problem.a), b_ = triangle(problem.b);
    char fault = 0;
    return *bsda::scaled_problem<bsda::Matrix<T>>({view(a_), uplo, bsda::Symmetry::hermitian, by_rows},
                                                  {view(b_), uplo, bsda::Symmetry::symmetric}, fault, work);
  }

  // Whether these of the modes, by their numbers, are proved to be the lowest.
  template <class S>
  bool proves(const Problem& problem, const std::vector<bsda_int>& numbers, double sign = 1) {
    const auto given = scaled(problem);
    const Result own = solve_fastest<bsda::DoubleOf<T>>(problem, 'V');
    Dense<T> x = convert<T>(
        tabulate(own.x.rows, std::ssize(numbers), [&](auto i, auto j) { return own.x(i, numbers[j]); }));
    std::vector<bsda::Mode<Real>> list;
    list.reserve(numbers.size());
    for (const bsda_int j : numbers) list.push_back({Real(own.w[j].real() * given.scale)});
    const double margin = sign * bsda::InertiaProof<S, T>::rounding(given.order());
    return bsda::InertiaProof<S, T>(given, {view(x), list}, margin, work).holds();
  }

  // The eigenvalues that find_few_modes gives, if any.
  std::vector<double> few_values(const Problem& problem, Index wanted, Index steps = 100) {
    const auto given = scaled(problem);
    Dense<T> x(2 * problem.order(), problem.order());
    std::vector<bsda::Mode<Real>> list(problem.order());
    bsda_report report{};
    list.resize(bsda::find_few_modes(given, {view(x), list}, wanted, steps, report, work).value_or(0));
    std::vector<double> values;
    values.reserve(list.size());
    for (const auto& mode : list) values.push_back(mode.re / given.scale);
    return values;
  }

  std::vector<char> buffer = std::vector<char>(1 << 25);
  bsda::Workspace work{buffer.data(), std::ssize(buffer)};
  Generator random{2, !is_complex<T>};

 private:
  Dense<T> a_, b_;
};
TYPED_TEST_SUITE(Parts, Precisions, );

TYPED_TEST(Parts, TheThreadedProductReadsEitherTriangle) {
  using T = TypeParam;
  for (const auto& [n, mu, mv] :
       {std::array{1, 1, 1}, {96, 3, 0}, {101, 0, 2}, {205, 35, 33}, {is_complex<T> ? 49 : 1030, 1, 1}}) {
    for (const auto uplo : {bsda::Uplo::lower, bsda::Uplo::upper}) {
      const Problem problem = rounded<T>(this->random.gaussian(n));
      const auto given = this->scaled(problem, uplo, n % 2 == 1 && uplo == bsda::Uplo::upper);
      std::array in{convert<T>(this->random.normal(n, mu)), convert<T>(this->random.normal(n, mv))}, out = in;
      bsda::Workspace inner = this->work;
      const bsda::ThreadedProduct<T> multiply(given, inner);
      multiply({view(in[0]), view(in[1])}, {view(out[0]), view(out[1])});
      for (const int k : {0, 1}) {
        const Matrix z = convert<Complex>(in[k]);
        if (z.cols == 0) continue;
        const Matrix expected = combination(given.scale, product(problem.a, z), (1 - 2 * k) * given.scale,
                                            product(problem.b, conjugated(z)));
        EXPECT_LE(distance(convert<Complex>(out[k]), expected), 30 * unit_roundoff<T> * one_norm(expected))
            << n;
      }
    }
  }
}

TYPED_TEST(Parts, TheProofFindsASkippedMode) {
  using Single = std::conditional_t<is_complex<TypeParam>, std::complex<float>, float>;
  std::vector<Problem> blocks;
  for (const double a : {0.3, 0.31, 0.4, 0.4, 0.9, 1.0, 1.5}) blocks.push_back(mode(a, 0.1));
  const Problem problem = this->random.disguise(direct_sum(blocks), 0.1);
  EXPECT_TRUE(this->template proves<Single>(problem, {0, 1}));
  EXPECT_TRUE(this->template proves<Single>(problem, {0, 1, 2, 3}));
  EXPECT_FALSE(this->template proves<Single>(problem, {1}));
  EXPECT_FALSE(this->template proves<TypeParam>(problem, {0, 2, 3}, -1));
  EXPECT_FALSE(this->template proves<TypeParam>(problem, {0, 1, 2, 4}, -1));
  // Only the lenient proof can cut a degenerate level.
  EXPECT_FALSE(this->template proves<Single>(problem, {0, 1, 2}));
  EXPECT_TRUE(this->template proves<TypeParam>(problem, {0, 1, 2}, -1));
}

// Its diagonal is positive, and its energy 2 - 5 is not.
TYPED_TEST(Parts, TheProofFindsAModeOfNegativeSignFarUp) {
  for (const double coupling : {1, 5}) {
    const Problem pair{tabulate(2, 2, [=](auto i, auto j) { return i == j ? 2 : coupling; }), Matrix(2, 2)};
    const Problem problem = this->random.with_phases(direct_sum({mode(0.3, 0.1), mode(0.5), pair}));
    EXPECT_EQ(this->template proves<TypeParam>(problem, {0}, -1), coupling < 2);
  }
}

// The strong boost makes every term of the Schur complement count.
TYPED_TEST(Parts, TheProofTellsAModeJustAboveFromOneJustBelow) {
  using T = TypeParam;
  const double gap = 3e4 * unit_roundoff<T>;
  for (int trial = 0; trial < 20; ++trial) {
    const Problem problem = rounded<T>(this->random.disguise(
        direct_sum({mode(0.5), mode(1), mode(1 + gap), mode(1.5), mode(2), mode(3)}), 0.6));
    EXPECT_TRUE(this->template proves<T>(problem, {0, 1}));
    EXPECT_FALSE(this->template proves<T>(problem, {0, 2}, -1));
  }
}

TYPED_TEST(Parts, FewModesAreTheLowestOrNone) {
  const double tolerance = 1000 * unit_roundoff<TypeParam>;
  const Problem level = this->random.gapped(20);
  const Problem degenerate = direct_sum(std::vector<Problem>(8, level));
  for (const Problem& given : {this->random.gapped(150), this->random.molecule(150, 30), degenerate}) {
    const Problem problem = rounded<TypeParam>(given);
    const auto values = this->few_values(problem, 3);
    const auto expected = solve_by_doubling<Complex>(problem, 'N').w;
    ASSERT_GE(values.size(), 3);
    for (std::size_t j = 0; j < values.size(); ++j) EXPECT_NEAR(values[j], expected[j].real(), tolerance);
  }
  EXPECT_TRUE(this->few_values(this->random.unstable(150), 3).empty());
  EXPECT_TRUE(this->few_values(this->random.inverted(150), 3).empty());
  EXPECT_TRUE(this->few_values(antiferromagnet(60, 0), 3).empty());
  EXPECT_TRUE(this->few_values(direct_sum({this->random.gapped(150), mode(3, 3.5)}), 3).empty());
  EXPECT_TRUE(this->few_values(this->random.gapped(150), 3, 1).empty());
}

TYPED_TEST(Parts, JacobisMethodSolvesEachLaneAtEveryVectorWidth) {
  using T = TypeParam;
  using R = RealOf<T>;
  constexpr bsda_int n = 3, order = 2 * n;
  std::vector<Problem> blocks{mode(1.25, 0.75), mode(2.5, 1.5),
                              mode(5, -4)};  // with the eigenvalues 1, 2 and 3
  for (const Index bytes : {16, 32, 64}) {
    const auto kernels = bsda::jacobi_kernels<T>(bytes);
    const Index lanes = kernels.lanes, size = 2 * lanes * order * order;
    std::vector<R> memory(3 * size), residuals(lanes), skews(lanes);
    const bsda::LaneMatrix<T> omega{&memory[0], order, lanes}, reduced{&memory[size], order, lanes},
        x{&memory[2 * size], order, lanes};
    for (Index lane = 0; lane < lanes; ++lane) {
      const Dense<T> h = convert<T>(this->random.disguise(direct_sum(blocks)).hamiltonian());
      for (bsda_int k = 0; k < order * order; ++k)
        omega.set(k % order, k / order, lane, R(k % order < n ? 1 : -1) * h(k % order, k / order));
    }
    kernels.diagonalize(omega, n, reduced, x);
    x.at(0, 0)[1] += R(0.01);
    kernels.measure(omega, n, reduced, x, residuals.data(), skews.data());
    for (Index lane = 0; lane < lanes; ++lane) {
      std::vector<R> energies(order);
      for (Index j = 0; j < order; ++j) energies[j] = reduced.at(j, j)[lane];
      std::sort(energies.begin(), energies.end());
      for (Index j = 0; j < order; ++j) EXPECT_NEAR(energies[j], Index{1 + j / 2}, 1000 * unit_roundoff<T>);
      for (const R square : {residuals[lane], skews[lane]})
        EXPECT_TRUE(lane == 1 ? square > 1e-7 : std::sqrt(square) < 200 * unit_roundoff<T>) << square;
    }
  }
}

}  // namespace
