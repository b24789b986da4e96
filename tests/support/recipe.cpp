#include "support/recipe.hpp"

#include <numbers>
#include <numeric>

namespace support {

// In (0, 1], by rounds of multiplying and shifting.
double Recipe::uniform(std::int64_t row, std::int64_t col, int stream) const {
  std::uint64_t bits = seed_;
  for (const std::int64_t part : {row, col, std::int64_t{stream}, std::int64_t{0}}) {
    bits = (bits + static_cast<std::uint64_t>(part) + 1) * 0x9e3779b97f4a7c15U;
    bits ^= bits >> 29U;
  }
  return std::ldexp((bits >> 11U) + 1, -53);
}

// Two independent standard normal numbers, after Box and Muller.
Complex Recipe::normal_pair(std::int64_t row, std::int64_t col, int stream) const {
  return std::polar(std::sqrt(-2 * std::log(uniform(row, col, 2 * stream))),
                    2 * std::numbers::pi * uniform(row, col, 2 * stream + 1));
}

Recipe Recipe::gapped(std::int64_t n, std::uint64_t seed, bool real, double coupling, int unstable_modes) {
  Recipe recipe(seed, real);
  recipe.has_gap_ = true, recipe.noise_ = 0.03 / std::sqrt(n), recipe.coupling_ = coupling / std::sqrt(n);
  const auto dot = [](const auto& u, const auto& v) {
    return std::inner_product(u.begin(), u.end(), v.begin(), 0.0);
  };
  const std::int64_t count = std::min<std::int64_t>(n, unstable_modes);
  for (std::int64_t k = 0; k < count; ++k) {
    std::vector<double> v(n);
    for (std::int64_t i = 0; i < n; ++i) v[i] = recipe.normal_pair(i, k, 3).real();
    for (const auto& u : recipe.attraction_) {
      const double overlap = dot(u, v) / dot(u, u);
      for (std::int64_t i = 0; i < n; ++i) v[i] -= overlap * u[i];
    }
    const double scale = std::sqrt((0.6 + 0.1 * k / std::max<std::int64_t>(count - 1, 1)) / dot(v, v));
    for (double& entry : v) entry *= scale;
    recipe.attraction_.push_back(v);
  }
  return recipe;
}

Complex Recipe::entry(Block block, std::int64_t row, std::int64_t col) const {
  const bool in_a = block == Block::a;
  Complex value = normal_pair(row, col, in_a ? 1 : 2) * (in_a ? noise_ : coupling_);
  if (row != col) value /= std::numbers::sqrt2;
  if (has_gap_ && row == col && in_a) value += 0.2 + 1.3 * std::sqrt(uniform(row, 0, 0));
  for (const auto& v : attraction_) value -= v[row] * v[col];
  return real_ || (in_a && row == col) ? value.real() : value;
}

}  // namespace support
