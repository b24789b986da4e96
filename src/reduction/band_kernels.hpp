// The vectorised inner loops of the second stage, from a band to a tridiagonal matrix and back.
#pragma once

#include "dense/matrix.hpp"

namespace bsda {

constexpr Index bandwidth = 64;

// Reflectors of neighbouring sweeps, each one row below the last, as I - V T V^T. V is stored by rows.
template <class R>
struct ReflectorGroup {
  static constexpr Index size = 4, rows = bandwidth + size - 1;
  R v[rows][size];
  R t[size][size];
};

// A reflector on up to `bandwidth` rows. Entries beyond the matrix are 0.
template <class R>
struct BandReflector {
  R v[bandwidth];
  R tau;
};

template <class R>
struct BandKernels {
  Index strip_width;

  // Makes the reflector that clears column `col` below row `top`.
  void (*clear_column)(Matrix<R> a, Index top, Index col, BandReflector<R>* h);

  // Applies h, which starts at row `top`, from both sides. That raises a bulge in the next block of rows,
  // whose first column the next reflector clears. This one replaces h.
  void (*chase)(Matrix<R> a, Index top, BandReflector<R>* h);

  // Applies `count` groups, the last first, to a strip that is stored by rows. Group g starts at its row 4 g.
  void (*apply_groups)(const ReflectorGroup<R>* groups, Index count, R* strip);
};

// The kernels for the widest vectors that this processor has, up to `max_bytes`.
template <class R>
BandKernels<R> band_kernels(Index max_bytes);

}  // namespace bsda
