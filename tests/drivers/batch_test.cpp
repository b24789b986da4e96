// xBSEVB and xBSGEVB.
#include "support/batch.hpp"

#include "support/fixtures.hpp"

namespace {

using namespace support;

template <class T>
class Batches : public testing::Test {
 protected:
  // Stable and unstable problems in turn. Their number leaves some lanes empty.
  std::vector<Problem> mixed(bsda_int n, int count = 35) {
    std::vector<Problem> problems;
    problems.reserve(count);
    for (int k = 0; k < count; ++k)
      problems.push_back(k % 5 == 3 ? random.gaussian(n) : random.disguise(random.gapped(n)));
    return problems;
  }

  template <class P>
  BatchResult checked(const std::vector<P>& problems, char jobx, int layout) {
    BatchResult batch = solve_batch<T>(problems, jobx, layout);
    EXPECT_EQ(batch.info, 0);
    for (std::size_t k = 0; k < problems.size(); ++k)
      EXPECT_EQ(faults<T>(problems[k], batch.items[k]), "")
          << "order " << problems[k].order() << ", problem " << k;
    return batch;
  }

  Generator random{5, !is_complex<T>};
};
TYPED_TEST_SUITE(Batches, Precisions, );

TYPED_TEST(Batches, EveryProblemMeetsTheContract) {
  for (const bsda_int n : {1, 2, 5, 8, 15, 17, 65}) {
    const auto problems = this->mixed(n, n <= 5 ? 35 : n <= 17 ? 17 : 2);
    const int layout = n % 2 == 0 ? BSDA_ROW_MAJOR : BSDA_COL_MAJOR;
    this->checked(problems, "VAN"[n % 3], layout);
    std::vector<GeneralProblem> general;
    general.reserve(problems.size());
    for (const Problem& problem : problems)
      general.push_back(
          cut(as_general(problem, this->random, general.size() % 7 == 6 ? 2 : 0.05), n, n - n / 2));
    this->checked(general, n == 5 ? 'N' : 'V', layout);
  }
}

TYPED_TEST(Batches, TheSpecialFormsKeepTheirExactPairs) {
  const Problem twins = this->random.disguise(this->random.gapped(4));
  const GeneralProblem symmetric{twins.a, twins.b,
                                 tabulate(4, 4, [&](auto i, auto j) { return twins.a(j, i); })};
  const GeneralProblem hermitian = with_hermitian_b(Generator(1, true).gapped(4, 0.1), this->random);
  const std::vector<GeneralProblem> problems{symmetric, as_general(twins, this->random, 0.05), hermitian};
  const BatchResult batch = this->checked(problems, 'V', BSDA_COL_MAJOR);
  EXPECT_EQ(batch.items[0].report.path, BSDA_PATH_SYMMETRIC_B);
  EXPECT_EQ(batch.items[1].report.path, BSDA_PATH_DEFINITE);
  EXPECT_EQ(batch.items[2].report.path,
            is_complex<TypeParam> ? BSDA_PATH_HERMITIAN_B : BSDA_PATH_SYMMETRIC_B);
  for (const int k : {0, 2}) {
    for (int j = 0; j < 4; ++j) EXPECT_EQ(batch.items[k].w[j], -batch.items[k].w[7 - j]);
  }
}

TYPED_TEST(Batches, AResultDoesNotDependOnTheOtherProblems) {
  const auto problems = this->mixed(4);
  const BatchResult batch = solve_batch<TypeParam>(problems);
  for (const int k : {0, 3, 17, 34}) {
    const Result alone = solve_batch<TypeParam>(std::vector{problems[k]}).items[0];
    EXPECT_EQ(alone.w, batch.items[k].w);
    EXPECT_EQ(alone.x.entries, batch.items[k].x.entries);
  }
}

TYPED_TEST(Batches, AFailureStaysWithItsProblem) {
  auto problems = this->mixed(3);
  problems[20].a(1, 1) = HUGE_VAL, problems[9].b(2, 0) = std::nan("");
  const BatchResult batch = solve_batch<TypeParam>(problems);
  EXPECT_EQ(batch.info, -9);
  for (int k = 0; k < std::ssize(problems); ++k) {
    EXPECT_EQ(batch.items[k].info, k == 9 ? -9 : k == 20 ? -6 : 0);
    if (k == 9 || k == 20) continue;
    EXPECT_EQ(faults<TypeParam>(problems[k], batch.items[k]), "");
  }
}

TEST(Batch, AStepOfZeroSharesABlock) {
  const double a = 5, b[] = {0, 3, 4, 13};
  double wr[4], wi[4];
  bsda_int infos[4];
  ASSERT_EQ(bsda_dbsevb(BSDA_COL_MAJOR, 'N', 'L', 1, 4, &a, 1, 0, b, 1, 1, wr, wi, nullptr, nullptr, 1,
                        nullptr, infos),
            0);
  const Complex expected[] = {5, 4, 3, {0, 12}};
  for (int k = 0; k < 4; ++k) EXPECT_LT(std::abs(Complex(wr[k], wi[k]) - expected[k]), 1e-14);
}

TEST(Batch, ReportsOfAnOlderSizeLieThatFarApart) {
  struct OldReport {
    std::size_t size;
    double shift, residual;
    std::int64_t path;
  } reports[3] = {{sizeof(OldReport), 0, 0, 0}, {}, {0, 0, 0, -1}};
  const double a[] = {1, 2}, b = 0.5;
  double wr[2], wi[2];
  bsda_int infos[2];
  ASSERT_EQ(bsda_dbsevb(BSDA_COL_MAJOR, 'N', 'L', 1, 2, a, 1, 1, &b, 1, 0, wr, wi, nullptr, nullptr, 1,
                        reinterpret_cast<bsda_report*>(reports), infos),
            0);
  EXPECT_EQ(reports[1].path, BSDA_PATH_DEFINITE);
  EXPECT_EQ(reports[1].size, sizeof(OldReport));
  EXPECT_EQ(reports[2].path, -1);
}

TEST(Batch, IllegalArgumentsAreNamed) {
  const double one = 1;
  double wr = 7, wi = 7;
  bsda_int info = 7;
  bsda_report unsized{};
  const auto call = [&](bsda_int count, bsda_int inca, bsda_report* reports, bsda_int* infos) {
    const char* name = nullptr;
    bsda_info_message("bsda_dbsevb",
                      bsda_dbsevb(BSDA_COL_MAJOR, 'N', 'L', 1, count, &one, 1, inca, &one, 1, 0, &wr, &wi,
                                  nullptr, nullptr, 1, reports, infos),
                      &name);
    return std::string(name == nullptr ? "" : name);
  };
  EXPECT_EQ(call(-1, 0, nullptr, &info), "count");
  EXPECT_EQ(call(1, -1, nullptr, &info), "inca");
  EXPECT_EQ(call(1, 0, &unsized, &info), "reports");
  EXPECT_EQ(call(1, 0, nullptr, nullptr), "infos");
  EXPECT_EQ(call(0, 0, nullptr, nullptr), "");
  EXPECT_TRUE(wr == 7 && info == 7);
}

}  // namespace
