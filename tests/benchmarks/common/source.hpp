// A problem as a stream of entries, so that no rank holds all of it and the peak memory is the solver's.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "dense/scalar.hpp"
#include "support/npy.hpp"
#include "support/recipe.hpp"

namespace bsda::bench {

using Complex = std::complex<double>;

using support::Block;
using support::Visitor;

struct Source {
  std::string name;  // as the user gave it
  Index n = 0;
  bool real = false;
  std::function<void(Block, const Visitor&)> visit_lower;

  // Visits each entry of A or of B once.
  void visit(Block block, const Visitor& visitor) const;
  std::string title() const;
};

// A folder with A.npy and B.npy, or FAMILY:N. `real` applies to the latter. Throws on bad input.
Source open_source(const std::string& name, bool real);
std::vector<Source> open_sources(const std::vector<std::string>& names, bool real);

}  // namespace bsda::bench
