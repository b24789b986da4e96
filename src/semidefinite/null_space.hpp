// The null space of a semidefinite Omega, by Cholesky with pivoting.
// Each transition is scaled to 1 first, so what counts as zero depends on a vector's own transitions alone.
#pragma once

#include "definite/sorted_form.hpp"
#include "problem/general_problem.hpp"
#include "problem/grading.hpp"

namespace bsda {

enum class Nullity {
  found,       // the vectors are in place
  too_large,   // they are more than the columns that were offered
  unresolved,  // the last pivots hold more than rounding errors
  none,        // the matrix is not semidefinite, or the workspace is too small to tell
};

// The rule by which an eigenvalue of the scaled Omega counts as zero.
template <class R>
struct NullRule {
  R sign;         // that makes Omega positive
  R zero;         // the largest modulus that counts as zero
  R least_pivot;  // of the factor
};

template <class M>
struct NullSpace {
  Nullity status;
  M basis{};
};

// For a Hermitian m whose row i has the scale scale(i). With the factor [ U11 U12 ] and W = U11^-1 U12, the
// vectors are [ -W ; I ]. They replace the last columns of m. In their span m has the eigenvalues of the
// pencil (S, I + W^H W), where S is the Schur complement.
template <class Block, class R, class Scale>
NullSpace<Block> null_space_of(Block m, Scale scale, const NullRule<R>& rule, Index most,
                               WorkOf<Block> work) {
  using T = ScalarOf<Block>;
  const Index n = m.rows();
  const auto weights = take_reals<Block>(work, n);
  const auto source = work.template array<Index>(n);
  for (Index i = 0; i < n; ++i) weights[i] = 1 / std::sqrt(scale(i));
  transform(m, [&](Index i, Index j, T entry) { return entry * (rule.sign * weights[i] * weights[j]); });
  const Index rank = factor_pivoted_cholesky(m, rule.least_pivot, source, work), count = n - rank;
  const Block basis = m.columns(rank, count), w = basis.row_range(0, rank),
              schur = basis.row_range(rank, count);
  if (count == 0) return {Nullity::found, basis};
  // A semidefinite matrix has its largest entry on the diagonal.
  if (!(largest_entry(Triangle<Block>{schur}) <= 2 * rule.least_pivot)) return {Nullity::none};
  if (count > most) return {Nullity::too_large};
  if (!has_room<Block>(count, count, work)) return {Nullity::none};

  if (rank > 0) solve_triangular({m.block(0, 0, rank, rank), Uplo::upper}, w);
  for (const R side : {R(1), R(-1)}) {
    WorkOf<Block> inner = work;
    const Block bounded = copy_of(schur, inner);
    scale_and_shift(bounded, side, rule.zero);
    if (rank > 0) gram_lower(bounded, w, rule.zero, 1);
    if (!factor_cholesky(bounded, Uplo::lower)) return {Nullity::unresolved};
  }
  scale_and_shift(w, -1);
  set_diagonal(schur, 1);
  permute_rows(basis, sorted_indices(n, work, [&](Index i) { return source[i]; }), work);
  scale_rows(basis, [&](Index i) { return weights[i]; });
  return {Nullity::found, basis};
}

// Puts a basis in the first columns of x. Workspace: 4 n^2 reals, and n^2 more.
template <class M, class R>
NullSpace<M> find_null_space(const Problem<M>& problem, const Grading<R>& grading, const NullRule<R>& rule,
                             M x, WorkOf<M> work) {
  const Index n = problem.order();
  if (!has_room<M>(n, 2 * n + 4 * work.narrow_width(), work)) return {Nullity::none};
  const SortedForm<M> form = sorted_form(problem, work);
  const auto scale = [&](Index i) { return grading.scales[form.source[i] % n]; };
  Index count = 0;
  for (Index k = 0; k < form.block_count; ++k) {
    const auto found = null_space_of(form.blocks[k], scale, rule, x.cols() - count, work);
    if (found.status != Nullity::found) return {found.status};
    // Every rank holds a panel whole, so it must be narrow.
    in_panels(found.basis.cols(), Workspace::narrow_width(), work,
              [&](Index first, Index width, WorkOf<M> inner) {
                form.write_vectors(x.columns(count + first, width), k,
                                   gather(found.basis.columns(first, width), inner));
              });
    count += found.basis.cols();
  }
  return {Nullity::found, x.columns(0, count)};
}

// The same without twins. Workspace: 2 n^2.
template <class T, class R>
NullSpace<Matrix<T>> find_null_space(const GeneralProblem<T>& problem, const Grading<R>& grading,
                                     const NullRule<R>& rule, Matrix<T> x, Workspace work) {
  const Index n = problem.order();
  if (!work.holds<T>(n, n + Workspace::narrow_width())) return {Nullity::none};
  const auto omega = work.matrix<T>(n, n);
  load(problem, omega);
  const auto found = null_space_of(
      omega, [&](Index i) { return grading.scales[i]; }, rule, n, work);
  copy(x.columns(0, found.basis.cols()), found.basis);
  return {found.status, x.columns(0, found.basis.cols())};
}

// The part of the null space that has the form [ u ; 0 ], which is that of A. There is one whenever the whole
// has more than n dimensions, and without it the rest has no more.
template <class M, class R>
NullSpace<M> find_null_space_of_a(const Problem<M>& problem, const Grading<R>& grading,
                                  const NullRule<R>& rule, M x, WorkOf<M> work) {
  const Index n = problem.order();
  const M a = take<M>(work, n, n);
  expand(a, problem.a, 0, problem.scale);
  const auto found = null_space_of(
      a, [&](Index i) { return grading.scales[i]; }, rule, n, work);
  if (found.status != Nullity::found) return found;
  const M basis = x.columns(0, found.basis.cols());
  copy(basis.top(), found.basis);
  set_diagonal(basis.bottom(), 0);
  return {Nullity::found, basis};
}

}  // namespace bsda
