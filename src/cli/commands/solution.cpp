#include "cli/commands/solution.hpp"

#include <limits>

namespace bsda::cli {

namespace {

// A converged reference state leaves relative errors of about this size in the matrix.
constexpr double reference_error = 1e-9;

// The largest |m(i, j)|^2 / max(|m(i, i)|, |m(i, j)|): a strong coupling to a far higher transition counts
// little.
std::vector<double> row_scales(const Problem& problem) {
  const Matrix &a = problem.a, &b = problem.b, &d = problem.is_general() ? problem.d : problem.a;
  const Index p = a.rows, q = d.rows;
  std::vector<double> diagonal(p + q), scales(p + q);
  for (Index i = 0; i < p + q; ++i) diagonal[i] = magnitude(i < p ? a.get(i, i) : d.get(i - p, i - p));
  const auto include = [&](const Matrix& m, Index first_row, Index first_col) {
    for (Index j = 0; j < m.cols; ++j) {
      for (Index i = 0; i < m.rows; ++i) {
        const double size = magnitude(m.get(i, j));
        for (const auto& [own, other] :
             {std::pair(first_col + j, first_row + i), {first_row + i, first_col + j}}) {
          if (size > scales[own])
            scales[own] = std::max(scales[own], size * (size / std::max(diagonal[other], size)));
        }
      }
    }
  };
  include(a, 0, 0), include(b, 0, p), include(d, p, p);
  return scales;
}

// The lower octile of those above 0.
double low_scale(std::vector<double> scales) {
  std::erase(scales, 0.0);
  std::sort(scales.begin(), scales.end());
  return scales.empty() ? 0 : scales[scales.size() / 8];
}

bool is_zero_mode(const Solution& solution, Index j) {
  return std::abs(solution.w[j]) <= solution.zero_levels[j];
}

}  // namespace

std::vector<Complex> Amplitudes::weights() const {
  std::vector<Complex> products(left.size());
  std::transform(left.begin(), left.end(), right.begin(), products.begin(), std::multiplies());
  return products;
}

ZeroLevels::ZeroLevels(const Problem& problem, bool is_single)
    : scales_(row_scales(problem)),
      low_(low_scale(scales_)),
      error_(is_single ? std::numeric_limits<float>::epsilon() : reference_error) {}

// A relative error e moves a defective zero by sqrt(e), and a mode with x^H Gamma x = 1 by e |x|^2.
double ZeroLevels::of(const std::vector<Complex>& x, bool is_normalised) const {
  constexpr double margin = 100;          // the matrix's errors are known only roughly
  constexpr double assumed_squares = 10;  // stands in for |x|^2, which is at least 1, where there is no x
  double squares = 0, energy = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    squares += std::norm(x[i]), energy += std::norm(x[i]) * scales_[i];
  const double scale = x.empty() ? low_ : std::max(low_, energy / squares);
  if (!is_normalised) return std::sqrt(error_) * scale;
  return std::min(margin * error_ * (x.empty() ? assumed_squares : squares), std::sqrt(error_)) * scale;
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

std::string_view kind_of(const Solution& solution, Index j) {
  const Complex w = solution.w[j];
  if (is_zero_mode(solution, j)) return "zero mode";
  if (w.imag() != 0) return solution.is_imaginary(j) ? "imaginary" : "complex";
  return solution.sign[j] == 0 ? "defective" : solution.has_negative_energy(j) ? "negative sign" : "real";
}

Stability stability_of(const Solution& solution) {
  // The report counts among all n eigenvalues. A zero mode falls in whichever class rounding chose.
  bsda_report counts = solution.report;
  Stability stability;
  for (Index j = 0; j < solution.count(); ++j) {
    if (!is_zero_mode(solution, j)) continue;
    ++stability.zero_modes;
    if (solution.w[j].imag() != 0)
      --(solution.is_imaginary(j) ? counts.imaginary_count : counts.complex_count);
    if (solution.has_negative_energy(j)) --counts.negative_count;
    if (solution.sign[j] == 0) --counts.defective_count;
  }
  for (const auto& [count, kind] : {std::pair(counts.imaginary_count, "imaginary"),
                                    {counts.complex_count, "complex"},
                                    {counts.negative_count, "of negative sign"},
                                    {counts.defective_count, "defective"}}) {
    if (count > 0)
      stability.instabilities += join(stability.instabilities.empty() ? "" : ", ", count, ' ', kind);
  }
  return stability;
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
