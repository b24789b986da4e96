#include "dense/decompositions.hpp"

#include "dense/elementwise.hpp"
#include "dense/fortran_call.hpp"

extern "C" {
bsda::fortran::Routine chetrd_, zhetrd_, sstedc_, dstedc_, ssteqr_, dsteqr_, sstevx_, dstevx_;
bsda::fortran::Routine sgebrd_, dgebrd_, cgebrd_, zgebrd_, sbdsqr_, dbdsqr_, dlasd4_, dlaed4_;
bsda::fortran::Routine sgesvd_, dgesvd_, cgesvd_, zgesvd_, sgeevx_, dgeevx_, cgeevx_, zgeevx_;
bsda::fortran::Routine sgehrd_, dgehrd_, cgehrd_, zgehrd_, sormhr_, dormhr_, cunmhr_, zunmhr_;
bsda::fortran::Routine sorghr_, dorghr_, cunghr_, zunghr_;
}

namespace bsda {
namespace {

using fortran::call_for_info;
using fortran::pick;

template <class T>
bool is_finite(Matrix<T> a) {
  return std::isfinite(largest_entry(a));
}

template <class R>
std::span<R> copy_of(std::span<R> values, Workspace& work) {
  const auto result = work.array<R>(std::ssize(values));
  std::copy(values.begin(), values.end(), result.begin());
  return result;
}

}  // namespace

template <class T>
bool is_finite(Matrix<T> a, Uplo uplo) {
  return std::isfinite(largest_entry<T>({a, uplo, Symmetry::symmetric}));
}

template <class T>
void tridiagonalize_hermitian(Matrix<T> a, std::span<RealOf<T>> diagonal, std::span<RealOf<T>> below,
                              std::span<T> tau, Workspace work) {
  const Index n = a.rows();
  const auto scratch = fortran::scratch<T>(work, n, fortran::useful_block * n);
  call_for_info(pick<RealOf<T>>(chetrd_, zhetrd_), 'L', n, a, diagonal, below, tau, scratch, scratch.size());
}

template <class R>
bool tridiagonal_eigen_by_qr(std::span<R> diagonal, std::span<R> below, Matrix<R> z, Workspace work) {
  const Index n = std::ssize(diagonal);
  return call_for_info(pick<R>(ssteqr_, dsteqr_), 'I', n, diagonal, below, z, work.array<R>(2 * n)) == 0;
}

// Divide and conquer can fail on tight clusters: the QR iteration stands in.
template <class R>
bool tridiagonal_eigen(std::span<R> diagonal, std::span<R> below, Matrix<R> z, Workspace work) {
  const Index n = std::ssize(diagonal);
  const Phase phase(work, "tridiagonal eigenproblem", gemm_flops<R>(2.0 / 3, n));
  const auto values = copy_of(diagonal, work);
  const auto coupling = copy_of(below, work);
  const auto integers = work.array<bsda_int>(5 * n + 3);
  const auto scratch = work.array<R>(n * n + 4 * n + 1);
  if (call_for_info(pick<R>(sstedc_, dstedc_), 'I', n, values, coupling, z, scratch, scratch.size(), integers,
                    integers.size()) != 0) {
    return tridiagonal_eigen_by_qr(diagonal, below, z, work);
  }
  std::copy(values.begin(), values.end(), diagonal.begin());
  return true;
}

template <class R>
bool lowest_tridiagonal_eigen(std::span<R> diagonal, std::span<R> below, Matrix<R> z, Workspace work) {
  const Index n = std::ssize(diagonal);
  const auto values = work.array<R>(n), scratch = work.array<R>(5 * n);
  const auto integers = work.array<bsda_int>(5 * n), failures = work.array<bsda_int>(n);
  bsda_int count = 0;
  const Index info = call_for_info(pick<R>(sstevx_, dstevx_), 'V', 'I', n, diagonal, below, R(0), R(0), 1,
                                   z.cols(), R(0), &count, values, z, scratch, integers, failures);
  std::copy_n(values.begin(), count, diagonal.begin());
  return info == 0 && count == z.cols();
}

template <class T>
void bidiagonalize(Matrix<T> a, std::span<RealOf<T>> diagonal, std::span<RealOf<T>> above, std::span<T> tau,
                   Workspace work) {
  const Index n = a.rows();
  const Phase phase(work, "bidiagonal reduction", gemm_flops<T>(4.0 / 3, n));
  const auto left_tau = work.array<T>(n);
  const auto scratch = fortran::scratch<T>(work, n, 2 * fortran::useful_block * n);
  call_for_info(pick<T>(sgebrd_, dgebrd_, cgebrd_, zgebrd_), n, n, a, diagonal, above, left_tau, tau, scratch,
                scratch.size());
}

// The right vectors of an upper bidiagonal matrix are the left ones of its transpose.
template <class R>
bool bidiagonal_svd_by_qr(std::span<R> diagonal, std::span<R> above, Matrix<R> v, Workspace work) {
  const Index n = std::ssize(diagonal);
  const auto scratch = work.array<R>(4 * n);
  transform(v, [](Index i, Index j, R) { return R(i == j); });
  return call_for_info(pick<R>(sbdsqr_, dbdsqr_), 'L', n, 0, n, 0, diagonal, above, v, v, v, scratch) == 0;
}

bool solve_squared_secular_equation(std::span<const double> poles, std::span<const double> z, double size,
                                    Index j, std::span<double> distances, std::span<double> scratch) {
  double value = 0;
  if (poles.size() > 1) {
    return call_for_info(dlasd4_, poles.size(), j + 1, poles, z, distances, size * size, &value, scratch) ==
           0;
  }
  distances[0] = -size * size / (poles[0] + std::hypot(poles[0], size));
  return true;
}

// DLAED4 gives no distances for one or two poles.
bool solve_secular_equation(std::span<const double> poles, std::span<const double> z, double rho, Index j,
                            std::span<double> distances) {
  double value = 0;
  if (poles.size() > 2)
    return call_for_info(dlaed4_, poles.size(), j + 1, poles, z, distances, rho, &value) == 0;
  distances[0] = -rho;
  if (poles.size() == 1) return true;
  const double gap = poles[1] - poles[0], a = rho * z[0] * z[0], b = rho * z[1] * z[1];
  const double root = std::sqrt(squared_modulus(gap + b - a) + 4 * a * b);
  // The larger roots of t^2 - (a + b +- gap) t +- gap (a or b), which give the others as quotients.
  const double from_first = (a + b + gap + root) / 2,
               from_second = (a + b - gap + std::copysign(root, a + b - gap)) / 2;
  distances[0] = j == 0 ? -a * gap / from_first : -from_first;
  distances[1] = (j == 0) == (from_second > 0) ? b * gap / from_second : -from_second;
  return true;
}

template <class T>
bool singular_values(Matrix<T> a, std::span<RealOf<T>> values, Workspace work, Matrix<T> vh) {
  if (!is_finite(a)) return false;
  const Index n = a.rows();
  // OpenBLAS 0.3.21 reads up to a column past the matrix. Callers take it from the workspace, where these
  // follow.
  const auto reals = work.array<RealOf<T>>(5 * n);
  const auto scratch = fortran::scratch<T>(work, 5 * n, (fortran::useful_block + 8) * n);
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
  const Phase phase(work, "QR algorithm", gemm_flops<T>(12.5, n));
  const auto re = work.array<R>(n), im = work.array<R>(n), unused = work.array<R>(3 * n);
  const auto scratch = fortran::scratch<T>(
      work, 4 * n, (2 * fortran::useful_block + 3) * n + fortran::hessenberg_factor_entries);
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

template <class T>
void reduce_to_hessenberg(Matrix<T> a, std::span<T> tau, Workspace work) {
  const Index n = a.rows();
  const auto scratch =
      fortran::scratch<T>(work, n, fortran::useful_block * n + fortran::hessenberg_factor_entries);
  call_for_info(pick<T>(sgehrd_, dgehrd_, cgehrd_, zgehrd_), n, 1, n, a, tau, scratch, scratch.size());
}

template <class T>
void form_hessenberg_basis(Matrix<T> a, std::span<T> tau, Matrix<T> p, Workspace work) {
  const Index n = a.rows();
  const auto scratch = fortran::scratch<T>(work, n, fortran::useful_block * n);
  copy(p, a);
  call_for_info(pick<T>(sorghr_, dorghr_, cunghr_, zunghr_), n, 1, n, p, tau, scratch, scratch.size());
}

template <class T>
void apply_hessenberg_basis(Matrix<T> a, std::span<T> tau, Op op, Matrix<T> c) {
  T scratch[2] = {};  // so little that xORMHR takes its unblocked path
  call_for_info(pick<T>(sormhr_, dormhr_, cunmhr_, zunmhr_), 'L', op, c.rows(), c.cols(), 1, c.rows(), a, tau,
                c, &scratch[0], 2);
}

#define INSTANTIATE(T)                                                                             \
  template void bidiagonalize(Matrix<T>, std::span<RealOf<T>>, std::span<RealOf<T>>, std::span<T>, \
                              Workspace);                                                          \
  template void reduce_to_hessenberg(Matrix<T>, std::span<T>, Workspace);                          \
  template void form_hessenberg_basis(Matrix<T>, std::span<T>, Matrix<T>, Workspace);              \
  template void apply_hessenberg_basis(Matrix<T>, std::span<T>, Op, Matrix<T>);                    \
  template bool is_finite(Matrix<T>, Uplo);                                                        \
  template bool singular_values(Matrix<T>, std::span<RealOf<T>>, Workspace, Matrix<T>);            \
  template bool general_eigen(Matrix<T>, std::span<ComplexOf<T>>, Matrix<T>, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

#define INSTANTIATE_REAL(R)                                                                   \
  template void tridiagonalize_hermitian(Matrix<std::complex<R>>, std::span<R>, std::span<R>, \
                                         std::span<std::complex<R>>, Workspace);              \
  template bool tridiagonal_eigen(std::span<R>, std::span<R>, Matrix<R>, Workspace);          \
  template bool tridiagonal_eigen_by_qr(std::span<R>, std::span<R>, Matrix<R>, Workspace);    \
  template bool lowest_tridiagonal_eigen(std::span<R>, std::span<R>, Matrix<R>, Workspace);   \
  template bool bidiagonal_svd_by_qr(std::span<R>, std::span<R>, Matrix<R>, Workspace);
BSDA_FOR_REALS(INSTANTIATE_REAL)

}  // namespace bsda
