// From the files on the command line to the matrices for the solver.
#pragma once

#include "cli/commands/options.hpp"
#include "cli/write/console.hpp"

namespace bsda::cli {

// The blocks are column-major and exactly structured. They are complex only if one of them needs to be.
struct Problem {
  Matrix a;
  Matrix b;
  Matrix d;          // empty unless H = [ A B ; -B^H -D ]
  double scale = 0;  // the largest entry

  Index order() const { return a.rows; }
  bool is_general() const { return d.rows > 0; }
  Index eigenvalue_count() const { return a.rows + d.rows; }
};

Problem load_problem(const CommonOptions& options, Console& console);
Matrix load_dipoles(const std::string& path, const Problem& problem, LayoutHints hints, Console& console);

}  // namespace bsda::cli
