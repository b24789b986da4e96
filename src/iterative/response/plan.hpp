// How xBSRSI divides its memory among the basis and the block of a call.
#pragma once

#include "subspace/operator.hpp"

namespace bsda {

// All sizes count columns of order 2n, each of which takes four vectors. A solution has up to two columns.
struct SweepPlan {
  static constexpr Index vectors_per_column = 4, least_block = 2;

  Index block;       // the most products in a call
  Index capacity;    // of the basis
  Index steps;       // in all
  Index idle_steps;  // in a row, without finishing a frequency

  // The basis holds the solutions at one frequency, and as much again for the steps around them.
  static Index least_vectors(Index dipoles) { return vectors_per_column * 4 * (dipoles + least_block); }

  SweepPlan(Index dipoles, Index frequencies, const Limits& limits) {
    // For each dipole. One frequency takes about 24 columns, and each further one a few.
    constexpr Index first_columns = 24, columns_per_frequency = 8, fewest_columns = 64;
    // Beyond these, the passes over the basis cost more time than a second window costs products.
    constexpr Index most_columns = 320, most_per_dipole = 16, most_growth = 8;
    // A wider block needs fewer calls, but more of its corrections are then wasted.
    constexpr Index block_per_dipole = 4, widest_block = 24, columns_per_block = 4;
    constexpr Index idle_steps_per_block = 500;
    const Index most = std::max(most_columns, most_per_dipole * dipoles);
    const Index usual =
        std::clamp(dipoles * (first_columns + columns_per_frequency * std::min(frequencies, most)),
                   fewest_columns, most);
    const Index columns =
        limits.vectors > 0 ? std::min(limits.vectors / vectors_per_column, most_growth * most) : usual;
    block = limits.block > 0 ? limits.block : std::min(block_per_dipole * dipoles, widest_block);
    block = std::max(std::min(block, (columns - 2 * dipoles) / columns_per_block), least_block);
    capacity = columns - block;
    steps = limits.steps > 0 ? limits.steps : std::numeric_limits<Index>::max();
    idle_steps = limits.steps > 0 ? steps : idle_steps_per_block * ((2 * dipoles + block - 1) / block);
  }

  // The same for a problem whose order is known. A basis that can hold the whole space needs no more.
  SweepPlan within(Index order) const {
    SweepPlan plan = *this;
    plan.capacity = std::min(capacity, order + 2 * block);
    return plan;
  }
};

}  // namespace bsda
