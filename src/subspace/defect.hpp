// Tells a noisy operator from one of the wrong form.
// A wrong operator is still linear, and a noisy one is not.
#pragma once

#include "subspace/basis.hpp"

namespace bsda {

// An asymmetry of this part of the energies allows no useful result.
constexpr double gross_defect = 1e-3;

// Why an operator of this norm is `defect` away from an exact one, if its product with a unit vector has this
// noise: BSDA_NOISE_LIMIT or BSDA_WRONG_FORM.
template <class R>
int cause_of_defect(double defect, double noise, double norm) {
  constexpr double most_roundings = 1000;  // of a product, and of all restarts together
  constexpr double safety = 30;            // on the noise of one vector
  const bool is_noise = defect <= most_roundings * unit_roundoff<R> * norm || !(defect > safety * noise);
  return is_noise ? BSDA_NOISE_LIMIT : BSDA_WRONG_FORM;
}

template <class T>
double norm_of_projection(const Basis<T>& basis) {
  const Projection projection = basis.projection();
  return std::max({1.0, largest_entry(projection.plus), largest_entry(projection.minus)});
}

// The same for a defect of the projections.
template <class T>
int cause_of_defect(double defect, const Basis<T>& basis, Products<T>& products, Workspace work) {
  const auto noise = basis.measure_noise(products, work);
  return noise ? cause_of_defect<RealOf<T>>(defect, *noise, norm_of_projection(basis)) : BSDA_CALLBACK_FAILED;
}

}  // namespace bsda
