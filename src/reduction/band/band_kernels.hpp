// The vectorised inner loops of the reduction in two stages.
#pragma once

#include "reduction/tridiagonalize.hpp"

namespace bsda {

// A wider band makes the products of the first stage faster, and the chase of the second longer.
constexpr Index bandwidth = 64;

// The rows and depth of one call of add_product: whole tiles, and an operand that stays in the L2 cache.
constexpr Index product_block = 96;

// Between the rows of a matrix with `bandwidth` columns. A further cache line spreads them over all sets.
template <class R>
constexpr Index narrow_step = bandwidth + cache_line_bytes / sizeof(R);

// Reflectors of neighbouring sweeps, each one row below the last, as I - V T V^T. V is stored by rows.
template <class R>
struct ReflectorGroup {
  // With more reflectors, their coefficients would not stay in registers.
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

  // y += factor a x, where x and y are narrow and stored by rows, and entry (i, k) of a is a[i row_step +
  // k column_step]. It serves at least `width` columns. Meanwhile `next` is fetched into the cache.
  void (*add_product)(R* y, R factor, const R* a, Index row_step, Index column_step, Index rows, Index depth,
                      const R* x, Index width, Matrix<R> next);

  // One column of a QR factorisation by rows: row(j) *= factor, and row -= row(j) weights. Then sums += row(j
  // + 1) row.
  void (*reflect_rows)(R* rows, Index count, Index j, R factor, const R* weights, R* sums);

  // Makes the reflector that clears column `col` below row `top`.
  void (*clear_column)(Matrix<R> a, Index top, Index col, BandReflector<R>* h);

  // Applies h, which starts at row `top`, from both sides. Without a parity, the reflector on the right is
  // the one that clears row `top` instead. That raises a bulge in the next block of rows, whose first column
  // the next reflector clears. This one replaces h. Zeros beyond the matrix make both blocks whole.
  void (*chase)(Matrix<R> a, Parity parity, Index top, BandReflector<R>* h);

  // Applies `count` groups, the last first, to a strip that is stored by rows. Group g starts at its row 4 g.
  void (*apply_groups)(const ReflectorGroup<R>* groups, Index count, R* strip);
};

// The kernels for the widest vectors that this processor has, up to `max_bytes`.
template <class R>
BandKernels<R> band_kernels(Index max_bytes);

}  // namespace bsda
