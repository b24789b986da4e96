// The spectra routines as the C and Fortran entry points share them: check the arguments, compute, set INFO.
#pragma once

#include <limits>

#include "abi/argument_list.hpp"
#include "spectra/curves.hpp"
#include "spectra/weights.hpp"

namespace bsda {

template <class T>
bsda_int result_status(Strided<T> result) {
  return all_finite(result) ? bsda_int{BSDA_SUCCESS} : bsda_int{BSDA_NOT_FINITE};
}

// In each call, w... is W of a complex routine, or WR and WI of a real one.
template <class T, class Real>
bsda_int call_bswgt(ArgumentList& list, char jobx, char conv, Index n, Index m, Index nd,
                    const bsda_int* isgn, const T* x, Index ldx, const T* d, Index ldd, std::complex<Real>* f,
                    Index ldf, auto... w) {
  const bool mirrored = list.option(jobx, 'A', 'V');
  const bool crystal = list.option(conv, 'C', 'M');
  list.take(n >= 0 && n <= std::numeric_limits<bsda_int>::max() / 2);
  list.take(m >= 0 && m <= n);
  list.take(nd >= 0);
  if (list.illegal() != 0) return list.info();
  const auto values = list.eigenvalues(m, w...);
  list.signs(isgn, m);
  const auto vectors = list.matrix(x, ldx, 2 * n, mirrored ? 2 * m : m);
  const auto dipoles = list.matrix(d, ldd, n, nd);
  const auto weights = list.matrix(f, ldf, m, nd);
  if (!list.accepts(values, vectors, dipoles)) return list.info();

  const auto status = transition_weights(spectra::Eigenpairs<T>{values, isgn, vectors},
                                         spectra::Dipoles<T>{dipoles, crystal ? -1.0 : 1.0}, weights);
  if (status == spectra::WeightStatus::missing_partner) return BSDA_MISSING_PARTNER;
  const bsda_int info = result_status(weights);
  return info == 0 && status == spectra::WeightStatus::defective ? bsda_int{BSDA_DEFECTIVE} : info;
}

template <class Real>
bsda_int call_bsdos(ArgumentList& list, char shape, Index n, Index m, Real width, Index nw, const Real* omega,
                    Real* dos, auto... w) {
  const bool gaussian = list.option(shape, 'G', 'L');
  list.take(n >= 0);
  list.take(m >= 0 && m <= n);
  const auto values = list.eigenvalues(m, w...);
  const Line line = list.line(gaussian, width);
  list.take(nw >= 0);
  const auto grid = list.vector(omega, nw);
  const auto curve = list.vector(dos, nw);
  if (!list.accepts(values, grid)) return list.info();

  density_of_states(n, values, line, omega, curve);
  return result_status(curve);
}

template <class Real>
bsda_int call_bsabs(ArgumentList& list, char shape, Index m, Index nd, const std::complex<Real>* f, Index ldf,
                    Real width, Index nw, const Real* omega, Real* s, Index lds, auto... w) {
  const bool gaussian = list.option(shape, 'G', 'L');
  list.take(m >= 0);
  list.take(nd >= 0);
  const auto values = list.eigenvalues(m, w...);
  const auto weights = list.matrix(f, ldf, m, nd);
  const Line line = list.line(gaussian, width);
  list.take(nw >= 0);
  const auto grid = list.vector(omega, nw);
  const auto curves = list.matrix(s, lds, nw, nd);
  if (!list.accepts(values, weights, grid)) return list.info();

  absorption(values, weights, line, omega, curves);
  return result_status(curves);
}

template <class Real>
bsda_int call_bsrsp(ArgumentList& list, Index m, Index nd, const std::complex<Real>* f, Index ldf, Index nz,
                    const std::complex<Real>* z, std::complex<Real>* r, Index ldr, auto... w) {
  list.take(m >= 0);
  list.take(nd >= 0);
  const auto values = list.eigenvalues(m, w...);
  const auto weights = list.matrix(f, ldf, m, nd);
  list.take(nz >= 0);
  const auto grid = list.vector(z, nz);
  const auto curves = list.matrix(r, ldr, nz, nd);
  if (!list.accepts(values, weights, grid)) return list.info();

  response(values, weights, z, curves);
  return result_status(curves);
}

}  // namespace bsda
