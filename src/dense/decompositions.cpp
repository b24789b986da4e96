#include "dense/decompositions.hpp"

#include "dense/elementwise.hpp"
#include "dense/fortran_call.hpp"
#include "reduction/reflectors.hpp"
#include "reduction/tridiagonalize.hpp"
#include "reduction/two_stage.hpp"

extern "C" {
bsda::fortran::Routine chetrd_, zhetrd_, sstedc_, dstedc_, ssteqr_, dsteqr_, sbdsdc_, dbdsdc_, sbdsqr_,
    dbdsqr_;
bsda::fortran::Routine sgesvd_, dgesvd_, cgesvd_, zgesvd_, sgeevx_, dgeevx_, cgeevx_, zgeevx_;
bsda::fortran::Routine sgehrd_, dgehrd_, sormhr_, dormhr_;
}

namespace bsda {
namespace {

using fortran::call_for_info;
using fortran::pick;

// LAPACK's eigensolvers answer NaN by calling XERBLA, which may stop the program.
template <class T>
bool is_finite(Matrix<T> a, Uplo uplo) {
  return std::isfinite(largest_entry<T>({a, uplo, Symmetry::symmetric}));
}

template <class T>
bool is_finite(Matrix<T> a) {
  return is_finite(a, Uplo::lower) && is_finite(a, Uplo::upper);
}

template <class R>
std::span<R> copy_of(std::span<R> values, Workspace& work) {
  const auto result = work.array<R>(std::ssize(values));
  std::copy(values.begin(), values.end(), result.begin());
  return result;
}

// Divide and conquer can fail on tight clusters: the QR iteration stands in.
template <class R>
bool tridiagonal_eigen(std::span<R> diagonal, std::span<R> off_diagonal, Matrix<R> z, Workspace work) {
  const Index n = std::ssize(diagonal);
  const Phase phase(work, "tridiagonal eigenproblem", products<R>(2.0 / 3, n));
  const auto values = copy_of(diagonal, work);
  const auto coupling = copy_of(off_diagonal, work);
  const auto integers = work.array<bsda_int>(5 * n + 3);
  const auto scratch = work.array<R>(n * n + 4 * n + 1);
  if (call_for_info(pick<R>(sstedc_, dstedc_), 'I', n, values, coupling, z, scratch, scratch.size(), integers,
                    integers.size()) != 0) {
    return call_for_info(pick<R>(ssteqr_, dsteqr_), 'I', n, diagonal, off_diagonal, z, scratch) == 0;
  }
  std::copy(values.begin(), values.end(), diagonal.begin());
  return true;
}

// The upper bidiagonal matrix is U diag(s) V^T, with the same stand-in.
template <class R>
bool bidiagonal_svd(std::span<R> diagonal, std::span<R> off_diagonal, Matrix<R> u, Matrix<R> vt,
                    Workspace work) {
  const Index n = std::ssize(diagonal);
  const Phase phase(work, "bidiagonal SVD", products<R>(4.0 / 3, n));
  const auto values = copy_of(diagonal, work);
  const auto coupling = copy_of(off_diagonal, work);
  const auto integers = work.array<bsda_int>(8 * n);
  const auto scratch = work.array<R>(3 * n * n + 4 * n);
  if (call_for_info(pick<R>(sbdsdc_, dbdsdc_), 'U', 'I', n, values, coupling, u, vt, scratch, integers,
                    scratch, integers) != 0) {
    for (const auto m : {u, vt}) transform(m, [](Index i, Index j, R) { return R(i == j); });
    return call_for_info(pick<R>(sbdsqr_, dbdsqr_), 'U', n, n, n, 0, diagonal, off_diagonal, vt, u, u,
                         scratch) == 0;
  }
  std::copy(values.begin(), values.end(), diagonal.begin());
  return true;
}

}  // namespace

template <class T>
std::optional<IndexRange> hermitian_eigen(Matrix<T> a, std::span<RealOf<T>> values, Workspace work,
                                          const Wanted& wanted) {
  using R = RealOf<T>;
  const Index n = a.rows();
  if (n == 0) return IndexRange{};
  if (!is_finite(a, Uplo::lower)) return std::nullopt;
  const auto off_diagonal = work.array<R>(n);
  const auto tau = work.array<T>(n);
  {
    const Phase phase(work, "tridiagonal reduction", products<T>(2.0 / 3, n));
    if constexpr (is_complex<T>) {
      Workspace inner = work;
      const auto scratch = fortran::scratch<T>(inner, n, 64 * n);
      call_for_info(pick<R>(chetrd_, zhetrd_), 'L', n, a, values, off_diagonal, tau, scratch, scratch.size());
    } else {
      tridiagonalize(a, Parity::symmetric, off_diagonal, tau, work);
      for (Index j = 0; j < n; ++j) values[j] = a(j, j);
    }
  }
  const auto z = work.matrix<R>(n, n);
  if (!tridiagonal_eigen(values.first(n), off_diagonal, z, work)) return std::nullopt;

  const IndexRange range = wanted.among(values.first(n));
  const auto vectors = work.matrix<T>(n, range.count);
  transform(vectors, z.columns(range.first, range.count), [](Index, Index, T, R value) { return T(value); });
  apply_reduction_basis(a, tau, vectors, work);
  copy(a.columns(0, range.count), vectors);
  return range;
}

template <class R>
std::optional<SkewVectors<Matrix<R>>> skew_eigen(Matrix<R> w, std::span<R> values,
                                                 Matrix<std::complex<R>> spare, Workspace& work,
                                                 const Wanted& wanted) {
  const Index n = w.rows() / 2;
  if (!is_finite(w, Uplo::lower)) return std::nullopt;
  const auto below = work.array<R>(2 * n);
  const auto tau = work.array<R>(2 * n);
  {
    const Phase phase(work, "skew tridiagonal reduction", products<R>(2.0 / 3, 2 * n));
    tridiagonalize(w, Parity::skew, below, tau, work);
  }

  // The tridiagonal T maps even coordinates to odd ones by minus a bidiagonal matrix U diag(s) V^T. So V,
  // spread over the even rows, is Re z, and U over the odd rows is Im z.
  const auto superdiagonal = work.array<R>(n);
  for (Index i = 0; i < n; ++i) {
    values[i] = -below[2 * i];
    superdiagonal[i] = i + 1 < n ? below[2 * i + 1] : 0;
  }
  const Matrix<R> factors(reinterpret_cast<R*>(spare.data()), 2 * n, n, 2 * spare.ld());
  const auto u = factors.top(), vt = factors.bottom();
  if (!bidiagonal_svd(values, superdiagonal, u, vt, work)) return std::nullopt;
  std::reverse(values.begin(), values.end());

  const IndexRange range = wanted.among(values);
  const auto z = work.matrix<R>(2 * n, 2 * range.count);
  const Index last = n - 1 - range.first;
  transform(z.columns(0, range.count),
            [&](Index i, Index j, R) { return i % 2 == 0 ? vt(last - j, i / 2) : 0; });
  transform(z.columns(range.count, range.count),
            [&](Index i, Index j, R) { return i % 2 == 1 ? u(i / 2, last - j) : 0; });
  apply_reduction_basis(w, tau, z, work);
  return SkewVectors<Matrix<R>>{range, z};
}

template <class R>
std::optional<SkewVectors<Matrix<R>>> skew_eigen_real_parts(Matrix<R> w, std::span<R> values,
                                                            Matrix<std::complex<R>> spare, Workspace work,
                                                            const Wanted& wanted) {
  const Index n = w.rows() / 2;
  if (!is_finite(w, Uplo::lower)) return std::nullopt;
  const auto below = work.array<R>(2 * n);
  const auto tau = work.array<R>(2 * n);
  std::optional<TwoStageReduction<R>> two_stages;
  if (prefers_two_stages<R>(2 * n)) {
    two_stages.emplace(w, below, work);
  } else {
    const Phase phase(work, "skew tridiagonal reduction", products<R>(2.0 / 3, 2 * n));
    tridiagonalize(w, Parity::skew, below, tau, work);
  }

  // -T^2 on the even coordinates is tridiagonal again.
  const auto coupling = work.array<R>(n);
  for (Index i = 0; i < n; ++i) {
    values[i] = squared_modulus(below[2 * i]) + (i > 0 ? squared_modulus(below[2 * i - 1]) : 0);
    coupling[i] = i + 1 < n ? -below[2 * i] * below[2 * i + 1] : 0;
  }
  const Matrix<R> reals(reinterpret_cast<R*>(spare.data()), 4 * n, n, 2 * spare.ld());
  const auto v = reals.row_range(2 * n, n);
  if (!tridiagonal_eigen(values, coupling, v, work)) return std::nullopt;
  for (R& value : values) value = std::sqrt(std::max<R>(value, 0));

  const IndexRange range = wanted.among(values);
  const auto z = reals.top().columns(0, range.count);
  transform(z, [&](Index i, Index j, R) { return i % 2 == 0 ? v(i / 2, range.first + j) : 0; });
  if (two_stages) {
    two_stages->apply_basis(z, work);
  } else {
    apply_reduction_basis(w, tau, z, work);
  }
  return SkewVectors<Matrix<R>>{range, z};
}

template <class T>
bool singular_values(Matrix<T> a, std::span<RealOf<T>> values, Workspace work, Matrix<T> vh) {
  if (!is_finite(a)) return false;
  const Index n = a.rows();
  // OpenBLAS 0.3.21 reads up to a column past the matrix. Callers take it from the workspace, where these
  // follow.
  const auto reals = work.array<RealOf<T>>(5 * n);
  const auto scratch = fortran::scratch<T>(work, 5 * n, 72 * n);
  const auto run = [&](auto... rwork) {
    return call_for_info(pick<T>(sgesvd_, dgesvd_, cgesvd_, zgesvd_), 'N', vh.empty() ? 'N' : 'A', n, n, a,
                         values, a, vh.empty() ? a : vh, scratch, scratch.size(), rwork...) == 0;
  };
  if constexpr (is_complex<T>) return run(reals);
  return run();
}

template <class T>
bool general_eigen(Matrix<T> a, std::span<ComplexOf<T>> values, Matrix<T> vectors, Workspace work) {
  using R = RealOf<T>;
  if (!is_finite(a)) return false;
  const Index n = a.rows();
  const Phase phase(work, "QR algorithm", products<T>(12.5, n));
  const auto re = work.array<R>(n), im = work.array<R>(n), unused = work.array<R>(3 * n);
  const auto scratch = fortran::scratch<T>(work, 4 * n, 131 * n + 4160);
  bsda_int low = 0, high = 0;
  R norm = 0;
  const auto run = [&](auto... w) {
    return call_for_info(pick<T>(sgeevx_, dgeevx_, cgeevx_, zgeevx_), 'N', 'N', 'V', 'N', n, a, w..., vectors,
                         vectors, &low, &high, unused, &norm, unused, unused, scratch, scratch.size(),
                         unused.subspan(n)) == 0;
  };
  if constexpr (is_complex<T>) return run(values);
  if (!run(re, im)) return false;
  for (Index j = 0; j < n; ++j) values[j] = {re[j], im[j]};
  return true;
}

template <class R>
void reduce_to_hessenberg(Matrix<R> a, std::span<R> tau, Workspace work) {
  const Index n = a.rows();
  const auto scratch = fortran::scratch<R>(work, n, 64 * n + 4160);
  call_for_info(pick<R>(sgehrd_, dgehrd_), n, 1, n, a, tau, scratch, scratch.size());
}

template <class R>
void apply_hessenberg_basis(Matrix<R> a, std::span<R> tau, Op op, Matrix<R> c) {
  R scratch[2] = {};  // so little that xORMHR takes its unblocked path
  call_for_info(pick<R>(sormhr_, dormhr_), 'L', op, c.rows(), c.cols(), 1, c.rows(), a, tau, c, &scratch[0],
                2);
}

#define INSTANTIATE(T)                                                                           \
  template std::optional<IndexRange> hermitian_eigen(Matrix<T>, std::span<RealOf<T>>, Workspace, \
                                                     const Wanted&);                             \
  template bool singular_values(Matrix<T>, std::span<RealOf<T>>, Workspace, Matrix<T>);          \
  template bool general_eigen(Matrix<T>, std::span<ComplexOf<T>>, Matrix<T>, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

#define INSTANTIATE_REAL(R)                                                         \
  template std::optional<SkewVectors<Matrix<R>>> skew_eigen(                        \
      Matrix<R>, std::span<R>, Matrix<std::complex<R>>, Workspace&, const Wanted&); \
  template std::optional<SkewVectors<Matrix<R>>> skew_eigen_real_parts(             \
      Matrix<R>, std::span<R>, Matrix<std::complex<R>>, Workspace, const Wanted&);  \
  template void reduce_to_hessenberg(Matrix<R>, std::span<R>, Workspace);           \
  template void apply_hessenberg_basis(Matrix<R>, std::span<R>, Op, Matrix<R>);
BSDA_FOR_REALS(INSTANTIATE_REAL)

}  // namespace bsda
