#include "cli/commands/states.hpp"

#include <numeric>

namespace bsda::cli {

std::optional<double> States::oscillator_strength(Index j) const {
  const Solution& solution = solver.solution();
  if (solution.sign[j] == 0) return std::nullopt;
  const auto x = solver.eigenvector(j);
  const Index n = dipoles.rows;
  const double side = convention == Convention::crystal ? -1 : 1;
  double squares = 0;
  for (Index k = 0; k < dipoles.cols; ++k) {
    Complex product = 0;
    for (Index i = 0; i < n; ++i)
      product += std::conj(dipoles.get(i, k)) * x[i] + side * dipoles.get(i, k) * x[n + i];
    squares += std::norm(product);
  }
  return 2 * solution.w[j].real() * to_hartree * solution.sign[j] * squares / double(dipoles.cols);
}

// A transition's share is |X|^2 - |Y|^2, which sums to the sign. Without a sign it is |X|^2 + |Y|^2.
std::string States::leading_transitions(Index j) const {
  constexpr Index most = 3;             // keeps the list on one line
  constexpr double least_share = 0.05;  // a smaller one says little about the state
  const auto x = solver.eigenvector(j);
  const Index n = dipoles.rows, shown = std::min(most, n);
  const int sign = solver.solution().sign[j];
  const auto share = [&](Index i) {
    return sign == 0 ? std::norm(x[i]) + std::norm(x[n + i]) : sign * (std::norm(x[i]) - std::norm(x[n + i]));
  };
  std::vector<Index> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::partial_sort(order.begin(), order.begin() + shown, order.end(),
                    [&](Index a, Index b) { return std::pair(-share(a), a) < std::pair(-share(b), b); });

  std::string list;
  for (Index k = 0; k < shown && (k == 0 || share(order[k]) >= least_share); ++k) {
    const Index i = order[k];
    const std::string label =
        transitions.size() == 2 ? join(i / transitions[1] + 1, sign < 0 ? "<-" : "->", i % transitions[1] + 1)
                                : join('#', i + 1);
    list += join(k == 0 ? "" : ", ", label, ' ', std::lround(100 * share(i)), '%');
  }
  return list;
}

}  // namespace bsda::cli
