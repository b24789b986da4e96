// The coefficients of one dipole's recurrence, in a column of the caller's COEF.
// A later call may go on from them.
// With the dipole in the half u, the response is 2 <d, K (M K - z^2)^-1 d>. M K is self-adjoint in the
// product [a, b] = <a, K b>, which may be indefinite. With the dipole in v, M and K change places.
// The vectors come in clusters, of one vector unless the product nearly vanishes. They have
// [v_i, v_j] = sign_i or 0. [v_i, M K v_j] is a block within a cluster, and lead_i trail_j where i lies in
// the cluster after j.
// In the first cluster, lead_i = [v_i, d].
#pragma once

#include <algorithm>

#include "dense/matrix.hpp"

namespace bsda {

constexpr Index largest_cluster = 4;  // an even number, since every odd cluster is singular if A = 0

// Users store these numbers, so a change of their layout or meaning needs a new format.
class ChainRecord {
 public:
  static constexpr double format = 1;
  static constexpr double running = 0, exhausted = 1, broken = 2;

  struct Head {
    double format, convention, steps, state;
    double scale;        // all else belongs to scale H; 0 before the first product
    double shift;        // added to K
    double unit;         // 1 over the norm of the stored next vector
    double length;       // the norm of the true next vector
    double metric_norm;  // the largest |K v| for a unit v
    double defect;       // the largest relative asymmetry seen in M or K
    double growth;       // the most by which a step has magnified its rounding errors
    std::array<double, 5> reserved;
  };
  struct Step {
    double sign, place, lead, trail;  // `place` counts within the cluster, from 0
    std::array<double, largest_cluster> block;
  };

  // In numbers.
  static constexpr Index length_for(Index steps) {
    return (sizeof(Head) + steps * sizeof(Step)) / sizeof(double);
  }

  explicit ChainRecord(double* column) : head_(reinterpret_cast<Head*>(column)) {}

  Head& head() const { return *head_; }
  Step& operator[](Index i) const { return reinterpret_cast<Step*>(head_ + 1)[i]; }
  Index steps() const { return static_cast<Index>(head_->steps); }

  // The first step of the cluster that holds step i.
  Index cluster_start(Index i) const { return i - static_cast<Index>((*this)[i].place); }

  // Whether a run of at most these steps can have left it.
  bool is_valid(int convention, Index most_steps) const {
    const Head& h = *head_;
    if (h.format != format || h.convention != convention || h.steps != std::floor(h.steps) || h.steps < 0 ||
        h.steps > static_cast<double>(most_steps))
      return false;
    const auto* numbers = reinterpret_cast<const double*>(head_);
    if (!std::all_of(numbers, numbers + length_for(steps()), [](double x) { return std::isfinite(x); }))
      return false;
    for (Index i = 0; i < steps(); ++i) {
      const Step& step = (*this)[i];
      const bool follows = i > 0 && step.place == (*this)[i - 1].place + 1 && step.place < largest_cluster;
      if (std::abs(step.sign) != 1 || !(step.place == 0 || follows)) return false;
    }
    return (h.state == running || h.state == exhausted || h.state == broken) && (h.scale > 0 || steps() == 0);
  }

 private:
  Head* head_;
};

}  // namespace bsda
