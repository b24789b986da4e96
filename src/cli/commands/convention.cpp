// Which vector u a dipole stands for.
#include "cli/commands/problem.hpp"

namespace bsda::cli {

// Most complex problems come from k-points, and most real ones from molecules.
Convention choose_convention(Convention given, Quantity quantity, const Problem& problem, Console& console) {
  if (given != Convention::unstated) return given;
  const bool is_complex = problem.a.is_complex,
             is_implied = quantity == Quantity::dielectric || quantity == Quantity::polarisability;
  const bool is_crystal = is_implied ? quantity == Quantity::dielectric : is_complex;
  if (!is_implied || is_crystal != is_complex) {
    console.warn(join(
        "taking --convention ", is_crystal ? "crystal, u = [d; -conj(d)], " : "molecule, u = [d; conj(d)], ",
        is_implied ? "for this quantity, although" : "since", " the matrices are ",
        is_complex ? "complex" : "real", "; the other is ", is_crystal ? "molecule" : "crystal"));
  }
  return is_crystal ? Convention::crystal : Convention::molecule;
}

}  // namespace bsda::cli
