// bsda_soak_response COUNT [FIRST [MAX_ORDER [ROUTINE]]]: compares xBSRSI and xBSLAN, or the ROUTINE bsrsi or
// bslan alone, with xBSEVT on seeded random problems. A problem depends on its number and MAX_ORDER alone.
#include <cstdio>
#include <map>

#include "support/matrix_free/response.hpp"

namespace {

// An error is underestimated if it exceeds so many times its estimate. That may happen in 1% of the cases.
constexpr double allowed_factor = 3;
constexpr long cases_per_miss = 100;

struct Tally {
  long problems = 0, underestimated = 0, beyond_tol = 0, unfinished = 0, products = 0;

  // True if the case is worth a look.
  bool count(const support::ResponseCase& result) {
    const bool is_low = !(result.error_over_estimate <= allowed_factor);
    const bool is_off = result.info == 0 && !(result.error_over_tol <= allowed_factor);
    ++problems, underestimated += is_low, beyond_tol += is_off, unfinished += result.info != 0;
    products += result.products;
    return is_low || is_off || result.info != 0;
  }

  void print(const std::string& name) const {
    std::printf("%-18s%9ld%22ld%17ld%12ld%15.1f\n", name.c_str(), problems, underestimated, beyond_tol,
                unfinished, static_cast<double>(products) / problems);
  }
};

bool soak(const char* routine, support::ResponseCase run(long, int), long first, long count, int max_order) {
  std::map<std::string, Tally> tallies;
  Tally all;
  for (long number = first; number < first + count; ++number) {
    const support::ResponseCase result = run(number, max_order);
    tallies[result.kind].count(result);
    if (all.count(result))
      std::printf("%s: INFO = %d after %ld products, with %.2g times the estimate and %.2g times tol\n",
                  result.description.c_str(), int(result.info), result.products, result.error_over_estimate,
                  result.error_over_tol);
  }
  std::printf("%-18s%9s%22s%17s%12s%15s\n", routine, "problems", "error > 3 estimates", "error > 3 tol",
              "INFO > 0", "mean products");
  for (const auto& [name, tally] : tallies) tally.print(name);
  all.print("all");
  // In single precision, some cases ask for more than rounding allows. They end with INFO = 12.
  constexpr long cases_per_refusal = 10;
  return cases_per_miss * std::max(all.underestimated, all.beyond_tol) <= count &&
         cases_per_refusal * all.unfinished <= count;
}

}  // namespace

int main(int argc, char** argv) try {
  const long count = argc > 1 ? std::stol(argv[1]) : 2000, first = argc > 2 ? std::stol(argv[2]) : 0;
  const int max_order = argc > 3 ? std::stoi(argv[3]) : 200;
  const std::string routine = argc > 4 ? argv[4] : "";
  bool passes = routine == "bslan" || soak("xBSRSI", support::run_response_case, first, count, max_order);
  passes &= routine == "bsrsi" || soak("xBSLAN", support::run_lanczos_case, first, count, max_order);
  std::puts(passes ? "soak: passed" : "soak: failed");
  return passes ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bsda_soak_response COUNT [FIRST [MAX_ORDER [ROUTINE]]]: %s\n", error.what());
  return 2;
}
