// One doubling step: squares the eigenvalues of the pencil.
#pragma once

#include "doubling/breakdown.hpp"

namespace bsda {

struct StepRules {
  double tolerance = 0;  // for the error in F
  bool always_svd = false;
  bool accept_near_miss = false;  // go on unless W is singular
};

struct Step {
  enum { taken, converged, breakdown } status = taken;
  double norm_e = 0, norm_f = 0;
  double distance = -1;
};

// Workspace: 2 n^2.
template <class M>
Step double_once(Pencil<M> pencil, const StepRules& rules, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const M e = pencil.e, f = pencil.f;
  const Index n = e.rows();
  const M w = take<M>(work, n, n);

  // W = I - conj(F) F
  const auto lu = [&] {
    const Phase phase(work, "step: form and factor W", products<T>(0.83, n));
    set_diagonal(w, 1);
    gram_lower(w, f, -1, 1);
    mirror(w, Symmetry::hermitian, work);
    return factor_lu(w, work);
  }();
  const double inverse_norm_w = inverse_norm(lu, work);
  const BreakdownTest test = test_breakdown(pencil, lu, inverse_norm_w, rules.always_svd, work);
  if (lu.singular || (test.near && !rules.accept_near_miss)) return {Step::breakdown, 0, 0, test.distance};

  // Y = W^-1 E
  const M y = copy_of(e, work);
  {
    const Phase phase(work, "step: solve", products<T>(1, n));
    solve(lu, y);
  }

  // F += conj(E) F Y
  {
    const Phase phase(work, "step: update F", products<T>(1.5, n));
    multiply(w, f, y);
    multiply_lower(f, transposed(e), w, 1, 1);
    mirror(f, Symmetry::symmetric, work);
  }

  // The error left in F is conj(E) F W^-1 E with the new E. If that is small enough, the new E is not needed.
  Step step{Step::converged, 0, frobenius_norm(f, work), test.distance};
  step.norm_e = product_norm(
      e, [&](M image, M v) { multiply(image, y, v); }, work);
  const double error = step.norm_e * step.norm_e * step.norm_f * std::max(inverse_norm_w, 1.0);
  if (step.norm_e < 0.1 && error <= rules.tolerance) return step;

  // E = E Y
  const Phase phase(work, "step: update E", products<T>(0.5, n));
  multiply_lower(w, e, y);
  copy(e, w);
  mirror(e, Symmetry::hermitian, work);
  step.status = Step::taken;
  step.norm_e = frobenius_norm(e, work);
  return step;
}

}  // namespace bsda
