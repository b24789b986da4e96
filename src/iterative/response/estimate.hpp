// The error of the response tensor, from the norms of a solution and its residual.
#pragma once

#include "iterative/response/solutions.hpp"

namespace bsda {

struct ErrorEstimate {
  double truncation;  // which a larger basis would remove
  double noise;       // from rounding, and from a faulty operator
  bool is_stuck;      // further steps cannot gain

  double total() const { return truncation + noise; }
};

// The error is r(conj z)^H (Omega - z Gamma)^-1 r(z), so it is of second order in the residual.
struct ErrorModel {
  double energy = 0;    // of the transitions that the dipoles reach
  double kernel = 0;    // the size of what the caller's diagonal leaves out
  double defect = 0;    // by which the operator is seen to differ from a linear one of the right form
  double rounding = 0;  // relative, of the projections

  // Stands for |D - z|. The kernel may move a transition towards z.
  double gap(double diagonal, std::complex<double> z) const {
    constexpr double least_part = 0.1;     // of its distance, it is taken to keep
    constexpr double undamped_part = 0.3;  // of the kernel, which stands in for a missing damping
    const double distance = std::abs(diagonal - z.real());
    return std::max({distance - kernel, least_part * distance, std::abs(z.imag()),
                     z.imag() == 0 ? undamped_part * kernel : 0, rounding * energy});
  }

  // By how much rounding changes Omega - z Gamma for this solution.
  double rounding_at(const SolutionNorms& norms, std::complex<double> z) const {
    return rounding * (energy + norms.level) + unit_roundoff<double> * std::abs(z);
  }

  ErrorEstimate estimate(const SolutionNorms& norms, std::complex<double> z) const {
    constexpr double safety = 3;           // for the soft modes that the diagonal does not show
    constexpr double usual_roundings = 8;  // so much of a defect comes from forming the residual
    constexpr double stuck_defects = 3;    // a tenth of the squared residual then lies in the basis
    const double change = rounding_at(norms, z);
    const double noise = (defect > usual_roundings * change ? defect : change) * norms.square;
    if (!std::isfinite(norms.weighted + noise)) return {HUGE_VAL, HUGE_VAL, true};
    return {safety * norms.weighted, noise,
            norms.weighted <= noise || norms.residual <= std::norm(stuck_defects * defect) * norms.square};
  }

  // Whether rounding alone could move a pole to z. It then spoils a tensor of this size, and x is far longer
  // than sources of this squared norm would make it elsewhere.
  bool is_on_pole(const SolutionNorms& norms, std::complex<double> z, double size, double sources) const {
    constexpr double spoilt_part = 0.1;
    const double change = rounding_at(norms, z);
    return !(change * norms.square < spoilt_part * size) &&
           !(norms.square * std::norm(change) < rounding * std::sqrt(rounding) * sources);
  }
};

}  // namespace bsda
