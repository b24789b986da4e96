#include "distributed/reduction/to_band.hpp"

#include "distributed/reduction/reflectors.hpp"
#include "distributed/scalapack_call.hpp"
#include "reduction/band/band_kernels.hpp"

extern "C" {
bsda::fortran::Routine psgeqrf_, pdgeqrf_;
}

namespace bsda {
namespace {

template <class R>
void factor_panel(Distributed<R> panel, std::span<R> tau, GridWorkspace work) {
  const Grid& grid = work.grid();
  const auto local = work.array<R>(bandwidth + work.layout().block);
  const auto scratch = work.array<R>(scalapack::panel_scratch(work.layout(), panel.rows(), bandwidth));
  scalapack::call_checked(grid, scalapack::pick<R>(psgeqrf_, pdgeqrf_), panel.rows(), bandwidth, panel, local,
                          scratch, scratch.size());
  gather_factors(tau, local, panel.col_dealing().part(0, std::ssize(tau)), grid.rows, grid);
}

// Calls use(strip, i, j) for strips of columns from the diagonal down, whose corner is local entry (i, j).
template <class R, class Use>
void for_each_strip(Distributed<R> a, Use use) {
  // Wider strips make faster products, but reach further above the diagonal.
  constexpr Index columns_per_rank = 128;
  const Index n = a.rows(), width = columns_per_rank * a.grid().cols.size;
  for (Index first = 0; first < n; first += width) {
    use(a.block(first, first, n - first, std::min(width, n - first)), a.row_dealing().owned_before(first),
        a.col_dealing().owned_before(first));
  }
}

// y = (L - L^T) x, for the L in `a`. Both are panels for its rows.
template <class R>
void multiply_skew(Matrix<R> y, Distributed<R> a, Matrix<R> x, GridWorkspace work) {
  const Matrix<R> turned = take_panel<R>(a.col_dealing(), x.cols(), work);
  turn_panel(turned, x, a);
  set_diagonal(y, 0);
  for_each_strip(a, [&](Distributed<R> strip, Index i, Index j) {
    const Matrix<R> l = strip.local(), part = turned.row_range(j, l.cols());
    multiply(y.row_range(i, l.rows()), l, part, 1, 1);
    multiply(part, transposed(l), x.row_range(i, l.rows()));
  });
  work.grid().sum(entries_of(turned), Scope::column);
  for_each_diagonal_piece(a, [&](Index i, Index j, Index length) {
    add(y.row_range(i, length), turned.row_range(j, length), -1);
  });
  work.grid().sum(entries_of(y), Scope::row);
}

// With X = V T, Y = A X and W = Y - V X^T Y / 2: Q^T A Q = A - W V^T + V W^T.
template <class R>
void reflect_both_sides(Distributed<R> a, const BlockReflector<R>& q, GridWorkspace work) {
  const Index k = q.v.cols();
  const Matrix<R> left = take_panel<R>(a.row_dealing(), 2 * k, work), w = left.columns(0, k),
                  x = left.columns(k, k);
  const Matrix<R> s(work.array<R>(k * k).data(), k, k, k);
  copy(x, q.v);
  multiply_triangular_from_right(x, {q.t, Uplo::upper});
  multiply_skew(w, a, x, work);
  multiply(s, transposed(x), w);
  work.grid().sum(entries_of(s), Scope::column);
  multiply(w, q.v, s, R(-0.5), 1);

  // left = [ W, -V ] and right = [ V, W ]
  const Matrix<R> right = take_panel<R>(a.col_dealing(), 2 * k, work);
  turn_panel(right.columns(0, k), q.v, a);
  turn_panel(right.columns(k, k), w, a);
  add(x, q.v, -1, 0);
  for_each_strip(a, [&](Distributed<R> strip, Index i, Index j) {
    const Matrix<R> l = strip.local();
    multiply(l, left.row_range(i, l.rows()), transposed(right.row_range(j, l.cols())), -1, 1);
    transform(strip.row_range(0, strip.cols()),
              [](Index row, Index col, R entry) { return row > col ? entry : 0; });
  });
}

}  // namespace

template <class R>
void reduce_to_band(Distributed<R> a, std::span<R> tau, GridWorkspace work) {
  const Index n = a.rows();
  const Phase phase(work, "skew reduction to a band", gemm_flops<R>(2.0 / 3, n));
  std::fill(tau.begin(), tau.end(), R(0));
  for (Index top = bandwidth; top + 1 < n; top += bandwidth) {
    GridWorkspace inner = work;
    const Index rows = n - top, k = std::min(bandwidth, rows - 1);
    const Distributed<R> panel = a.block(top, top - bandwidth, rows, bandwidth);
    const auto factors = tau.subspan(top - bandwidth, k);
    factor_panel(panel, factors, inner);
    const BlockReflector<R> q(panel.columns(0, k), factors, inner);
    reflect_both_sides(a.block(top, top, rows, rows), q, inner);
  }
}

#define INSTANTIATE(R) template void reduce_to_band(Distributed<R>, std::span<R>, GridWorkspace);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
