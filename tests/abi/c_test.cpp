// What is particular to the C functions: layouts, argument positions, and structures that can grow.
#include <set>
#include <utility>

#include "support/fixtures.hpp"

extern "C" bsda_int solve_from_c99(int layout, bsda_int n, const void* a, const void* b, double* energies);

namespace {

using namespace support;
using Int = bsda_int;

template <class T>
class CCall : public testing::Test {};
TYPED_TEST_SUITE(CCall, Precisions, );

TYPED_TEST(CCall, RowMajorMeetsTheContractWithPaddingAndEitherTriangle) {
  using T = TypeParam;
  constexpr Int n = 9, ld = n + 2;
  for (const char* family : {"gapped", "gaussian"}) {
    const Problem problem = generated<T>(family, n);
    for (const char* options : {"VL", "VU", "AL", "AU"}) {
      const auto by_rows = [&](const Matrix& m) {
        return convert<T>(tabulate(ld, n, [&](Int j, Int i) {
          return j < n && (options[1] == 'L' ? i >= j : i <= j) ? m(i, j) : NAN;
        }));
      };
      const Dense<T> a = by_rows(problem.a), b = by_rows(problem.b);
      for (const auto solver : {BSDA_BY_PRECISION(T, bsda), BSDA_BY_PRECISION(T, bsev)}) {
        Outputs<T> out(n, n, options[0]);
        Dense<T> x(out.x.cols + 1, 2 * n, 77);
        const Dense<T> shape = std::exchange(out.x, x);
        const Int info = out.pass_to([&](auto... args) {
          return solver(BSDA_ROW_MAJOR, options[0], options[1], n, a.data(), ld, b.data(), ld, args...);
        });
        x = out.x;
        out.x = tabulate<T>(shape.rows, shape.cols, [&](Int i, Int j) { return x(j, i); });
        EXPECT_EQ(faults<T>(problem, out.result(info, n)), "") << family << options;
        for (Int i = 0; i < 2 * n; ++i) EXPECT_EQ(x(shape.cols, i), T(77));
      }
    }
  }
}

TEST(CCallOfZbsda, GivesAbinitsEnergiesFromC99InBothLayouts) {
  const Problem problem = stored("GaAs_128");
  const auto expected = abinit_energies();
  for (const int layout : {BSDA_COL_MAJOR, BSDA_ROW_MAJOR}) {
    const Matrix a = layout == BSDA_COL_MAJOR ? problem.a : conjugate(problem.a);
    std::vector<double> energies(expected.size());
    ASSERT_EQ(solve_from_c99(layout, problem.order(), a.data(), problem.b.data(), energies.data()), 0);
    for (std::size_t j = 0; j < expected.size(); ++j) EXPECT_NEAR(energies[j], expected[j], 1e-13);
  }
}

class CArguments : public testing::Test {
 protected:
  Problem problem = generated<Complex>("gapped", 3);
  const Complex *a = problem.a.data(), *b = problem.b.data();
  Complex w[3], x[36], f[9];
  Int isgn[3] = {}, m = 0;

  Int expert(const bsda_options* options, bsda_report* report = nullptr, Int ldf = 3) {
    return bsda_zbsdax(102, 'V', 'L', 3, a, 3, b, 3, w, isgn, x, 6, f, ldf, options, report);
  }
  Int ranged(char range, double vl, double vu, Int il, Int iu, Int mm) {
    return bsda_zbsevx(102, 'V', range, 'L', 3, a, 3, b, 3, vl, vu, il, iu, mm, &m, w, isgn, x, 6, nullptr);
  }
};

TEST_F(CArguments, PositionsCountTheLayoutFirst) {
  EXPECT_EQ(bsda_zbsda(100, 'V', 'L', 3, a, 3, b, 3, w, isgn, x, 6), -1);
  EXPECT_EQ(bsda_zbsda(102, 'X', 'L', 3, a, 3, b, 3, w, isgn, x, 6), -2);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'X', 3, a, 3, b, 3, w, isgn, x, 6), -3);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', -1, a, 3, b, 3, w, isgn, x, 6), -4);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', 3, nullptr, 3, b, 3, w, isgn, x, 6), -5);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', 3, a, 2, b, 3, w, isgn, x, 6), -6);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', 3, a, 3, nullptr, 3, w, isgn, x, 6), -7);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', 3, a, 3, b, 2, w, isgn, x, 6), -8);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', 3, a, 3, b, 3, nullptr, isgn, x, 6), -9);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', 3, a, 3, b, 3, w, nullptr, x, 6), -10);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', 3, a, 3, b, 3, w, isgn, nullptr, 6), -11);
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', 3, a, 3, b, 3, w, isgn, x, 5), -12);
  EXPECT_EQ(bsda_zbsda(101, 'V', 'L', 3, a, 3, b, 3, w, isgn, x, 2), -12);
  EXPECT_EQ(bsda_zbsda(101, 'A', 'L', 3, a, 3, b, 3, w, isgn, x, 5), -12);
  EXPECT_EQ(bsda_zbsda(102, 'N', 'L', 3, a, 3, b, 3, w, nullptr, nullptr, 1), 0);
  EXPECT_EQ(bsda_zbsda(102, 'A', 'L', 0, nullptr, 1, nullptr, 1, nullptr, nullptr, nullptr, 1), 0);
  problem.b(2, 0) = NAN;
  EXPECT_EQ(bsda_zbsda(102, 'V', 'L', 3, a, 3, b, 3, w, isgn, x, 6), -7);
}

TEST_F(CArguments, RangesAreChecked) {
  EXPECT_EQ(ranged('X', 0, 1, 1, 1, 3), -3);
  EXPECT_EQ(ranged('V', NAN, 1, 1, 1, 3), -10);
  EXPECT_EQ(ranged('V', 1, 1, 1, 1, 3), -11);
  EXPECT_EQ(ranged('I', 0, 0, 0, 1, 3), -12);
  EXPECT_EQ(ranged('I', 0, 0, 2, 1, 3), -13);
  EXPECT_EQ(ranged('I', 0, 0, 2, 4, 3), -13);
  EXPECT_EQ(ranged('I', 0, 0, 2, 3, 1), -14);
  EXPECT_EQ(ranged('A', 0, 0, 0, 0, 2), -14);
  EXPECT_EQ(ranged('v', -INFINITY, INFINITY, 0, 0, 3), 0);
  EXPECT_EQ(m, 3);
}

TEST_F(CArguments, OptionsAreChecked) {
  EXPECT_EQ(expert(nullptr, nullptr, 2), -14);
  for (const auto spoil : std::vector<void (*)(bsda_options&)>{
           [](auto& o) { o.size = 0; }, [](auto& o) { o.shift = -2; }, [](auto& o) { o.shift = NAN; },
           [](auto& o) { o.tolerance = -1; }, [](auto& o) { o.max_steps = -1; },
           [](auto& o) { o.remedy = 4; }, [](auto& o) { o.region = 5; },
           [](auto& o) { o.region = BSDA_REGION_DISK; }}) {
    bsda_options options{};
    options.size = sizeof options;
    spoil(options);
    EXPECT_EQ(expert(&options), -15);
  }
  bsda_report report{};
  EXPECT_EQ(expert(nullptr, &report), -16);
}

TEST_F(CArguments, StructuresOfOtherReleasesWork) {
  struct {
    bsda_options options;
    double later_field;
  } longer{};
  longer.options.size = sizeof longer;
  EXPECT_EQ(expert(&longer.options), 0);
  longer.later_field = 1;
  EXPECT_EQ(expert(&longer.options), -15);

  bsda_options shorter{};
  shorter.size = offsetof(bsda_options, re_min), shorter.shift = 0.75, shorter.max_steps = -1;
  bsda_report report{};
  report.size = offsetof(bsda_report, steps), report.steps = -7;
  EXPECT_EQ(expert(&shorter, &report), 0);
  EXPECT_EQ(report.shift, 0.75);
  EXPECT_EQ(report.path, BSDA_PATH_DOUBLING);
  EXPECT_EQ(report.steps, -7);
}

TEST_F(CArguments, AnExceptionFromTheCallbackStaysInside) {
  bsda_options options{};
  options.size = sizeof options;
  options.callback = [](const bsda_progress*, void*) -> int { throw std::runtime_error("stop"); };
  EXPECT_EQ(expert(&options), BSDA_NO_CONVERGENCE);
}

TEST_F(CArguments, InfoLeadsToTheArgumentAndItsMessage) {
  const char* argument = nullptr;
  EXPECT_STREQ(bsda_info_message("bsda_zbsevx", ranged('V', 1, 1, 1, 1, 3), &argument),
               "vu must be greater than vl");
  EXPECT_STREQ(argument, "vu");
  problem.b(2, 0) = NAN;
  EXPECT_STREQ(bsda_info_message("bsda_zbsdax", expert(nullptr), nullptr), "b is null or holds NaN or Inf");
}

std::string blamed(const char* routine, Int info) {
  const char* argument = "stale";
  EXPECT_STRNE(bsda_info_message(routine, info, &argument), nullptr);
  return argument != nullptr ? argument : "";
}

std::string arguments_of(const char* routine) {
  std::string names = blamed(routine, -1);
  for (Int info = -2; !blamed(routine, info).empty(); --info) names += " " + blamed(routine, info);
  return names;
}

TEST(InfoMessage, EachFormCountsItsOwnArguments) {
  EXPECT_EQ(arguments_of("bsda_zbsdax"), "layout jobx uplo n a lda b ldb w isgn x ldx f ldf options report");
  EXPECT_EQ(arguments_of("bsda_sbsev_work"),
            "layout jobx uplo n a lda b ldb wr wi isgn x ldx work lwork iwork liwork");
  EXPECT_EQ(arguments_of("CBSDAX"),
            "jobx jobf uplo n a lda b ldb w isgn x ldx f ldf iparam rparam istat rstat work lwork rwork "
            "lrwork iwork liwork");
  EXPECT_EQ(arguments_of("dbsdos_"), "shape n m wr wi width nw omega dos");
  EXPECT_EQ(arguments_of("PDBSDA"),
            "jobx uplo n a ia ja desca b ib jb descb wr wi isgn x ix jx descx work lwork iwork liwork");
}

TEST(InfoMessage, OnlyADescriptorHasEntries) {
  EXPECT_EQ(blamed("pzbsev_", -702), "desca");
  EXPECT_EQ(blamed("PZBSEVX", -1205), "descb");
  EXPECT_EQ(blamed("PZBSEV", -302), "");
  EXPECT_EQ(blamed("ZBSEV", -702), "");
}

TEST(InfoMessage, AnUnknownRoutineOrValueBlamesNoArgument) {
  const std::string unknown = bsda_info_message(nullptr, -1, nullptr);
  for (const char* routine :
       {"", "bsda_", "z", "ZGEEV", "bsev", "zbsevxx", "zbsev_work", "bsda_zbsdos_work", "PZBSGEV"}) {
    EXPECT_EQ(blamed(routine, -1), "") << routine;
    EXPECT_EQ(bsda_info_message(routine, -1, nullptr), unknown) << routine;
  }
  for (const Int info : {std::numeric_limits<Int>::min(), Int{-99}, Int{99}}) {
    EXPECT_EQ(blamed("ZBSEV", info), "") << info;
    EXPECT_EQ(bsda_info_message("ZBSEV", info, nullptr), unknown) << info;
  }
}

TEST(InfoMessage, EveryOutcomeHasAMessageOfItsOwn) {
  std::set<std::string> messages{bsda_info_message(nullptr, -1, nullptr)};
  EXPECT_TRUE(messages.insert(bsda_info_message("PZBSEV", BSDA_OUT_OF_MEMORY, nullptr)).second);
  for (Int info = BSDA_SUCCESS; info <= BSDA_BREAKDOWN; ++info) {
    EXPECT_TRUE(messages.insert(bsda_info_message(nullptr, info, nullptr)).second) << info;
    EXPECT_EQ(blamed("ZBSEV", info), "") << info;
  }
}

}  // namespace
