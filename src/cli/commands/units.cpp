#include <array>

#include "cli/commands/options.hpp"

namespace bsda::cli {

// Both tables are in the order of Unit.

double Units::factor() const {
  const std::array<double, 6> per_hartree{1, 1, 2, hartree_in_ev, 1000 * hartree_in_ev, 219474.6313632};
  return output == Unit::unstated ? 1
                                  : per_hartree.at(std::size_t(output)) / per_hartree.at(std::size_t(input));
}

std::string Units::name() const {
  constexpr std::array names{"units of A", "Ha", "Ry", "eV", "meV", "1/cm"};
  return names.at(std::size_t(output == Unit::unstated ? input : output));
}

}  // namespace bsda::cli
