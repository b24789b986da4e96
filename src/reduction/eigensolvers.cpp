#include "reduction/eigensolvers.hpp"

#include "dense/algebra.hpp"
#include "reduction/reflectors.hpp"
#include "reduction/tridiagonalize.hpp"

namespace bsda {
namespace {

// Up to this order the QR iteration is faster than the merges. Beyond, it stands in where they fail.
constexpr Index largest_for_qr_iteration = 16;

template <class T>
struct Tridiagonal {
  std::span<RealOf<T>> diagonal, below;
  std::span<T> tau;

  // Reduces the lower triangle of a.
  Tridiagonal(Matrix<T> a, std::span<RealOf<T>> values, Workspace& work)
      : diagonal(values.first(a.rows())),
        below(work.array<RealOf<T>>(a.rows())),
        tau(work.array<T>(a.rows())) {
    const Phase phase(work, "tridiagonal reduction", products<T>(2.0 / 3, a.rows()));
    if constexpr (is_complex<T>) {
      tridiagonalize_hermitian(a, diagonal, below, tau, work);
    } else {
      tridiagonalize(a, Parity::symmetric, below, tau, work);
      read_diagonal(a, diagonal);
    }
  }

  // The pivots of T + shift I. As many are negative as T has eigenvalues below -shift, and it returns that
  // count.
  Index factor(double shift, std::span<double> pivots) const {
    Index negative = 0;
    for (Index j = 0; j < std::ssize(diagonal); ++j) {
      pivots[j] = diagonal[j] + shift - (j > 0 ? squared_modulus<double>(below[j - 1]) / pivots[j - 1] : 0);
      if (pivots[j] == 0) pivots[j] = -1e-100;
      negative += pivots[j] < 0;
    }
    return negative;
  }
};

// Completes the basis from the matrix with entry(2 j) on its diagonal and entry(2 j + 1) beside it.
template <class T, class R, class Entry>
std::optional<Eigenbasis<T>> finish_basis(const typename Eigenbasis<T>::Reflectors& q,
                                          typename Merges<R>::Kind kind, Entry entry, std::span<R> values,
                                          const EigenHints& hints, Workspace& work) {
  const Index n = std::ssize(values);
  const auto diagonal = work.array<double>(n), other = work.array<double>(n);
  for (Index j = 0; j < n; ++j) diagonal[j] = entry(2 * j), other[j] = j + 1 < n ? entry(2 * j + 1) : 0;
  if (hints.few_vectors && n >= 400) {
    Workspace kept = work;
    if (const auto merges = Merges<R>::find(kind, diagonal, other, values, kept)) {
      work = kept;
      return Eigenbasis<T>(q, n, {}, merges);
    }
  }
  const auto v = work.matrix<R>(n, n);
  Workspace inner = work;
  if (n > largest_for_qr_iteration) {
    if (const auto merges = Merges<R>::find(kind, diagonal, other, values, inner)) {
      merges->form(v, inner);
      return Eigenbasis<T>(q, n, v);
    }
  }
  const auto unsorted = inner.array<R>(n), coupling = inner.array<R>(n);
  std::copy(diagonal.begin(), diagonal.end(), unsorted.begin());
  std::copy(other.begin(), other.end(), coupling.begin());
  if (!(kind == Merges<R>::Kind::bidiagonal ? bidiagonal_svd_by_qr(unsorted, coupling, v, inner)
                                            : tridiagonal_eigen_by_qr(unsorted, coupling, v, inner)))
    return std::nullopt;
  const auto order = sorted_indices(n, inner, [&](Index j) { return unsorted[j]; });
  permute_columns(v, order, inner);
  for (Index j = 0; j < n; ++j) values[j] = unsorted[order[j]];
  return Eigenbasis<T>(q, n, v);
}

}  // namespace

template <class T>
std::optional<IndexRange> hermitian_eigen(Matrix<T> a, std::span<RealOf<T>> values, Workspace work,
                                          const Wanted& wanted) {
  using R = RealOf<T>;
  const Index n = a.rows();
  if (n == 0) return IndexRange{};
  if (!is_finite(a, Uplo::lower)) return std::nullopt;
  const Tridiagonal<T> t(a, values, work);
  const auto z = work.matrix<R>(n, n);
  if (!tridiagonal_eigen(t.diagonal, t.below, z, work)) return std::nullopt;

  const IndexRange range = wanted.among(t.diagonal);
  const auto vectors = work.matrix<T>(n, range.count);
  transform(vectors, z.columns(range.first, range.count), [](Index, Index, T, R value) { return T(value); });
  apply_reduction_basis(a, t.tau, vectors, work);
  copy(a.columns(0, range.count), vectors);
  return range;
}

template <class T>
std::optional<Index> eigen_below(Matrix<T> a, std::span<RealOf<T>> values, double bound, Index most,
                                 Workspace work) {
  using R = RealOf<T>;
  if (!is_finite(a, Uplo::lower)) return std::nullopt;
  const Tridiagonal<T> t(a, values, work);
  const Index count = t.factor(-bound, work.array<double>(a.rows()));
  if (count == 0) return 0;
  if (count > most) return std::nullopt;
  const auto vectors = work.matrix<T>(a.rows(), count);
  Matrix<R> z;
  if constexpr (is_complex<T>) {
    z = work.matrix<R>(a.rows(), count);
  } else {
    z = vectors;
  }
  if (!lowest_tridiagonal_eigen(t.diagonal, t.below, z, work)) return std::nullopt;
  transform(vectors, z, [](Index, Index, T, R value) { return T(value); });
  apply_reduction_basis(a, t.tau, vectors, work);
  copy(a.columns(0, count), vectors);
  return count;
}

template <class T>
void Eigenbasis<T>::reflect(Matrix<T> z, Op op, Workspace work) const {
  if constexpr (!is_complex<T>) {
    if (q_.two_stages) return q_.two_stages->apply_basis(z, work, op);
  }
  apply_reduction_basis(q_.stored, q_.tau, z, work, op);
}

template <class T>
template <class U>
void Eigenbasis<T>::spread(Matrix<T> z, Matrix<U> reduced, Workspace work) const {
  for (Index j = 0; j < z.cols(); ++j) {
    for (Index i = size_ - 1; i >= 0; --i) {  // from the end, since `reduced` may be the first rows of z
      const T entry = reduced(i, j);
      z(stride_ * i + stride_ - 1, j) = 0, z(stride_ * i, j) = entry;
    }
  }
  reflect(z, Op::none, work);
}

// c = op(V) y. The two may be the same.
template <class T>
void Eigenbasis<T>::multiply_by_v(Matrix<T> c, Op op, Matrix<T> y, Workspace work) const {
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

template <class T>
void Eigenbasis<T>::read(Matrix<T> z, Index first, Workspace work) const {
  if (!merges_) return spread(z, v_.columns(first, z.cols()), work);
  const auto reduced = z.row_range(0, size_);
  transform(reduced, [=](Index i, Index j, T) { return T(i == first + j ? 1 : 0); });
  multiply_by_v(reduced, Op::none, reduced, work);
  spread(z, reduced, work);
}

template <class T>
void Eigenbasis<T>::expand(Matrix<T> z, Matrix<T> c, Workspace work) const {
  const auto reduced = z.row_range(0, size_);
  multiply_by_v(reduced, Op::none, c, work);
  spread(z, reduced, work);
}

template <class T>
void Eigenbasis<T>::project(Matrix<T> c, Matrix<T> y, Workspace work) const {
  reflect(y, Op::transpose, work);
  const auto reduced = y.row_range(0, size_);
  transform(reduced, [&](Index i, Index j, T) { return y(stride_ * i, j); });
  multiply_by_v(c, Op::transpose, reduced, work);
}

// The tridiagonal form of W maps its even coordinates to the odd ones by a bidiagonal matrix.
template <class R>
std::optional<Eigenbasis<R>> skew_eigenbasis(Matrix<R> w, std::span<R> values, const EigenHints& hints,
                                             Workspace& work) {
  const Index n = w.rows() / 2;
  if (!is_finite(w, Uplo::lower)) return std::nullopt;
  const auto below = work.array<R>(2 * n);
  typename Eigenbasis<R>::Reflectors q{w, work.array<R>(2 * n)};
  // Two stages mix 64 columns at a time, which costs a graded matrix digits.
  const Index afterwards =
      (hints.few_vectors ? 360 * n : n * n) + std::max(n * n / 2, hints.reserve / Index{sizeof(R)}) + 640 * n;
  if (prefers_two_stages<R>(2 * n, hints.few_vectors) && !hints.graded &&
      std::max<Index>(TwoStageReduction<R>::kept_entries(2 * n) + afterwards, 1100 * n + 16384) <=
          work.room<R>()) {
    q.two_stages.emplace(w, below, work);
  } else {
    const Phase phase(work, "skew tridiagonal reduction", products<R>(2.0 / 3, 2 * n));
    tridiagonalize(w, Parity::skew, below, q.tau, work);
  }
  return finish_basis<R>(
      q, Merges<R>::Kind::bidiagonal, [&](Index k) { return k % 2 == 0 ? -below[k] : below[k]; }, values,
      hints, work);
}

template <class T>
std::optional<Eigenbasis<T>> hermitian_eigenbasis(Matrix<T> k, std::span<RealOf<T>> values,
                                                  const EigenHints& hints, Workspace& work) {
  if (!is_finite(k, Uplo::lower)) return std::nullopt;
  const Tridiagonal<T> t(k, values, work);
  const auto entry = [&](Index i) { return (i % 2 == 0 ? t.diagonal : t.below)[i / 2]; };
  return finish_basis<T>({k, t.tau}, Merges<RealOf<T>>::Kind::tridiagonal, entry, values, hints, work);
}

// The bidiagonal matrix is the Cholesky factor of the tridiagonal form, after a shift if that needs one.
template <class T>
std::optional<Eigenbasis<T>> root_eigenbasis(Matrix<T> k, std::span<RealOf<T>> values,
                                             const EigenHints& hints, Workspace& work) {
  using R = RealOf<T>;
  if (!is_finite(k, Uplo::lower)) return std::nullopt;
  const Tridiagonal<T> t(k, values, work);
  const auto pivots = work.array<double>(k.rows());
  double shift = 0;
  while (t.factor(shift, pivots) > 0) shift = std::max(4 * shift, 1e-36);
  const auto entry = [&](Index i) {
    return i % 2 == 0 ? std::sqrt(pivots[i / 2]) : t.below[i / 2] / std::sqrt(pivots[i / 2]);
  };
  const auto basis = finish_basis<T>({k, t.tau}, Merges<R>::Kind::bidiagonal, entry, values, hints, work);
  for (R& value : values) {
    if (shift > 0) value = static_cast<R>(std::sqrt(std::max(squared_modulus<double>(value) - shift, 0.0)));
  }
  return basis;
}

template <class T>
std::optional<Eigenbasis<T>> singular_basis(Matrix<T> c, std::span<RealOf<T>> values, const EigenHints& hints,
                                            Workspace& work) {
  using R = RealOf<T>;
  const Index n = c.rows();
  if (!is_finite(c, Uplo::lower) || !is_finite(c, Uplo::upper)) return std::nullopt;
  const auto diagonal = work.array<R>(n), above = work.array<R>(n);
  const auto tau = work.array<T>(n);
  bidiagonalize(c, diagonal, above, tau, work);
  // As their adjoint, the reflectors lie as those of a tridiagonal form do.
  fill_other_triangle<T>({c, Uplo::upper});
  const auto entry = [&](Index k) { return (k % 2 == 0 ? diagonal : above)[k / 2]; };
  return finish_basis<T>({c, tau}, Merges<R>::Kind::bidiagonal, entry, values, hints, work);
}

#define INSTANTIATE(T)                                                                                      \
  template class Eigenbasis<T>;                                                                             \
  template std::optional<IndexRange> hermitian_eigen(Matrix<T>, std::span<RealOf<T>>, Workspace,            \
                                                     const Wanted&);                                        \
  template std::optional<Index> eigen_below(Matrix<T>, std::span<RealOf<T>>, double, Index, Workspace);     \
  template std::optional<Eigenbasis<T>> hermitian_eigenbasis(Matrix<T>, std::span<RealOf<T>>,               \
                                                             const EigenHints&, Workspace&);                \
  template std::optional<Eigenbasis<T>> root_eigenbasis(Matrix<T>, std::span<RealOf<T>>, const EigenHints&, \
                                                        Workspace&);                                        \
  template std::optional<Eigenbasis<T>> singular_basis(Matrix<T>, std::span<RealOf<T>>, const EigenHints&,  \
                                                       Workspace&);
BSDA_FOR_SCALARS(INSTANTIATE)

#define INSTANTIATE_REAL(R)                                                                         \
  template std::optional<Eigenbasis<R>> skew_eigenbasis(Matrix<R>, std::span<R>, const EigenHints&, \
                                                        Workspace&);
BSDA_FOR_REALS(INSTANTIATE_REAL)

}  // namespace bsda
