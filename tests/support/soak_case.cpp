#include "support/soak_case.hpp"

#include <sstream>

#include "support/batch.hpp"

namespace support {
namespace {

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

// The contract, the verdict, and in a graded family the small eigenvalues.
class Promises {
 public:
  Promises(const auto& problem, double eps, bool is_graded)
      : contract_(problem, eps), own_scale_(problem, eps), is_graded_(is_graded) {
    if (is_graded && own_scale_.worst_condition() >= 1e3) contract_.expect_defective_modes();
  }

  const OwnScale& own_scale() const { return own_scale_; }

  std::string faults(const Result& result, bool has_all = true) const {
    if (std::string found = contract_.faults(result); !found.empty()) return found;
    return own_scale_.verdict_faults(result) +
           (is_graded_ && has_all ? own_scale_.low_end_faults(result) : "");
  }

 private:
  Contract contract_;
  OwnScale own_scale_;
  bool is_graded_;
};

template <class T>
SoakCase run_in(const Family& family, long number, int max_order) {
  constexpr double eps = unit_roundoff<T>, low_response_limit = eps > 1e-10 ? 1e-3 : 1e-9;
  Generator random(number, !is_complex<T>);
  const auto [problem, factor] =
      sample(family, random, max_order, std::numeric_limits<RealOf<T>>::max_exponent10);
  const bsda_int n = problem.order(), il = random.integer(1, n), iu = random.integer(il, n);
  const char jobx = "AAVN"[random.integer(0, 3)];
  const Matrix d = convert<Complex>(convert<T>(random.normal(n, 2)));
  const char conv = "CM"[random.integer(0, 1)];
  const GeneralProblem general = vary(problem, factor, random);
  const Promises promises(rounded<T>(problem), eps, family.is_graded),
      general_promises(rounded<T>(general), eps, family.is_graded);
  constexpr bsda_int largest_in_lanes = 16;  // beyond it a batch calls the other drivers

  std::ostringstream lines;
  const auto note = [&](const char* routine, const Result& result, const std::string& faults) {
    if (faults.empty()) return;
    lines << "problem " << number << " (" << family.name << ", n = " << n << "), "
          << by_precision<T>('S', 'D', 'C', 'Z') << routine << " by path " << result.report.path << ": "
          << faults << '\n';
  };
  const Result doubling = solve_by_doubling<T>(problem, jobx), fastest = solve_fastest<T>(problem, jobx);
  const Result range = solve_fastest<T>(problem, 'A', {'I', 0, 0, il, iu, iu - il + 3});
  const Result any_form =
      solve_general<T>(general, jobx == 'N' ? 'N' : 'V', random.integer(BSDA_ROW_MAJOR, BSDA_COL_MAJOR));
  note("BSDA", doubling, promises.faults(doubling));
  note("BSEV", fastest, promises.faults(fastest));
  note("BSEVX", range, promises.faults(range, false));
  note("BSGEV", any_form, general_promises.faults(any_form));
  if (general.order() <= largest_in_lanes) {
    const Result twins = solve_batch<T>(std::vector{problem}, jobx).items[0];
    const Result any = solve_batch<T>(std::vector{general}).items[0];
    note("BSEVB", twins, promises.faults(twins));
    note("BSGEVB", any, general_promises.faults(any));
  }

  Transitions transitions = solve_transitions<T>(problem, d, conv);
  const bool is_reliable = transitions.info != BSDA_DEFECTIVE;
  if (!is_reliable) transitions.info = 0;
  std::string faults = promises.faults(transitions);
  if (!is_reliable && verdict_of(transitions) != BSDA_UNSTABLE)
    faults += "a semidefinite problem is called defective; ";
  if (faults.empty() && is_reliable) {
    const Complex z = std::max(one_norm(problem.hamiltonian()), factor) * Complex(0.3, 0.4);
    const double ratio = response_ratio(rounded<T>(problem), d, conv, transitions, z, eps);
    const double error = family.is_graded ? promises.own_scale().low_response_error(d, conv, transitions) : 0;
    if (!(ratio < 30)) faults = "the response has the ratio " + std::to_string(ratio);
    if (!(error < low_response_limit))
      faults += "the low response is off by 10^" + std::to_string(std::log10(error));
  }
  note("BSEVT", transitions, faults);
  return {lines.str(), doubling.report};
}

}  // namespace

SoakCase run_soak_case(const Family& family, long number, int max_order) {
  constexpr decltype(&run_soak_case) precisions[] = {run_in<float>, run_in<double>,
                                                     run_in<std::complex<float>>, run_in<Complex>};
  return precisions[number % 4](family, number, max_order);
}

}  // namespace support
