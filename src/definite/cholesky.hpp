// The Cholesky methods.
//
// Complex, after Shao, da Jornada, Yang, Deslippe and Louie (2016): with the real form M = U^T U, the
// skew-symmetric W = U J U^T has the eigenvalues i w.
// Real: with A - B = U^T U, the symmetric U (A + B) U^T has the eigenvalues w^2. If A + B = V^T V too, then V
// U^T has the singular values w. The two may change roles. The same holds for a complex Hermitian B.
#pragma once

#include "definite/factored_modes.hpp"
#include "problem/check.hpp"
#include "problem/grading.hpp"

namespace bsda {

template <class R>
struct CholeskyRules {
  EigenHints hints{};
  bool needs_definite = false;  // otherwise a real problem may have one of A - B and A + B indefinite
  R margin = 0;                 // a least eigenvalue up to this does not count as positive
  R nudge = 0;                  // the relative amount that is added to the diagonal
  R spread = 0;                 // about the largest eigenvalue over the least, if the caller knows that
  bool needs_low_end = true;    // false if the caller mends it, or has no use for it
};

// The least eigenvalue of a block as it is, and scaled by the diagonal of A. Both are 0 unless it is
// definite.
template <class R>
struct Definiteness {
  R least = 0, scaled = 0;
};

// Factors a block of a sorted form in its upper triangle.
template <class Block, class R = typename Block::Real>
Definiteness<R> factor_block(Block m, std::span<R> diagonal, const CholeskyRules<R>& rules,
                             WorkOf<Block> work) {
  const Phase phase(work, "Cholesky", gemm_flops<ScalarOf<Block>>(1.0 / 6, m.rows()));
  if (rules.nudge > 0)
    transform(
        m, [&](Index i, Index j, auto entry) { return i == j ? entry + rules.nudge * diagonal[i] : entry; });
  if (!factor_cholesky(m, Uplo::upper)) return {};
  const R least = least_eigenvalue(
      m, [](Index) { return R(1); }, work);
  if (!(least > rules.margin)) return {};
  return {least, least_eigenvalue(
                     m, [&](Index i) { return std::sqrt(std::max(diagonal[i], least)); }, work)};
}

// Calls store(j, panel) for each panel of U S U^H, with its rows and columns from an even j on.
// apply_middle(j, v, workspace) returns the product of v with that trailing part of S.
template <class Block, class Middle, class Store>
void form_congruence(Block u, WorkOf<Block> work, Middle apply_middle, Store store) {
  using T = ScalarOf<Block>;
  in_panels(u.rows(), 2 * work.panel_width(), work, [&](Index first, Index width, WorkOf<Block> inner) {
    const Index rows = u.rows() - first;
    const auto v = take<Block>(inner, rows, width);
    add(v, adjoint(u.block(first, first, width, rows)), 1, 0);
    transform(v.row_range(0, width), [](Index i, Index j, T value) { return i < j ? T(0) : value; });
    const Block panel = apply_middle(first, v, inner);
    multiply_triangular({u.block(first, first, rows, rows), Uplo::upper}, panel);
    store(first, panel);
  });
}

// W goes below the diagonal, and U stays above it. J turns each pair of rows.
template <class Block>
void form_skew_matrix(Block m, WorkOf<Block> work) {
  using R = typename Block::Real;
  const Phase phase(work, "skew-symmetric matrix", gemm_flops<R>(1.0 / 6, m.rows()));
  const auto neighbours = sorted_indices(m.rows(), work, [](Index i) { return i ^ 1; });
  const auto apply_j = [&](Index, Block v, const WorkOf<Block>& inner) {
    permute_rows(v, neighbours, inner);
    scale_rows(v, [](Index i) { return R(i % 2 == 0 ? 1 : -1); });
    return v;
  };
  form_congruence(m, work, apply_j, [&](Index first, Block panel) {
    const Index width = panel.cols(), rest = panel.rows() - width;
    copy_strictly_lower(m.block(first, first, width, width), panel.row_range(0, width));
    copy(m.block(first + width, first, rest, width), panel.row_range(width, rest));
  });
}

// s = U s U^H, in the lower triangle.
template <class Block>
void form_squared_matrix(Block s, Block u, WorkOf<Block> work) {
  const Phase phase(work, "squared matrix", gemm_flops<ScalarOf<Block>>(0.5, s.rows()));
  const auto apply_s = [&](Index first, Block v, WorkOf<Block>& inner) {
    const auto image = take<Block>(inner, v.rows(), v.cols());
    multiply(image, s.block(first, first, v.rows(), v.rows()), v);
    return image;
  };
  form_congruence(u, work, apply_s, [&](Index first, Block panel) {
    copy(s.block(first, first, panel.rows(), panel.cols()), panel);
  });
}

// Nothing if Omega is not positive definite. Keeps up to 3.7 n^2 of the caller's workspace, and needs 4 n^2.
template <ComplexValued M>
std::optional<FactoredModes<M>> factor_modes(const Problem<M>& problem, CholeskyRules<typename M::Real> rules,
                                             WorkOf<M>& work) {
  const auto values = take_reals<M>(work, problem.order());
  const SortedForm<M> form = sorted_form(problem, work);
  const auto m = form.blocks[0];
  const auto found = factor_block(m, form.diagonal, rules, work);
  if (!(found.scaled > 0)) return std::nullopt;
  form_skew_matrix(m, work);
  rules.hints.graded = form.diagonal.front() > steep_spread * form.diagonal.back();
  const auto basis = skew_eigenbasis(m, values, rules.hints, work);
  if (!basis) return std::nullopt;
  return FactoredModes<M>{values, form, m, *basis, 1, found.scaled, true, false};
}

// Squaring is the faster way, but the relative error of the lowest eigenvalue is then eps spread^2. That must
// leave it three quarters of its digits.
template <class R>
bool may_square(R spread) {
  return unit_roundoff<R> * spread * spread < 2 * std::pow(unit_roundoff<R>, R(0.75));
}

// For a Hermitian B, as every real one is. Nothing if neither A - B nor A + B can serve. Keeps 3 n^2 of the
// caller's workspace, and needs 4 n^2.
template <class M>
std::optional<FactoredModes<M, M>> factor_halves(const Problem<M>& problem,
                                                 CholeskyRules<typename M::Real> rules, WorkOf<M>& work) {
  using R = typename M::Real;
  const auto values = take_reals<M>(work, problem.order());
  // All of these are least eigenvalues of a block with its diagonal scaled to 1, or ratios of them.
  constexpr R diagonal_like = R(0.5);       // no factor could be much better
  constexpr R preference = 4;               // for A - B, which is often diagonal
  constexpr R least_lone_factor = R(1e-3);  // below this, U^-1 costs an indefinite problem more than the lift
  // Squaring serves up to this spread where the caller mends the low end, and up to this multiple of its own
  // limit where the lift is the only other way.
  constexpr R mendable_spread = 200, reach_without_v = 10;
  const auto form = sorted_form<M, M>(problem, work);
  WorkOf<M> inner = work;
  std::array<M, 2> factors;
  std::array<Definiteness<R>, 2> found;
  const auto factor = [&](int k) {
    factors[k] = copy_of(form.blocks[k], inner);
    found[k] = factor_block(factors[k], form.diagonal, rules, inner);
  };
  const auto spread_of = [&](int k) {
    return form.diagonal.front() /
           std::min(found[k].least, found[k].scaled * std::max(form.diagonal.back(), found[k].least));
  };
  // Where A - B is as good as can be, the values will show whether A + B is definite.
  factor(0);
  const bool is_enough = !rules.needs_definite && found[0].scaled > diagonal_like && may_square(spread_of(0));
  if (!is_enough) factor(1);

  // U^-1 magnifies errors, so the better conditioned block gives U.
  const int chosen = found[0].scaled > found[1].scaled / preference ? 0 : 1, other = 1 - chosen;
  const bool definite = found[other].scaled > 0;
  if (!(found[chosen].scaled > 0) || (rules.needs_definite && !definite)) return std::nullopt;

  const R spread =
      rules.spread > 0 ? rules.spread : std::max(spread_of(chosen), definite ? spread_of(other) : 0);
  const bool is_narrow =
      may_square(spread) ||
      (!rules.needs_low_end && std::min(spread, std::sqrt(spread_of(0) * spread_of(1))) < mendable_spread);
  const bool squared = !definite || is_narrow;
  if (!definite && (!may_square(spread / reach_without_v) || found[chosen].scaled < least_lone_factor))
    return std::nullopt;

  const M u = form.blocks[chosen], c = form.blocks[other];
  copy(u, factors[chosen]);
  std::optional<typename FactoredModes<M, M>::Basis> basis;
  if (squared) {
    form_squared_matrix(c, u, work);
    basis = root_eigenbasis(c, values, rules.hints, work);
  } else {
    add(c, adjoint(u), 1, 0);
    transform(c, [](Index i, Index j, ScalarOf<M> value) { return i < j ? ScalarOf<M>(0) : value; });
    multiply_triangular({factors[other], Uplo::upper}, c);
    basis = singular_basis(c, values, rules.hints, work);
  }
  if (!basis) return std::nullopt;
  const bool is_definite =
      is_enough ? squared_modulus(values.front() / values.back()) > problem.tolerances.relative_unit
                : definite;
  return FactoredModes<M, M>{values,      form,   u, *basis, R(1 - 2 * chosen), found[chosen].scaled,
                             is_definite, squared};
}

template <RealValued M>
std::optional<FactoredModes<M>> factor_modes(const Problem<M>& problem, CholeskyRules<typename M::Real> rules,
                                             WorkOf<M>& work) {
  return factor_halves(problem, rules, work);
}

// The least workspace of factor_modes with few vectors, in columns of order n: the blocks and their factors,
// the reduced problem's vectors or merges, and panels.
template <class T>
Index factor_columns(Index n) {
  return (is_complex<T> ? 2 : 4) * n + std::min<Index>(n, 256) + check_columns(n);
}

// Forms all modes. Returns the least eigenvalue of the factored block with its diagonal scaled to 1, or 0 if
// there is no factor.
template <class M, class R = typename M::Real>
R cholesky_modes(const Problem<M>& problem, Modes<M> modes, CholeskyRules<typename M::Real> rules,
                 WorkOf<M> work) {
  const auto factored = factor_modes(problem, rules, work);
  if (!factored) return 0;
  factored->read(modes.x, 0, work);
  set_plain_modes(modes.list, factored->values);
  return factored->least_scaled_eigenvalue;
}

// Whether Omega is positive definite beyond its rounding errors. Workspace: 4 n^2 reals.
template <class M>
bool is_clearly_definite(const Problem<M>& problem, WorkOf<M> work) {
  const SortedForm<M> form = sorted_form(problem, work);
  return std::all_of(form.blocks.begin(), form.blocks.end(), [&](const auto& block) {
    return factor_block(block, form.diagonal, {.margin = problem.tolerances.rounding}, work).least > 0;
  });
}

}  // namespace bsda
