// A step breaks down where F has the singular value 1, which makes W = I - conj(F) F singular.
#pragma once

#include "bsda_types.h"
#include "doubling/cayley.hpp"

namespace bsda {

struct BreakdownTest {
  bool near = false;
  double distance = -1;  // min |sigma(F) - 1|, where an SVD was needed
};

// An estimate of |E Y|_F in O(n^2), where apply_y(v) multiplies v by Y.
template <class M, class ApplyY>
typename M::Real estimate_product_norm(M e, ApplyY apply_y, WorkOf<M> work) {
  constexpr Index probe_count = 4;  // few, since only the order of magnitude counts
  const Index n = e.rows(), k = std::min<Index>(n, probe_count);
  const M probes = take<M>(work, n, k), image = take<M>(work, n, k);
  fill_probes(probes, 8, work);
  apply_y(image, probes);
  multiply(probes, e, image);
  return frobenius_norm(probes, work) * std::sqrt(static_cast<typename M::Real>(n) / k);
}

// Workspace: n^2.
template <class M>
BreakdownTest test_breakdown(Pencil<M> pencil, const Lu<M>& lu, typename M::Real inverse_norm_w,
                             bool always_svd, WorkOf<M> work) {
  using R = typename M::Real;
  const Index n = pencil.f.rows();
  const R root_eps = std::sqrt(unit_roundoff<R>);
  // Divided by n, since near misses are common among many singular values, and refinement cures them.
  constexpr R near_miss = R(0.02);
  // Bounds on that distance: W^-1 magnifies rounding errors by its reciprocal, whatever the order.
  const R least_distance = root_eps / 4, greatest_distance = std::sqrt(root_eps);
  constexpr int estimate_margin = 16;  // |W^-1| is only estimated, and may be larger
  constexpr int harmless_growth = 10;  // of |E| in one step, which costs about one digit
  const R absolute = std::clamp(near_miss / n, least_distance, greatest_distance);
  const auto threshold = [&](R farthest) { return std::max(absolute, root_eps * farthest); };

  // |W^-1| = 1 / min |1 - sigma^2|
  const bool far = inverse_norm_w * estimate_margin * threshold(frobenius_norm(pencil.f, work)) < 1;
  // At a Jordan block on the imaginary axis sigma tends to 1, but E falls as fast, and the step does no harm.
  const auto is_harmless = [&] {
    const auto apply_y = [&](M y, M v) { multiply(y, pencil.e, v), solve(lu, y); };
    return !lu.singular && estimate_product_norm(pencil.e, apply_y, work) <
                               harmless_growth * (1 + frobenius_norm(pencil.e, work));
  };
  const bool cleared = far || is_harmless();
  if (cleared && !always_svd) return {};

  const Phase phase(work, "SVD of F", gemm_flops<ScalarOf<M>>(1.33, n));
  const auto sigma = take_reals<M>(work, n);
  const M f = copy_of(pencil.f, work);
  if (!singular_values(f, sigma, work)) return {true, 0};
  for (R& value : sigma) value = std::abs(value - 1);
  const auto [nearest, farthest] = std::minmax_element(sigma.begin(), sigma.end());
  return {!cleared && (lu.singular || *nearest < threshold(*farthest)), *nearest};
}

}  // namespace bsda
