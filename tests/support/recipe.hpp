// Random problems whose entries can be had one by one, so that no benchmark needs to hold one twice.
#pragma once

#include "support/dense.hpp"

namespace support {

enum class Block { a, b };

// Hermitian and symmetric normal noise. A gapped problem has 0.03 / sqrt(n) of that in A, and energies from
// 0.2 to 1.5 on its diagonal. An attraction in A and B turns a few of its modes imaginary.
class Recipe {
 public:
  static Recipe gaussian(std::uint64_t seed, bool real) { return {seed, real}; }
  static Recipe gapped(std::int64_t n, std::uint64_t seed, bool real, double coupling = 0.03,
                       int unstable_modes = 0);

  // For row >= col.
  Complex entry(Block block, std::int64_t row, std::int64_t col) const;

 private:
  Recipe(std::uint64_t seed, bool real) : seed_(seed), real_(real) {}
  double uniform(std::int64_t row, std::int64_t col, int stream) const;
  Complex normal_pair(std::int64_t row, std::int64_t col, int stream) const;

  std::uint64_t seed_;
  bool real_, has_gap_ = false;
  double noise_ = 1, coupling_ = 1;
  std::vector<std::vector<double>> attraction_;  // orthogonal vectors, of squared lengths from 0.6 to 0.7
};

}  // namespace support
