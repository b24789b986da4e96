// Updates of rank one, against ZGEEV on the updated matrix.
#include "lift/updated_modes.hpp"

#include "definite/cholesky.hpp"
#include "support/fixtures.hpp"

namespace {

using namespace support;
using bsda::Index;

template <class T>
bsda::Matrix<T> view(Dense<T>& m) {
  return {m.data(), m.rows, m.cols, m.rows};
}

template <class T>
class Updates : public testing::Test {
 protected:
  using Updated = bsda::UpdatedModes<bsda::Matrix<T>>;
  static constexpr bsda_int n = 40;
  static constexpr double tolerance = 1e3 * unit_roundoff<T>;

  std::vector<char> buffer = std::vector<char>(1 << 23);
  bsda::Workspace work{buffer.data(), std::ssize(buffer)};
  Generator random{5, !is_complex<T>};
  Problem problem = rounded<T>(random.gapped(n));
  Dense<T> a = convert<T>(problem.a), b = convert<T>(problem.b);

  // Updates the modes, and `problem` with them, by random columns [ v ; sign conj(v) ] with |v| near 1.
  std::optional<Updated> update(const std::vector<double>& signs, const std::vector<double>& weights) {
    const auto count = static_cast<bsda_int>(signs.size());
    const Matrix normal = random.normal(n, count);
    Dense<T> z = convert<T>(tabulate(2 * n, count, [&](bsda_int i, bsda_int j) {
      const Complex entry = normal(i % n, j) / column_norm(normal, j);
      return i < n ? entry : signs[j] * std::conj(entry);
    }));
    for (bsda_int k = 0; k < count; ++k) {
      for (bsda_int j = 0; j < n; ++j) {
        for (bsda_int i = 0; i < n; ++i) {
          problem.a(i, j) += weights[k] * Complex(z(i, k)) * std::conj(Complex(z(j, k)));
          problem.b(i, j) += weights[k] * Complex(z(i, k)) * std::conj(Complex(z(n + j, k)));
        }
      }
    }
    const bsda::Problem<bsda::Matrix<T>> start{
        {view(a)}, {view(b), bsda::Uplo::lower, bsda::Symmetry::symmetric}, 1, {2 * n, 2}};
    const auto factored = bsda::factor_modes(start, {.needs_definite = true}, work);
    EXPECT_TRUE(factored.has_value());
    return factored ? Updated::find(*factored, view(z), signs, weights, work) : std::nullopt;
  }
};
TYPED_TEST_SUITE(Updates, Precisions, );

TYPED_TEST(Updates, GiveTheModesOfTheUpdatedProblem) {
  constexpr bsda_int size = TestFixture::n;
  const auto updated = this->update({1, -1, -1, 1}, {0.7, 0.3, -0.04, -0.03});
  ASSERT_TRUE(updated.has_value());
  const Matrix h = this->problem.hamiltonian();
  std::vector<double> expected;
  for (const Complex w : eigensystem(h).values) expected.push_back(w.real());
  std::sort(expected.begin(), expected.end());
  for (bsda_int j = 0; j < size; ++j) EXPECT_NEAR(updated->values[j], expected[size + j], this->tolerance);

  Dense<TypeParam> columns(2 * size, size);
  updated->read(view(columns).columns(0, 7), 0, this->work);
  updated->read(view(columns).columns(7, size - 7), 7, this->work);
  const Matrix x = convert<Complex>(columns);
  const Matrix xw = tabulate(2 * size, size, [&](auto i, auto j) { return x(i, j) * expected[size + j]; });
  const Matrix gamma_x =
      tabulate(2 * size, size, [&](auto i, auto j) { return i < size ? x(i, j) : -x(i, j); });
  const Matrix identity = tabulate(size, size, [](auto i, auto j) { return i == j ? 1 : 0; });
  EXPECT_LT(distance(product(h, x), xw), this->tolerance);
  EXPECT_LT(distance(product(x, gamma_x, 'C'), identity), this->tolerance);

  Dense<TypeParam> v = convert<TypeParam>(this->random.normal(2 * size, 3)), products(size, 3);
  updated->project(view(products), view(v), this->work);
  EXPECT_LT(distance(convert<Complex>(products), product(x, convert<Complex>(v), 'C')), this->tolerance);
}

// The spectrum ends at 1.5, and the update takes 2 |v|^2 = 2 times its weight from the energy of z.
TYPED_TEST(Updates, GiveNothingIfTheProblemTurnsIndefinite) {
  EXPECT_FALSE(this->update({1, -1}, {0.1, -2}).has_value());
}

}  // namespace
