// xBSLAN.
#pragma once

#include "abi/routines/operator.hpp"
#include "abi/routines/spectra.hpp"
#include "drivers/lanczos.hpp"

// clang-format off
#define BSLAN(X)                                                                                      \
  OPERATOR(X)                                                                                         \
  OPTION(X, job, "SC")                                                                                \
  OPTION(X, conv, "CM")                                                                               \
  TENSOR_ORDER(X)                                                                                     \
  INPUT_MATRIX(X, T, d, continues() ? 0 : n, nd)                                                      \
  SCALAR(X, bsda_int, steps, steps >= 0 && steps <= most_steps, "must be from 0 to 2^27")             \
  SCALAR(X, R, width, width >= 0 && std::isfinite(width), "must be finite and not negative")          \
  SCALAR(X, R, emax, emax >= 0 && std::isfinite(emax), "must be finite and not negative")             \
  SCALAR(X, R, tol, tol == 0 || (tol > 0 && std::isfinite(tol) && width > 0),                         \
         "must be 0, or positive and finite with a positive width")                                   \
  OUTPUT_VECTOR(X, bsda_int, m, nd)                                                                   \
  OUTPUT_EIGENVALUES(X, steps * nd)                                                                   \
  OUTPUT_MATRIX(X, C, f, 2 * steps, nd)                                                               \
  OUTPUT_VECTOR(X, R, err, nd)                                                                        \
  MATRIX(X, T, v, n, 2 * nd, continues() ? list.has_finite(v_view()) : list.has(v, n, nd), INPUT_MESSAGE) \
  MATRIX(X, double, coef, ChainRecord::length_for(steps), nd,                                         \
         list.has(coef, nd) && (!list.reads_entries() || !continues() || has_valid_records()),        \
         "is null, or does not come from a run with this convention and at most these steps")         \
  ITERATION(X, iteration_is_legal(*this, 0) && limits_of(*this).steps == 0 && limits_of(*this).vectors == 0) \
  REPORT(X)
// clang-format on

namespace bsda {

template <class T>
struct Bslan : Call {
  static constexpr Index most_steps = Index{1} << 27;  // so that the length of a record fits 32 bits

  ARGUMENTS(BSLAN, WORKSPACE);

  bool continues() const { return is_letter(job, 'C'); }
  bool has_valid_records() const {
    for (Index k = 0; k < nd; ++k) {
      if (!ChainRecord(coef + k * ldcoef).is_valid(convention_sign(conv), steps)) return false;
    }
    return true;
  }

  auto workspace() const { return lanczos_workspace<T>(n, nd, steps, limits_of(*this)); }
  void withdraw() const { Team(sum_of(*this), 0, 0).withdraw(); }
  Outcome solve(Workspace space) const {
    return solve_lanczos<T>({operator_of(*this),
                             limits_of(*this),
                             continues(),
                             {const_cast<T*>(d), n, nd, ldd},
                             convention_sign(conv),
                             steps,
                             {width, emax},
                             tol,
                             m,
                             values(),
                             {f, 2 * steps, nd, ldf},
                             err,
                             {v, n, 2 * nd, ldv},
                             {coef, ChainRecord::length_for(steps), nd, ldcoef}},
                            space);
  }
};

}  // namespace bsda
