#include "reduction/eigensolvers.hpp"

#include "dense/algebra.hpp"
#include "dense/threads.hpp"
#include "reduction/reflectors.hpp"
#include "reduction/simd.hpp"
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
    const Phase phase(work, "tridiagonal reduction", gemm_flops<T>(2.0 / 3, a.rows()));
    if constexpr (is_complex<T>) {
      tridiagonalize_hermitian(a, diagonal, below, tau, work);
    } else {
      tridiagonalize(a, Parity::symmetric, below, tau, work);
      read_diagonal(a, diagonal);
    }
  }
};

template <class R>
void transpose_in_place(Matrix<R> c) {
  constexpr Index width = Workspace::narrow_width();
  for (Index first = 0; first < c.cols(); first += width) {
    for (Index i = first; i < c.rows(); ++i) {
      for (Index j = first; j < std::min(i, first + width); ++j) std::swap(c(i, j), c(j, i));
    }
  }
}

// Whether arithmetic is so cheap beside memory that a symmetric matrix should spend twice the flops on its
// back-transformation. Two cores with AVX2 lose up to a fifth by that, and two with AVX-512 gain.
bool arithmetic_outruns_memory() {
  constexpr Index least_bytes = 128;  // of the vector registers of all threads together
  const Index bytes = for_widest_vectors(widest_vector_bytes, []<class Set>(Set) { return Set::bytes; });
  return allowed_threads() * bytes >= least_bytes;
}

// Whether two stages are faster than one, by the bytes that one stage reads for a column.
template <class R>
bool prefers_two_stages(Index n, Parity parity, bool few_vectors) {
  // The second stage doubles the back-transformation, which pays only beyond the last-level cache.
  constexpr Index all_vectors_bytes = 32'000'000;
  constexpr Index few_vectors_bytes = 8'000'000;  // sooner, since their back-transformation costs little
  if (parity == Parity::symmetric && !few_vectors && !arithmetic_outruns_memory()) return false;
  const Index triangles = parity == Parity::none ? 4 : 1;  // xGEBRD reads the whole matrix twice
  return triangles * n * n * Index{sizeof(R)} / 2 > (few_vectors ? few_vectors_bytes : all_vectors_bytes);
}

// Whether two stages are faster, and leave room for the eigenvectors and all that follows.
template <class R>
bool takes_two_stages(Index order, Parity parity, const EigenHints& hints, const Workspace& work) {
  const Index values = parity == Parity::skew ? order / 2 : order;
  const Index merges = 360 * values;  // 72 bytes a value on each level, for 20 levels in single precision
  const Index panels = 640 * values;  // an allowance for the panels of the later steps
  const Index first_stage = 700 * order + 16384;  // what reduce_to_band takes, rounded up
  const Index afterwards = (hints.few_vectors ? merges : values * values) +
                           std::max(values * values / 2, hints.reserve / Index{sizeof(R)}) + panels;
  return prefers_two_stages<R>(order, parity, hints.few_vectors) &&
         std::max<Index>(TwoStageReduction<R>::kept_entries(order) + afterwards, first_stage) <=
             work.room<R>();
}

// The tridiagonal form of a Hermitian matrix, in one stage or two. Its diagonal goes to `values`.
template <class T>
struct HermitianReduction {
  typename Eigenbasis<T>::Reflectors q;
  std::span<RealOf<T>> below;

  HermitianReduction(Matrix<T> k, std::span<RealOf<T>> values, const EigenHints& hints, Workspace& work)
      : q{k, {}} {
    if constexpr (!is_complex<T>) {
      if (takes_two_stages<T>(k.rows(), Parity::symmetric, hints, work)) {
        below = work.array<T>(k.rows());
        q.two_stages.emplace(k, Parity::symmetric, below, work);
        read_diagonal(k, values);
        return;
      }
    }
    const Tridiagonal<T> t(k, values, work);
    q.tau = t.tau, below = t.below;
  }
};

template <class T>
std::optional<Eigenbasis<T>> join(const typename Eigenbasis<T>::Reflectors& q,
                                  const std::optional<ReducedBasis<RealOf<T>>>& v) {
  return v ? std::optional(Eigenbasis<T>{q, *v}) : std::nullopt;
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
  const Index count = factor_tridiagonal(t.diagonal, t.below, -bound, work.array<double>(a.rows()));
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
void Eigenbasis<T>::Reflectors::apply(Matrix<T> z, Op op, Workspace work) const {
  if constexpr (!is_complex<T>) {
    if (two_stages) return two_stages->apply_basis(z, work, op);
  }
  apply_reduction_basis(stored, tau, z, work, op);
}

template <class R>
std::optional<Eigenbasis<R>> skew_eigenbasis(Matrix<R> w, std::span<R> values, const EigenHints& hints,
                                             Workspace& work) {
  const Index n = w.rows() / 2;
  if (!is_finite(w, Uplo::lower)) return std::nullopt;
  const auto below = work.array<R>(2 * n);
  typename Eigenbasis<R>::Reflectors q{w, work.array<R>(2 * n)};
  if (takes_two_stages<R>(2 * n, Parity::skew, hints, work)) {
    q.two_stages.emplace(w, Parity::skew, below, work);
  } else {
    const Phase phase(work, "skew tridiagonal reduction", gemm_flops<R>(2.0 / 3, 2 * n));
    tridiagonalize(w, Parity::skew, below, q.tau, work);
  }
  return join<R>(q, ReducedBasis<R>::of_skew(below, values, hints.few_vectors, work));
}

template <class T>
std::optional<Eigenbasis<T>> hermitian_eigenbasis(Matrix<T> k, std::span<RealOf<T>> values,
                                                  const EigenHints& hints, Workspace& work) {
  if (!is_finite(k, Uplo::lower)) return std::nullopt;
  const HermitianReduction<T> t(k, values, hints, work);
  using Basis = ReducedBasis<RealOf<T>>;
  return join<T>(t.q, Basis::of(Basis::Kind::tridiagonal, values, t.below, values, hints.few_vectors, work));
}

template <class T>
std::optional<Eigenbasis<T>> root_eigenbasis(Matrix<T> k, std::span<RealOf<T>> values,
                                             const EigenHints& hints, Workspace& work) {
  using R = RealOf<T>;
  if (!is_finite(k, Uplo::lower)) return std::nullopt;
  const HermitianReduction<T> t(k, values, hints, work);
  return join<T>(t.q, ReducedBasis<R>::of_square(values, t.below, values, hints.few_vectors, work));
}

template <class T>
std::optional<Eigenbasis<T>> singular_basis(Matrix<T> c, std::span<RealOf<T>> values, const EigenHints& hints,
                                            Workspace& work) {
  using R = RealOf<T>;
  const Index n = c.rows();
  if (!is_finite(c, Uplo::lower) || !is_finite(c, Uplo::upper)) return std::nullopt;
  const auto diagonal = work.array<R>(n), above = work.array<R>(n);
  typename Eigenbasis<T>::Reflectors q{c, work.array<T>(n)};
  if constexpr (!is_complex<T>) {
    if (takes_two_stages<R>(n, Parity::none, hints, work)) {
      transpose_in_place(c);  // the right vectors of C are the left ones of its transpose
      q.two_stages.emplace(c, Parity::none, above, work);
      read_diagonal(c, diagonal);
    }
  }
  if (!q.two_stages) {
    bidiagonalize(c, diagonal, above, q.tau, work);
    // As their adjoint, the reflectors lie as those of a tridiagonal form do.
    fill_other_triangle<T>({c, Uplo::upper});
  }
  return join<T>(
      q, ReducedBasis<R>::of(Merges<R>::Kind::bidiagonal, diagonal, above, values, hints.few_vectors, work));
}

#define INSTANTIATE(T)                                                                                      \
  template struct Eigenbasis<T>;                                                                            \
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
