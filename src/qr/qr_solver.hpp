// The QR algorithm, and the finish that gives its results the exact structure. For local matrices.
#pragma once

#include "problem/general_problem.hpp"
#include "problem/modes.hpp"

namespace bsda {

enum class Quality { no_result, doubtful, sound };

// All modes of a problem, from H if that is real or has no twins, and otherwise from its real form. A
// `variant` above 0 has other rounding errors, and takes more care. Workspace: 8 n^2 reals. A large complex
// problem makes do with 4 n^2, and then writes between the columns of x.
template <class P, class T>
Quality solve_by_qr(const P& problem, Modes<Matrix<T>> modes, int variant, Workspace work);

// Whether that has room for a problem with twins of order n, without writing between the columns.
template <class R>
bool qr_fits(Index n, const Workspace& work);

// Replaces the columns, which span a nearly invariant subspace in the right half plane, by those
// of its modes whose condition numbers suit the bulk, and returns their number. Workspace: 8 n^2 reals.
template <class T>
Index ritz_modes_by_qr(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Workspace work);

}  // namespace bsda
