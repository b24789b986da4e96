// The routines that turn eigenpairs into weights, and weights into curves.
#pragma once

#include <limits>

#include "abi/frame.hpp"
#include "bsda_spectra.h"
#include "spectra/curves.hpp"
#include "spectra/weights.hpp"

// clang-format off
#define EIGENPAIRS_AND_DIPOLES(X)                                                                      \
  OPTION(X, jobx, "VA")                                                                                \
  OPTION(X, conv, "CM")                                                                                \
  SCALAR(X, bsda_int, n, n >= 0 && n <= largest_block_order, "must not be negative, and 2n must fit an integer") \
  COUNT_UP_TO(X, m, n)                                                                                 \
  COUNT(X, nd)                                                                                         \
  INPUT_EIGENVALUES(X, m)                                                                              \
  ARRAY(X, const bsda_int, isgn, m, are_signs(isgn, m), "is null or holds an entry other than -1, 0 and 1") \
  INPUT_MATRIX(X, T, x, 2 * n, is_letter(jobx, 'A') ? 2 * m : m)                                       \
  INPUT_MATRIX(X, T, d, n, nd)

#define WIDTH_AND_GRID(X)                                                                 \
  SCALAR(X, R, width, width > 0 && std::isfinite(width), "must be positive and finite")  \
  COUNT(X, nw)                                                                            \
  INPUT_VECTOR(X, R, omega, nw)

#define TENSOR_ORDER(X) \
  SCALAR(X, bsda_int, nd, nd >= 0 && nd <= largest_tensor_order, "must not be negative, and nd^2 must fit 32 bits")

#define BSWGT(X)            \
  LAYOUT(X)                 \
  EIGENPAIRS_AND_DIPOLES(X) \
  OUTPUT_MATRIX(X, C, f, m, nd)

#define BSAMP(X)                 \
  LAYOUT(X)                      \
  EIGENPAIRS_AND_DIPOLES(X)      \
  OUTPUT_MATRIX(X, C, tl, m, nd) \
  OUTPUT_MATRIX(X, C, tr, m, nd)

#define BSDOS(X)          \
  OPTION(X, shape, "GL")  \
  COUNT(X, n)             \
  COUNT_UP_TO(X, m, n)    \
  INPUT_EIGENVALUES(X, m) \
  WIDTH_AND_GRID(X)       \
  OUTPUT_VECTOR(X, R, dos, nw)

#define BSABS(X)               \
  LAYOUT(X)                    \
  OPTION(X, shape, "GL")       \
  COUNT(X, m)                  \
  COUNT(X, nd)                 \
  INPUT_EIGENVALUES(X, m)      \
  INPUT_MATRIX(X, C, f, m, nd) \
  WIDTH_AND_GRID(X)            \
  OUTPUT_MATRIX(X, R, s, nw, nd)

#define BSRSP(X)               \
  LAYOUT(X)                    \
  COUNT(X, m)                  \
  COUNT(X, nd)                 \
  INPUT_EIGENVALUES(X, m)      \
  INPUT_MATRIX(X, C, f, m, nd) \
  COUNT(X, nz)                 \
  INPUT_VECTOR(X, C, z, nz)    \
  OUTPUT_MATRIX(X, C, r, nz, nd)

#define BSTEN(X)                                                                                           \
  LAYOUT(X)                                                                                                \
  OPTION(X, jobp, "NV")                                                                                    \
  COUNT(X, m)                                                                                              \
  TENSOR_ORDER(X)                                                                                          \
  INPUT_EIGENVALUES(X, m)                                                                                  \
  INPUT_MATRIX(X, C, tl, m, nd)                                                                            \
  INPUT_MATRIX(X, C, tr, m, nd)                                                                            \
  INPUT_MATRIX(X, C, p1, p_order(), p_order())                                                             \
  INPUT_MATRIX(X, C, p2, p_order(), p_order())                                                             \
  COUNT(X, nz)                                                                                             \
  INPUT_VECTOR(X, C, z, nz)                                                                                \
  OUTPUT_MATRIX(X, C, r, nz, nd * nd)
// clang-format on

namespace bsda {

// X has 2 n rows, which its leading dimension must be able to count.
constexpr Index largest_block_order = std::numeric_limits<bsda_int>::max() / 2;
// The tensor has nd^2 columns, and this is the largest number whose square fits 32 bits with a sign.
constexpr Index largest_tensor_order = 46340;

inline bool are_signs(const bsda_int* isgn, Index m) {
  const auto is_sign = [](bsda_int sign) { return -1 <= sign && sign <= 1; };
  return m == 0 || (isgn != nullptr && std::all_of(isgn, isgn + m, is_sign));
}

template <class T>
bsda_int result_status(spectra::Strided<T> result) {
  return all_finite(result) ? bsda_int{BSDA_SUCCESS} : bsda_int{BSDA_NOT_FINITE};
}

spectra::Line line_of(const auto& call) { return {is_letter(call.shape, 'G'), call.width}; }

// Without `right`, `left` gets the weights.
template <class Routine, class C, class T = typename Routine::Scalar>
bsda_int compute_amplitudes(const Routine& call, spectra::Strided<C> left, spectra::Strided<C> right = {}) {
  const spectra::Eigenpairs<T> pairs{call.poles(), call.isgn, call.x_view()};
  const spectra::Dipoles<T> dipoles{call.d_view(), static_cast<double>(convention_sign(call.conv))};
  const auto status = spectra::transition_amplitudes<T>(pairs, dipoles, left, right);
  if (status == spectra::WeightStatus::missing_partner) return BSDA_MISSING_PARTNER;
  const bsda_int info = std::max(result_status(left), result_status(right));
  return info == 0 && status == spectra::WeightStatus::defective ? bsda_int{BSDA_DEFECTIVE} : info;
}

template <class T>
struct Bswgt : Call {
  ARGUMENTS(BSWGT, NO_WORKSPACE);

  bsda_int compute() const { return compute_amplitudes(*this, f_view()); }
};

template <class T>
struct Bsamp : Call {
  ARGUMENTS(BSAMP, NO_WORKSPACE);

  bsda_int compute() const { return compute_amplitudes(*this, tl_view(), tr_view()); }
};

template <class T>
struct Bsdos : Call {
  ARGUMENTS(BSDOS, NO_WORKSPACE);

  bsda_int compute() const {
    spectra::density_of_states(n, poles(), line_of(*this), omega, dos_view());
    return result_status(dos_view());
  }
};

template <class T>
struct Bsabs : Call {
  ARGUMENTS(BSABS, NO_WORKSPACE);

  bsda_int compute() const {
    spectra::absorption(poles(), f_view(), line_of(*this), omega, s_view());
    return result_status(s_view());
  }
};

template <class T>
struct Bsrsp : Call {
  ARGUMENTS(BSRSP, NO_WORKSPACE);

  bsda_int compute() const {
    spectra::response(poles(), f_view(), z, r_view());
    return result_status(r_view());
  }
};

template <class T>
struct Bsten : Call {
  ARGUMENTS(BSTEN, NO_WORKSPACE);

  Index p_order() const { return is_letter(jobp, 'V') ? nd : 0; }

  bsda_int compute() const {
    const auto column = [&](Index k, Index l) { return by_rows() ? k * nd + l : k + nd * l; };
    spectra::response_tensor<R>(poles(), {tl_view(), tr_view(), p1_view(), p2_view()}, z, column, r_view());
    return result_status(r_view());
  }
};

}  // namespace bsda
