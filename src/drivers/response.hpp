// The driver of xBSRSI.
#pragma once

#include "drivers/request.hpp"
#include "spectra/views.hpp"
#include "subspace/operator.hpp"

namespace bsda {

template <class T>
struct ResponseRequest {
  Operator<T> op;
  Limits limits;
  Matrix<T> d;     // it is only read
  int convention;  // u = [ d ; convention conj(d) ]
  std::span<const ComplexOf<T>> z;
  double tol;

  spectra::Strided<ComplexOf<T>> tensor;
  RealOf<T>* errors;
  Matrix<ComplexOf<T>> x;  // without columns, unless the vectors are wanted
};

// The least limit on the vectors.
Index least_vectors_for_response(Index dipoles);

// In entries of T, or nothing if that overflows.
template <class T>
std::optional<Index> response_workspace(Index rows, Index dipoles, Index frequencies, const Limits& limits,
                                        bool is_distributed);

template <class T>
Outcome solve_response(const ResponseRequest<T>& request, Workspace work);

}  // namespace bsda
