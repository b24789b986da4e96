#include <array>

#include "cli/commands/options.hpp"

namespace bsda::cli {

// Both tables are in the order of Unit.

double Units::factor() const {
  const std::array<double, 6> per_hartree{1, 1, 2, hartree_in_ev, 1000 * hartree_in_ev, 219474.6313632};
  return output == Unit::unstated ? 1
                                  : per_hartree.at(std::size_t(output)) / per_hartree.at(std::size_t(input));
}

double Units::to_hartree() const { return Units{input, Unit::hartree, hartree_in_ev}.factor(); }

Unit unit_named(std::string_view word) {
  for (const auto& [name, unit] : {std::pair("ha", Unit::hartree),
                                   {"hartree", Unit::hartree},
                                   {"ry", Unit::rydberg},
                                   {"rydberg", Unit::rydberg},
                                   {"ev", Unit::ev},
                                   {"mev", Unit::mev},
                                   {"cm-1", Unit::wavenumber}}) {
    if (lower_case(word) == name) return unit;
  }
  return Unit::unstated;
}

std::string Units::name() const {
  constexpr std::array names{"units of A", "Ha", "Ry", "eV", "meV", "1/cm"};
  return names.at(std::size_t(output == Unit::unstated ? input : output));
}

}  // namespace bsda::cli
