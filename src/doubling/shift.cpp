#include "doubling/shift.hpp"

#include <numbers>

namespace bsda {
namespace {

// The worst rate on the boundary of the ellipse, where the maximum principle puts it.
double worst_rate(double low, double high, double height, double shift) {
  constexpr int samples = 512;  // the rate is smooth, and a shift near the best one does as well
  double worst = 0;
  for (int k = 0; k <= samples; ++k) {
    const double angle = std::numbers::pi * k / samples, half_sine = std::sin(angle / 2);
    const std::complex<double> w(low + (high - low) * half_sine * half_sine, height * std::sin(angle));
    worst = std::max(worst, std::abs((w - shift) / (w + shift)));
  }
  return worst;
}

// Each point's rate has one minimum in the shift, and so has their maximum: a ternary search finds it.
double shift_for_tall_ellipse(double low, double high, double height) {
  constexpr int rounds = 60;  // each keeps 2/3 of the interval, which leaves 3e-11 of it
  double left = std::log(low), right = std::log(std::hypot(high, height));
  for (int round = 0; round < rounds; ++round) {
    const double first = (2 * left + right) / 3, second = (left + 2 * right) / 3;
    if (worst_rate(low, high, height, std::exp(first)) < worst_rate(low, high, height, std::exp(second))) {
      right = second;
    } else {
      left = first;
    }
  }
  return std::exp((left + right) / 2);
}

}  // namespace

// The curves of equal rate are circles, and for a = sqrt(low high) one of them has [low, high] as its
// diameter. That settles every region between the interval and the disk.
double optimal_shift(const bsda_options& region) {
  const double unit = region.re_max, low = region.re_min / unit, height = region.im_max / unit;
  if (region.region == BSDA_REGION_RECTANGLE) {
    // Either the near corner alone decides, or the two corners have the same rate.
    const bool tall = height * height >= low * (1 - low) / 2;
    return unit * (tall ? std::hypot(low, height) : std::sqrt(low - height * height));
  }
  if (region.region == BSDA_REGION_ELLIPSE && height > (1 - low) / 2) {
    return unit * shift_for_tall_ellipse(low, 1, height);
  }
  return unit * std::sqrt(low);
}

}  // namespace bsda
