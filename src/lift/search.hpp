// Finds the invariant subspace of a few modes with x^H Omega x <= 0, by restarted block Krylov iteration with
// (H^2 + s^2)^-1, which favours the eigenvalues near 0 and those on the imaginary axis.
//
// Blocks are n x k matrices Y that stand for the span of [ Y ; 0 ] and its twin. Such a basis is both
// orthonormal and Gamma-orthonormal, so the projected problem has the form of H, and no unstable mode that H
// has not.
#pragma once

#include "completion/completion.hpp"
#include "definite/real_definite.hpp"
#include "problem/bounds.hpp"
#include "problem/output.hpp"

namespace bsda {

// The most modes that a search returns, and the largest space that it builds.
inline Index max_lifted(Index n) { return std::min<Index>({n / 4, 12 + n / 64, 48}); }
inline Index max_search_space(Index n) { return std::clamp<Index>(n / 5, std::min<Index>(n, 48), 384); }

// In the real form, [ z ; conj(z) ] is [ Re z ; -Im z ]. A real problem does not mix the two halves, so there
// one real vector carries two columns of Y.
template <class M>
constexpr Index columns_per_real_vector = is_complex<ScalarOf<M>> ? 1 : 2;

template <class M>
void to_real_vectors(RealMatrixOf<M> v, M y, WorkOf<M> work) {
  if constexpr (is_complex<ScalarOf<M>>) {
    const M z = copy_of(y, work);
    const auto part = take<RealMatrixOf<M>>(work, y.rows(), y.cols());
    transform(part, z, [](Index, Index, auto, auto value) { return value.real(); });
    copy(v.top(), part);
    transform(part, z, [](Index, Index, auto, auto value) { return -value.imag(); });
    copy(v.bottom(), part);
  } else {
    copy(v.top(), y.columns(0, v.cols()));
    copy(v.bottom(), y.columns(v.cols(), v.cols()));
  }
}

template <class M>
void from_real_vectors(M y, RealMatrixOf<M> v, WorkOf<M> work) {
  if constexpr (is_complex<ScalarOf<M>>) {
    using T = ScalarOf<M>;
    const auto part = copy_of(v.top(), work);
    transform(y, part, [](Index, Index, T, auto re) { return T(re); });
    copy(part, v.bottom());
    transform(y, part, [](Index, Index, T value, auto im) { return T(value.real(), -im); });
  } else {
    copy(y.columns(0, v.cols()), v.top());
    copy(y.columns(v.cols(), v.cols()), v.bottom());
  }
}

// Fills y with an orthonormal basis of the Krylov space of `start`. `lu` holds N = M + s J, and the operator
// is N^-1 J N^-T J.
template <class M>
void build_krylov_space(M y, M start, const Lu<RealMatrixOf<M>>& lu, WorkOf<M> work) {
  using Real = RealMatrixOf<M>;
  const Index rows = 2 * y.rows(), width = start.cols() / columns_per_real_vector<M>;
  const Real basis = take<Real>(work, rows, y.cols() / columns_per_real_vector<M>);
  const Real block = take<Real>(work, rows, width), other = take<Real>(work, rows, width);
  const Real overlaps = take<Real>(work, basis.cols(), width);
  const auto apply_j = [](Real target, Real source) {
    copy(target.top(), source.bottom());
    add(target.bottom(), source.top(), -1, 0);
  };
  to_real_vectors(block, start, work);
  for (Index first = 0; first < basis.cols(); first += width) {
    if (first > 0) {
      apply_j(other, block);
      solve(lu, other, Op::transpose);
      apply_j(block, other);
      solve(lu, block);
    }
    for (int pass = 0; pass < 2; ++pass) {
      const Real known = basis.columns(0, first), c = overlaps.row_range(0, first);
      multiply(c, transposed(known), block);
      if (first > 0) multiply(block, known, c, -1, 1);
      orthonormalize(block, width, work);
    }
    copy(basis.columns(first, width), block);
  }
  from_real_vectors(y, basis, work);
  orthonormalize(y, y.cols(), work);
}

// Solves the problem projected on y. The first columns of `found` get a Bogoliubov basis of its unstable
// modes, and the rest its lowest stable ones. Returns the number of the first.
template <class M>
std::optional<Index> project_and_pick(const Problem<M>& problem, M y, M found, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  const Index n = problem.order(), k = y.cols();
  const M c = take<M>(work, 2 * n, k);
  copy(c.top(), y);
  set_diagonal(c.bottom(), 0);
  const auto small = project_problem(problem, c, work);
  const Modes<Matrix<T>> modes{work.local().template matrix<T>(2 * k, k), work.template array<Mode<R>>(k)};
  const auto picked = work.local().template matrix<T>(2 * k, found.cols());
  if (!solve_replicated(small, modes, work)) return std::nullopt;

  const R floor = 4 * smallest_safe_energy(n, problem.tolerances.norm) + problem.tolerances.noise;
  const Index stable = keep_modes(modes, [&](Index j) {
    const Mode<R> mode = modes.list[j];
    return mode.is_real() && mode.sign > 0 && mode.re > floor * squared_modulus(length(modes.x.entries(j)));
  });
  const Index unstable = agreed(k - stable, work);
  if (unstable + 2 > found.cols()) return std::nullopt;
  const auto find_basis = [&](Workspace local) {
    return complement_basis(picked.columns(0, unstable), modes.head(k - unstable), local);
  };
  if (unstable > 0 && !work.on_first_rank(find_basis)) return std::nullopt;
  sort_modes(modes.head(k - unstable), work.local());
  copy(picked.columns(unstable, found.cols() - unstable), modes.x.columns(0, found.cols() - unstable));
  work.share(std::span(picked.data(), picked.ld() * picked.cols()));
  expand_from_basis(c, picked, work);
  copy(found, c.columns(0, found.cols()));
  return unstable;
}

// How far the span of c and its twins is from invariant, as a residual ratio.
template <class M>
typename M::Real invariance_ratio(const Problem<M>& problem, M c, WorkOf<M> work) {
  const M image = take<M>(work, c.rows(), c.cols());
  apply_omega(problem, image, c, work);
  apply_gamma(image);
  project_out(
      image, c, [](Index) { return 1; }, work);
  return frobenius_norm(image, work) / frobenius_norm(c, work) / problem.tolerances.unit();
}

// Puts a Bogoliubov basis of the unstable modes that it finds in the first columns of `found`, which has two
// more than may be returned. Returns their number, or 0. Workspace: 4 n^2.
template <class M>
Index search_unstable_modes(const Problem<M>& problem, typename M::Real pole, M found, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  constexpr int max_cycles = 8;
  const Index n = problem.order();
  const Phase phase(work, "search for unstable modes");
  const auto shifted = take<RealMatrixOf<M>>(work, 2 * n, 2 * n);
  load_real_form(problem, shifted, work);
  scale_and_shift(shifted.block(0, n, n, n), 1, pole);
  scale_and_shift(shifted.block(n, 0, n, n), 1, -pole);
  const auto lu = factor_lu(shifted, work);
  if (lu.singular) return 0;

  Index kept = std::min<Index>(4, found.cols()), space = 80;
  R previous = std::numeric_limits<R>::infinity();
  fill_random(found, 9);
  for (int cycle = 0; cycle < max_cycles; ++cycle) {
    WorkOf<M> inner = work;
    // The two vectors that are their own twins in each mode: c + c~ and i (c - c~), or p and q.
    const Index width = 2 * kept, limit = max_search_space(n);
    const M start = take<M>(inner, n, width), c = found.columns(0, kept);
    const M y = take<M>(inner, n,
                        std::min(std::max({space, 6 * width, found.cols() + width}), limit) / width * width);
    copy(start.columns(0, kept), c.bottom());
    conjugate_entries(start.columns(0, kept));
    const T turn = narrow<T>({is_complex<T> ? R(0) : R(1), 1});
    add(start.columns(kept, kept), start.columns(0, kept), -turn, 0);
    add(start.columns(kept, kept), c.top(), turn);
    add(start.columns(0, kept), c.top());
    if (y.cols() < std::max(2 * width, found.cols())) return 0;
    build_krylov_space(y, start, lu, inner);

    const auto unstable = project_and_pick(problem, y, found, inner);
    if (!unstable) return 0;
    const R ratio = *unstable > 0 ? invariance_ratio(problem, found.columns(0, *unstable), inner) : previous;
    if (*unstable > 0 && ratio < R(0.5)) return *unstable;
    if (y.cols() + width > limit && !(ratio < previous / 3)) {
      return ratio < 3 ? *unstable : 0;  // no more progress
    }
    if (!(ratio < previous / 300)) space *= 2;
    previous = ratio;
    kept = *unstable + (ratio * problem.tolerances.relative_unit < R(1e-5) ? 1 : 2);
  }
  return 0;
}

}  // namespace bsda
