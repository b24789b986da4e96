// From the files on the command line to the matrices for the solver.
#pragma once

#include "cli/commands/options.hpp"
#include "cli/write/console.hpp"

namespace bsda::cli {

// The blocks are column-major and exactly structured. They are complex only if one of them needs to be.
struct Problem {
  Matrix a;
  Matrix b;
  Matrix d;            // empty unless H = [ A B ; -B^H -D ]
  EntrySizes sizes{};  // of the blocks
  Matrix dipoles{};    // n x k, or none

  Index order() const { return a.rows; }
  bool is_general() const { return d.rows > 0; }
  Index eigenvalue_count() const { return a.rows + d.rows; }
};

// What becomes of dipoles in the one file that holds A and B, if --dipoles names no other.
enum class OwnDipoles {
  needed,
  welcome,    // they are taken if they fit
  mentioned,  // they would change the columns of the CSV, so a warning says how to ask for them
  unused,
};

// Refuses an option that no file has had a use for.
Problem load_problem(const CommonOptions& options, OwnDipoles own_dipoles, Console& console);

// The user's convention. Otherwise that of the quantity, or else the usual one for such matrices, with a
// warning.
Convention choose_convention(Convention given, Quantity quantity, const Problem& problem, Console& console);

}  // namespace bsda::cli
