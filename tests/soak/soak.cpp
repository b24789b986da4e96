// bsda_soak COUNT [FIRST [MAX_ORDER [FAMILY]]]: holds the drivers to their promises on seeded random
// problems. A problem depends on its number, MAX_ORDER and its family alone, so `bsda_soak 1 NUMBER` repeats
// a failure.
#include <cstdio>
#include <map>

#include "support/soak_case.hpp"

namespace {

using namespace support;

struct Tally {
  long problems = 0, failed = 0, steps = 0, restarted = 0, refined = 0, whole_qr = 0;

  void add(const SoakCase& result) {
    ++problems;
    failed += !result.faults.empty();
    steps += result.doubling.steps;
    restarted += result.doubling.restarts > 0;
    refined += result.doubling.refinements > 0;
    whole_qr += result.doubling.path == BSDA_PATH_QR;
  }
};

}  // namespace

int main(int argc, char** argv) try {
  const long count = argc > 1 ? std::stol(argv[1]) : 20000, first = argc > 2 ? std::stol(argv[2]) : 0;
  const int max_order = argc > 3 ? std::stoi(argv[3]) : 60;
  std::map<std::string, Tally> tallies;
  for (long number = first; number < first + count; ++number) {
    const Family& family = argc > 4 ? family_named(argv[4]) : families()[number / 4 % families().size()];
    const SoakCase result = run_soak_case(family, number, max_order);
    std::fputs(result.faults.c_str(), stdout);
    tallies[family.name].add(result);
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
  std::fprintf(stderr, "bsda_soak COUNT [FIRST [MAX_ORDER [FAMILY]]]: %s\n", error.what());
  return 2;
}
