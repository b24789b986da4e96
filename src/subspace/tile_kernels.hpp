// The two products of a tile of the basis with a few columns.
// xGEMM first copies its operands, and for so few columns that takes as long as the product. These read each
// entry from memory once, and run on the thread that calls them.
#pragma once

#include "dense/matrix.hpp"

namespace bsda {

// The widest strip of rows that they take at a time.
constexpr Index strip_bytes = 256;

// c = a b
template <class R>
void multiply_tile(Matrix<R> c, Matrix<R> a, Matrix<R> b);

// sums += a^T b
template <class R>
void add_tile_products(Matrix<double> sums, Matrix<R> a, Matrix<R> b);

}  // namespace bsda
