#include "distributed/factorizations.hpp"

#include "dense/algebra.hpp"
#include "distributed/elementwise.hpp"
#include "distributed/products.hpp"
#include "distributed/scalapack_call.hpp"

extern "C" {
bsda::fortran::Routine psgetrf_, pdgetrf_, pcgetrf_, pzgetrf_;
bsda::fortran::Routine psgetrs_, pdgetrs_, pcgetrs_, pzgetrs_;
bsda::fortran::Routine pslapiv_, pdlapiv_, pclapiv_, pzlapiv_;
bsda::fortran::Routine pspotrf_, pdpotrf_, pcpotrf_, pzpotrf_;
bsda::fortran::Routine pspotri_, pdpotri_, pcpotri_, pzpotri_;
bsda::fortran::Routine pssygst_, pdsygst_, pchegst_, pzhegst_;
bsda::fortran::Routine psgeqrf_, pdgeqrf_, pcgeqrf_, pzgeqrf_;
bsda::fortran::Routine psorgqr_, pdorgqr_, pcungqr_, pzungqr_;
}

namespace bsda {

using scalapack::call_checked;
using scalapack::pick;
using scalapack::succeeds;

template <class T>
Lu<Distributed<T>> factor_lu(Distributed<T> a, GridWorkspace& work) {
  const auto pivots = work.array<bsda_int>(work.layout().most_rows(a.rows()) + work.layout().block);
  return {
      a, pivots,
      !succeeds(a.grid(), pick<T>(psgetrf_, pdgetrf_, pcgetrf_, pzgetrf_), a.rows(), a.cols(), a, pivots)};
}

template <class T>
void solve(const Lu<Distributed<T>>& factors, Distributed<T> b, Op op) {
  if (b.empty()) return;
  const Grid& grid = b.grid();
  if (op != Op::none) {
    return call_checked(grid, pick<T>(psgetrs_, pdgetrs_, pcgetrs_, pzgetrs_), op, b.rows(), b.cols(),
                        factors.lu, factors.pivots, b);
  }
  // The three steps of PxGETRS, with the faster triangular solver. Every column of the grid holds the pivots,
  // and a block more as scratch.
  Dealing rows = factors.lu.row_dealing();
  rows.count += rows.block * grid.rows.size;
  const Distributed<bsda_int> pivots(grid, factors.pivots.data(), std::ssize(factors.pivots), rows,
                                     {1, 1, 0, grid.cols.position, grid.cols});
  bsda_int unused = 0;
  scalapack::call(pick<T>(pslapiv_, pdlapiv_, pclapiv_, pzlapiv_), 'F', 'R', 'C', b.rows(), b.cols(), b,
                  pivots, &unused);
  solve_triangular({factors.lu, Uplo::lower, Op::none, true}, b);
  solve_triangular({factors.lu, Uplo::upper}, b);
}

template <class T>
bool factor_cholesky(Distributed<T> a, Uplo uplo) {
  if (a.empty()) return true;
  // PxPOTRF is much faster on the lower triangle.
  if (uplo == Uplo::upper) fill_other_triangle<T>({a, Uplo::upper});
  if (!succeeds(a.grid(), pick<T>(pspotrf_, pdpotrf_, pcpotrf_, pzpotrf_), 'L', a.rows(), a)) return false;
  if (uplo == Uplo::upper) fill_other_triangle<T>({a, Uplo::lower});
  const Index last = a.rows() - 1;
  return std::isfinite(largest_entry<T>({a.block(last, last, 1, 1)}));  // OpenBLAS lets NaN through
}

template <class T>
void invert_from_cholesky(Distributed<T> l) {
  call_checked(l.grid(), pick<T>(pspotri_, pdpotri_, pcpotri_, pzpotri_), 'L', l.rows(), l);
}

template <class T>
Index factor_leading_cholesky(Distributed<T> a) {
  bsda_int info = 0;
  scalapack::call(pick<T>(pspotrf_, pdpotrf_, pcpotrf_, pzpotrf_), 'L', a.rows(), a, &info);
  return a.grid().minimum(info > 0 ? info - 1 : a.rows());
}

// ScaLAPACK has no PxPSTRF. Every rank holds a panel of the factor, and nothing moves until the end. The row
// of a pivot is zero in the Schur complement, so it takes its row of the factor.
template <class T>
Index factor_pivoted_cholesky(Distributed<T> a, RealOf<T> least_pivot, std::span<Index> source,
                              GridWorkspace work) {
  using R = RealOf<T>;
  constexpr Index width = 32;  // trades the speed of the update against memory on every rank
  const Index n = a.rows();
  const auto diagonal = work.array<R>(n);
  const auto place = work.array<Index>(n);
  const Matrix<T> panel = work.local().matrix<T>(n, width);
  read_diagonal(a, diagonal);
  std::iota(source.begin(), source.end(), 0);
  std::iota(place.begin(), place.end(), 0);

  Index rank = 0;
  const auto take_pivot = [&](Index k) {
    const auto is_smaller = [&](Index i, Index j) { return diagonal[i] < diagonal[j]; };
    const Index best = *std::max_element(source.begin() + rank, source.end(), is_smaller);
    const Index pivot = agreed(diagonal[best] > least_pivot ? best : n, work);
    if (pivot == n) return false;
    std::swap(source[rank], source[place[pivot]]);
    std::swap(place[pivot], place[source[place[pivot]]]);
    GridWorkspace inner = work;
    const Matrix<T> column = gather(a.column(pivot), inner);
    if (k > 0) multiply(column, panel.columns(0, k), adjoint(panel.block(pivot, 0, 1, k)), -1, 1);
    const R root = std::sqrt(diagonal[pivot]);
    for (Index i = 0; i < n; ++i) {
      panel(i, k) = place[i] < rank ? T(0) : i == pivot ? T(root) : column(i, 0) / root;
      diagonal[i] -= squared_modulus(panel(i, k));
    }
    return true;
  };
  for (Index count = width; count == width;) {
    const Index first = rank;
    for (count = 0; count < width && rank < n && take_pivot(count); ++count) ++rank;
    if (count == 0) break;
    GridWorkspace inner = work;
    const Distributed<T> factor = inner.matrix<T>(n, count);
    scatter(factor, panel.columns(0, count));
    multiply(a, factor, adjoint(factor), -1, 1);
    transform(a, [&](Index i, Index j, T entry) {
      return place[i] >= first && place[i] < rank ? conjugate(panel(j, place[i] - first)) : entry;
    });
  }
  permute_rows(a, source, work);
  permute_columns(a, source, work);
  return rank;
}

template <class T>
void reduce_pencil(Distributed<T> k, Distributed<T> l) {
  RealOf<T> scale = 1;  // ScaLAPACK always returns 1
  call_checked(k.grid(), pick<T>(pssygst_, pdsygst_, pchegst_, pzhegst_), 1, 'L', k.rows(), k, l, &scale);
}

template <class T>
void orthonormalize(Distributed<T> m, Index given, GridWorkspace work) {
  if (m.empty() || given == 0) return transform(m, [](Index i, Index j, T) { return T(i == j); });
  const auto tau = work.array<T>(work.layout().most_cols(m.cols()));
  std::fill(tau.begin(), tau.end(), T(0));
  const auto scratch = work.array<T>(scalapack::panel_scratch(work.layout(), m.rows(), m.cols()));
  call_checked(m.grid(), pick<T>(psgeqrf_, pdgeqrf_, pcgeqrf_, pzgeqrf_), m.rows(), given, m, tau, scratch,
               scratch.size());
  call_checked(m.grid(), pick<T>(psorgqr_, pdorgqr_, pcungqr_, pzungqr_), m.rows(), m.cols(), given, m, tau,
               scratch, scratch.size());
}

#define INSTANTIATE(T)                                                                                \
  template Lu<Distributed<T>> factor_lu(Distributed<T>, GridWorkspace&);                              \
  template void solve(const Lu<Distributed<T>>&, Distributed<T>, Op);                                 \
  template bool factor_cholesky(Distributed<T>, Uplo);                                                \
  template void invert_from_cholesky(Distributed<T>);                                                 \
  template Index factor_leading_cholesky(Distributed<T>);                                             \
  template void reduce_pencil(Distributed<T>, Distributed<T>);                                        \
  template Index factor_pivoted_cholesky(Distributed<T>, RealOf<T>, std::span<Index>, GridWorkspace); \
  template void orthonormalize(Distributed<T>, Index, GridWorkspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
