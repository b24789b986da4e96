#include "cli/commands/stability.hpp"

#include <limits>

namespace bsda::cli {
namespace {

bsda_int verdict_of(const Solution& solution, double accuracy, std::optional<double> mu) {
  bsda_int verdict = BSDA_UNSTABLE;
  check_info(bsda_dbsstb(mu ? 'V' : 'A', &solution.report, accuracy, mu.value_or(0), &verdict), "DBSSTB");
  return verdict;
}

// In the unit of the files.
std::optional<double> mu_of(const CommonOptions& options) {
  return options.mu ? std::optional(*options.mu / options.units.factor()) : std::nullopt;
}

// The least power of ten that makes the state marginal, if a converged reference may leave such errors.
std::optional<double> accuracy_for_marginal(const Solution& solution, const CommonOptions& options) {
  constexpr double loose_convergence = 1e-6;  // of the least diagonal entry
  const auto is_marginal = [&](double accuracy) {
    return accuracy > options.accuracy && verdict_of(solution, accuracy, mu_of(options)) == BSDA_MARGINAL;
  };
  double accuracy = std::pow(10, std::ceil(std::log10(loose_convergence * solution.least_diagonal)));
  if (!std::isfinite(accuracy) || !is_marginal(accuracy)) return std::nullopt;
  while (is_marginal(accuracy / 10)) accuracy /= 10;
  return accuracy;
}

// The report counts among all eigenvalues. A zero mode falls in whichever class rounding chose.
std::string list_instabilities(const Solution& solution) {
  bsda_report counts = solution.report;
  for (Index j = 0; j < solution.count(); ++j) {
    if (!solution.is_zero[j]) continue;
    if (solution.w[j].imag() != 0)
      --(solution.is_imaginary(j) ? counts.imaginary_count : counts.complex_count);
    if (solution.has_negative_energy(j)) --counts.negative_count;
    if (solution.w[j].imag() == 0 && solution.sign[j] == 0) --counts.defective_count;
  }
  std::string list;
  for (const auto& [count, kind] : {std::pair(counts.imaginary_count, "imaginary"),
                                    {counts.complex_count, "complex"},
                                    {counts.negative_count, "of negative sign"},
                                    {counts.defective_count, "defective"}}) {
    if (count > 0) list += join(list.empty() ? "" : ", ", count, ' ', kind);
  }
  return list.empty() ? "the energy falls in some direction" : list;
}

}  // namespace

std::string Stability::describe() const {
  const std::string zeros = counted(zero_modes, "zero mode"), ending = hint.empty() ? "" : " (" + hint + ")";
  if (verdict == BSDA_UNSTABLE)
    return "unstable: " + instabilities + (zero_modes > 0 ? "; " + zeros : "") + ending;
  if (verdict == BSDA_STABLE) return "stable" + ending;
  return "marginally stable" + (zero_modes > 0 ? ": " + zeros : "");
}

Stability stability_of(const Solution& solution, const CommonOptions& options) {
  Stability stability;
  stability.verdict = verdict_of(solution, options.accuracy, mu_of(options));
  stability.zero_modes = std::count(solution.is_zero.begin(), solution.is_zero.end(), true);
  stability.is_near_marginal = stability.verdict == BSDA_MARGINAL;
  if (stability.verdict == BSDA_UNSTABLE) stability.instabilities = list_instabilities(solution);
  if (stability.is_near_marginal) return stability;
  if (const auto accuracy = accuracy_for_marginal(solution, options)) {
    stability.hint = join("marginal with --accuracy ", *accuracy), stability.is_near_marginal = true;
  } else if (stability.verdict == BSDA_UNSTABLE && solution.is_general()) {
    const bsda_int best = verdict_of(solution, options.accuracy, std::nullopt);
    if (best != BSDA_UNSTABLE)
      stability.hint = join(best == BSDA_STABLE ? "stable" : "marginal", " with --mu any");
  }
  return stability;
}

std::string_view kind_of(const Solution& solution, Index j) {
  if (solution.is_zero[j]) return "zero mode";
  if (solution.w[j].imag() != 0) return solution.is_imaginary(j) ? "imaginary" : "complex";
  return solution.sign[j] == 0 ? "defective" : solution.has_negative_energy(j) ? "negative sign" : "real";
}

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

// An error e moves a mode with x^H Gamma x = 1 by e |x|^2, and a Jordan pair by the root of e times its
// scale.
bool is_zero_mode(const Solution& solution, Index j, const std::vector<Complex>& x,
                  const std::vector<double>& scales, const CommonOptions& options) {
  constexpr double roundings = 16;  // times the root of the order: what a stable method changes a mode by
  if (!options.mu || verdict_of(solution, options.accuracy, mu_of(options)) == BSDA_STABLE) return false;
  double squares = 0, energy = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    squares += std::norm(x[i]), energy += std::norm(x[i]) * scales[i];
  const double epsilon = options.precision == Precision::single ? std::numeric_limits<float>::epsilon()
                                                                : std::numeric_limits<double>::epsilon();
  const double scale = energy / squares,
               error = options.accuracy + roundings * std::sqrt(x.size()) * epsilon * scale;
  const double split = std::sqrt(error) * std::sqrt(2 * scale + error);
  return std::abs(solution.w[j] - *mu_of(options)) <=
         (solution.sign[j] == 0 ? split : std::min(split, error * squares));
}

}  // namespace bsda::cli
