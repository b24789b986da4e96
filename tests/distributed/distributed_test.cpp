// mpirun -np ROWS*COLS test_distributed ROWS COLS [FOLDER...], where each folder has A.npy, B.npy and
// lowest.txt. Every rank runs every test, so a test must not leave early.
#include <gtest/gtest.h>

#include <map>
#include <span>

#include "consumers/released/lengths.hpp"
#include "distributed/harness.hpp"
#include "distributed/inside.hpp"
#include "support/contract.hpp"
#include "support/npy.hpp"

namespace {

using harness::Call;
using harness::Placement;
using harness::Routine;
using support::Complex;
using support::Problem;
using Places = std::array<Placement, 3>;

using harness::world;
std::vector<std::string> folders;
std::string reported_routine;
int reported_position = 0;

Places alike(int block) { return {{{{block, block}}, {{block, block}}, {{block, block}}}}; }

// Blocks of 1 and of more than n, oblong blocks, and submatrices that share no alignment.
Places places(std::size_t turn) {
  const Places unaligned{{{{3, 5}, {4, 1}, {1, 2}}, {{7, 2}, {0, 9}, {0, 1}}, {{8, 8}, {3, 3}, {1, 0}}}};
  const Places choices[] = {alike(8), unaligned, alike(5), alike(1), alike(16), alike(500), alike(4)};
  return choices[turn % std::size(choices)];
}

template <class T>
support::Transitions expect_contract(const harness::Grid& grid, Call<T>& call, const Problem& problem) {
  EXPECT_EQ(call.query_info, 0);
  support::Transitions result = call.run();
  EXPECT_EQ(result.info, 0);
  EXPECT_TRUE(call.is_tidy);
  if (grid.rank == 0 && result.info == 0) {
    EXPECT_EQ(support::Contract::in_precision<T>(problem).faults(result), "");
  }
  return result;
}

// Successive turns take other placements, triangles, jobs and precisions.
void solve_in_turn(const harness::Grid& grid, Routine routine, const Problem& problem, std::size_t turn) {
  SCOPED_TRACE((routine == Routine::bsda ? "PxBSDA, turn " : "PxBSEV, turn ") + std::to_string(turn));
  const auto solve = [&]<class T>(T) {
    Call<T> call(grid, routine, problem, places(turn), "AvaVn"[turn % 5], "LuU"[turn % 3]);
    expect_contract(grid, call, problem);
  };
  if (turn % 11 > 7) return problem.is_real() ? solve(0.0F) : solve(std::complex<float>{});
  problem.is_real() ? solve(0.0) : solve(Complex{});
}

// Each grid starts at another turn.
std::size_t first_turn() { return 3 * world->size[0] + world->size[1]; }

void solve_families(bsda_int n, std::uint64_t seed) {
  std::size_t turn = first_turn() + seed;
  for (const auto& family : support::families()) {
    for (const bool real : {false, true}) {
      SCOPED_TRACE(std::string(family.name) + (real ? ", real" : ", complex") + ", n = " + std::to_string(n));
      const Problem problem = support::generate(family.name, n, seed, real);
      for (const Routine routine : {Routine::bsda, Routine::bsev})
        solve_in_turn(*world, routine, problem, turn++);
    }
  }
}

TEST(Families, MeetTheContract) { solve_families(37, 1); }

TEST(Molecules, MeetTheContract) {
  std::size_t turn = first_turn();
  for (const char* name :
       {"c2_field_singlet", "ch2_spinflip", "ethylene_field_triplet", "GaAs_128", "h3_noncollinear_field",
        "n2_stretched_singlet", "naphthalene_bse_32", "oh_spinflip", "paper_example_3_1", "paper_example_4_2",
        "water_excited", "water_singlet"}) {
    SCOPED_TRACE(name);
    const Problem problem = support::load_problem(std::string(BSDA_TESTING_DATA "/") + name);
    for (const Routine routine : {Routine::bsda, Routine::bsev})
      solve_in_turn(*world, routine, problem, turn++);
  }
}

TEST(Quick, EveryPathAndTinyOrders) {
  std::size_t turn = 0;
  for (const bsda_int n : {0, 1, 2, 34}) {
    for (const char* family : {"gapped", "unstable", "gaussian"}) {
      SCOPED_TRACE(family + std::string(", n = ") + std::to_string(n));
      for (const bool real : {false, true}) {
        const Problem problem = n > 0 ? support::generate(family, n, 2, real) : Problem{};
        for (const Routine routine : {Routine::bsda, Routine::bsev})
          solve_in_turn(*world, routine, problem, turn++);
      }
    }
  }
}

TEST(Quick, ATriangleIsCopiedBetweenUnlikeLayouts) {
  using bsda::Index;
  constexpr Index n = 70;
  const bsda::Grid grid(world->context);
  std::vector<double> memory(1 << 16);
  bsda::GridWorkspace work(bsda::choose_layout(grid, n, 8),
                           bsda::Workspace(memory.data(), 8 * std::ssize(memory)));
  const auto target = work.matrix<double>(n, n), source = work.matrix<double>(n + 3, n).row_range(3, n);
  transform(target, [](Index, Index, double) { return -1.0; });
  transform(source, [](Index i, Index j, double) { return double(i + n * j); });
  copy_strictly_lower(target, source);
  transform(target, [](Index i, Index j, double entry) {
    EXPECT_EQ(entry, i > j ? i + n * j : -1);
    return entry;
  });
}

TEST(Quick, EachMethodSucceedsByItself) {
  using bsda::Method;
  const std::tuple<const char*, Method, int, int> cases[] = {
      {"gapped", Method::fastest, BSDA_PATH_DEFINITE, 0},
      {"unstable", Method::fastest, BSDA_PATH_LIFT, 6},
      {"gapped", Method::doubling, BSDA_PATH_DOUBLING, 0},
      {"unstable", Method::doubling, BSDA_PATH_DOUBLING, 6}};
  for (const auto& [family, method, path, core_order] : cases) {
    for (const bool real : {false, true}) {
      SCOPED_TRACE(family + std::string(real ? ", real" : ", complex"));
      const auto solve = real ? harness::solve_inside<double> : harness::solve_inside<Complex>;
      const bsda::Outcome outcome =
          solve(world->context, method, support::generate(family, 67, 1, real), 8, nullptr);
      EXPECT_EQ(outcome.info, 0);
      // The real definite method needs no lift while one of A + B and A - B is definite.
      EXPECT_TRUE(outcome.report.path == path ||
                  (real && path == BSDA_PATH_LIFT && outcome.report.path == BSDA_PATH_DEFINITE))
          << outcome.report.path;
      EXPECT_EQ(outcome.report.core_order, core_order);
      EXPECT_EQ(outcome.report.restarts + outcome.report.refinements, 0);
    }
  }
}

// Two grids solve different problems at once, with the ranks in another order than the world's.
TEST(Quick, GridsOnSubCommunicators) {
  const int color = world->rank % 3 == 1 ? 1 : 0;
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, color, -world->rank, &part);
  int size = 0;
  MPI_Comm_size(part, &size);
  {
    const int rows = size % 2 == 0 ? 2 : 1;
    const harness::Grid grid(part, rows, size / rows, "Col");
    for (const Routine routine : {Routine::bsda, Routine::bsev}) {
      solve_in_turn(grid, routine, support::generate("unstable", 35 + color, 3, color == 1), color);
    }
  }
  MPI_Comm_free(&part);
}

// Here the QR algorithm cannot stand in, and the matrices fill most of the queried workspace.
TEST(Core, LargerOrdersFitTheQueriedWorkspace) {
  for (const bool real : {false, true}) {
    const Problem problem = support::generate("unstable", 261, 4, real);
    solve_in_turn(*world, real ? Routine::bsda : Routine::bsev, problem, real ? 1 : 0);
  }
}

// With A = 0 every eigenvalue is imaginary, so the core is the whole problem.
TEST(Core, NeedsALargerWorkspaceBeyond256Modes) {
  constexpr bsda_int n = 260;
  const Problem problem{support::Matrix(n, n),
                        support::tabulate(n, n, [](int i, int j) { return i == j ? 1.0 + i : 0.0; })};
  Call<double> call(*world, Routine::bsev, problem, alike(32), 'V');
  const int queried = call.lwork;
  call.reserve(world->is_last() ? queried : 2 * queried);
  EXPECT_EQ(call.run().info, BSDA_CORE_TOO_LARGE);
  EXPECT_TRUE(call.is_tidy);
  call.reserve(2 * queried);
  expect_contract(*world, call, problem);
}

// Each value in the file is among the eigenvalues, to this relative error.
void expect_energies(const support::Result& result, const std::string& file, double error) {
  const auto table = support::load_table(file);
  for (std::size_t k = 0; k < std::min<std::size_t>(table.size(), 10); ++k) {
    double nearest = 1;
    for (const Complex w : result.w) nearest = std::min(nearest, std::abs(w / table[k][0] - 1.0));
    EXPECT_LT(nearest, error) << file << ", line " << k + 1;
  }
}

TEST(Folders, MeetTheContractAndTheirLowestEnergies) {
  if (folders.empty()) GTEST_SKIP() << "no folder was named";
  for (const std::string& folder : folders) {
    const Problem problem = support::load_problem(folder);
    const auto solve = [&]<class T>(T) {
      Call<T> call(*world, Routine::bsev, problem, alike(64), 'V');
      expect_energies(expect_contract(*world, call, problem), folder + "/lowest.txt", 1e-9);
    };
    problem.is_real() ? solve(0.0) : solve(Complex{});
  }
}

// Beyond 256 modes the core cannot hold a whole problem, so the distributed methods must succeed.
template <class T>
class Large : public testing::Test {
 protected:
  static constexpr bool is_real = !support::is_complex<T>,
                        is_single = std::is_same_v<support::RealOf<T>, float>;
  static Problem generated(const char* family) { return support::generate(family, 262, 3, is_real); }
};

using Precisions = testing::Types<float, double, std::complex<float>, Complex>;
TYPED_TEST_SUITE(Large, Precisions, );

TYPED_TEST(Large, RangesComeFromTheExpectedMethod) {
  for (const auto& [family, path] :
       {std::pair<const char*, int>("gapped", BSDA_PATH_DEFINITE), {"inverted", BSDA_PATH_LIFT}}) {
    SCOPED_TRACE(family);
    const Problem problem = this->generated(family);
    Call<TypeParam> call(*world, Routine::bsevx, problem, places(path == BSDA_PATH_LIFT ? 4 : 1), 'A');
    call.range = 'I', call.il = 3, call.iu = 22, call.mm = 20;
    call.query();
    EXPECT_EQ(expect_contract(*world, call, problem).w.size(), 20);
    EXPECT_EQ(call.istat[0], path);
    EXPECT_EQ(call.istat[12], 3);
  }
}

TYPED_TEST(Large, AmplitudesGiveTheTensorOfALinearSolve) {
  for (const auto& [family, path] : {std::pair<const char*, int>("gapped", BSDA_PATH_DEFINITE),
                                     {"unstable", BSDA_PATH_LIFT},
                                     {"null_and_goldstone", BSDA_PATH_LIFT}}) {
    SCOPED_TRACE(family);
    const Problem problem = this->generated(family);
    Call<TypeParam> call(*world, Routine::bsevt, problem, places(path == BSDA_PATH_LIFT ? 4 : 1), 'N');
    const support::Transitions found = call.run();
    EXPECT_EQ(found.info, 0);
    EXPECT_TRUE(call.is_tidy);
    EXPECT_EQ(call.istat[0], path);
    if (world->rank > 0) continue;
    EXPECT_LT(response_ratio(support::rounded<TypeParam>(problem), support::convert<Complex>(call.d),
                             call.conv, found, {0.4, 0.1}, support::unit_roundoff<TypeParam>),
              30);
  }
}

TYPED_TEST(Large, AWideSpectrumKeepsItsLowEndOnTheCholeskyPath) {
  const std::string folder = BSDA_TESTING_DATA "/hcl_uncontracted_100";
  const Problem problem = support::load_problem(folder);
  Call<TypeParam> call(*world, Routine::bsevx, problem, alike(16), 'V');
  expect_energies(expect_contract(*world, call, problem), folder + "/energies.txt",
                  this->is_single ? 1e-4 : 1e-11);
  EXPECT_EQ(call.istat[0], BSDA_PATH_DEFINITE);
}

TYPED_TEST(Large, ManyZeroModesComeFromTheNullSpace) {
  support::Generator random(1, this->is_real);
  const Problem problem = with_zero_modes(random, 262, 45, 40);
  Call<TypeParam> call(*world, Routine::bsevx, problem, places(this->is_single ? 4 : 1), 'V');
  const support::Result result = call.run();
  EXPECT_EQ(result.info, 0);
  EXPECT_TRUE(call.is_tidy);
  EXPECT_EQ(std::count(result.w.begin(), result.w.end(), Complex(0)), 85);
  EXPECT_EQ(call.istat[11], 45);
  if (world->rank > 0) return;
  const support::Ratios ratios = support::Contract::in_precision<TypeParam>(problem).ratios(result);
  EXPECT_LT(std::max(ratios.residual, ratios.orthonormality), 30);
}

// So high a shift leaves the low block's own eigenvalues.
TEST(Quick, ALevelShiftLeavesTheLowEndItsDigits) {
  for (const bool real : {false, true}) {
    support::Generator random(1, real);
    const Problem problem = level_shifted(random.inverted(24, 9), 19, 1e13, random);
    const support::Matrix low =
        Problem{support::tabulate(19, 19, problem.a), support::tabulate(19, 19, problem.b)}.hamiltonian();
    const auto solve = [&]<class T>(T) {
      Call<T> call(*world, real ? Routine::bsda : Routine::bsevt, problem, places(first_turn() + real), 'N');
      const support::Result result = call.run();
      EXPECT_EQ(result.info, 0);
      for (const Complex expected : support::eigensystem(low).values) {
        double nearest = 1;
        for (const Complex w : result.w)
          nearest = std::min({nearest, std::abs(w - expected), std::abs(w + expected)});
        EXPECT_LT(nearest, 1e-11);
      }
    };
    real ? solve(0.0) : solve(Complex{});
  }
}

template <class T>
class Arguments : public testing::Test {
 protected:
  static Call<T> legal(Routine routine = Routine::bsev, bsda_int n = 9) {
    return {*world, routine, support::generate("gapped", n, 1, !support::is_complex<T>), alike(2), 'V'};
  }

  // Only the last rank makes the mistake.
  static void expect_illegal(int position, const std::function<void(Call<T>&)>& mistake) {
    for (const Routine routine : {Routine::bsda, Routine::bsev}) {
      Call<T> call = legal(routine);
      if (world->is_last()) mistake(call);
      reported_position = 0;
      EXPECT_EQ(call.run().info, -position);
      EXPECT_TRUE(call.is_tidy) << position;
      EXPECT_EQ(reported_position, position);
      EXPECT_EQ(reported_routine, std::string(support::by_precision<T>("PS", "PD", "PC", "PZ")) +
                                      (routine == Routine::bsda ? "BSDA" : "BSEV"));
    }
  }

  static constexpr int x_position = support::is_complex<T> ? 14 : 15;
  static constexpr std::pair<int, harness::Submatrix<T> Call<T>::*> matrices[3] = {
      {4, &Call<T>::a}, {8, &Call<T>::b}, {x_position, &Call<T>::x}};
};

TYPED_TEST_SUITE(Arguments, Precisions, );

TYPED_TEST(Arguments, IllegalOnOneRank) {
  using C = Call<TypeParam>;
  this->expect_illegal(1, [](C& call) { call.jobx = '/'; });
  this->expect_illegal(2, [](C& call) { call.uplo = '/'; });
  this->expect_illegal(3, [](C& call) { call.n = -1; });
  for (const auto& matrix : this->matrices) {
    this->expect_illegal(matrix.first + 1, [&](C& call) { (call.*matrix.second).row = 0; });
    this->expect_illegal(matrix.first + 2, [&](C& call) { (call.*matrix.second).col = 0; });
    const int bad_entries[] = {2, -1, 8, 8, 0, 0, world->size[0], -1, 0};
    for (int k = 0; k < 9; ++k) {
      this->expect_illegal(100 * (matrix.first + 3) + k + 1,
                           [&](C& call) { (call.*matrix.second).descriptor[k] = bad_entries[k]; });
    }
  }
  this->expect_illegal(this->x_position + 5, [](C& call) { --call.lwork; });
  this->expect_illegal(support::is_complex<TypeParam> ? 23 : 22, [](C& call) { call.liwork = 0; });
  if (support::is_complex<TypeParam>) this->expect_illegal(21, [](C& call) { call.lrwork = 0; });
}

TYPED_TEST(Arguments, LegalButDifferentOnOneRank) {
  using C = Call<TypeParam>;
  const harness::Grid other(MPI_COMM_WORLD, world->size[1], world->size[0]);
  this->expect_illegal(702, [&](C& call) { call.a.descriptor[1] = other.context; });
  if (world->size[0] * world->size[1] == 1) return;
  this->expect_illegal(1, [](C& call) { call.jobx = 'N'; });
  this->expect_illegal(2, [](C& call) { call.uplo = 'U'; });
  this->expect_illegal(3, [](C& call) { --call.n; });
  this->expect_illegal(1106, [](C& call) { call.b.descriptor[5] = 3; });
  this->expect_illegal(this->x_position + 5, [](C& call) { call.lwork = -1; });
}

TYPED_TEST(Arguments, NotFiniteOnOneRank) {
  for (const auto value :
       {Call<TypeParam>::nan, -std::numeric_limits<typename Call<TypeParam>::R>::infinity()}) {
    for (const auto& [position, matrix] : std::span(this->matrices).first(2)) {
      for (const Routine routine : {Routine::bsda, Routine::bsev}) {
        auto call = this->legal(routine);
        (call.*matrix).for_each([&](int i, int j, TypeParam& entry) {
          entry = i == 7 && j == 4 ? value : entry;
        });
        reported_position = 0;
        EXPECT_EQ(call.run().info, -position);
        EXPECT_TRUE(call.is_tidy);
        EXPECT_EQ(reported_position, 0);
      }
    }
  }
}

TYPED_TEST(Arguments, OfRangesAndDipolesOnOneRank) {
  using C = Call<TypeParam>;
  const auto expect_info = [&](Routine routine, int info, const std::function<void(C&)>& mistake) {
    C call = this->legal(routine);
    call.range = 'I';
    call.query();
    if (world->is_last()) mistake(call);
    EXPECT_EQ(call.run().info, info);
    EXPECT_TRUE(call.is_tidy) << info;
  };
  expect_info(Routine::bsevx, -15, [](C& call) { call.il = 0; });
  expect_info(Routine::bsevx, -17, [](C& call) { call.mm = 3; });
  expect_info(Routine::bsevx, -1205, [](C& call) { call.b.descriptor[4] = 0; });
  expect_info(Routine::bsevt, -4, [](C& call) { call.nd = -1; });
  expect_info(Routine::bsevt, -13, [](C& call) { call.d(2, 1) = C::nan; });
  if (world->size[0] * world->size[1] == 1) return;
  expect_info(Routine::bsevx, -2, [](C& call) { call.range = 'A'; });
  expect_info(Routine::bsevx, -16, [](C& call) { --call.iu; });
  expect_info(Routine::bsevt, -1, [](C& call) { call.conv = 'M'; });
  expect_info(Routine::bsevt, -4, [](C& call) { call.nd = 1; });
}

// A program may have the lengths of the release compiled in.
TYPED_TEST(Arguments, TheReleasedWorkspaceIsStillEnough) {
  const std::map<std::string, std::vector<Routine>> routines{
      {"bsev", {Routine::bsev, Routine::bsda}}, {"bsevx", {Routine::bsevx}}, {"bsevt", {Routine::bsevt}}};
  int compared = 0;
  for (const auto& [rows, cols, name, n, lengths] : released::grid_lengths) {
    if (rows != world->size[0] || cols != world->size[1]) continue;
    for (const Routine routine : routines.at(name)) {
      auto call = this->legal(routine);
      call.n = call.mm = n, call.range = 'I', call.il = call.iu = 1;
      call.d = support::Dense<TypeParam>(n, call.nd);
      for (const auto& [position, matrix] : this->matrices) {
        auto& descriptor = (call.*matrix).descriptor;
        descriptor[2] = descriptor[3] = descriptor[8] = 2 * n;
        descriptor[4] = descriptor[5] = 32;
      }
      call.lwork = -1;
      EXPECT_EQ(call.invoke(), 0);
      const auto [s, d, c, z] = lengths;
      EXPECT_LE(static_cast<std::int64_t>(std::real(call.work[0])),
                support::by_precision<TypeParam>(s, d, c, z))
          << name << ", n = " << n;
      ++compared;
    }
  }
  if (compared == 0) GTEST_SKIP() << "no lengths were recorded for this grid";
}

TYPED_TEST(Arguments, SizeThatOverflows) {
  auto call = this->legal();
  call.n = 1000000;
  for (const auto& [position, matrix] : this->matrices) {
    auto& descriptor = (call.*matrix).descriptor;
    descriptor[2] = descriptor[3] = descriptor[8] = 2 * call.n;
  }
  call.lwork = -1;
  EXPECT_EQ(call.invoke(), BSDA_SIZE_OVERFLOW);
}

}  // namespace

extern "C" void pxerbla_(const int* /*context*/, const char* name, const int* position, std::size_t length) {
  reported_routine.assign(name, length);
  reported_position = *position;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0, failures = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  testing::GTEST_FLAG(brief) = rank > 0;
  testing::InitGoogleTest(&argc, argv);
  if (argc >= 3) {
    folders.assign(argv + 3, argv + argc);
    const harness::Grid grid(MPI_COMM_WORLD, std::atoi(argv[1]), std::atoi(argv[2]));
    world = &grid;
    failures = RUN_ALL_TESTS();
    world = nullptr;
  }
  MPI_Allreduce(MPI_IN_PLACE, &failures, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  if (rank == 0) std::printf("%d ranks failed\n", failures);
  MPI_Finalize();
  return failures == 0 ? 0 : 1;
}
