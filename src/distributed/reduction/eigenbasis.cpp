#include "distributed/reduction/eigenbasis.hpp"

#include "distributed/decompositions.hpp"
#include "distributed/elpa/solver.hpp"
#include "distributed/products.hpp"
#include "distributed/reduction/reflectors.hpp"
#include "distributed/reduction/to_band.hpp"
#include "distributed/scalapack_call.hpp"

extern "C" {
bsda::fortran::Routine psgehrd_, pdgehrd_, pssytrd_, pdsytrd_, psgebrd_, pdgebrd_;
}

namespace bsda {
namespace {

using scalapack::pick;

// The second stage and the merges take O(n^2) on every rank. With fewer modes than this for each rank, that
// outweighs what our reduction gains on ELPA's.
constexpr Index least_modes_per_rank = 128;

// Calls reduce(factors, WORK, LWORK), a ScaLAPACK routine that leaves reflectors below the subdiagonal of
// `a`, or else right of the superdiagonal. Their factors stay in the caller's workspace.
template <class R, class Reduce>
std::span<R> reduce_in_one_stage(Distributed<R> a, Uplo side, GridWorkspace& work, Reduce reduce) {
  const Index n = a.rows();
  const Grid& grid = work.grid();
  const auto tau = work.array<R>(n);
  GridWorkspace inner = work;
  const auto local = inner.array<R>(n),
             scratch = inner.array<R>(scalapack::panel_scratch(work.layout(), n, n));
  std::fill(local.begin(), local.end(), R(0));
  reduce(local, scratch, scratch.size());
  side == Uplo::lower ? gather_factors(tau, local, a.col_dealing(), grid.rows, grid)
                      : gather_factors(tau, local, a.row_dealing(), grid.cols, grid);
  return tau;
}

// Every rank calls find(local workspace) for V.
template <class R, class Find>
std::optional<GridEigenbasis<R>> with_merges(GridEigenbasis<R> basis, std::span<R> values,
                                             GridWorkspace& work, Find find) {
  const bool found =
      work.on_every_rank([&](Workspace& local) { return (basis.v = find(local)).has_value(); });
  return found && settle(values, work) ? std::optional(basis) : std::nullopt;
}

// ELPA returns the real parts of all its vectors, then their imaginary parts, from the largest value down.
// The real parts serve, and replace the packed w.
template <class R>
std::optional<GridEigenbasis<R>> skew_by_elpa(Distributed<R> w, std::span<R> values, GridWorkspace work) {
  const Index order = w.rows(), n = order / 2;
  const Phase phase(work, "skew-symmetric eigenproblem", gemm_flops<R>(7.0 / 3, order));
  const auto all = work.array<R>(order);
  R* parts = work.array<R>(2 * work.layout().most_rows(order) * work.layout().most_cols(order)).data();
  const Distributed<R> re(w.grid(), parts, w.local().ld(), w.row_dealing(), w.col_dealing()),
      z = w.columns(0, n);
  if (!solve_by_elpa(BSDA_ELPA_SKEW, w, all, re, n, work) || !settle(all.first(n), work)) return std::nullopt;

  for (Index j = 0; j < n; ++j) values[j] = std::max(-all[n - 1 - j], R(0));
  copy(z, re.columns(0, n));
  const auto ascending = sorted_indices(n, work, std::negate{});
  permute_columns(z, ascending, work);
  squared_column_norms(z, all);
  for (R& factor : all.first(n)) factor = factor > 0 ? 1 / std::sqrt(factor) : 0;
  scale_columns(z, [&](Index j) { return all[j]; });
  return GridEigenbasis<R>{z};
}

}  // namespace

// z = Z z(:size), or z(:size) = Z^T z.
template <class R>
void GridEigenbasis<R>::apply(Distributed<R> z, Op op, GridWorkspace work) const {
  if (z.empty()) return;
  constexpr Index panel_columns = 512;  // left for the panels in which the merges are applied
  const Index band = chase ? bandwidth : 1,
              reserve = (chase ? chase->useful_room() : 0) + panel_columns * size();
  if (op != Op::none) apply_reduction_basis(stored, tau, z, work, op, band);
  in_whole_columns(z, reserve, work, [&](Matrix<R> columns, GridWorkspace inner) {
    const Matrix<R> reduced = columns.row_range(0, size());
    if (chase && op != Op::none) chase->apply_basis(columns, op, inner);
    inner.on_every_rank([&](Workspace local) {
      op == Op::none ? v->expand(columns, reduced, local) : v->project(reduced, columns, local);
      return true;
    });
    if (chase && op == Op::none) chase->apply_basis(columns, op, inner);
  });
  if (op == Op::none) apply_reduction_basis(stored, tau, z, work, op, band);
}

template <class R>
void GridEigenbasis<R>::read(Distributed<R> z, Index first, GridWorkspace work) const {
  if (!v) return copy(z, stored.columns(first, z.cols()));
  transform(z, [=](Index i, Index j, R) { return R(i == first + j); });
  apply(z, Op::none, work);
}

template <class R>
void GridEigenbasis<R>::expand(Distributed<R> z, Distributed<R> c, GridWorkspace work) const {
  if (!v) return multiply(z, stored, c);
  copy(z.row_range(0, size()), c);
  apply(z, Op::none, work);
}

template <class R>
void GridEigenbasis<R>::project(Distributed<R> c, Distributed<R> y, GridWorkspace work) const {
  if (!v) return multiply(c, transposed(stored), y);
  apply(y, Op::transpose, work);
  copy(c, y.row_range(0, size()));
}

// The triangular products overwrite what lies below the diagonal of w, so the reflectors go to a copy.
template <class R>
std::optional<GridEigenbasis<R>> skew_eigenbasis(Distributed<R> w, std::span<R> values,
                                                 const EigenHints& hints, GridWorkspace& work) {
  if (!is_finite(w, Uplo::lower)) return std::nullopt;
  const Index order = w.rows();
  const auto load = [&](Distributed<R> a, bool is_whole) {
    if (is_whole) add(a, transposed(w), -1, 0);
    transform(a, w, [=](Index i, Index j, R above, R below) {
      return i > j ? below : i < j && is_whole ? above : 0;
    });
    return a;
  };
  if (!hints.graded && !hints.few_vectors && elpa_solves<R>(work.layout(), order) &&
      order / 2 < least_modes_per_rank * work.grid().size()) {
    GridWorkspace kept = work;
    const auto whole = load(kept.packed_matrix<R>(order, order), true);
    if (const auto basis = skew_by_elpa(whole, values, kept)) return work = kept, basis;
  }

  const Distributed<R> a = load(work.matrix<R>(order, order), hints.graded);
  GridEigenbasis<R> basis{a};
  const auto below = work.array<R>(order);
  if (hints.graded) {  // two stages would cost it digits, and the Hessenberg form is tridiagonal
    const Phase phase(work, "skew tridiagonal reduction", gemm_flops<R>(5.0 / 3, order));
    basis.tau = reduce_in_one_stage(a, Uplo::lower, work, [&](auto... rest) {
      scalapack::call_checked(a.grid(), pick<R>(psgehrd_, pdgehrd_), order, 1, order, a, rest...);
    });
    read_diagonal(a, below, 1);
  } else {
    basis.tau = work.array<R>(order);
    reduce_to_band(a, basis.tau, work);
    basis.chase.emplace(a, below, work);
  }
  return with_merges(basis, values, work,
                     [&](Workspace& local) { return ReducedBasis<R>::of_skew(below, values, true, local); });
}

template <class R>
std::optional<GridEigenbasis<R>> root_eigenbasis(Distributed<R> k, std::span<R> values,
                                                 const EigenHints& hints, GridWorkspace& work) {
  const Index n = k.rows();
  if (!hints.few_vectors && elpa_solves<R>(work.layout(), n)) {
    const auto range = hermitian_eigen(k, values, work, {{0, std::min(hints.lowest, n)}});
    if (!range) return std::nullopt;
    for (R& value : values) value = std::sqrt(std::max(value, R(0)));
    return GridEigenbasis<R>{k.columns(0, range->count)};
  }
  if (!is_finite(k, Uplo::lower)) return std::nullopt;
  const auto below = work.array<R>(n);
  const auto tau = reduce_in_one_stage(k, Uplo::lower, work, [&](auto... rest) {
    const Phase phase(work, "tridiagonal reduction", gemm_flops<R>(2.0 / 3, n));
    scalapack::call_checked(k.grid(), pick<R>(pssytrd_, pdsytrd_), 'L', n, k, values, below, rest...);
  });
  read_diagonal(k, values);
  read_diagonal(k, below, 1);
  return with_merges<R>({k, {}, tau}, values, work, [&](Workspace& local) {
    return ReducedBasis<R>::of_square(values, below, values, true, local);
  });
}

template <class R>
std::optional<GridEigenbasis<R>> singular_basis(Distributed<R> c, std::span<R> values,
                                                const EigenHints& /*hints*/, GridWorkspace& work) {
  const Index n = c.rows();
  if (!is_finite(c, Uplo::lower) || !is_finite(c, Uplo::upper)) return std::nullopt;
  const auto above = work.array<R>(n), left_tau = work.array<R>(n);
  const auto tau = reduce_in_one_stage(c, Uplo::upper, work, [&](auto... rest) {
    const Phase phase(work, "bidiagonal reduction", gemm_flops<R>(4.0 / 3, n));
    scalapack::call_checked(c.grid(), pick<R>(psgebrd_, pdgebrd_), n, n, c, values, above, left_tau, rest...);
  });
  // As their transpose, the reflectors lie as those of a tridiagonal form do.
  fill_other_triangle<R>({c, Uplo::upper});
  read_diagonal(c, values);
  read_diagonal(c, above, 1);
  return with_merges<R>({c, {}, tau}, values, work, [&](Workspace& local) {
    return ReducedBasis<R>::of(Merges<R>::Kind::bidiagonal, values, above, values, true, local);
  });
}

#define INSTANTIATE(R)                                                                                       \
  template struct GridEigenbasis<R>;                                                                         \
  template std::optional<GridEigenbasis<R>> skew_eigenbasis(Distributed<R>, std::span<R>, const EigenHints&, \
                                                            GridWorkspace&);                                 \
  template std::optional<GridEigenbasis<R>> root_eigenbasis(Distributed<R>, std::span<R>, const EigenHints&, \
                                                            GridWorkspace&);                                 \
  template std::optional<GridEigenbasis<R>> singular_basis(Distributed<R>, std::span<R>, const EigenHints&,  \
                                                           GridWorkspace&);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
