#include "reduction/reduced_basis.hpp"

#include "dense/algebra.hpp"
#include "reduction/small_tridiagonal.hpp"

namespace bsda {
namespace {

// Puts the rows of `reduced` in every row of z, or in every other one.
template <class T, class U>
void place_rows(Matrix<T> z, Matrix<U> reduced) {
  const Index stride = z.rows() / reduced.rows();
  if constexpr (std::is_same_v<T, U>) {
    if (stride == 1) return scatter(z, reduced);
  }
  for (Index j = 0; j < z.cols(); ++j) {
    for (Index i = reduced.rows() - 1; i >= 0; --i) {  // from the end, since they may be the first rows of z
      const T entry = reduced(i, j);
      z(stride * i + stride - 1, j) = 0, z(stride * i, j) = entry;
    }
  }
}

}  // namespace

// For the matrix with entry(2 j) on its diagonal and entry(2 j + 1) beside it.
template <class R>
template <class Entry>
auto ReducedBasis<R>::find(Kind kind, Entry entry, std::span<R> values, bool compact, Workspace& work)
    -> Found {
  const Index n = std::ssize(values);
  const auto diagonal = work.array<double>(n), other = work.array<double>(n);
  for (Index j = 0; j < n; ++j) diagonal[j] = entry(2 * j), other[j] = j + 1 < n ? entry(2 * j + 1) : 0;
  constexpr Index least_compact_order = 400;  // a smaller V is cheap to form and to keep
  if (compact && n >= least_compact_order) {
    Workspace kept = work;
    if (const auto merges = Merges<R>::find(kind, diagonal, other, values, kept)) {
      work = kept;
      return ReducedBasis(n, {}, merges);
    }
  }
  const auto v = work.matrix<R>(n, n);
  Workspace inner = work;
  if (n > largest_for_qr_iteration) {
    if (const auto merges = Merges<R>::find(kind, diagonal, other, values, inner)) {
      merges->form(v, inner);
      return ReducedBasis(n, v);
    }
  }
  const auto unsorted = inner.array<R>(n), coupling = inner.array<R>(n);
  // LAPACK's QR iteration also stands in where the others fail.
  const bool is_bidiagonal = kind == Kind::bidiagonal;
  if (is_bidiagonal || n > largest_for_qr_iteration ||
      !small_tridiagonal_eigen(diagonal, other, unsorted, v)) {
    std::copy(diagonal.begin(), diagonal.end(), unsorted.begin());
    std::copy(other.begin(), other.end(), coupling.begin());
    if (!(is_bidiagonal ? bidiagonal_svd_by_qr(unsorted, coupling, v, inner)
                        : tridiagonal_eigen_by_qr(unsorted, coupling, v, inner)))
      return std::nullopt;
  }
  const auto order = sorted_indices(n, inner, [&](Index j) { return unsorted[j]; });
  permute_columns(v, order, inner);
  for (Index j = 0; j < n; ++j) values[j] = unsorted[order[j]];
  return ReducedBasis(n, v);
}

// The matrix maps its even coordinates to the odd ones by a bidiagonal one.
template <class R>
auto ReducedBasis<R>::of_skew(std::span<R> below, std::span<R> values, bool compact, Workspace& work)
    -> Found {
  const auto entry = [&](Index k) { return k % 2 == 0 ? -below[k] : below[k]; };
  return find(Kind::bidiagonal, entry, values, compact, work);
}

template <class R>
auto ReducedBasis<R>::of(Kind kind, std::span<R> diagonal, std::span<R> other, std::span<R> values,
                         bool compact, Workspace& work) -> Found {
  const auto entry = [&](Index k) { return (k % 2 == 0 ? diagonal : other)[k / 2]; };
  return find(kind, entry, values, compact, work);
}

// The bidiagonal matrix is the Cholesky factor, after a shift if that needs one.
template <class R>
auto ReducedBasis<R>::of_square(std::span<R> diagonal, std::span<R> below, std::span<R> values, bool compact,
                                Workspace& work) -> Found {
  const auto pivots = work.array<double>(std::ssize(values));
  constexpr double first_shift = 1e-36;  // far below eps^2, so that a graded matrix keeps its small values
  constexpr int shift_growth = 4;  // trades tries of O(n) against the digits that too large a shift costs
  double shift = 0;
  while (factor_tridiagonal(diagonal, below, shift, pivots) > 0)
    shift = std::max(shift_growth * shift, first_shift);
  const auto entry = [&](Index k) {
    return k % 2 == 0 ? std::sqrt(pivots[k / 2]) : below[k / 2] / std::sqrt(pivots[k / 2]);
  };
  const Found basis = find(Kind::bidiagonal, entry, values, compact, work);
  for (R& value : values) {
    if (shift > 0) value = static_cast<R>(std::sqrt(std::max(squared_modulus<double>(value) - shift, 0.0)));
  }
  return basis;
}

// c = op(V) y. The two may be the same.
template <class R>
template <class T>
void ReducedBasis<R>::multiply_by_v(Matrix<T> c, Op op, Matrix<T> y, Workspace work) const {
  const Op from_right = op == Op::none ? Op::transpose : Op::none;
  in_panels(y.cols(), Workspace::panel_width() / (is_complex<T> ? 2 : 1), work,
            [&](Index first, Index width, Workspace inner) {
              const auto rows = inner.matrix<T>(width, size_);
              add(rows, transposed(y.columns(first, width)), 1, 0);
              const Matrix<R> parts = as_real_rows(rows);
              if (merges_) {
                merges_->multiply_rows(parts, from_right, inner);
              } else {
                multiply(parts, copy_of(parts, inner), {v_, from_right});
              }
              add(c.columns(first, width), transposed(rows), 1, 0);
            });
}

template <class R>
template <class T>
void ReducedBasis<R>::read(Matrix<T> z, Index first, Workspace work) const {
  if (!merges_) return place_rows(z, v_.columns(first, z.cols()));
  const auto units = z.row_range(0, size_);
  transform(units, [=](Index i, Index j, T) { return T(i == first + j ? 1 : 0); });
  expand(z, units, work);
}

template <class R>
template <class T>
void ReducedBasis<R>::expand(Matrix<T> z, Matrix<T> c, Workspace work) const {
  const auto reduced = z.row_range(0, size_);
  multiply_by_v(reduced, Op::none, c, work);
  place_rows(z, reduced);
}

template <class R>
template <class T>
void ReducedBasis<R>::project(Matrix<T> c, Matrix<T> y, Workspace work) const {
  const Index stride = y.rows() / size_;
  const auto reduced = y.row_range(0, size_);
  transform(reduced, [&](Index i, Index j, T) { return y(stride * i, j); });
  multiply_by_v(c, Op::transpose, reduced, work);
}

#define INSTANTIATE_REAL(R) template class ReducedBasis<R>;
BSDA_FOR_REALS(INSTANTIATE_REAL)

#define INSTANTIATE(T)                                                                  \
  template void ReducedBasis<RealOf<T>>::read(Matrix<T>, Index, Workspace) const;       \
  template void ReducedBasis<RealOf<T>>::expand(Matrix<T>, Matrix<T>, Workspace) const; \
  template void ReducedBasis<RealOf<T>>::project(Matrix<T>, Matrix<T>, Workspace) const;
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
