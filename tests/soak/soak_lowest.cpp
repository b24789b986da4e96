// bsda_soak_lowest COUNT [FIRST [MAX_ORDER]]: compares xBSEVI with xBSEV on seeded random problems. A problem
// depends on its number and MAX_ORDER alone, so `bsda_soak_lowest 1 NUMBER` repeats a failure.
#include <cstdio>
#include <map>

#include "support/matrix_free/lowest.hpp"

namespace {

struct Tally {
  long problems = 0, wrong = 0, unfinished = 0, products = 0;
};

}  // namespace

int main(int argc, char** argv) try {
  const long count = argc > 1 ? std::stol(argv[1]) : 5000, first = argc > 2 ? std::stol(argv[2]) : 0;
  const int max_order = argc > 3 ? std::stoi(argv[3]) : 200;
  std::map<std::string, Tally> tallies;
  long wrong = 0, unfinished = 0;
  for (long number = first; number < first + count; ++number) {
    const support::LowestCase result = support::run_lowest_case(number, max_order);
    std::fputs(result.faults.c_str(), stdout);
    Tally& tally = tallies[result.kind];
    ++tally.problems, tally.products += result.products;
    if (!result.faults.empty()) ++(result.info == 0 ? tally.wrong : tally.unfinished);
  }
  std::printf("%-18s%9s%22s%12s%15s\n", "kind", "problems", "wrong with INFO = 0", "other INFO",
              "mean products");
  for (const auto& [name, tally] : tallies) {
    std::printf("%-18s%9ld%22ld%12ld%15.1f\n", name.c_str(), tally.problems, tally.wrong, tally.unfinished,
                static_cast<double>(tally.products) / tally.problems);
    wrong += tally.wrong, unfinished += tally.unfinished;
  }
  std::printf("soak: %ld right, %ld unfinished, %ld wrong\n", count - wrong - unfinished, unfinished, wrong);
  return wrong == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bsda_soak_lowest COUNT [FIRST [MAX_ORDER]]: %s\n", error.what());
  return 2;
}
