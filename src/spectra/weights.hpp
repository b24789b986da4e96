// Transition weights: the residues of u^H (H - z I)^-1 Gamma u at the eigenvalues.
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

// f(j, k) is the weight of w[j] for dipole k. It is not written when a partner is missing.
template <class T>
WeightStatus transition_weights(const Eigenpairs<T>& pairs, const Dipoles<T>& dipoles,
                                Strided<ComplexOf<T>> f);

}  // namespace bsda::spectra
