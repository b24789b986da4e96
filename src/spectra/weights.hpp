// Transition amplitudes and weights from eigenvectors.
#pragma once

#include "bsda_types.h"
#include "spectra/views.hpp"

namespace bsda::spectra {

// A solver's output: m eigenvalues, and m or 2m columns, which are packed when T is real.
template <class T>
struct Eigenpairs {
  Poles<RealOf<T>> w;
  const bsda_int* isgn;
  Strided<const T> x;
};

// Each column of d stands for u = [ d ; sign conj(d) ].
template <class T>
struct Dipoles {
  Strided<const T> d;
  double sign;
};

enum class WeightStatus { reliable, missing_partner, defective };

// `left` and `right` get TL and TR of amplitudes.hpp. If `right` has no data, `left` gets their products, the
// weights. Nothing is written when a partner is missing.
template <class T>
WeightStatus transition_amplitudes(const Eigenpairs<T>& pairs, const Dipoles<T>& dipoles,
                                   Strided<ComplexOf<T>> left, Strided<ComplexOf<T>> right);

}  // namespace bsda::spectra
