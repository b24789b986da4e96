// Jacobi's method for several tiny definite problems at once, one in each lane of a vector (Veselic, 1993).
// Plane rotations that keep Gamma, trigonometric or hyperbolic, make X^H Omega X diagonal. Column j of X is
// then an eigenvector of H, and the eigenvalue is its energy times Gamma(j).
#pragma once

#include "dense/workspace.hpp"
#include "reduction/processor.hpp"

namespace bsda {

// Beyond this order a reduction is as fast, since it has far fewer flops.
constexpr Index largest_jacobi_order = 32;

// A matrix for each lane. Each entry is a vector of real parts, and for a complex T then one of imaginary
// parts.
template <class T>
struct LaneMatrix {
  using R = RealOf<T>;
  static constexpr Index parts = is_complex<T> ? 2 : 1;

  R* data;
  Index rows, lanes;

  R* at(Index i, Index j) const { return data + (i + j * rows) * parts * lanes; }
  T get(Index i, Index j, Index lane) const {
    return narrow<T>({at(i, j)[lane], at(i, j)[(parts - 1) * lanes + lane]});
  }
  void set(Index i, Index j, Index lane, T value) const {
    at(i, j)[lane] = std::real(value);
    if constexpr (is_complex<T>) at(i, j)[lanes + lane] = value.imag();
  }
};

// A lane's result does not depend on the other lanes. Gamma has `positive` entries 1, and then -1.
template <class T>
struct JacobiKernels {
  using R = RealOf<T>;

  Index lanes;

  // Leaves the energies on the diagonal of `reduced`. A lane whose Omega is not definite may get NaN.
  void (*diagonalize)(LaneMatrix<T> omega, Index positive, LaneMatrix<T> reduced, LaneMatrix<T> x);

  // For each lane, the sums of the squares of |H x - w x| / |x| and of the errors in X^H Gamma X. Each of
  // those counts relative to the condition numbers |x|^2 of its two columns.
  void (*measure)(LaneMatrix<T> omega, Index positive, LaneMatrix<T> reduced, LaneMatrix<T> x, R* residuals,
                  R* skews);
};

// The kernels for the widest vectors that this processor has, up to `max_bytes`.
template <class T>
JacobiKernels<T> jacobi_kernels(Index max_bytes = widest_vector_bytes);

}  // namespace bsda
