// One doubling step: squares the eigenvalues of the pencil.
// E stays Hermitian and F symmetric, so most products need one triangle alone.
#pragma once

#include "doubling/breakdown.hpp"
#include "doubling/large_f.hpp"

namespace bsda {

struct StepRules {
  double tolerance = 0;  // for the error in F
  bool always_svd = false;
  bool accept_near_miss = false;  // go on unless W is singular
  bool tries_real_maps = true;
};

struct Step {
  enum { taken, converged, breakdown } status = taken;
  double norm_e = 0, norm_f = 0;
  double distance = -1;
  bool by_real_maps = false;
};

// The error left in F is conj(E) F W^-1 E with the new E.
inline bool has_converged(const Step& step, double inverse_norm_w, double tolerance) {
  constexpr double largest_final_e = 0.1;  // a tiny F makes the error small even while E has not converged
  return step.norm_e < largest_final_e &&
         step.norm_e * step.norm_e * step.norm_f * std::max(inverse_norm_w, 1.0) <= tolerance;
}

// W = I - conj(F) F, in its factors.
template <class M>
Lu<M> factor_w(M w, M f, WorkOf<M>& work) {
  const Phase phase(work, "step: form and factor W", gemm_flops<ScalarOf<M>>(0.83, f.rows()));
  set_diagonal(w, 1);
  gram_lower(w, f, -1, 1);
  mirror(w, Symmetry::hermitian, work);
  return factor_lu(w, work);
}

// The last step changes F so little that single precision gives the change all the digits that count.
// Nothing, with F intact, if this is not such a step. Workspace: 2 n^2.
template <class M>
std::optional<Step> last_step_in_single(Pencil<M> pencil, double tolerance, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using S = std::conditional_t<is_complex<T>, std::complex<float>, float>;
  using Single = typename M::template With<S>;
  constexpr double largest_inverse = 4;  // of W: the error bounds assume it, and the factors confirm it
  constexpr Index least_order = 128;     // below it, the step is too cheap to repay the copies and tests
  constexpr double largest_e = 0.01;     // a quick test, which spares the early steps the estimate
  constexpr double least_f = 1e-10;      // keeps the products of F clear of underflow in single precision
  const Index n = pencil.e.rows();
  const double norm_e = frobenius_norm(pencil.e, work);
  if (n < least_order || !(norm_e < largest_e && norm_e > 0)) return std::nullopt;
  const double norm_f = frobenius_norm(pencil.f, work);
  const double next_e =
      largest_inverse * estimate_product_norm(
                            pencil.e, [&](M image, M v) { multiply(image, pencil.e, v); }, work);
  const double rounding = largest_inverse * unit_roundoff<S> * norm_e * norm_e * norm_f / std::sqrt(n);
  if (!(norm_f > least_f && next_e * next_e * norm_f * largest_inverse + rounding <= tolerance))
    return std::nullopt;

  const Phase phase(work, "last step, in single precision", gemm_flops<T>(3.33, n));
  const Single e = take<Single>(work, n, n), f = take<Single>(work, n, n), w = take<Single>(work, n, n),
               y = take<Single>(work, n, n);
  transform(e, pencil.e, [=](Index, Index, S, T entry) { return S(entry / norm_e); });
  transform(f, pencil.f, [](Index, Index, S, T entry) { return S(entry); });
  const auto lu = factor_w(w, f, work);
  if (!(inverse_norm(lu, work) <= largest_inverse)) return std::nullopt;
  copy(y, e);
  solve(lu, y);
  multiply(w, f, y);
  multiply_lower(y, transposed(e), w);
  mirror(y, Symmetry::symmetric, work);
  transform(pencil.f, y, [=](Index, Index, T old, S change) { return old + T(change) * (norm_e * norm_e); });
  return Step{Step::converged, next_e / largest_inverse, frobenius_norm(pencil.f, work)};
}

// `scratch` is 2n x n. Workspace: 2 n^2.
template <class M>
Step double_once(Pencil<M> pencil, const StepRules& rules, M scratch, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const M e = pencil.e, f = pencil.f;
  const Index n = e.rows();
  if constexpr (M::is_local && std::is_same_v<RealOf<T>, double>) {
    if (const auto last =
            rules.always_svd ? std::nullopt : last_step_in_single(pencil, rules.tolerance, work))
      return *last;
  }
  if constexpr (M::is_local) {
    const bool tries = rules.tries_real_maps && !rules.always_svd && suits_real_maps(pencil);
    if (const auto inverse = tries ? step_by_real_maps(pencil, scratch, work) : std::nullopt) {
      Step step{Step::taken, frobenius_norm(e, work), frobenius_norm(f, work), -1, true};
      if (has_converged(step, *inverse, rules.tolerance)) step.status = Step::converged;
      return step;
    }
  }
  const WorkOf<M> all = work;
  const M w = take<M>(work, n, n);
  const auto lu = factor_w(w, f, work);
  const double inverse_norm_w = inverse_norm(lu, work);
  const BreakdownTest test = test_breakdown(pencil, lu, inverse_norm_w, rules.always_svd, work);
  if (lu.singular || (test.near && !rules.accept_near_miss)) return {Step::breakdown, 0, 0, test.distance};

  // Y = W^-1 E, and F Y in the place of W
  const M y = copy_of(e, work);
  if (is_large_f(frobenius_norm(f, work), n)) {
    const Phase phase(work, "step: solve", gemm_flops<T>(2.67, n));
    if (!solve_without_w(pencil, scratch, all)) return {Step::breakdown, 0, 0, test.distance};
    copy(y, scratch.top());
    copy(w, scratch.bottom());
  } else {
    const Phase phase(work, "step: solve", gemm_flops<T>(2, n));
    solve(lu, y);
    multiply(w, f, y);
  }

  // F += conj(E) F Y
  {
    const Phase phase(work, "step: update F", gemm_flops<T>(0.5, n));
    multiply_lower(f, transposed(e), w, 1, 1);
    mirror(f, Symmetry::symmetric, work);
  }

  // After the last step, the new E is not needed.
  Step step{Step::converged, 0, frobenius_norm(f, work), test.distance};
  step.norm_e = estimate_product_norm(
      e, [&](M image, M v) { multiply(image, y, v); }, work);
  if (has_converged(step, inverse_norm_w, rules.tolerance)) return step;

  // E = E Y
  const Phase phase(work, "step: update E", gemm_flops<T>(0.5, n));
  multiply_lower(w, e, y);
  copy(e, w);
  mirror(e, Symmetry::hermitian, work);
  step.status = Step::taken;
  step.norm_e = frobenius_norm(e, work);
  return step;
}

}  // namespace bsda
