// The routines that stand in for LAPACK's, and the parts of the solver that no public call can steer.
#include "completion/completion.hpp"
#include "direct/dense_problem.hpp"
#include "doubling/remedies.hpp"
#include "problem/check.hpp"
#include "qr/qr_solver.hpp"
#include "qr/resolvent.hpp"
#include "reduction/band/two_stage.hpp"
#include "reduction/merges.hpp"
#include "reduction/reflectors.hpp"
#include "reduction/root_panel.hpp"
#include "reduction/small_tridiagonal.hpp"
#include "reduction/tridiagonalize.hpp"
#include "support/fixtures.hpp"

namespace {

using namespace support;
using bsda::Index;

template <class T>
bsda::Matrix<T> view(Dense<T>& m) {
  return {m.data(), m.rows, m.cols, std::max<Index>(m.rows, 1)};
}

Matrix identity(bsda_int n) {
  return tabulate(n, n, [](bsda_int i, bsda_int j) { return i == j ? 1 : 0; });
}

class Kernels : public testing::Test {
 protected:
  std::vector<char> buffer = std::vector<char>(1 << 25);
  bsda::Workspace work{buffer.data(), std::ssize(buffer)};
  Generator real_random{1, true}, random{1, false};

  template <class R>
  void check_reduction(bsda_int n, bsda::Parity parity, Index vector_bytes, bool two_stages = false) {
    const double sign = static_cast<int>(parity);
    const Matrix g = real_random.normal(n, n);
    const Matrix a = convert<Complex>(
        convert<R>(tabulate(n, n, [&](auto i, auto j) { return g(i, j) + sign * g(j, i); })));
    const auto is_read = [&](bsda_int i, bsda_int j) { return i > j || (i == j && sign > 0); };
    Dense<R> packed =
        convert<R>(tabulate(n, n, [&](auto i, auto j) { return is_read(i, j) ? a(i, j) : 77; }));
    Dense<R> q = convert<R>(identity(n));
    std::vector<R> below(n), tau(n);
    bsda::Workspace inner = work;
    if (two_stages) {
      const bsda::TwoStageReduction<R> reduction(view(packed), parity, below, inner, vector_bytes);
      reduction.apply_basis(view(q), inner);
      Dense<R> back = q;
      reduction.apply_basis(view(back), inner, bsda::Op::transpose);
      EXPECT_LE(distance(convert<Complex>(back), identity(n)), 10 * n * unit_roundoff<R>) << n;
    } else {
      bsda::tridiagonalize<R>(view(packed), parity, below, tau, inner, vector_bytes);
      bsda::apply_reduction_basis<R>(view(packed), tau, view(q), inner);
    }

    const Matrix t = tabulate(n, n, [&](bsda_int i, bsda_int j) {
      if (!is_read(i, j)) {
        EXPECT_EQ(packed(i, j), 77);
      }
      return i == j + 1 ? below[j] : j == i + 1 ? sign * below[i] : i == j && sign > 0 ? packed(i, i) : 0;
    });
    const Matrix basis = convert<Complex>(q);
    const double unit = 10 * n * unit_roundoff<R>;
    EXPECT_LE(distance(product(basis, product(t, basis, 'N', 'T')), a), unit * one_norm(a))
        << n << ' ' << vector_bytes;
    EXPECT_LE(distance(product(basis, basis, 'T'), identity(n)), unit) << n;
  }

  // A A^T = (Q T) (Q T)^T
  template <class R>
  void check_bidiagonal(bsda_int n, Index vector_bytes) {
    Dense<R> packed = convert<R>(real_random.normal(n, n)), q = convert<R>(identity(n));
    const Matrix a = convert<Complex>(packed), square = product(a, a, 'N', 'T');
    std::vector<R> below(n);
    bsda::Workspace inner = work;
    const bsda::TwoStageReduction<R> reduction(view(packed), bsda::Parity::none, below, inner, vector_bytes);
    reduction.apply_basis(view(q), inner);
    const Matrix t = tabulate(n, n, [&](auto i, auto j) {
      return i == j + 1 ? below[j] : i == j ? packed(i, i) : 0;
    });
    const Matrix root = product(convert<Complex>(q), t);
    EXPECT_LE(distance(product(root, root, 'N', 'T'), square), 10 * n * unit_roundoff<R> * one_norm(square))
        << n << ' ' << vector_bytes;
  }
};

TEST_F(Kernels, TheReductionIsAnOrthogonalSimilarityAtEveryVectorWidth) {
  for (const auto parity : {bsda::Parity::symmetric, bsda::Parity::skew}) {
    for (const Index bytes : {16, 32, 64}) {
      for (const bsda_int n : {1, 2, 3, 7, 32, 33, 64, 65, 131}) {
        check_reduction<double>(n, parity, bytes);
        check_reduction<float>(n, parity, bytes);
      }
    }
    check_reduction<double>(451, parity, 64);  // large enough for two threads and two bands
  }
}

TEST_F(Kernels, SoIsTheReductionInTwoStages) {
  for (const auto parity : {bsda::Parity::symmetric, bsda::Parity::skew}) {
    for (const Index bytes : {16, 32, 64}) {
      for (const bsda_int n : {2, 5, 64, 66, 130, 203}) {
        check_reduction<double>(n, parity, bytes, true);
        check_reduction<float>(n, parity, bytes, true);
      }
    }
    check_reduction<double>(520, parity, 64, true);  // large enough for two threads
  }
}

TEST_F(Kernels, TwoStagesMakeAMatrixWithoutAParityBidiagonal) {
  for (const Index bytes : {16, 32, 64}) {
    for (const bsda_int n : {2, 5, 64, 65, 128, 130, 203}) {
      check_bidiagonal<double>(n, bytes);
      check_bidiagonal<float>(n, bytes);
    }
  }
  check_bidiagonal<double>(520, 64);  // large enough for two threads
}

TEST_F(Kernels, TheThreadedReductionGivesTheSameBitsEveryTime) {
  const Dense<double> a = convert<double>(real_random.normal(400, 400));
  std::vector<Dense<double>> results(3, a);
  std::vector<double> below(400), tau(400);
  for (auto& m : results) bsda::tridiagonalize<double>(view(m), bsda::Parity::skew, below, tau, work);
  EXPECT_TRUE(results[0].entries == results[1].entries && results[0].entries == results[2].entries);
}

// With 2 on the diagonal and -1 beside it, the determinant is n + 1. It tests the small values relative to
// themselves.
TEST_F(Kernels, TheSmallIterationKeepsTheValuesOfAGradedMatrix) {
  for (bsda_int n = 1; n <= bsda::largest_for_qr_iteration; ++n) {
    for (const double step : {1.0, 0.1, 10.0}) {
      std::vector<double> diagonal(n), beside(n), values(n);
      double determinant = n + 1;
      for (bsda_int j = 0; j < n; ++j)
        diagonal[j] = 2 * std::pow(step, j), beside[j] = -std::pow(step, j + 0.5),
        determinant *= std::pow(step, j);
      Dense<double> v(n, n);
      ASSERT_TRUE(bsda::small_tridiagonal_eigen<double>(diagonal, beside, values, view(v)));
      const Matrix basis = convert<Complex>(v),
                   spectrum = tabulate(n, n, [&](bsda_int i, bsda_int j) { return i == j ? values[j] : 0; });
      const Matrix t = tabulate(n, n, [&](bsda_int i, bsda_int j) {
        return i == j ? diagonal[j] : std::abs(i - j) == 1 ? beside[std::min(i, j)] : 0;
      });
      EXPECT_LE(distance(product(basis, product(spectrum, basis, 'N', 'T')), t), 1e-14 * one_norm(t));
      EXPECT_NEAR(std::accumulate(values.begin(), values.end(), 1 / determinant, std::multiplies()), 1, 1e-12)
          << n << ' ' << step;
    }
  }
}

using Merges = bsda::Merges<double>;

// The product of the singular values is that of the diagonal, which tests the small ones relative to
// themselves.
TEST_F(Kernels, TheBidiagonalSvdKeepsSmallValuesAndOrthogonalVectors) {
  using Entry = std::function<double(bsda_int)>;
  const Entry noisy = [&](bsda_int) { return random.uniform(0.5, 1); }, one = [](bsda_int) { return 1.0; };
  const Entry falling = [&](bsda_int j) { return noisy(j) * std::pow(0.9, j); };
  const Entry glued = [](bsda_int j) { return j % 7 == 6 ? 1e-13 : 0.25; };
  for (const auto& [on, beside] :
       {std::pair(noisy, noisy), {falling, falling}, {one, glued}, {one, Entry([](bsda_int) {
                                                                      return 0.0;
                                                                    })}}) {
    for (const bsda_int n : {1, 2, 25, 26, 77, 260}) {
      std::vector<double> diagonal(n), above(n), values(n);
      for (bsda_int j = 0; j < n; ++j) diagonal[j] = on(j), above[j] = j + 1 < n ? beside(j) : 0;
      const Matrix b = tabulate(n, n, [&](auto i, auto j) {
        return i == j ? diagonal[i] : i + 1 == j ? above[i] : 0;
      });
      Dense<double> vectors(n, n);
      bsda::Workspace inner = work;
      const auto svd = Merges::find(Merges::Kind::bidiagonal, diagonal, above, values, inner);
      ASSERT_TRUE(svd);
      svd->form(view(vectors), inner);
      Dense<double> rows = vectors;
      svd->multiply_rows(view(rows), bsda::Op::transpose, inner);
      EXPECT_LT(distance(convert<Complex>(rows), identity(n)), 1e-12) << n;
      svd->multiply_rows(view(rows), bsda::Op::none, inner);
      EXPECT_LT(distance(convert<Complex>(rows), convert<Complex>(vectors)), 1e-12) << n;
      const Matrix v = convert<Complex>(vectors), image = product(b, v);
      const Matrix squares =
          tabulate(n, n, [&](auto i, auto j) { return i == j ? values[i] * values[i] : 0; });
      const double unit = 30 * n * unit_roundoff<double>;
      EXPECT_TRUE(std::is_sorted(values.begin(), values.end()));
      EXPECT_LT(distance(product(v, v, 'T'), identity(n)), unit) << n;
      EXPECT_LT(distance(product(image, image, 'T'), squares), 4 * unit) << n;
      double logarithm = 0;
      for (bsda_int j = 0; j < n; ++j) logarithm += std::log(values[j] / b(j, j).real());
      EXPECT_LT(std::abs(logarithm), 10 * unit) << n;
    }
  }
}

// The product of the eigenvalues is the determinant, which a recurrence gives.
TEST_F(Kernels, MergesSolveTridiagonalAndRankOneProblemsToRelativeAccuracy) {
  for (const auto kind : {Merges::Kind::tridiagonal, Merges::Kind::rank_one}) {
    for (const double fall : {1.0, 0.9}) {
      for (const bsda_int n : {1, 2, 3, 25, 77, 260}) {
        std::vector<double> diagonal(n), other(n), values(n);
        const bool is_rank_one = kind == Merges::Kind::rank_one;
        double logarithm = 0, pivot = 1, secular = 1;
        for (bsda_int j = 0; j < n; ++j) {
          const double size = std::pow(fall, j);
          diagonal[j] = size * (j % 3 == 0 ? -1 : 1) * (j % 5 < 3 ? 1 : random.uniform(1, 2));
          other[j] = random.uniform(-0.3, 0.3) * (is_rank_one ? std::sqrt(size / n) : size);
          pivot = diagonal[j] - (is_rank_one || j == 0 ? 0 : other[j - 1] * other[j - 1] / pivot);
          logarithm += std::log(std::abs(pivot));
          if (is_rank_one) secular += other[j] * other[j] / diagonal[j];
        }
        const Matrix t = tabulate(n, n, [&](auto i, auto j) {
          const double beside = std::abs(i - j) == 1 ? other[std::min(i, j)] : 0;
          return (i == j ? diagonal[i] : 0) + (is_rank_one ? other[i] * other[j] : beside);
        });
        Dense<double> vectors = convert<double>(identity(n));
        bsda::Workspace inner = work;
        const auto merges = Merges::find(kind, diagonal, other, values, inner);
        ASSERT_TRUE(merges);
        merges->multiply_rows(view(vectors), bsda::Op::none, inner);
        const Matrix v = convert<Complex>(vectors);
        const double unit = 30 * n * unit_roundoff<double>;
        EXPECT_LT(distance(product(v, v, 'T'), identity(n)), unit) << n;
        EXPECT_LT(
            distance(product(t, v), tabulate(n, n, [&](auto i, auto j) { return v(i, j) * values[j]; })),
            unit)
            << n;
        for (const double value : values) logarithm -= std::log(std::abs(value));
        EXPECT_LT(std::abs(logarithm + std::log(secular)), 10 * unit) << n;
      }
    }
  }
}

// The largest relative error of the series, for poles that rise by this factor and roots just above them.
template <class R>
double series_error(double rise, bool is_squared, Generator& random) {
  using Panel = bsda::RootPanel<R>;
  constexpr bsda_int count = 600, first = 300, width = 40;
  std::vector<double> poles(count), z(count), offsets(count), factors(count);
  for (bsda_int i = 0; i < count; ++i) {
    poles[i] = std::pow(rise, i - count), z[i] = random.uniform(-1, 1), factors[i] = poles[i] * z[i] * z[i];
    offsets[i] = poles[i] * (rise - 1) * random.uniform(0, 1);
  }
  const typename bsda::Merges<R>::Secular secular{poles, z, poles, offsets, factors, is_squared};
  const Panel panel(secular, poles[first], {first, width});
  Dense<R> coefficients(count, Panel::terms), polynomials(Panel::terms, width);
  panel.fill_coefficients(view(coefficients));
  panel.fill_polynomials(view(polynomials));
  const Matrix y = product(convert<Complex>(coefficients), convert<Complex>(polynomials));
  const auto [start, near] = panel.near();
  EXPECT_LT(near, 2 * count / 3);
  double worst = 0;
  for (bsda_int j = 0; j < width; ++j) {
    for (bsda_int i = 0; i < count; ++i) {
      const bool is_near = i >= start && i < start + near;
      const double exact = secular.entry(i, first + j);
      worst = std::max(worst, std::abs((y(i, j) - (is_near ? 0 : exact)) / exact));
    }
  }
  return worst;
}

TEST_F(Kernels, TheSeriesGivesEachDistantEntryItsDigits) {
  for (const bool is_squared : {false, true}) {
    for (const double rise : {1 + 1e-12, 1.001, 1.05}) {
      EXPECT_LT(series_error<double>(rise, is_squared, random), 20 * unit_roundoff<double>) << rise;
      EXPECT_LT(series_error<float>(rise, is_squared, random), 20 * unit_roundoff<float>) << rise;
    }
  }
}

// A weakly perturbed chain has extended vectors, so that its top merge deflates nothing.
TEST_F(Kernels, ALargeMergeGivesOrthogonalEigenvectors) {
  constexpr bsda_int n = 1300;
  std::vector<double> diagonal(n), other(n, 0.5), values(n);
  for (double& entry : diagonal) entry = random.uniform(-0.01, 0.01);
  const auto merges = Merges::find(Merges::Kind::tridiagonal, diagonal, other, values, work);
  ASSERT_TRUE(merges);
  Dense<double> v(n, n);
  merges->form(view(v), work);
  double worst = 0;
  for (bsda_int j = 0; j < n; ++j) {
    for (bsda_int i = 0; i < n; ++i) {
      const double neighbours = (i > 0 ? v(i - 1, j) : 0) + (i + 1 < n ? v(i + 1, j) : 0);
      worst = std::max(worst, std::abs((diagonal[i] - values[j]) * v(i, j) + neighbours / 2));
    }
  }
  EXPECT_LT(worst, 50 * unit_roundoff<double>);
  const Matrix whole = convert<Complex>(v), probes = real_random.normal(n, 2);
  EXPECT_LT(distance(product(whole, product(whole, probes), 'T'), probes), 100 * n * unit_roundoff<double>);
}

TEST_F(Kernels, ProductsByHalvesAgreeWithGemm) {
  constexpr bsda_int n = 270;
  Matrix a = random.normal(n, n), b = random.normal(n, n), c(n, n);
  const auto lower = [](const Matrix& m) {
    return tabulate(n, n, [&](auto i, auto j) { return i >= j ? m(i, j) : 0; });
  };
  bsda::multiply_lower(view(c), adjoint(view(a)), view(b));
  EXPECT_LT(distance(lower(c), lower(product(a, b, 'C'))), 1e-10);

  const Matrix l = combination(1, lower(a), 40, identity(n));
  for (const auto uplo : {bsda::Uplo::lower, bsda::Uplo::upper}) {
    Matrix t = uplo == bsda::Uplo::lower ? l : product(l, identity(n), 'T');
    for (const auto op : {bsda::Op::none, bsda::Op::adjoint}) {
      Matrix x = b;
      bsda::solve_triangular({view(t), uplo, op}, view(x));
      EXPECT_LT(distance(product(t, x, static_cast<char>(op)), b), 1e-11);
      bsda::multiply_triangular({view(t), uplo, op}, view(x));
      EXPECT_LT(distance(x, b), 1e-11);
    }
  }
}

TEST_F(Kernels, TheWorkspaceRefusesToOverflow) {
  bsda::Workspace small(buffer.data() + 1, 1024);
  EXPECT_EQ(reinterpret_cast<std::uintptr_t>(small.array<double>(100).data()) % 64, 0U);
  EXPECT_THROW(small.array<double>(100), bsda::WorkspaceExhausted);
}

TEST_F(Kernels, RefinementLeavesOutliersToTheCoreAsFarAsThatHasRoom) {
  std::vector<double> residuals{1e-7, 1e-3, 2e-7, 3e-7, 1e-5, 1e-4, 4e-7}, small{1e-15, 1e-15, 1e-9};
  const auto kept = [&](std::vector<double>& all, Index room) {
    const double bound = bsda::worst_to_refine<double>(all, 1, room, work);
    return std::count_if(all.begin(), all.end(), [=](double residual) { return residual <= bound; });
  };
  EXPECT_EQ(kept(residuals, 9), 4);
  EXPECT_EQ(kept(residuals, 2), 5);
  EXPECT_EQ(kept(residuals, -1), 7);
  EXPECT_EQ(kept(small, 9), 3);
}

TEST_F(Kernels, DoubleCayleyLeavesThePencilAloneWhereBothSignsFail) {
  Matrix e = direct_sum({mode(1), mode(-1)}).a, f = direct_sum({mode(1), mode(0.5)}).a, spare(4, 2);
  const Matrix old_e = e, old_f = f;
  EXPECT_FALSE(bsda::double_cayley<bsda::Matrix<Complex>>({view(e), view(f)}, view(spare), work));
  EXPECT_EQ(distance(e, old_e) + distance(f, old_f), 0);
}

class LocalProblem : public Kernels {
 protected:
  static constexpr bsda_int n = 60;  // beyond the order at which the check is exact
  Problem given = random.gaussian(n);
  char fault = 0;
  bsda::Problem<bsda::Matrix<Complex>> problem = *bsda::scaled_problem<bsda::Matrix<Complex>>(
      {view(given.a)}, {view(given.b), bsda::Uplo::lower, bsda::Symmetry::symmetric}, fault, work);
};

TEST_F(LocalProblem, OnlyADominantDiagonalIsGraded) {
  const auto is_graded = [&](Problem other) {
    bsda::Workspace inner = work;
    const auto scaled = bsda::scaled_problem<bsda::Matrix<Complex>>(
        {view(other.a)}, {view(other.b), bsda::Uplo::lower, bsda::Symmetry::symmetric}, fault, inner);
    return scaled && bsda::is_graded(*scaled, inner);
  };
  EXPECT_TRUE(is_graded(random.molecule(n, 1e4)));
  EXPECT_FALSE(is_graded({Matrix(n, n), given.b}));
}

TEST_F(LocalProblem, ASmallerWorkspaceAllowsASmallerCore) {
  constexpr Index order = 400;
  const auto limit = [&](Index entries) {
    return bsda::core_limit_within<Complex>(order,
                                            bsda::Workspace(buffer.data(), entries * Index{sizeof(Complex)}))
        .value_or(0);
  };
  const Index usual = bsda::local_workspace<Complex>(order, true).value_or(0);
  EXPECT_EQ(limit(order * order), 0);
  EXPECT_GT(limit(usual - order), 0);
  EXPECT_LT(limit(usual - order), limit(usual + order));
}

TEST_F(LocalProblem, TheResolventAgreesWithLu) {
  const Complex w(0.3, -0.2);
  Matrix x = random.normal(2 * n, 1);
  const Matrix expected =
      solve_linear(combination(problem.scale, given.hamiltonian(), -w, identity(2 * n)), x);
  const Matrix given_x = x;
  const bsda::Resolvent<double> resolvent(problem, work);
  EXPECT_EQ(resolvent.solve(w, x.entries), 1);
  EXPECT_LT(distance(x, expected), 1e-10 * one_norm(expected));
  resolvent.apply(w, x.entries);
  EXPECT_LT(distance(x, given_x), 1e-10);
}

TEST_F(LocalProblem, TheCheckCatchesAnyOneSpoiledColumn) {
  Matrix x(2 * n, n);
  std::vector<bsda::Mode<double>> list(n);
  const bsda::Modes<bsda::Matrix<Complex>> modes{view(x), list};
  bsda_report report{};
  ASSERT_EQ(bsda::solve_by_qr(problem, modes, 0, work), bsda::Quality::sound);
  EXPECT_TRUE(bsda::passes_check(problem, modes, report, work));
  const Matrix good = x;
  for (bsda_int j = 0; j < n; j += 7) {
    x(j, j) += 1e-9;
    EXPECT_FALSE(bsda::passes_check(problem, modes, report, work)) << j;
    x.entries.assign(good.entries.begin(), good.entries.end());
    bsda::scale_and_shift(modes.x.column(j), 1 + 1e-5);
    EXPECT_GE(bsda::orthonormality_ratio(problem, modes, 15, work), 15) << j;
    x.entries.assign(good.entries.begin(), good.entries.end());
  }
}

TEST_F(Kernels, ManyRightSidesAreSolvedAsByLapack) {
  Matrix a = random.normal(20, 20), b = random.normal(20, 300);
  const Matrix due = solve_linear(a, b);
  bsda::solve(bsda::factor_lu(view(a), work), view(b));
  EXPECT_LT(distance(b, due), 1e-11 * one_norm(due));
}

TEST_F(Kernels, TheFallbackOnQrFindsTheModesOfAChain) {
  constexpr int n = 9;
  std::vector<double> values(n, 0), below(n - 1, -1);
  Dense<double> z(n, n);
  ASSERT_TRUE(bsda::tridiagonal_eigen_by_qr<double>(values, below, view(z), work));
  for (int j = 0; j < n; ++j) {
    const double angle = std::numbers::pi * (j + 1) / (n + 1);
    EXPECT_NEAR(values[j], -2 * std::cos(angle), 1e-14);
    EXPECT_NEAR(std::abs(z(0, j)), std::sqrt(2.0 / (n + 1)) * std::sin(angle), 1e-14);
  }
}

}  // namespace
