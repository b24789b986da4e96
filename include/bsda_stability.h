/* The verdict on the stability of a reference state. Include <bsda.h> instead of this file. */
#ifndef BSDA_STABILITY_H
#define BSDA_STABILITY_H

#include "bsda_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Whether Omega - mu Gamma is positive definite, where Omega = Gamma H. It covers all eigenvalues, also after
 * a solve for a range, and takes no time.
 *
 * @param[in] jobmu     'V': judge at the value mu. 'A': give the best verdict that any mu allows.
 * @param[in] report    From a solve that had a result, in any precision.
 * @param[in] accuracy  The absolute error of the matrices' entries, at least 0. Rounding is always allowed
 * for.
 * @param[in] mu        The chemical potential, in the units of A: 0 for excitations. Ignored for 'A'.
 * @param[out] verdict  BSDA_STABLE: definite by more than the uncertainty. BSDA_MARGINAL: semidefinite within
 *                      it, so there are zero modes and nothing worse. BSDA_UNSTABLE: neither.
 * @return 0, or -i for an illegal argument i.
 */
BSDA_API bsda_int bsda_zbsstb(char jobmu, const bsda_report* report, double accuracy, double mu,
                              bsda_int* verdict);
/** @copydoc bsda_zbsstb */
BSDA_API bsda_int bsda_cbsstb(char jobmu, const bsda_report* report, float accuracy, float mu,
                              bsda_int* verdict);
/** @copydoc bsda_zbsstb */
BSDA_API bsda_int bsda_dbsstb(char jobmu, const bsda_report* report, double accuracy, double mu,
                              bsda_int* verdict);
/** @copydoc bsda_zbsstb */
BSDA_API bsda_int bsda_sbsstb(char jobmu, const bsda_report* report, float accuracy, float mu,
                              bsda_int* verdict);

#ifdef __cplusplus
}
#endif

#endif /* BSDA_STABILITY_H */
