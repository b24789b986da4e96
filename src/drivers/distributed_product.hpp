// The driver of PxBSMUL: the product for block-cyclic A and B, and vectors that are shared by rows.
#pragma once

#include "distributed/stored_product.hpp"
#include "subspace/stored_product.hpp"

namespace bsda {

// In entries of T, for this many columns of u and v together.
template <class T>
Index distributed_product_workspace(Index n, Index columns) {
  return 4 * Workspace::entries_for<T>(n, columns) + Workspace::entries_for<T>(0, 0);
}

// This rank has the rows of `in` and `out` from `offset` on.
template <class T>
void multiply_stored(const Triangle<Distributed<T>>& a, const Triangle<Distributed<T>>& b, Index offset,
                     Halves<T> in, Halves<T> out, Workspace work) {
  const Index n = a.stored.rows(), mu = in.u.cols(), mv = in.v.cols();
  const auto z = take_packed<T>(work, n, mu + mv), image = take_packed<T>(work, n, mu + mv);
  const auto own = [&](Matrix<T> m) {
    return Halves<T>{m.columns(0, mu), m.columns(mu, mv)}.at({offset, in.u.rows()});
  };
  const auto sum = [&](Matrix<T> m) { a.stored.grid().sum(std::span(m.data(), n * m.cols())); };
  set_diagonal(z, 0), set_diagonal(image, 0);
  copy(own(z), in);
  sum(z);
  add_own_terms(image, a, z, work);
  conjugate_with_signs(z, mu);
  add_own_terms(image, b, z, work);
  sum(image);
  copy(out, own(image));
}

}  // namespace bsda
