// xBSEVT: all eigenvalues and their transition amplitudes, and its workspace.
#pragma once

#include "bsda_spectra.h"
#include "drivers/local.hpp"
#include "spectra/views.hpp"

namespace bsda {

// Random dipoles beside the caller's, so that the sum rules see modes that are dark to those.
constexpr Index sum_rule_probes = 2;

template <class M, class T = ScalarOf<M>>
struct TransitionRequest {
  Triangle<M> a, b;
  spectra::Strided<const T> d;
  RealOf<T> convention;  // u = [ d ; convention conj(d) ]

  Eigenvalues<RealOf<T>> w;
  bsda_int* isgn;
  spectra::Strided<ComplexOf<T>> left, right, p1, p2;

  Index core_limit = local_core_limit(d.rows);
  // What the methods of xBSEV need beside X, in entries of T. With less, QR stands in for them.
  Index room_for_methods = local_workspace<T>(d.rows, true).value_or(0);
};

// In entries of T. A complex problem has room for X only while that is of the order of its panels.
template <class T>
std::optional<Index> transitions_workspace(Index n, Index dipoles) {
  const auto length = local_workspace<T>(n, is_complex<T>);
  if (!length || n == 0) return length;
  constexpr Index most_dipoles = Index{1} << 24;  // so that the length cannot overflow
  if (dipoles > most_dipoles) return std::nullopt;
  return *length + 512 * n + (dipoles + sum_rule_probes) * (12 * n + 6 * dipoles + 256);
}

template <class T>
Outcome solve_local(const TransitionRequest<Matrix<T>>& request, Workspace work);

}  // namespace bsda
