#include "reduction/reflectors.hpp"

#include "dense/elementwise.hpp"
#include "dense/products.hpp"

namespace bsda {
namespace {

// c = (I - tau v v^H) c, with v = [ 1 ; tail ].
template <class T>
void reflect(Matrix<T> c, const T* tail, T tau) {
  for (Index j = 0; j < c.cols(); ++j) {
    T product = c(0, j);
    for (Index i = 1; i < c.rows(); ++i) product += conjugate(tail[i - 1]) * c(i, j);
    product *= tau;
    c(0, j) -= product;
    for (Index i = 1; i < c.rows(); ++i) c(i, j) -= product * tail[i - 1];
  }
}

}  // namespace

// T(:j, j) = -tau_j T(:j, :j) V(:, :j)^H v_j.
template <class T>
void form_triangular_factor(Matrix<T> t, std::span<T> tau) {
  for (Index j = 0; j < t.cols(); ++j) {
    std::fill_n(&t(0, j), j, T(0));
    for (Index k = 0; k < j; ++k) {
      const T weight = -tau[j] * conjugate(t(j, k));
      for (Index i = 0; i <= k; ++i) t(i, j) += t(i, k) * weight;
    }
    t(j, j) = tau[j];
  }
}

template <class T>
void apply_reduction_basis(Matrix<T> a, std::span<T> tau, Matrix<T> c, Workspace work, Op op, Index band) {
  const Index n = a.rows(), count = n - band;
  if (count < 1 || c.empty()) return;
  const Phase phase(work, "back-transformation", flops_per_fma<T> * n * n * c.cols());
  if (n <= largest_unblocked) {
    for (Index step = 0; step < count; ++step) {
      const Index j = op == Op::none ? count - 1 - step : step;
      reflect(c.row_range(j + band, count - j), &a(j + band, j) + 1,
              op == Op::none ? tau[j] : conjugate(tau[j]));
    }
    return;
  }
  constexpr Index columns_per_granule = 32;  // keeps a block within half the columns of c
  constexpr Index widest = 256;              // trades the speed of xGEMM against workspace
  const auto padded_entries = [&](Index k) { return (k + 16) * (n + c.cols() + k + 64); };
  Index width = reflector_block_width(n, c.cols(), columns_per_granule, widest);
  while (width > reflector_granule && padded_entries(width) > work.room<T>()) width -= reflector_granule;

  for (Index done = 0; done < count; done += width) {
    Workspace inner = work;
    const Index first = op == Op::none ? (count - 1) / width * width - done : done;
    const Index k = std::min(width, count - first), height = count - first;
    const auto v = inner.matrix<T>(height, k), t = inner.matrix<T>(k, k);
    transform(v.row_range(0, k), [](Index i, Index j, T) { return T(i == j ? 1 : 0); });
    copy_strictly_lower(v, a.block(first + band, first, height, k));
    gram_lower(t, v);
    form_triangular_factor(t, tau.subspan(first));

    // C -= V T V^H C
    const auto rows = c.row_range(first + band, height);
    // As its adjoint, since xGEMM is faster for a tall result than for a wide one.
    const auto coefficients = inner.matrix<T>(c.cols(), k);
    multiply(coefficients, adjoint(rows), v);
    multiply_triangular_from_right(coefficients, {t, Uplo::upper, op == Op::none ? Op::adjoint : Op::none});
    multiply(rows, v, adjoint(coefficients), -1, 1);
  }
}

#define INSTANTIATE(T)                                           \
  template void form_triangular_factor(Matrix<T>, std::span<T>); \
  template void apply_reduction_basis(Matrix<T>, std::span<T>, Matrix<T>, Workspace, Op, Index);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
