// The verdict on stability, from the few modes that can decide it.
// Each mode bounds the least eigenvalue of Omega - mu Gamma. That bound is its "margin" at mu. With u = t -
// mu:
//
//   a real mode of sign s at t            s u / condition, and in modulus at least u^2 / (2 scale)
//   a pair t +- i y, or a Jordan pair     sqrt(b^2 - y^2) - sqrt(b^2 + u^2), with b = y condition
#pragma once

#include <array>
#include <optional>
#include <span>

#include "bsda_types.h"

namespace bsda {

// An instability must exceed this many times the noise, since a method may use up several.
constexpr double unstable_noises = 4;

struct Witness {
  int sign = 0;       // 0 for a pair
  double centre = 0;  // t
  double slope = 0;   // the condition number, or b. It is 0 where there is no witness.
  double slack = 0;   // the mode's noise. For a pair, unstable_noises of it, plus its margin at t.
};

class Witnesses {
 public:
  using Record = std::span<double, BSDA_STABILITY_LENGTH>;

  // At 0 and at one other `mu`, they give the verdict of all modes at any accuracy. Elsewhere that holds for
  // the accuracy 0. `rounding` is the noise of a mode over its scale.
  explicit Witnesses(double rounding = 1, double mu = 0) : rounding_(rounding), mu_(mu) {}

  // Of a real mode.
  double margin(const Witness& mode, double mu) const;

  void include(const Witness& witness);

  // Halfway between the outermost modes of the two signs, or 0 if that lies between them.
  double likely_mu() const;

  // They belong to the problem times `scale`.
  void store(double scale, Record record) const;

  // Without mu, the best verdict that any gives. Nothing if the record holds no witnesses.
  static std::optional<int> verdict(Record record, double accuracy, std::optional<double> mu);

 private:
  // For the sign 1, the sign -1 and the pairs. A real mode is the outermost, the least surely positive at mu,
  // or the most surely negative at 0. A pair is the leftmost, the rightmost or the deepest.
  static constexpr std::size_t kinds = 3, roles = 3;
  static constexpr std::array<int, kinds> signs{1, -1, 0};

  std::array<Witness, kinds * roles> slots_{};
  std::array<double, kinds * roles> ranks_{};  // the lower, the better a witness fits its role
  double rounding_, mu_;
};

}  // namespace bsda
