#include "reduction/eigensolvers.hpp"

#include "dense/algebra.hpp"
#include "reduction/reflectors.hpp"
#include "reduction/tridiagonalize.hpp"

namespace bsda {
namespace {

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

// Completes the basis from the bidiagonal matrix with entry(2 j) on its diagonal and entry(2 j + 1) above.
template <class R, class Entry>
std::optional<Eigenbasis<R>> finish_basis(const typename Eigenbasis<R>::Reflectors& q, Entry entry,
                                          std::span<R> values, const EigenHints& hints, Workspace& work) {
  const Index n = std::ssize(values);
  const auto diagonal = work.array<double>(n), above = work.array<double>(n);
  for (Index j = 0; j < n; ++j) diagonal[j] = entry(2 * j), above[j] = j + 1 < n ? entry(2 * j + 1) : 0;
  if (hints.few_vectors && n >= 400) {
    Workspace kept = work;
    if (const auto svd = BidiagonalSvd<R>::factor(diagonal, above, values, kept)) {
      work = kept;
      return Eigenbasis<R>(q, n, {}, svd);
    }
  }
  const auto v = work.matrix<R>(n, n);
  Workspace inner = work;
  if (const auto svd = BidiagonalSvd<R>::factor(diagonal, above, values, inner)) {
    svd->form(v, inner);
    return Eigenbasis<R>(q, n, v);
  }
  const auto unsorted = inner.array<R>(n), coupling = inner.array<R>(n);
  std::copy(diagonal.begin(), diagonal.end(), unsorted.begin());
  std::copy(above.begin(), above.end(), coupling.begin());
  if (!bidiagonal_svd_by_qr(unsorted, coupling, v, inner)) return std::nullopt;
  const auto order = sorted_indices(n, inner, [&](Index j) { return unsorted[j]; });
  permute_columns(v, order, inner);
  for (Index j = 0; j < n; ++j) values[j] = unsorted[order[j]];
  return Eigenbasis<R>(q, n, v);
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

template <class R>
std::optional<Index> eigen_below(Matrix<R> a, std::span<R> values, double bound, Index most, Workspace work) {
  if (!is_finite(a, Uplo::lower)) return std::nullopt;
  const Tridiagonal<R> t(a, values, work);
  const Index count = t.factor(-bound, work.array<double>(a.rows()));
  if (count == 0) return 0;
  if (count > most) return std::nullopt;
  const auto vectors = work.matrix<R>(a.rows(), count);
  if (!lowest_tridiagonal_eigen(t.diagonal, t.below, vectors, work)) return std::nullopt;
  apply_reduction_basis(a, t.tau, vectors, work);
  copy(a.columns(0, count), vectors);
  return count;
}

template <class R>
void Eigenbasis<R>::reflect(Matrix<R> z, Op op, Workspace work) const {
  q_.two_stages ? q_.two_stages->apply_basis(z, work, op)
                : apply_reduction_basis(q_.stored, q_.tau, z, work, op);
}

template <class R>
void Eigenbasis<R>::spread(Matrix<R> z, Matrix<R> reduced, Workspace work) const {
  for (Index j = 0; j < z.cols(); ++j) {
    for (Index i = size_ - 1; i >= 0; --i) {  // from the end, since `reduced` may be the first rows of z
      const R entry = reduced(i, j);
      z(stride_ * i + stride_ - 1, j) = 0, z(stride_ * i, j) = entry;
    }
  }
  reflect(z, Op::none, work);
}

// c = op(V) y. The two may be the same only for the merges.
template <class R>
void Eigenbasis<R>::multiply_by_v(Matrix<R> c, Op op, Matrix<R> y, Workspace work) const {
  if (!merges_) return multiply(c, {v_, op}, y);
  in_panels(y.cols(), Workspace::panel_width(), work, [&](Index first, Index width, Workspace inner) {
    const auto rows = inner.matrix<R>(width, size_);
    add(rows, transposed(y.columns(first, width)), 1, 0);
    merges_->multiply_rows(rows, op == Op::none ? Op::transpose : Op::none, inner);
    add(c.columns(first, width), transposed(rows), 1, 0);
  });
}

template <class R>
void Eigenbasis<R>::read(Matrix<R> z, Index first, Workspace work) const {
  if (!merges_) return spread(z, v_.columns(first, z.cols()), work);
  const auto reduced = z.row_range(0, size_);
  transform(reduced, [=](Index i, Index j, R) { return R(i == first + j); });
  multiply_by_v(reduced, Op::none, reduced, work);
  spread(z, reduced, work);
}

template <class R>
void Eigenbasis<R>::expand(Matrix<R> z, Matrix<R> c, Workspace work) const {
  const auto reduced = z.row_range(0, size_);
  multiply_by_v(reduced, Op::none, c, work);
  spread(z, reduced, work);
}

template <class R>
void Eigenbasis<R>::project(Matrix<R> c, Matrix<R> y, Workspace work) const {
  reflect(y, Op::transpose, work);
  const auto reduced = y.row_range(0, size_);
  transform(reduced, [&](Index i, Index j, R) { return y(stride_ * i, j); });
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
  return finish_basis(
      q, [&](Index k) { return k % 2 == 0 ? -below[k] : below[k]; }, values, hints, work);
}

// The bidiagonal matrix is the Cholesky factor of the tridiagonal form, after a shift if that needs one.
template <class R>
std::optional<Eigenbasis<R>> root_eigenbasis(Matrix<R> k, std::span<R> values, const EigenHints& hints,
                                             Workspace& work) {
  if (!is_finite(k, Uplo::lower)) return std::nullopt;
  const Tridiagonal<R> t(k, values, work);
  const auto pivots = work.array<double>(k.rows());
  double shift = 0;
  while (t.factor(shift, pivots) > 0) shift = std::max(4 * shift, 1e-36);
  const auto entry = [&](Index i) {
    return i % 2 == 0 ? std::sqrt(pivots[i / 2]) : t.below[i / 2] / std::sqrt(pivots[i / 2]);
  };
  const auto basis = finish_basis({k, t.tau}, entry, values, hints, work);
  for (R& value : values) {
    if (shift > 0) value = static_cast<R>(std::sqrt(std::max(squared_modulus<double>(value) - shift, 0.0)));
  }
  return basis;
}

template <class R>
std::optional<Eigenbasis<R>> singular_basis(Matrix<R> c, std::span<R> values, const EigenHints& hints,
                                            Workspace& work) {
  const Index n = c.rows();
  if (!is_finite(c, Uplo::lower) || !is_finite(c, Uplo::upper)) return std::nullopt;
  const auto diagonal = work.array<R>(n), above = work.array<R>(n), tau = work.array<R>(n);
  bidiagonalize(c, diagonal, above, tau, work);
  fill_other_triangle<R>(
      {c, Uplo::upper});  // transposed, the reflectors lie as those of a tridiagonal form do
  return finish_basis(
      {c, tau}, [&](Index k) { return (k % 2 == 0 ? diagonal : above)[k / 2]; }, values, hints, work);
}

#define INSTANTIATE(T)                                                                           \
  template std::optional<IndexRange> hermitian_eigen(Matrix<T>, std::span<RealOf<T>>, Workspace, \
                                                     const Wanted&);
BSDA_FOR_SCALARS(INSTANTIATE)

#define INSTANTIATE_REAL(R)                                                                         \
  template class Eigenbasis<R>;                                                                     \
  template std::optional<Index> eigen_below(Matrix<R>, std::span<R>, double, Index, Workspace);     \
  template std::optional<Eigenbasis<R>> skew_eigenbasis(Matrix<R>, std::span<R>, const EigenHints&, \
                                                        Workspace&);                                \
  template std::optional<Eigenbasis<R>> root_eigenbasis(Matrix<R>, std::span<R>, const EigenHints&, \
                                                        Workspace&);                                \
  template std::optional<Eigenbasis<R>> singular_basis(Matrix<R>, std::span<R>, const EigenHints&,  \
                                                       Workspace&);
BSDA_FOR_REALS(INSTANTIATE_REAL)

}  // namespace bsda
