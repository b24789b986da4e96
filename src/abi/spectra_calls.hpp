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

// In each call, w... is W of a complex routine, or WR and WI of a real one. This one also serves xBSWGT,
// which has no TR, and gets the weights in TL.
template <class T, class Real>
bsda_int call_bsamp(ArgumentList& list, bool has_tr, char jobx, char conv, Index n, Index m, Index nd,
                    const bsda_int* isgn, const T* x, Index ldx, const T* d, Index ldd,
                    std::complex<Real>* tl, Index ldtl, Given<std::complex<Real>*> tr, Index ldtr,
                    auto... w) {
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
  const auto left = list.matrix(tl, ldtl, m, nd);
  Strided<std::complex<Real>> right{};
  if (has_tr) right = list.matrix(tr, ldtr, m, nd);
  if (!list.accepts(values, vectors, dipoles)) return list.info();

  const auto status =
      transition_amplitudes<T>(spectra::Eigenpairs<T>{values, isgn, vectors},
                               spectra::Dipoles<T>{dipoles, crystal ? -1.0 : 1.0}, left, right);
  if (status == spectra::WeightStatus::missing_partner) return BSDA_MISSING_PARTNER;
  const bsda_int info = std::max(result_status(left), result_status(right));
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

template <class Real, class C = std::complex<Real>>
bsda_int call_bsten(ArgumentList& list, char jobp, Index m, Index nd, const std::complex<Real>* tl,
                    Index ldtl, const C* tr, Index ldtr, const C* p1, Index ldp1, const C* p2, Index ldp2,
                    Index nz, const C* z, C* r, Index ldr, auto... w) {
  const Index order = list.option(jobp, 'V', 'N') ? nd : 0;
  list.take(m >= 0);
  list.take(nd >= 0 && nd <= 46340);
  if (list.illegal() != 0) return list.info();
  const auto values = list.eigenvalues(m, w...);
  const auto left = list.matrix(tl, ldtl, m, nd), right = list.matrix(tr, ldtr, m, nd);
  const auto first = list.matrix(p1, ldp1, order, order), second = list.matrix(p2, ldp2, order, order);
  list.take(nz >= 0);
  const auto grid = list.vector(z, nz);
  const auto tensor = list.matrix(r, ldr, nz, nd * nd);
  if (!list.accepts(values, left, right, first, second, grid)) return list.info();

  const auto column = [&](Index k, Index l) { return list.by_rows() ? k * nd + l : k + nd * l; };
  spectra::response_tensor<Real>(values, {left, right, first, second}, z, column, tensor);
  return result_status(tensor);
}

}  // namespace bsda
