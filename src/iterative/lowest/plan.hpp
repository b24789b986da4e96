// How xBSEVI divides its memory among the basis and the block of a call.
#pragma once

#include "subspace/operator.hpp"

namespace bsda {

// All sizes count columns of order 2n. Each column of the basis or of the block takes four vectors.
struct Plan {
  static constexpr Index vectors_per_column = 4;
  // A conjugate pair needs two columns, in a block and among the guards.
  static constexpr Index least_block = 2, least_guards = 2;

  Index wanted;
  Index guards;    // modes beyond the wanted ones that are watched, since they may yet fall below them
  Index block;     // the most products in a call
  Index capacity;  // of the basis
  Index steps;

  // The basis holds the wanted modes and the guards, a block of the step before, and a new block.
  static Index least_vectors(Index k) { return vectors_per_column * (k + least_guards + 3 * least_block); }

  Plan(Index k, const Limits& limits) : wanted(k) {
    // Ten states stay within 200 vectors. A basis without bounds would save a tenth of their products.
    constexpr Index columns_per_mode = 4, extra_columns = 7, fewest_columns = 47;
    // A wider block needs fewer calls, but leaves a restart less to keep, which costs products.
    constexpr Index columns_per_block = 8, fewest_guards = 4, most_guards = 16;
    constexpr Index steps_per_block = 500;
    constexpr Index most_growth = 8;  // beyond this, a basis only makes the small problem slow
    const Index usual = std::max(columns_per_mode * k + extra_columns, fewest_columns);
    const Index columns =
        limits.vectors > 0 ? std::min(limits.vectors / vectors_per_column, most_growth * usual) : usual;
    guards = std::clamp(k / 2, fewest_guards, most_guards);
    block = limits.block > 0 ? std::min(limits.block, k + guards)
                             : std::min(columns / columns_per_block, k + guards);
    block = std::max(std::min(block, (columns - k - guards) / 3), least_block);
    capacity = columns - block;
    guards = std::min(guards, capacity - k - 2 * block);
    steps = limits.steps > 0 ? limits.steps : steps_per_block * ((k + block - 1) / block);
  }

  // The same for a problem whose order is known. A basis that can hold the whole space needs no more.
  Plan within(Index order) const {
    Plan plan = *this;
    plan.capacity = std::min(capacity, order + 2 * block);
    return plan;
  }

  // The most modes that a restart keeps.
  Index most_followed() const { return capacity - 2 * block; }
};

}  // namespace bsda
