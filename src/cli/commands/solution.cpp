#include "cli/commands/solution.hpp"

namespace bsda::cli {

std::vector<Complex> Amplitudes::weights() const {
  std::vector<Complex> products(left.size());
  std::transform(left.begin(), left.end(), right.begin(), products.begin(), std::multiplies());
  return products;
}

Index keep_selected(Solution& solution, const Selection& selection) {
  auto& w = solution.w;
  Index first = 0;
  Index last = solution.count();
  if (selection.indices) {
    first = selection.indices->first - 1;
    last = selection.indices->second;
    // A conjugate pair stays together.
    if (w[first].imag() < 0) --first;
    if (w[last - 1].imag() > 0 && !solution.is_imaginary(last - 1)) ++last;
  } else if (selection.window) {
    const auto count_up_to = [&](double bound) {
      return std::count_if(w.begin(), w.end(), [&](Complex z) { return z.real() <= bound; });
    };
    first = count_up_to(selection.window->first);
    last = count_up_to(selection.window->second);
  }
  w = {w.begin() + first, w.begin() + last};
  solution.sign = {solution.sign.begin() + first, solution.sign.begin() + last};
  return first;
}

void check_info(bsda_int info, const std::string& routine, const bsda_report& report) {
  const auto fail = [&](ExitCode code, const std::string& cause) {
    throw Failure(code, join(routine, " failed with INFO = ", info, cause));
  };
  switch (info) {
    case BSDA_SUCCESS:
      return;
    case BSDA_NO_CONVERGENCE:
      return fail(
          ExitCode::solve_failed,
          join(": no convergence", report.steps > 0 ? " in " + counted(report.steps, "doubling step") : ""));
    case BSDA_INACCURATE:
      return fail(ExitCode::solve_failed, join(": the result missed the accuracy check, with residual ",
                                               report.residual, ". Try another --method or --precision"));
    case BSDA_NOT_FINITE:
      return fail(
          ExitCode::solve_failed,
          ": the result is infinite. It overflowed, or a frequency without broadening is an eigenvalue");
    case BSDA_SIZE_OVERFLOW:
      return fail(ExitCode::system, ": the problem needs a build with 64-bit integers");
    case BSDA_OUT_OF_MEMORY:
    case BSDA_STOPPED:  // the progress callback stops only when it cannot allocate
      return fail(ExitCode::system, ": out of memory");
    default:
      return fail(ExitCode::solve_failed, "");
  }
}

}  // namespace bsda::cli
