// The counterpart of dense/products.hpp, on the PBLAS.
#pragma once

#include "dense/products.hpp"
#include "distributed/elementwise.hpp"

namespace bsda {

// The PBLAS are much slower with a transposed operand.
template <class T>
Triangular<Distributed<T>> adjoint_of_upper(Distributed<T> u) {
  fill_other_triangle<T>({u, Uplo::upper, Symmetry::symmetric});
  return {u, Uplo::lower};
}

template <class T>
void multiply(Distributed<T> c, OperandOf<Distributed<T>> a, OperandOf<Distributed<T>> b, Given<T> alpha = 1,
              Given<T> beta = 0);

template <class T>
void multiply_lower(Distributed<T> c, OperandOf<Distributed<T>> a, OperandOf<Distributed<T>> b,
                    Given<T> alpha = 1, Given<T> beta = 0);

template <class T>
void gram_lower(Distributed<T> c, Distributed<T> a, RealOf<T> alpha = 1, RealOf<T> beta = 0);

template <class T>
void multiply_triangular(const Triangular<Distributed<T>>& t, Distributed<T> b);

template <class T>
void solve_triangular(const Triangular<Distributed<T>>& t, Distributed<T> b);

}  // namespace bsda
