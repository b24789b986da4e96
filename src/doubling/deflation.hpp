// Imaginary and zero eigenvalues stay on the unit circle, so E tends to a matrix of small rank instead of 0.
// Every mode that has converged then lies in the span of [ V ; -F V ], where V is orthogonal to E's large
// part. E's singular values need no clean gap: a Ritz pair that has not converged fails the check of its
// residual, and joins the core.
#pragma once

#include "doubling/cayley.hpp"
#include "reduction/eigensolvers.hpp"

namespace bsda {

struct Deflation {
  Index dropped = 0;     // the dimension of E's large part
  Index unresolved = 0;  // the numerical rank of E
};

// If the rank of E is at most `max_rank`, puts its large part in the first columns of `range`.
// With `need_gap`, E must have no singular values between the large ones and `rank_tolerance` times the
// largest.
template <class M>
std::optional<Deflation> find_large_part(M e, M range, Index max_rank, bool need_gap, double rank_tolerance,
                                         WorkOf<M> work) {
  using R = typename M::Real;
  constexpr Index oversampling = 4;  // spare columns, so that the sketch shows a rank above max_rank
  const Index n = e.rows(), k = std::min(n, max_rank + oversampling);
  const Phase phase(work, "deflation");
  const M q = take<M>(work, n, k), image = take<M>(work, n, k), small = take<M>(work, k, k);
  const auto values = take_reals<M>(work, k);
  fill_random(image, 3);
  multiply(q, e, image);
  orthonormalize(q, k, work);
  multiply(image, e, q);
  multiply(small, adjoint(q), image);
  if (!hermitian_eigen(small, values, work)) return std::nullopt;

  // The values ascend, so the large ones lie at both ends.
  const R largest = std::max(-values.front(), values.back());
  // A part below this leaves an error of its square, sqrt(eps), which one Newton step removes.
  const R large_share = std::sqrt(std::sqrt(unit_roundoff<R>));
  const R large = large_share * largest;
  const auto count = [&](auto test) { return std::count_if(values.begin(), values.end(), test); };
  const Index low = count([&](R v) { return v < -large; }), high = count([&](R v) { return v > large; });
  const Index rank = std::max(low + high, count([&](R v) { return std::abs(v) > rank_tolerance * largest; }));
  if (rank > max_rank || rank == n || (need_gap && rank > low + high)) return std::nullopt;
  multiply(range.columns(0, low), q, small.columns(0, low));
  multiply(range.columns(low, high), q, small.columns(k - high, high));
  return Deflation{low + high, rank};
}

// Decides after each step whether to stop and deflate. If so, the first n - dropped columns of x become
// [ V ; -F V ], and E is destroyed. The longer the iteration has run, the larger a core it accepts.
// `growth` is the largest |F| so far. It leaves errors of its size squared, which no further step removes.
template <class M>
std::optional<Deflation> try_deflation(Pencil<M> pencil, Index steps, double growth, Index small_core,
                                       Index core_limit, M x, WorkOf<M> work) {
  using R = typename M::Real;
  const Index n = pencil.e.rows();
  // The schedule trades further steps against a larger core, or against a bulk that needs refinement.
  constexpr Index first_step_without_gap = 10;    // before it, E needs a clean gap and a tiny rank
  constexpr Index first_step_of_loose_rank = 13;  // from it on, parts of E below sqrt(eps) do not count
  constexpr Index first_step_of_any_core = 16;    // from it on, only `core_limit` bounds the rank
  // The tiny rank, as a number or as a share of n. It keeps a sketch that fails cheap beside a step.
  constexpr Index largest_early_core = 32, order_per_noisy_core = 16;
  // Errors from growth of this many roundings call for refinement anyway, so waiting gains nothing.
  constexpr int noisy_roundings = 1000;
  // The rank is relative to E's largest part. Beside a far larger one, modes would only seem converged.
  constexpr double largest_hidden_part = 1e-3;

  const double eps = unit_roundoff<R>;
  const double rounding = (2 * n + 32) * eps;  // of E's products, relative, with a floor for a small n
  const bool early = steps < first_step_without_gap, late = steps >= first_step_of_any_core;
  const bool is_noisy =
      growth * growth * eps > noisy_roundings * rounding && growth * std::sqrt(eps) < largest_hidden_part;
  const Index early_core = is_noisy ? n / order_per_noisy_core : std::min(small_core, largest_early_core);
  const Index max_rank = std::min(core_limit, early ? early_core : late ? n : small_core);
  const double rank_tolerance = steps < first_step_of_loose_rank && !is_noisy ? rounding : std::sqrt(eps);
  const auto deflation =
      find_large_part(pencil.e, x.top(), max_rank, early && !is_noisy, rank_tolerance, work);
  if (!deflation) return std::nullopt;

  const Phase phase(work, "deflation");
  const Index r = deflation->dropped;
  copy(pencil.e.columns(0, r), x.top().columns(0, r));
  orthonormalize(pencil.e, r, work);
  const M v = pencil.e.columns(r, n - r), basis = x.columns(0, n - r);
  copy(basis.top(), v);
  multiply(basis.bottom(), pencil.f, v, -1);
  return deflation;
}

}  // namespace bsda
