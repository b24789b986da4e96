// Gamma = diag(I, -I), and products in it.
#pragma once

#include "dense/algebra.hpp"

namespace bsda {

struct Metric {
  Index positive;  // the order of the first block
  bool has_twins;  // H has the form [ A B ; -conj(B) -conj(A) ], so a mode stands for its twin too

  template <class M>
  M upper(M x) const {
    return x.row_range(0, positive);
  }
  template <class M>
  M lower(M x) const {
    return x.row_range(positive, x.rows() - positive);
  }
  template <class U>
  std::span<U> upper(std::span<U> x) const {
    return x.first(positive);
  }
  template <class U>
  std::span<U> lower(std::span<U> x) const {
    return x.subspan(positive);
  }

  // x = Gamma x
  template <class M>
  void apply(M x) const {
    scale_and_shift(lower(x), -1);
  }

  // c = x^H [ I 0 ; 0 sign I ] y: by default, the Gamma-products of the columns.
  template <class M>
  void inner_products(M c, M x, M y, ScalarOf<M> sign = -1) const {
    multiply(c, adjoint(upper(x)), upper(y));
    multiply(c, adjoint(lower(x)), lower(y), sign, 1);
  }

  // The lower triangle of x^H Gamma x.
  template <class M>
  void gram(M g, M x) const {
    gram_lower(g, upper(x));
    gram_lower(g, lower(x), -1, 1);
  }
};

template <class M>
Metric twin_metric(M x) {
  return {x.rows() / 2, true};
}

}  // namespace bsda
