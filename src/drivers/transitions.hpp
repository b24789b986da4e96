// xBSEVT: all eigenvalues and their transition amplitudes, and its workspace.
#pragma once

#include "bsda_spectra.h"
#include "drivers/local.hpp"
#include "spectra/views.hpp"

namespace bsda {

template <class T>
struct TransitionRequest {
  Triangle<Matrix<T>> a, b;
  spectra::Strided<const T> d;
  RealOf<T> convention;  // u = [ d ; convention conj(d) ]

  Eigenvalues<RealOf<T>> w;
  bsda_int* isgn;
  spectra::Strided<ComplexOf<T>> left, right, p1, p2;
};

// In entries of T. A complex problem has room for X only while that is of the order of its panels.
template <class T>
std::optional<Index> transitions_workspace(Index n, Index dipoles) {
  const auto length = local_workspace<T>(n, is_complex<T>);
  if (!length || n == 0) return length;
  if (dipoles > Index{1} << 24) return std::nullopt;
  return *length + 512 * n + (dipoles + 2) * (12 * n + 6 * dipoles + 256);
}

template <class T>
Outcome solve_transitions(const TransitionRequest<T>& request, Workspace work);

}  // namespace bsda
