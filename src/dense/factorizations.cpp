#include "dense/factorizations.hpp"

#include "dense/elementwise.hpp"
#include "dense/fortran_call.hpp"
#include "dense/products.hpp"

extern "C" {
bsda::fortran::Routine sgetrf_, dgetrf_, cgetrf_, zgetrf_, sgetrs_, dgetrs_, cgetrs_, zgetrs_;
bsda::fortran::Routine slaswp_, dlaswp_, claswp_, zlaswp_, spotrf_, dpotrf_, cpotrf_, zpotrf_;
bsda::fortran::Routine spotri_, dpotri_, cpotri_, zpotri_, ssygst_, dsygst_, chegst_, zhegst_;
bsda::fortran::Routine sgeqrf_, dgeqrf_, cgeqrf_, zgeqrf_, sorgqr_, dorgqr_, cungqr_, zungqr_;
bsda::fortran::Routine spstrf_, dpstrf_, cpstrf_, zpstrf_;
}

namespace bsda {

using fortran::call;
using fortran::call_for_info;
using fortran::pick;

template <class T>
Lu<Matrix<T>> factor_lu(Matrix<T> a, Workspace& work) {
  const auto pivots = work.array<bsda_int>(a.rows());
  const Index info =
      call_for_info(pick<T>(sgetrf_, dgetrf_, cgetrf_, zgetrf_), a.rows(), a.cols(), a, pivots);
  return {a, pivots, info != 0};
}

template <class T>
void solve(const Lu<Matrix<T>>& factors, Matrix<T> b, Op op) {
  const Index n = b.rows();
  constexpr Index least_columns_by_halves = 256;  // with fewer, the faster solver gains too little on xGETRS
  if (op != Op::none || b.cols() < least_columns_by_halves) {
    call_for_info(pick<T>(sgetrs_, dgetrs_, cgetrs_, zgetrs_), op, n, b.cols(), factors.lu, factors.pivots,
                  b);
    return;
  }
  // The three steps of xGETRS, with the faster triangular solver.
  call(pick<T>(slaswp_, dlaswp_, claswp_, zlaswp_), b.cols(), b, 1, n, factors.pivots, 1);
  solve_triangular({factors.lu, Uplo::lower, Op::none, true}, b);
  solve_triangular({factors.lu, Uplo::upper}, b);
}

template <class T>
bool factor_cholesky(Matrix<T> a, Uplo uplo) {
  constexpr Index largest_whole = 256;  // beyond it, halves are faster than OpenBLAS's xPOTRF
  constexpr Index granule = 32;         // halves meet on a boundary that suits the BLAS's kernels
  if (uplo == Uplo::upper && a.rows() > largest_whole) {
    const Index head = a.rows() / (2 * granule) * granule, tail = a.rows() - head;
    const auto u = a.block(0, 0, head, head), coupling = a.block(0, head, head, tail),
               rest = a.block(head, head, tail, tail);
    if (!factor_cholesky(u, uplo)) return false;
    solve_triangular({u, uplo, Op::adjoint}, coupling);
    gram_triangle(rest, uplo, coupling, -1, 1);
    return factor_cholesky(rest, uplo);
  }
  if (call_for_info(pick<T>(spotrf_, dpotrf_, cpotrf_, zpotrf_), uplo, a.rows(), a) != 0) return false;
  return a.empty() || std::isfinite(std::real(a(a.rows() - 1, a.rows() - 1)));  // OpenBLAS lets NaN through
}

template <class T>
void invert_from_cholesky(Matrix<T> l) {
  call_for_info(pick<T>(spotri_, dpotri_, cpotri_, zpotri_), 'L', l.rows(), l);
}

template <class T>
Index factor_leading_cholesky(Matrix<T> a) {
  const Index info = call_for_info(pick<T>(spotrf_, dpotrf_, cpotrf_, zpotrf_), 'L', a.rows(), a);
  return info > 0 ? info - 1 : a.rows();
}

template <class T>
Index factor_pivoted_cholesky(Matrix<T> a, RealOf<T> least_pivot, std::span<Index> source, Workspace work) {
  using R = RealOf<T>;
  const Index n = a.rows();
  const auto diagonal = work.array<R>(n), scratch = work.array<R>(2 * n);
  const auto pivots = work.array<bsda_int>(n);
  read_diagonal(a, diagonal);
  // xPSTRF takes its first pivot however small that is.
  const bool has_pivot = std::any_of(diagonal.begin(), diagonal.end(), [=](R d) { return d > least_pivot; });
  bsda_int rank = 0;
  if (has_pivot)
    call_for_info(pick<T>(spstrf_, dpstrf_, cpstrf_, zpstrf_), 'U', n, a, pivots, &rank, least_pivot,
                  scratch);
  for (Index i = 0; i < n; ++i) source[i] = has_pivot ? pivots[i] - 1 : i;

  // It leaves the trailing block partly updated, and what lies below the diagonal as it was.
  for (Index j = rank; j < n; ++j) {
    for (Index i = rank; i < j; ++i)
      a(i, j) = source[i] > source[j] ? a(source[i], source[j]) : conjugate(a(source[j], source[i]));
    a(j, j) = diagonal[source[j]];
  }
  const auto schur = a.block(rank, rank, n - rank, n - rank);
  gram_triangle(schur, Uplo::upper, a.block(0, rank, rank, n - rank), -1, 1);
  fill_other_triangle<T>({schur, Uplo::upper});
  return rank;
}

template <class T>
void reduce_pencil(Matrix<T> k, Matrix<T> l) {
  call_for_info(pick<T>(ssygst_, dsygst_, chegst_, zhegst_), 1, 'L', k.rows(), k, l);
}

template <class T>
void factor_qr(Matrix<T> a, std::span<T> tau, Workspace work) {
  const auto scratch = fortran::scratch<T>(work, a.cols(), fortran::useful_block * a.cols());
  call_for_info(pick<T>(sgeqrf_, dgeqrf_, cgeqrf_, zgeqrf_), a.rows(), a.cols(), a, tau, scratch,
                scratch.size());
}

template <class T>
void orthonormalize(Matrix<T> m, Index given, Workspace work) {
  if (m.empty()) return;
  const auto tau = work.array<T>(given);
  factor_qr(m.columns(0, given), tau, work);
  const auto scratch = fortran::scratch<T>(work, m.cols(), fortran::useful_block * m.cols());
  call_for_info(pick<T>(sorgqr_, dorgqr_, cungqr_, zungqr_), m.rows(), m.cols(), given, m, tau, scratch,
                scratch.size());
}

#define INSTANTIATE(T)                                                                       \
  template Lu<Matrix<T>> factor_lu(Matrix<T>, Workspace&);                                   \
  template void solve(const Lu<Matrix<T>>&, Matrix<T>, Op);                                  \
  template bool factor_cholesky(Matrix<T>, Uplo);                                            \
  template void invert_from_cholesky(Matrix<T>);                                             \
  template Index factor_leading_cholesky(Matrix<T>);                                         \
  template void reduce_pencil(Matrix<T>, Matrix<T>);                                         \
  template Index factor_pivoted_cholesky(Matrix<T>, RealOf<T>, std::span<Index>, Workspace); \
  template void factor_qr(Matrix<T>, std::span<T>, Workspace);                               \
  template void orthonormalize(Matrix<T>, Index, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
