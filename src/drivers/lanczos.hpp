// The driver of xBSLAN.
#pragma once

#include "drivers/lanczos_lines.hpp"
#include "drivers/request.hpp"
#include "subspace/operator.hpp"

namespace bsda {

template <class T>
struct LanczosRequest {
  Operator<T> op;
  Limits limits;
  bool continues;
  Matrix<T> d;     // it is only read, and only by a new run
  int convention;  // u = [ d ; convention conj(d) ]
  Index steps;     // the most, with those of earlier runs
  SpectralRange range;
  double tol;

  // A column of lines for each dipole. w has the leading dimension of f.
  bsda_int* counts;
  Eigenvalues<RealOf<T>> w;
  Matrix<ComplexOf<T>> f;
  RealOf<T>* errors;

  Matrix<T> state;
  Matrix<double> records;
};

// In entries of T, or nothing if that overflows.
template <class T>
std::optional<Index> lanczos_workspace(Index rows, Index dipoles, Index steps, const Limits& limits);

template <class T>
Outcome solve_lanczos(const LanczosRequest<T>& request, Workspace work);

}  // namespace bsda
