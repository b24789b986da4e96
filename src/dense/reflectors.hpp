#pragma once

#include "dense/workspace.hpp"

namespace bsda {

// c = Q c, where the reflectors of Q lie below the subdiagonal of `a`, as xHETRD('L') leaves them.
// This is xUNMTR with wider blocks: LAPACK's 32 columns leave xGEMM far from its peak.
// Workspace: up to 256 (rows + columns), and less where there is no room.
template <class T>
void apply_tridiagonal_basis(Matrix<T> a, std::span<T> tau, Matrix<T> c, Workspace work);

}  // namespace bsda
