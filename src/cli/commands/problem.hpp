// From the files on the command line to the matrices for the solver.
#pragma once

#include "cli/commands/options.hpp"
#include "cli/write/console.hpp"

namespace bsda::cli {

// A and B are column-major and exactly structured. They are complex only if one of them needs to be.
struct Problem {
  Matrix a;
  Matrix b;
  double scale = 0;  // the largest entry

  Index order() const { return a.rows; }
};

Problem load_problem(const CommonOptions& options, Console& console);
Matrix load_dipoles(const std::string& path, const Problem& problem, LayoutHints hints, Console& console);

}  // namespace bsda::cli
