#include "distributed/decompositions.hpp"

#include "dense/algebra.hpp"
#include "distributed/elementwise.hpp"
#include "distributed/elpa_bridge.h"
#include "distributed/products.hpp"
#include "distributed/scalapack_call.hpp"

extern "C" {
bsda::fortran::Routine pdsytrd_, pzhetrd_, pdormtr_, pzunmtr_, pdgehrd_, pdormhr_, pdstedc_, pdgesvd_,
    pzgesvd_;
}

namespace bsda {
namespace {

using scalapack::call_checked;
using scalapack::panel_scratch;
using scalapack::pick;
using scalapack::succeeds;
using RealMatrix = Distributed<double>;

// The eigensolvers answer NaN by stopping the program, or by never returning.
template <class T>
bool is_finite(Distributed<T> a, Uplo uplo) {
  return std::isfinite(largest_entry<T>({a, uplo, Symmetry::symmetric}));
}

// Gives every rank the first one's values, and tells whether they are finite.
bool settle(std::span<double> values, const GridWorkspace& work) {
  work.share(values);
  return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

// The lowest `count` vectors of a whole matrix. Both matrices are packed.
template <class T>
bool solve_by_elpa(bsda_elpa_kind kind, Distributed<T> a, std::span<double> values, Distributed<T> vectors,
                   Index count, const GridWorkspace& work) {
  const Grid& grid = work.grid();
  const auto as_int = [](Index value) { return static_cast<int>(value); };
  const bsda_elpa_problem problem{kind,
                                  as_int(a.rows()),
                                  as_int(count),
                                  as_int(work.layout().block),
                                  as_int(a.local().rows()),
                                  as_int(a.local().cols()),
                                  grid.rows.position,
                                  grid.cols.position,
                                  as_int(grid.longest_side()),
                                  grid.communicator()};
  return grid.all(bsda_elpa_solve(&problem, a.local().data(), values.data(), vectors.local().data()) != 0) &&
         settle(values, work);
}

// Workspace: 2 n^2.
bool tridiagonal_eigen(std::span<double> diagonal, std::span<double> off_diagonal, RealMatrix z,
                       GridWorkspace work) {
  const Index n = z.rows();
  const Phase phase(work, "tridiagonal eigenproblem", products<double>(2.0 / 3, n));
  const Layout& layout = work.layout();
  const auto integers = work.array<bsda_int>(7 * n + 8 * Index{work.grid().cols.size} + 2);
  const auto scratch =
      work.array<double>(2 * layout.most_rows(n) * layout.most_cols(n) + panel_scratch(layout, n, n));
  set_diagonal(z, 1);  // PDSTEDC relies on zeros outside the diagonal blocks
  return succeeds(z.grid(), pdstedc_, 'I', n, diagonal, off_diagonal, z, scratch, scratch.size(), integers,
                  integers.size()) &&
         settle(diagonal, work);
}

template <class T>
std::optional<IndexRange> hermitian_by_elpa(Distributed<T> a, std::span<double> values, GridWorkspace work,
                                            const Wanted& wanted) {
  const Index n = a.rows();
  const Phase phase(work, "Hermitian eigenproblem", products<T>(2, n));
  const auto whole = work.packed_matrix<T>(n, n), vectors = work.packed_matrix<T>(n, n);
  copy(whole, a);
  mirror(whole, Symmetry::hermitian, work);
  const Index count = std::clamp<Index>(wanted.indices.first + wanted.indices.count, 1, n);
  if (!solve_by_elpa(is_complex<T> ? BSDA_ELPA_HERMITIAN : BSDA_ELPA_SYMMETRIC, whole, values, vectors, count,
                     work)) {
    return std::nullopt;
  }
  const IndexRange range = wanted.among(values);
  copy(a.columns(0, range.count), vectors.columns(range.first, range.count));
  return range;
}

// The three steps of PxHEEVD, which would drop their failures.
template <class T>
std::optional<IndexRange> hermitian_by_scalapack(Distributed<T> a, std::span<double> values,
                                                 GridWorkspace work, const Wanted& wanted) {
  const Index n = a.rows();
  const auto off_diagonal = work.array<double>(n);
  const auto tau = work.array<T>(n), scratch = work.array<T>(panel_scratch(work.layout(), n, n));
  {
    const Phase phase(work, "tridiagonal reduction", products<T>(2.0 / 3, n));
    call_checked(a.grid(), pick<T>(pdsytrd_, pzhetrd_), 'L', n, a, values, off_diagonal, tau, scratch,
                 scratch.size());
  }
  read_diagonal(a, values);
  read_diagonal(a, off_diagonal, 1);
  const auto z = work.matrix<double>(n, n);
  if (!tridiagonal_eigen(values, off_diagonal, z, work)) return std::nullopt;

  const IndexRange range = wanted.among(values);
  if (range.count == 0) return range;
  const Phase phase(work, "back-transformation", flops_per_fma<T> * n * n * range.count);
  const auto vectors = work.matrix<T>(n, n).columns(range.first, range.count);
  transform(vectors, z.columns(range.first, range.count),
            [](Index, Index, T, double value) { return T(value); });
  call_checked(a.grid(), pick<T>(pdormtr_, pzunmtr_), 'L', 'L', 'N', n, range.count, a, tau, vectors, scratch,
               scratch.size());
  copy(a.columns(0, range.count), vectors);
  return range;
}

// ELPA returns the real parts of all its vectors, then their imaginary parts, from the largest s down.
bool skew_by_elpa(RealMatrix w, std::span<double> values, GridWorkspace work) {
  const Index order = w.rows(), n = order / 2;
  const Phase phase(work, "skew-symmetric eigenproblem", products<double>(7.0 / 3, order));
  const auto all = work.array<double>(order);
  const Index size = work.layout().most_rows(order) * work.layout().most_cols(order);
  double* parts = work.array<double>(2 * size).data();
  const Matrix<double> local = w.local();
  const RealMatrix re(w.grid(), parts, local.ld(), w.row_dealing(), w.col_dealing());
  if (!solve_by_elpa(BSDA_ELPA_SKEW, w, all, re, n, work)) return false;

  for (Index j = 0; j < n; ++j) values[j] = std::max(-all[n - 1 - j], 0.0);
  copy(w.columns(0, n), re.columns(0, n));
  const auto ascending = sorted_indices(n, work, std::negate{});
  permute_columns(w.columns(0, n), ascending, work);
  return true;
}

// The Hessenberg form of W is a skew tridiagonal T. With D = diag(1, -i, -1, i, ...), D^H T D = i S for the
// symmetric S with T's subdiagonal. So S y = s y gives z = D y, real in even rows and imaginary in odd ones.
bool skew_by_scalapack(RealMatrix w, std::span<double> values, GridWorkspace work) {
  const Index order = w.rows(), n = order / 2;
  const auto all = work.array<double>(order), below = work.array<double>(order),
             tau = work.array<double>(order);
  const auto scratch = work.array<double>(panel_scratch(work.layout(), order, order));
  {
    const Phase phase(work, "skew tridiagonal reduction", products<double>(5.0 / 3, order));
    call_checked(w.grid(), pdgehrd_, order, 1, order, w, tau, scratch, scratch.size());
  }
  std::fill(all.begin(), all.end(), 0.0);
  read_diagonal(w, below, 1);
  const auto y = work.matrix<double>(order, order);
  if (!tridiagonal_eigen(all, below, y, work)) return false;

  for (Index j = 0; j < n; ++j) values[j] = std::max(all[n + j], 0.0);
  const Phase phase(work, "back-transformation", 2.0 * order * order * n);
  const auto z = work.matrix<double>(order, n);
  copy(z, y.columns(n, n));
  scale_rows(z, [](Index i) { return i % 2 == 1 ? 0.0 : i % 4 == 0 ? 1.0 : -1.0; });
  call_checked(w.grid(), pdormhr_, 'L', 'N', order, n, 1, order, w, tau, z, scratch, scratch.size());
  copy(w.columns(0, n), z);
  return true;
}

}  // namespace

bool elpa_solves(const Layout& layout, Index order) {
  return bsda_elpa_is_linked() != 0 && order >= 2 && order > layout.block * (layout.grid->longest_side() - 1);
}

template <class T>
std::optional<IndexRange> hermitian_eigen(Distributed<T> a, std::span<double> values, GridWorkspace work,
                                          const Wanted& wanted) {
  if (a.empty()) return IndexRange{};
  if (!is_finite(a, Uplo::lower)) return std::nullopt;
  const auto solver = elpa_solves(work.layout(), a.rows()) ? hermitian_by_elpa<T> : hermitian_by_scalapack<T>;
  return solver(a, values.first(a.rows()), work, wanted);
}

std::optional<Index> eigen_below(RealMatrix a, std::span<double> values, double bound, Index most,
                                 GridWorkspace work) {
  const RealMatrix aligned = copy_of(a, work);
  const auto range = hermitian_eigen(aligned, values, work, {.indices = {0, most + 1}, .high = bound});
  if (!range || range->count > most) return std::nullopt;
  copy(a.columns(0, range->count), aligned.columns(0, range->count));
  return range->count;
}

void WholeEigenbasis::read(RealMatrix z, Index first, const GridWorkspace& /*work*/) const {
  copy(z, vectors.columns(first, z.cols()));
}

void WholeEigenbasis::expand(RealMatrix z, RealMatrix c, const GridWorkspace& /*work*/) const {
  multiply(z, vectors, c);
}

void WholeEigenbasis::project(RealMatrix c, RealMatrix y, const GridWorkspace& /*work*/) const {
  multiply(c, transposed(vectors), y);
}

std::optional<WholeEigenbasis> root_eigenbasis(RealMatrix k, std::span<double> values,
                                               const EigenHints& hints, GridWorkspace& work) {
  const auto range = hermitian_eigen(k, values, work, {{0, std::min(hints.lowest, k.rows())}});
  if (!range) return std::nullopt;
  for (double& value : values) value = std::sqrt(std::max(value, 0.0));
  return WholeEigenbasis{k.columns(0, range->count)};
}

std::optional<WholeEigenbasis> skew_eigenbasis(RealMatrix w, std::span<double> values,
                                               const EigenHints& /*hints*/, GridWorkspace& work) {
  if (!is_finite(w, Uplo::lower)) return std::nullopt;
  const Index order = w.rows();
  const auto whole = work.packed_matrix<double>(order, order);
  add(whole, transposed(w), -1, 0);
  transform(whole, w, [](Index i, Index j, double above, double below) {
    return i < j ? above : i > j ? below : 0;
  });

  // Either solver leaves the real parts of its vectors in the place of its matrix.
  const auto solver = elpa_solves(work.layout(), order) ? skew_by_elpa : skew_by_scalapack;
  if (!solver(whole, values, work)) return std::nullopt;
  const RealMatrix z = whole.columns(0, order / 2);
  const auto factors = work.array<double>(z.cols());
  squared_column_norms(z, factors);
  for (double& factor : factors) factor = factor > 0 ? 1 / std::sqrt(factor) : 0;
  scale_columns(z, [&](Index j) { return factors[j]; });
  return WholeEigenbasis{z};
}

template <class T>
bool singular_values(Distributed<T> a, std::span<double> values, GridWorkspace work) {
  if (!is_finite(a, Uplo::lower) || !is_finite(a, Uplo::upper)) return false;
  const Index n = a.rows();
  const auto reals = work.array<double>(6 * n + 1);
  const auto scratch = work.array<T>(panel_scratch(work.layout(), n, n) + 4 * n);
  const auto run = [&](auto... rwork) {
    return succeeds(a.grid(), pick<T>(pdgesvd_, pzgesvd_), 'N', 'N', n, n, a, values, a, a, scratch,
                    scratch.size(), rwork...) &&
           settle(values.first(n), work);
  };
  if constexpr (is_complex<T>) return run(reals);
  return run();
}

#define INSTANTIATE(T)                                                                                 \
  template std::optional<IndexRange> hermitian_eigen(Distributed<T>, std::span<double>, GridWorkspace, \
                                                     const Wanted&);                                   \
  template bool singular_values(Distributed<T>, std::span<double>, GridWorkspace);
BSDA_FOR_DOUBLES(INSTANTIATE)

}  // namespace bsda
