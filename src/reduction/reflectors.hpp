// Householder reflectors.
#pragma once

#include "dense/workspace.hpp"

namespace bsda {

// Up to this order, reflectors are formed and applied one by one: blocks cost more than they save.
constexpr Index largest_unblocked = 16;

// Blocks of reflectors are a multiple of this wide, which suits the BLAS's kernels.
constexpr Index reflector_granule = 16;

// The reflectors of order n to apply at a time. Wider blocks bring xGEMM nearer its peak, but their T costs
// flops that only many rows and columns repay.
inline Index reflector_block_width(Index n, Index columns, Index columns_per_granule, Index widest) {
  constexpr Index rows_per_granule = 128;  // keeps a block within an eighth of the order
  constexpr Index narrowest = 32;          // LAPACK's block
  const Index granules = std::min(n / rows_per_granule, columns / columns_per_granule);
  return std::clamp(granules * reflector_granule, narrowest, widest);
}

// I - tau v v^T, with v = [ 1 ; factor tail ], maps [ alpha ; tail ] to [ beta ; 0 ].
template <class R>
struct Reflector {
  R beta, tau = 0, factor = 0;

  // The matrix is scaled, so a tail whose squares might have underflowed is far below its rounding errors.
  Reflector(double alpha, double tail_squares) : beta(static_cast<R>(alpha)) {
    if (!(tail_squares > std::numeric_limits<R>::min() / unit_roundoff<R>)) return;
    const double norm = -std::copysign(std::sqrt(alpha * alpha + tail_squares), alpha);
    beta = static_cast<R>(norm);
    tau = static_cast<R>((norm - alpha) / norm);
    factor = static_cast<R>(1 / (alpha - norm));
  }
};

// The product of the reflectors in the columns of V is I - V T V^H. From V^H V in the lower triangle of t,
// this puts T in the upper one.
template <class T>
void form_triangular_factor(Matrix<T> t, std::span<T> tau);

// c = op(Q) c, where the reflectors of Q lie below subdiagonal `band` of `a`: with band = 1, as xHETRD('L')
// leaves them. This is xUNMTR with wider blocks: LAPACK's 32 columns leave xGEMM far from its peak.
// Workspace: up to 256 (rows + columns), and less where there is no room.
template <class T>
void apply_reduction_basis(Matrix<T> a, std::span<T> tau, Matrix<T> c, Workspace work, Op op = Op::none,
                           Index band = 1);

}  // namespace bsda
