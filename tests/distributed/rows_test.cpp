// The solvers without the matrix with their vectors shared by rows, and PxBSMUL.
#include "harness.hpp"
#include "support/fixtures.hpp"
#include "support/matrix_free/lowest.hpp"
#include "support/matrix_free/response.hpp"

namespace {

using namespace support;
using harness::world;

// Each rank's rows are in proportion to its weight, and the last rank has the first ones.
struct Share {
  int offset = 0, count = 0;

  Share(int n, const std::array<int, 4>& weights) {
    int before = 0, all = 0;
    for (int rank = 0; rank < world->size[0] * world->size[1]; ++rank) {
      before += rank > world->rank ? weights[rank % 4] : 0;
      all += weights[rank % 4];
    }
    offset = n * before / all, count = n * (before + weights[world->rank % 4]) / all - offset;
  }
};

template <class T>
class Solver {
 public:
  using R = RealOf<T>;

  Solver(const Problem& problem, Share own, const harness::Placement& placement, char uplo)
      : rows(own),
        stored_(*world, harness::Routine::bsev, problem, {placement, placement, placement}, 'N', uplo) {
    for (int i = 0; i < rows.count; ++i)
      diagonal.push_back(problem.a(rows.offset + i, rows.offset + i).real());
    options.size = sizeof options, options.offset = rows.offset;
    options.sum = bsda_mpi_sum, options.sum_context = &communicator_;
  }

  // The vectors are collected on every rank.
  LowestResult run(double tol) {
    Outputs<T> own(rows.count, k + 1, 'V');
    std::vector<R> residuals(k + 1);
    bsda_report report{};
    report.size = sizeof report;
    int m = 0;
    const int info = own.pass_to([&](auto... out) {
      return BSDA_BY_PRECISION(T, bsevi)('S', rows.count, apply, nullptr, this, diagonal.data(), k, tol, 0, 0,
                                         &m, out..., residuals.data(), &options, &report);
    });
    Outputs<T> all(stored_.n, k + 1, 'V');
    all.w = own.w, all.wi = own.wi, all.isgn = own.isgn;
    for (int j = 0; j < m; ++j) {
      for (int i = 0; i < 2 * rows.count; ++i)
        all.x(i / rows.count * stored_.n + rows.offset + i % rows.count, j) = own.x(i, j);
    }
    MPI_Allreduce(MPI_IN_PLACE, all.x.data(), static_cast<int>(2 * stored_.n * m * sizeof(T) / sizeof(R)),
                  sizeof(R) == 4 ? MPI_FLOAT : MPI_DOUBLE, MPI_SUM, communicator_);
    EXPECT_TRUE(world->agrees_on(own.w) || info != 0);
    LowestResult result{
        all.result(info, m), {report.products, report.calls}, {residuals.begin(), residuals.begin() + m}};
    result.report = report;
    return result;
  }

  using C = std::complex<R>;

  // Of two dipoles, with a column for each entry.
  Dense<C> tensors(const ResponseCall& call) {
    const std::vector<C> z(call.z.begin(), call.z.end());
    Dense<C> r(static_cast<int>(z.size()), 4);
    std::vector<R> errors(z.size());
    EXPECT_EQ(
        BSDA_BY_PRECISION(T, bsrsi)('S', rows.count, apply, nullptr, this, diagonal.data(), 'N', call.conv, 2,
                                    own_rows(call.d).data(), rows.count + 1, r.rows, z.data(), call.tol,
                                    r.data(), r.rows, errors.data(), nullptr, 1, &options, nullptr),
        0);
    EXPECT_TRUE(world->agrees_on(r.entries) && world->agrees_on(errors));
    return r;
  }

  LanczosResult lines(const ResponseCall& call) {
    Dense<C> f(2 * call.steps, 2);
    Dense<T> w(f.rows, 2), wi(f.rows, 2), v(rows.count + 1, 4);
    Dense<double> coef(8 * (call.steps + 2), 2);
    std::array<int, 2> m{};
    std::array<R, 2> errors{};
    const auto run = [&](auto... values) {
      return BSDA_BY_PRECISION(T, bslan)('S', rows.count, apply, this, 'S', call.conv, 2,
                                         own_rows(call.d).data(), v.rows, call.steps, call.width, 0, call.tol,
                                         m.data(), values..., f.data(), f.rows, errors.data(), v.data(),
                                         v.rows, coef.data(), coef.rows, &options, nullptr);
    };
    LanczosResult result;
    if constexpr (is_complex<T>) {
      result.info = run(w.data());
    } else {
      result.info = run(w.data(), wi.data());
    }
    EXPECT_TRUE(world->agrees_on(w.entries) && world->agrees_on(f.entries));
    result.read_lines(m, w, wi, f);
    return result;
  }

  Share rows;
  std::vector<R> diagonal;
  bsda_iteration options{};
  int k = 6, calls_left = 1000;

 private:
  Dense<T> own_rows(const Matrix& d) const {
    return convert<T>(tabulate(rows.count + 1, d.cols,
                               [&](int i, int j) { return i < rows.count ? d(rows.offset + i, j) : NAN; }));
  }

  static int apply(int nloc, int mu, int mv, T* u, T* v, T* p, T* q, void* context) {
    Solver& self = *static_cast<Solver*>(context);
    auto& call = self.stored_;
    std::vector<T> work(1);
    int info = 0, iwork = 0, lwork = -1;
    const int one = 1;
    const auto multiply = [&](auto... real_work) {
      BSDA_ON_GRID(T, bsmul)
      (&call.uplo, &call.n, call.a.local.data(), &call.a.row, &call.a.col, call.a.descriptor.data(),
       call.b.local.data(), &call.b.row, &call.b.col, call.b.descriptor.data(), &nloc, &self.rows.offset, &mu,
       &mv, u, v, p, q, work.data(), &lwork, real_work..., &iwork, &one, &info);
    };
    for (int pass = 0; pass < 2; ++pass) {
      if constexpr (R rwork = 0; is_complex<T>) {
        multiply(&rwork, &one);
      } else {
        multiply();
      }
      work.resize(lwork = static_cast<int>(std::real(work[0])));
    }
    return info != 0 || --self.calls_left < 0;
  }

  harness::Call<T> stored_;
  MPI_Comm communicator_ = world->communicator;
};

template <class T>
class RowsOf : public testing::Test {
 protected:
  static constexpr double tol = unit_roundoff<T> > 1e-10 ? 1e-4 : 1e-7;
  static constexpr int n = 90;
  const Problem problem = rounded<T>(Generator(1, !is_complex<T>).unstable(n, 2));
};
TYPED_TEST_SUITE(RowsOf, Precisions);

TYPED_TEST(RowsOf, UnevenAndEmptySharesGiveTheStatesOfOneProcess) {
  LowestCall call{.k = 6, .tol = this->tol};
  call.options.max_vectors = 120;
  const LowestResult alone = solve_lowest<TypeParam>(this->problem, call);
  const Result all = solve_fastest<Complex>(this->problem, 'N');
  ASSERT_GT(alone.report.restarts, 0);
  std::array solvers{Solver<TypeParam>(this->problem, {this->n, {5, 1, 9, 2}}, {{7, 4}, {3, 5}, {1, 0}}, 'L'),
                     Solver<TypeParam>(this->problem, {this->n, {3, 0, 1, 0}}, {{40, 40}}, 'u')};
  for (auto& solver : solvers) {
    solver.options.max_vectors = call.options.max_vectors;
    const LowestResult result = solver.run(this->tol);
    EXPECT_EQ(lowest_faults(this->problem, call, result, all, unit_roundoff<TypeParam>), "");
    EXPECT_NEAR(result.products, alone.products, 0.1 * alone.products);
  }
}

TYPED_TEST(RowsOf, TheResponseAndTheSpectrumAreThoseOfOneProcess) {
  const double allowed = 30 * this->tol, width = 0.0625;
  const ResponseCall call{.d = Generator(2, !is_complex<TypeParam>).normal(this->n, 2),
                          .tol = allowed,
                          .z = {{0.25, width}, {0.5, width}, {0.75, width}},
                          .steps = 200,
                          .width = width};
  const ResponseResult alone = solve_response<TypeParam>(this->problem, call);
  const LanczosResult lines_alone = solve_lanczos<TypeParam>(this->problem, call);
  double size = 0;
  for (const Matrix& tensor : alone.tensors) size = std::max(size, largest_modulus(tensor));
  for (const std::array<int, 4>& weights : {std::array{5, 1, 9, 2}, {3, 0, 1, 0}}) {
    Solver<TypeParam> solver(this->problem, {this->n, weights}, {{40, 40}}, 'L');
    const LanczosResult lines = solver.lines(call);
    ASSERT_EQ(lines.info, 0);
    const Matrix tensors = convert<Complex>(solver.tensors(call));
    for (int i = 0; i < 3; ++i) {
      for (int k = 0; k < 4; ++k)
        EXPECT_LT(std::abs(tensors(i, k) - alone.tensors[i].entries[k]), allowed * size);
      for (int k = 0; k < 2; ++k)
        EXPECT_LT(std::abs(lines.response(k, call.z[i]) - lines_alone.response(k, call.z[i])),
                  allowed * size);
    }
  }
}

TEST(Rows, TroubleOnOneRankEndsAll) {
  const Problem problem = Generator(1, true).gapped(30);
  const bool is_alone = world->size[0] * world->size[1] == 1;
  const auto info_after = [&](auto spoil) {
    Solver<double> solver(problem, {30, {1, 1, 1, 1}}, {{4, 4}}, 'L');
    if (world->is_last()) spoil(solver);
    return solver.run(1e-8).info;
  };
  constexpr int diag = 6;
  EXPECT_EQ(info_after([](auto& solver) { solver.calls_left = 2; }), BSDA_CALLBACK_FAILED);
  EXPECT_EQ(info_after([](auto& solver) { solver.diagonal[0] = std::nan(""); }),
            world->is_last() ? -diag : BSDA_PROCESSES_DISAGREE);
  EXPECT_EQ(info_after([](auto& solver) { ++solver.options.offset; }), BSDA_PROCESSES_DISAGREE);
  EXPECT_EQ(info_after([](auto& solver) { solver.options.max_steps = 99; }),
            is_alone ? 0 : BSDA_PROCESSES_DISAGREE);
  const auto stop = [](int, int, int, const double*, const double*, const double*, void*) { return 1; };
  EXPECT_EQ(info_after([=](auto& solver) { solver.options.monitor = stop; }), BSDA_STOPPED);
}

TEST(Rows, TheFortranSumTakesAHandle) {
  const int count = 2, comm = MPI_Comm_c2f(world->communicator);
  std::array values{1.0, world->rank == 0 ? 0.5 : 0.0};
  int flag = 1;
  bsgsum_(&count, values.data(), &comm, &flag);
  EXPECT_EQ(flag, 0);
  EXPECT_EQ(values, (std::array{1.0 * world->size[0] * world->size[1], 0.5}));
}

}  // namespace
