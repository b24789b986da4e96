// The operator's product for stored A and B.
#pragma once

#include "subspace/operator.hpp"

namespace bsda {

// conj(z) in the first `plus` columns, and -conj(z) in the rest.
template <class T>
void conjugate_with_signs(Matrix<T> z, Index plus) {
  transform(z, [=](Index, Index j, T entry) { return j < plus ? conjugate(entry) : -conjugate(entry); });
}

// out = A z + B conj(z) in the first `plus` columns, and with the other sign in the rest. z is restored.
template <class T>
void multiply_stored(const Triangle<Matrix<T>>& a, const Triangle<Matrix<T>>& b, Matrix<T> z, Index plus,
                     Matrix<T> out) {
  if (!a.conjugated) multiply_whole(out, a, z);
  conjugate_with_signs(z, plus);
  if (a.conjugated) {  // A z = conj(conj(A) conj(z))
    multiply_whole(out, a, z);
    conjugate_with_signs(out, plus);
  }
  multiply_whole(out, b, z, 1);
  conjugate_with_signs(z, plus);
}

// Where each v follows its u, as in the solvers' calls, one pass over the matrices serves both.
template <class T>
void multiply_stored(const Triangle<Matrix<T>>& a, const Triangle<Matrix<T>>& b, Halves<T> in,
                     Halves<T> out) {
  const Index mu = in.u.cols(), mv = in.v.cols();
  const auto is_one_block = [&](Halves<T> c) {
    return !c.u.empty() && c.v.data() == c.u.data() + mu * c.u.ld();
  };
  const auto joined = [&](Halves<T> c) { return Matrix<T>(c.u.data(), c.u.rows(), mu + mv, c.u.ld()); };
  if (is_one_block(in) && is_one_block(out)) return multiply_stored(a, b, joined(in), mu, joined(out));
  multiply_stored(a, b, in.u, mu, out.u);
  multiply_stored(a, b, in.v, 0, out.v);
}

}  // namespace bsda
