// ELPA's eigensolvers on matrices from the workspace.
#pragma once

#include "distributed/elpa/bridge.h"
#include "distributed/workspace.hpp"

namespace bsda {

// Whether ELPA solves eigenproblems of this order. It needs entries on every rank.
template <class T>
bool elpa_solves(const Layout& layout, Index order) {
  return bsda_elpa_is_linked(std::is_same_v<RealOf<T>, float>) != 0 && order >= 2 &&
         order > layout.block * (layout.grid->longest_side() - 1);
}

// The lowest `count` vectors of a whole matrix. Both matrices are packed. The values may differ between
// ranks. An ELPA without single precision may say so only here, so every caller has another way.
template <class T>
bool solve_by_elpa(bsda_elpa_kind kind, Distributed<T> a, std::span<RealOf<T>> values, Distributed<T> vectors,
                   Index count, const GridWorkspace& work) {
  const Grid& grid = work.grid();
  const auto as_int = [](Index value) { return static_cast<int>(value); };
  const bsda_elpa_problem problem{kind,
                                  std::is_same_v<RealOf<T>, float>,
                                  as_int(a.rows()),
                                  as_int(count),
                                  as_int(work.layout().block),
                                  as_int(a.local().rows()),
                                  as_int(a.local().cols()),
                                  grid.rows.position,
                                  grid.cols.position,
                                  as_int(grid.longest_side()),
                                  grid.communicator()};
  return grid.all(bsda_elpa_solve(&problem, a.local().data(), values.data(), vectors.local().data()) != 0);
}

}  // namespace bsda
