#include "cli/commands/direct_response.hpp"

#include "cli/commands/stability.hpp"

namespace bsda::cli {

bool suits_direct_response(const SpectrumOptions& options, const CommonOptions& common,
                           const Problem& problem) {
  // The verdict on stability takes a quarter of xBSEVT's time, and below this order most of it.
  const Index n = problem.order(), least_order = problem.a.is_complex ? 800 : 1500;
  constexpr Index rows_per_transition = 150;  // each one in the range costs a few products
  constexpr Index most_dipoles = 6;
  constexpr Index costly_points = 1000;  // so many frequencies double the order from which products pay
  constexpr double reach = 1.2;          // the kernel may draw a transition from this far into the range
  if (common.method != Method::fastest || n < least_order || !options.plot_path.empty() ||
      options.quantity == Quantity::dos || options.shape != LineShape::lorentzian ||
      problem.dipoles.cols > most_dipoles)
    return false;
  if (options.is_static) return true;
  if (!options.range || options.broadening == 0.0) return false;
  const auto [from, to] = *options.range;
  const double top = reach * std::max(std::abs(from), std::abs(to)) / common.units.factor();
  Index near = 0;
  for (Index i = 0; i < n; ++i) near += problem.a.get(i, i).real() < top ? 1 : 0;
  return near * rows_per_transition <= n &&
         n >= least_order * (1 + std::ssize(make_grid(options).energies) / costly_points);
}

std::optional<std::vector<Curve>> direct_response(const SpectrumOptions& options, const CommonOptions& common,
                                                  const Grid& grid, Solver& solver, const Matrix& dipoles,
                                                  Convention convention) {
  const Stability stability = stability_of(solver.solve({.indices = {{1, 1}}, .window = {}}), common);
  if (stability.verdict != BSDA_STABLE || stability.is_near_marginal) return std::nullopt;
  const auto response = solver.response(dipoles, convention, frequencies(grid, common.units));
  if (!response) return std::nullopt;
  return evaluate(options, grid, common.units, *response);
}

}  // namespace bsda::cli
