#include "distributed/decompositions.hpp"

#include "dense/algebra.hpp"
#include "distributed/elpa/solver.hpp"
#include "distributed/scalapack_call.hpp"

extern "C" {
bsda::fortran::Routine psstedc_, pdstedc_;
bsda::fortran::Routine pssytrd_, pdsytrd_, pchetrd_, pzhetrd_;
bsda::fortran::Routine psormtr_, pdormtr_, pcunmtr_, pzunmtr_;
bsda::fortran::Routine psgesvd_, pdgesvd_, pcgesvd_, pzgesvd_;
}

namespace bsda {
namespace {

using scalapack::call_checked;
using scalapack::panel_scratch;
using scalapack::pick;
using scalapack::succeeds;

// Workspace: 2 n^2.
template <class T>
bool tridiagonal_eigen(std::span<T> diagonal, std::span<T> off_diagonal, Distributed<T> z,
                       GridWorkspace work) {
  const Index n = z.rows();
  const Phase phase(work, "tridiagonal eigenproblem", gemm_flops<T>(2.0 / 3, n));
  const Layout& layout = work.layout();
  const auto integers = work.array<bsda_int>(7 * n + 8 * Index{work.grid().cols.size} + 2);
  const auto scratch =
      work.array<T>(2 * layout.most_rows(n) * layout.most_cols(n) + panel_scratch(layout, n, n));
  set_diagonal(z, 1);  // PxSTEDC relies on zeros outside the diagonal blocks
  return succeeds(z.grid(), pick<T>(psstedc_, pdstedc_), 'I', n, diagonal, off_diagonal, z, scratch,
                  scratch.size(), integers, integers.size()) &&
         settle(diagonal, work);
}

template <class T>
std::optional<IndexRange> hermitian_by_elpa(Distributed<T> a, std::span<RealOf<T>> values, GridWorkspace work,
                                            const Wanted& wanted) {
  const Index n = a.rows();
  const Phase phase(work, "Hermitian eigenproblem", gemm_flops<T>(2, n));
  const auto whole = work.packed_matrix<T>(n, n), vectors = work.packed_matrix<T>(n, n);
  copy(whole, a);
  mirror(whole, Symmetry::hermitian, work);
  const Index count = std::clamp<Index>(wanted.indices.first + wanted.indices.count, 1, n);
  if (!solve_by_elpa(is_complex<T> ? BSDA_ELPA_HERMITIAN : BSDA_ELPA_SYMMETRIC, whole, values, vectors, count,
                     work) ||
      !settle(values, work)) {
    return std::nullopt;
  }
  const IndexRange range = wanted.among(values);
  copy(a.columns(0, range.count), vectors.columns(range.first, range.count));
  return range;
}

// The three steps of PxHEEVD, which would drop their failures.
template <class T>
std::optional<IndexRange> hermitian_by_scalapack(Distributed<T> a, std::span<RealOf<T>> values,
                                                 GridWorkspace work, const Wanted& wanted) {
  const Index n = a.rows();
  const auto off_diagonal = work.array<RealOf<T>>(n);
  const auto tau = work.array<T>(n), scratch = work.array<T>(panel_scratch(work.layout(), n, n));
  {
    const Phase phase(work, "tridiagonal reduction", gemm_flops<T>(2.0 / 3, n));
    call_checked(a.grid(), pick<T>(pssytrd_, pdsytrd_, pchetrd_, pzhetrd_), 'L', n, a, values, off_diagonal,
                 tau, scratch, scratch.size());
  }
  read_diagonal(a, values);
  read_diagonal(a, off_diagonal, 1);
  const auto z = work.matrix<RealOf<T>>(n, n);
  if (!tridiagonal_eigen(values, off_diagonal, z, work)) return std::nullopt;

  const IndexRange range = wanted.among(values);
  if (range.count == 0) return range;
  const Phase phase(work, "back-transformation", flops_per_fma<T> * n * n * range.count);
  const auto vectors = work.matrix<T>(n, n).columns(range.first, range.count);
  transform(vectors, z.columns(range.first, range.count),
            [](Index, Index, T, RealOf<T> value) { return T(value); });
  call_checked(a.grid(), pick<T>(psormtr_, pdormtr_, pcunmtr_, pzunmtr_), 'L', 'L', 'N', n, range.count, a,
               tau, vectors, scratch, scratch.size());
  copy(a.columns(0, range.count), vectors);
  return range;
}

}  // namespace

template <class T>
std::optional<IndexRange> hermitian_eigen(Distributed<T> a, std::span<RealOf<T>> values, GridWorkspace work,
                                          const Wanted& wanted) {
  if (a.empty()) return IndexRange{};
  if (!is_finite(a, Uplo::lower)) return std::nullopt;
  values = values.first(a.rows());
  if (elpa_solves<T>(work.layout(), a.rows())) {
    if (const auto range = hermitian_by_elpa(a, values, work, wanted)) return range;
  }
  return hermitian_by_scalapack(a, values, work, wanted);
}

template <class T>
std::optional<Index> eigen_below(Distributed<T> a, std::span<RealOf<T>> values, double bound, Index most,
                                 GridWorkspace work) {
  const Distributed<T> aligned = copy_of(a, work);
  const auto range = hermitian_eigen(aligned, values, work, {.indices = {0, most + 1}, .high = bound});
  if (!range || range->count > most) return std::nullopt;
  copy(a.columns(0, range->count), aligned.columns(0, range->count));
  return range->count;
}

template <class T>
bool singular_values(Distributed<T> a, std::span<RealOf<T>> values, GridWorkspace work) {
  if (!is_finite(a, Uplo::lower) || !is_finite(a, Uplo::upper)) return false;
  const Index n = a.rows();
  const auto reals = work.array<RealOf<T>>(6 * n + 1);
  const auto scratch = work.array<T>(panel_scratch(work.layout(), n, n) + 4 * n);
  const auto run = [&](auto... rwork) {
    return succeeds(a.grid(), pick<T>(psgesvd_, pdgesvd_, pcgesvd_, pzgesvd_), 'N', 'N', n, n, a, values, a,
                    a, scratch, scratch.size(), rwork...) &&
           settle(values.first(n), work);
  };
  if constexpr (is_complex<T>) return run(reals);
  return run();
}

#define INSTANTIATE(T)                                                                                    \
  template std::optional<IndexRange> hermitian_eigen(Distributed<T>, std::span<RealOf<T>>, GridWorkspace, \
                                                     const Wanted&);                                      \
  template std::optional<Index> eigen_below(Distributed<T>, std::span<RealOf<T>>, double, Index,          \
                                            GridWorkspace);                                               \
  template bool singular_values(Distributed<T>, std::span<RealOf<T>>, GridWorkspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
