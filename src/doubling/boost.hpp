// The Bogoliubov transformation that a restart of the doubling applies.
// T = [ c I, s I ; conj(s) I, c I ] with c^2 - |s|^2 = 1 keeps the form and the spectrum of H. The doubling
// needs its subspace to be a graph [ I ; -F ], which modes of negative sign prevent if B is small. After the
// transformation they no longer do.
#pragma once

#include "dense/algebra.hpp"

namespace bsda {

template <class T>
struct Boost {
  RealOf<T> c = 1;
  T s = 0;

  // None for the first attempt, and another for each restart.
  static Boost for_attempt(int attempt) {
    using R = RealOf<T>;
    // A larger angle tilts the subspace more, but magnifies |Omega| and its errors by up to exp(2 angle).
    constexpr R base_angle = R(0.3), angle_step = R(0.1);
    constexpr R phase_step = R(0.7);  // no simple fraction of pi, so each restart has a new direction
    const R angle = attempt == 0 ? 0 : base_angle + angle_step * attempt;
    const auto phase = is_complex<T> ? std::polar(R(1), phase_step * attempt) : R(attempt % 2 == 1 ? 1 : -1);
    return {std::cosh(angle), std::sinh(angle) * narrow<T>(phase)};
  }

  bool is_identity() const { return s == T(0); }
};

// (A, B) become the blocks of T^H Omega T. Workspace: n^2.
template <class M>
void boost_blocks(M a, M b, Boost<ScalarOf<M>> boost, WorkOf<M> work) {
  using T = ScalarOf<M>;
  if (boost.is_identity()) return;
  const auto c = boost.c;
  const T s = boost.s;
  const M old_a = copy_of(a, work);
  transform(a, b, [=](Index, Index, T p, T q) {
    return c * c * p + squared_modulus(s) * conjugate(p) + 2 * c * std::real(conjugate(s) * q);
  });
  transform(b, old_a, [=](Index, Index, T q, T p) {
    return c * c * q + s * s * conjugate(q) + 2 * c * std::real(p) * s;
  });
}

// x = T x
template <class M>
void boost_vectors(M x, Boost<ScalarOf<M>> boost, WorkOf<M> work) {
  if (boost.is_identity()) return;
  const M old_top = copy_of(x.top(), work);
  add(x.top(), x.bottom(), boost.s, boost.c);
  add(x.bottom(), old_top, conjugate(boost.s), boost.c);
}

}  // namespace bsda
