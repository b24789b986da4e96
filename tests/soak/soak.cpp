// bsda_soak COUNT [FIRST [MAX_ORDER]]: holds the drivers to the contract on seeded random problems.
// A problem depends on its number and MAX_ORDER alone, so `bsda_soak 1 NUMBER` repeats a failure.
#include <cstdio>
#include <map>

#include "support/contract.hpp"
#include "support/transitions.hpp"

namespace {

using namespace support;

struct Tally {
  long problems = 0, failed = 0, steps = 0, restarted = 0, refined = 0, whole_qr = 0;
};

// The problem with a shift, with blocks of any size, with a Hermitian B, or as it is.
GeneralProblem vary(const Problem& problem, double factor, Generator& random) {
  const bsda_int n = problem.order();
  switch (random.integer(0, 5)) {
    case 0:
      return {problem.a, problem.b, conjugate(problem.a)};
    case 1:
      return with_hermitian_b(rounded<double>(problem), random);
    case 2:
      return cut(as_general(problem, random), n, random.integer(0, std::min<bsda_int>(n, 2)));
    case 3:
      return cut(as_general(problem, random), random.integer(0, n), n);
    default:
      return as_general(problem, random, random.integer(0, 1) * random.uniform(-3, 3) * factor);
  }
}

template <class T>
void run_problem(long number, int max_order, const Family& family, Tally& tally) {
  Generator random(number, !is_complex<T>);
  const auto [problem, factor] =
      sample(family, random, max_order, std::numeric_limits<RealOf<T>>::max_exponent10);
  const bsda_int n = problem.order();

  const bsda_int il = random.integer(1, n), iu = random.integer(il, n);
  const char jobx = "AAVN"[random.integer(0, 3)];
  const Result doubling = solve_by_doubling<T>(problem, jobx);
  const Matrix d = convert<Complex>(convert<T>(random.normal(n, 2)));
  const char conv = "CM"[random.integer(0, 1)];
  Transitions transitions = solve_transitions<T>(problem, d, conv);
  const bool is_reliable = transitions.info != BSDA_DEFECTIVE;
  if (!is_reliable) transitions.info = 0;
  const GeneralProblem general = vary(problem, factor, random);
  const std::pair<const char*, Result> results[] = {
      {"xBSGEV",
       solve_general<T>(general, jobx == 'N' ? 'N' : 'V', random.integer(BSDA_ROW_MAJOR, BSDA_COL_MAJOR))},
      {"xBSDA", doubling},
      {"xBSEV", solve_fastest<T>(problem, jobx)},
      {"xBSEVT", transitions},
      {"xBSEVX", solve_fastest<T>(problem, 'A', {'I', 0, 0, il, iu, iu - il + 3})}};
  const Contract contract = Contract::in_precision<T>(problem);
  bool failed = false;
  for (const auto& [routine, result] : results) {
    std::string faults = routine == std::string("xBSGEV") ? Contract::in_precision<T>(general).faults(result)
                                                          : contract.faults(result);
    if (faults.empty() && routine == std::string("xBSEVT") && is_reliable) {
      const Complex z = std::max(one_norm(problem.hamiltonian()), factor) * Complex(0.3, 0.4);
      const double ratio = response_ratio(rounded<T>(problem), d, conv, transitions, z, unit_roundoff<T>);
      if (!(ratio < 30)) faults = "the response has the ratio " + std::to_string(ratio);
    }
    if (faults.empty()) continue;
    failed = true;
    std::printf("problem %ld (%s, n = %d), x = %c, %s by path %d: %s\n", number, family.name,
                static_cast<int>(n), by_precision<T>('S', 'D', 'C', 'Z'), routine,
                static_cast<int>(result.report.path), faults.c_str());
  }
  ++tally.problems;
  tally.failed += failed;
  tally.steps += doubling.report.steps;
  tally.restarted += doubling.report.restarts > 0;
  tally.refined += doubling.report.refinements > 0;
  tally.whole_qr += doubling.report.path == BSDA_PATH_QR;
}

}  // namespace

int main(int argc, char** argv) try {
  const long count = argc > 1 ? std::stol(argv[1]) : 20000, first = argc > 2 ? std::stol(argv[2]) : 0;
  const int max_order = argc > 3 ? std::stoi(argv[3]) : 60;
  constexpr decltype(&run_problem<float>) precisions[] = {
      run_problem<float>, run_problem<double>, run_problem<std::complex<float>>, run_problem<Complex>};
  std::map<std::string, Tally> tallies;
  for (long number = first; number < first + count; ++number) {
    const Family& family = families()[number / 4 % families().size()];
    precisions[number % 4](number, max_order, family, tallies[family.name]);
  }

  long failed = 0;
  std::printf("%-28s%9s%8s  xBSDA:%11s%11s%9s%10s\n", "family", "problems", "failed", "mean steps",
              "restarted", "refined", "whole QR");
  for (const auto& [name, tally] : tallies) {
    std::printf("%-28s%9ld%8ld%19.1f%11ld%9ld%10ld\n", name.c_str(), tally.problems, tally.failed,
                static_cast<double>(tally.steps) / tally.problems, tally.restarted, tally.refined,
                tally.whole_qr);
    failed += tally.failed;
  }
  std::printf("soak: %ld passed, %ld failed\n", count - failed, failed);
  return failed == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bsda_soak COUNT [FIRST [MAX_ORDER]]: %s\n", error.what());
  return 2;
}
