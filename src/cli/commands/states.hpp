// What a chemist asks of a state: how bright it is, and which transitions make it up.
#pragma once

#include "cli/commands/solver.hpp"

namespace bsda::cli {

struct States {
  const Solver& solver;
  Matrix dipoles;
  Axes transitions;
  Convention convention;
  double to_hartree;

  // 2 w sign |x^H u|^2 in atomic units, as a mean over the dipoles. Only a real eigenvalue with a sign has
  // one.
  std::optional<double> oscillator_strength(Index j) const;

  // Such as "5->1 96%, 4->2 3%". The arrows turn round in a state of negative sign.
  std::string leading_transitions(Index j) const;
};

}  // namespace bsda::cli
