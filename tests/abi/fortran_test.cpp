// The Fortran-callable symbols, called as a Fortran program would.
#include <algorithm>
#include <atomic>
#include <cfenv>
#include <cstring>
#include <thread>

#include "support/fixtures.hpp"

extern "C" {
void sbsda_(), dbsda_(), cbsda_(), zbsda_(), sbsev_(), dbsev_(), cbsev_(), zbsev_();
}

namespace {

using namespace support;

std::string xerbla_name;
bsda_int xerbla_position = 0;
std::atomic<long> allocations = 0;

// One call of xBSDA or xBSEV, with NaN in every entry that must not be read and a guard behind every output.
template <class T>
struct Call {
  using R = RealOf<T>;
  static constexpr R guard = 77;

  Call(const Problem& problem, bool doubling, char job = 'V', char triangle = 'L', bsda_int padding = 3)
      : routine(doubling ? by_precision<T>(sbsda_, dbsda_, cbsda_, zbsda_)
                         : by_precision<T>(sbsev_, dbsev_, cbsev_, zbsev_)),
        jobx(job),
        uplo(triangle),
        n(problem.order()),
        a(one_triangle(problem.a, padding)),
        b(one_triangle(problem.b, padding)),
        out(n, n, jobx, padding, guard),
        lda(a.rows),
        ldb(b.rows),
        ldx(out.x.rows) {
    if constexpr (is_complex<T>) {
      for (bsda_int j = 0; j < n; ++j) a(j, j).imag(NAN);
    }
    run();
    lwork = static_cast<bsda_int>(std::real(work[0])),
    lrwork = is_complex<T> ? static_cast<bsda_int>(rwork[0]) : 1;
    liwork = iwork[0];
    work.assign(lwork + 8, guard), rwork.assign(lrwork + 8, guard), iwork.assign(liwork + 8, 77);
  }

  Dense<T> one_triangle(const Matrix& m, bsda_int padding) const {
    return convert<T>(tabulate(std::max<bsda_int>(n + padding, 1), n, [&](bsda_int i, bsda_int j) {
      return i < n && (uplo == 'L' || uplo == 'l' ? i >= j : i <= j) ? m(i, j) : NAN;
    }));
  }

  template <class... Args>
  void pass(Args*... args) {
    void (*volatile opaque)() = routine;
    reinterpret_cast<void (*)(Args * ..., std::size_t, std::size_t)>(opaque)(args..., 1, 1);
  }

  bsda_int run() {
    bsda_int info = 99;
    if constexpr (is_complex<T>) {
      pass(&jobx, &uplo, &n, a.data(), &lda, b.data(), &ldb, out.w.data(), out.isgn.data(), out.x.data(),
           &ldx, work.data(), &lwork, rwork.data(), &lrwork, iwork.data(), &liwork, &info);
    } else {
      pass(&jobx, &uplo, &n, a.data(), &lda, b.data(), &ldb, out.w.data(), out.wi.data(), out.isgn.data(),
           out.x.data(), &ldx, work.data(), &lwork, iwork.data(), &liwork, &info);
    }
    return info;
  }

  Result solve() { return out.result(run(), n); }

  bool guards_are_intact() const {
    for (bsda_int j = 0; j < out.x.cols; ++j) {
      if (std::count(&out.x(2 * n, j), &out.x(0, j) + ldx, T(guard)) != ldx - 2 * n) return false;
    }
    return std::count(work.begin() + lwork, work.end(), T(guard)) == 8 && rwork[lrwork] == guard &&
           iwork[liwork] == 77;
  }

  void (*routine)();
  char jobx, uplo;
  bsda_int n;
  Dense<T> a, b;
  Outputs<T> out;
  bsda_int lda, ldb, ldx, lwork = -1, lrwork = -1, liwork = -1;
  std::vector<T> work{T(0)};
  std::vector<R> rwork{0};
  std::vector<bsda_int> iwork{0};
};

template <class T>
bool same_bytes(const Dense<T>& a, const Dense<T>& b) {
  return a.entries.empty() || std::memcmp(a.data(), b.data(), a.entries.size() * sizeof(T)) == 0;
}

template <class T>
class FortranCall : public testing::Test {};
TYPED_TEST_SUITE(FortranCall, Precisions, );

TYPED_TEST(FortranCall, EveryJobAndTriangleMeetsTheContractInExactlyTheQueriedWorkspace) {
  for (const bsda_int n : {0, 1, 2, 19}) {
    const Problem problem = n == 0 ? Problem{} : generated<TypeParam>("gaussian", n);
    const Contract contract = Contract::in_precision<TypeParam>(problem);
    for (const bool doubling : {true, false}) {
      for (const char* options : {"NL", "NU", "VL", "VU", "AL", "AU", "nl", "vu", "al"}) {
        Call<TypeParam> call(problem, doubling, options[0], options[1]);
        const auto a = call.a, b = call.b;
        EXPECT_EQ(contract.faults(call.solve()), "") << n << options << doubling;
        EXPECT_TRUE(call.guards_are_intact() && same_bytes(a, call.a) && same_bytes(b, call.b))
            << n << options;
      }
    }
  }
}

TYPED_TEST(FortranCall, EachIllegalArgumentIsReportedToXerbla) {
  using C = Call<TypeParam>;
  constexpr bsda_int real = is_complex<TypeParam> ? 0 : 1;
  std::vector<std::pair<bsda_int, void (*)(C&)>> mistakes{{1, [](C& c) { c.jobx = 'X'; }},
                                                          {2, [](C& c) { c.uplo = 'X'; }},
                                                          {3, [](C& c) { c.n = -1; }},
                                                          {5, [](C& c) { c.lda = 3; }},
                                                          {7, [](C& c) { c.ldb = 3; }},
                                                          {11 + real, [](C& c) { c.ldx = 7; }},
                                                          {11 + real, [](C& c) { c.jobx = 'N', c.ldx = 0; }},
                                                          {13 + real, [](C& c) { --c.lwork; }},
                                                          {17 - real, [](C& c) { --c.liwork; }}};
  if (is_complex<TypeParam>) mistakes.emplace_back(15, [](C& c) { --c.lrwork; });
  for (const bool doubling : {true, false}) {
    for (const auto& [position, spoil] : mistakes) {
      C call(generated<TypeParam>("gapped", 4), doubling);
      spoil(call);
      xerbla_position = 0;
      EXPECT_EQ(call.run(), -position);
      EXPECT_EQ(xerbla_position, position);
      EXPECT_EQ(xerbla_name,
                by_precision<TypeParam>("S", "D", "C", "Z") + std::string(doubling ? "BSDA" : "BSEV"));
    }
  }
}

TYPED_TEST(FortranCall, NanOrInfIsRefusedWithoutXerblaAndLeavesXAlone) {
  for (const float bad : {NAN, INFINITY, -INFINITY}) {
    for (const bsda_int position : {4, 6}) {
      for (const bsda_int row : {1, 3}) {
        Call<TypeParam> call(generated<TypeParam>("gapped", 4), true);
        (position == 4 ? call.a : call.b)(row, 1) = bad;
        const auto x = call.out.x;
        xerbla_position = 0;
        EXPECT_EQ(call.run(), -position);
        EXPECT_EQ(xerbla_position, 0);
        EXPECT_TRUE(same_bytes(x, call.out.x));
      }
    }
  }
}

TYPED_TEST(FortranCall, QueriesStayWithinSixSquaresOrReportOverflow) {
  constexpr double per_complex = is_complex<TypeParam> ? 1 : 2;
  for (const char jobx : {'N', 'V'}) {
    double previous = 0;
    for (const bsda_int n : {1000, 3001, 11003, 20000, 30000, 100000, 1000000000}) {
      Call<TypeParam> call(mode(1), true, jobx);
      call.n = call.lda = call.ldb = n, call.ldx = 2 * n, call.liwork = -1;
      const bsda_int info = call.run();
      const double length = std::real(call.work[0]), least = per_complex * 4 * n * n;
      if (info == BSDA_SIZE_OVERFLOW) {
        EXPECT_GT(n, 11003);
        continue;
      }
      ASSERT_EQ(info, 0);
      EXPECT_GT(length, std::max(previous, least));
      EXPECT_LE(length, static_cast<double>(std::numeric_limits<bsda_int>::max()));
      EXPECT_LE(length, per_complex * (6.0 * n * n + 600.0 * n));
      previous = length;
    }
  }
}

TYPED_TEST(FortranCall, AllocatesNothingAndRaisesNoFloatingPointFlag) {
  for (const char* family : {"gapped", "unstable", "gaussian", "goldstone", "nilpotent"}) {
    for (const bool doubling : {true, false}) {
      Call<TypeParam> call(generated<TypeParam>(family, 36), doubling);
      const long before = allocations;
      std::feclearexcept(FE_ALL_EXCEPT);
      const bsda_int info = call.run();
      EXPECT_EQ(std::fetestexcept(FE_ALL_EXCEPT), 0) << family;
      EXPECT_EQ(allocations, before) << family;
      EXPECT_EQ(info, 0) << family;
    }
  }
}

TEST(QueryOfCbsev, RaisesNoFlagWhereTheLengthIsRounded) {
  std::complex<float> length;
  float real_length = 0;
  bsda_int integer_length = 0;
  std::feclearexcept(FE_ALL_EXCEPT);
  EXPECT_EQ(bsda_cbsev_work(BSDA_COL_MAJOR, 'N', 'L', 9999, nullptr, 9999, nullptr, 9999, nullptr, nullptr,
                            nullptr, 1, &length, -1, &real_length, -1, &integer_length, -1),
            0);
  EXPECT_EQ(std::fetestexcept(FE_ALL_EXCEPT), 0);
}

TEST(FortranCallOfZbsda, GivesAbinitsEnergies) {
  const Result result = Call<Complex>(stored("GaAs_128"), true).solve();
  const auto energies = abinit_energies();
  ASSERT_EQ(result.info, 0);
  ASSERT_EQ(energies.size(), result.w.size());
  for (std::size_t j = 0; j < energies.size(); ++j) EXPECT_LT(std::abs(result.w[j] - energies[j]), 1e-13);
}

TEST(FortranCallOfZbsda, ConcurrentCallsGiveTheSameBitsAsOneAfterAnother) {
  std::vector<Call<Complex>> alone;
  for (const char* family : {"gapped", "unstable", "gaussian"}) {
    for (const bool doubling : {true, false}) alone.emplace_back(generated<Complex>(family, 40), doubling);
  }
  auto together = alone;
  std::vector<std::thread> threads;
  threads.reserve(together.size());
  for (auto& call : together) threads.emplace_back([&call] { EXPECT_EQ(call.run(), 0); });
  for (auto& thread : threads) thread.join();
  for (std::size_t k = 0; k < alone.size(); ++k) {
    ASSERT_EQ(alone[k].run(), 0);
    EXPECT_EQ(alone[k].out.w, together[k].out.w);
    EXPECT_TRUE(same_bytes(alone[k].out.x, together[k].out.x));
  }
}

}  // namespace

extern "C" void xerbla_(const char* name, const bsda_int* position, std::size_t length) {
  xerbla_name.assign(name, length);
  xerbla_position = *position;
}

// The sanitizers bring allocation functions of their own, which these would only half replace.
#ifndef BSDA_SANITIZE
void* operator new(std::size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(bytes + 1)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
#endif
