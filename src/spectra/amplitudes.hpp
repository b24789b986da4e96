// Transition amplitudes, from the products g = X^H u of the modes' columns with the dipoles.
//
//   TL(j, k) = u_k^H x_j,   TR(j, k) = y_j^H Gamma u_k / (y_j^H x_j),   f_j(k, l) = TL(j, k) TR(j, l)
#pragma once

#include "problem/grading.hpp"
#include "problem/modes.hpp"

namespace bsda {

template <class T>
struct Amplitudes {
  using R = RealOf<T>;
  using Wide = std::complex<double>;

  std::span<Mode<R>> list;
  Matrix<T> g;
  std::span<bool> is_zero;
  R convention;  // u = [ d ; convention conj(d) ], so the twin of a column has the product convention conj(g)

  // The product with the eigenvector for w (side 1) or for conj(w) (side -1), as modes.hpp defines them.
  Wide product(Index j, Index k, int side) const {
    const Mode<R> mode = list[j];
    if (mode.is_real()) return g(j, k);
    const Index first = std::min(j, mode.partner(j));
    const Wide other =
        mode.is_imaginary() ? -double{convention} * std::conj(Wide(g(j, k))) : Wide(g(first + 1, k));
    return (Wide(g(first, k)) - Wide(0, mode.im > 0 ? side : -side) * other) * std::sqrt(0.5);
  }

  Wide left(Index j, Index k) const { return std::conj(product(j, k, 1)); }
  Wide right(Index j, Index k) const {
    return is_zero[j] ? 0
                      : product(j, k, -1) * static_cast<double>(list[std::min(j, list[j].partner(j))].sign);
  }

  // Over these modes, the sums of f(k, l) - f(l, k) and of w (f(k, l) + f(l, k)), and the size of their
  // terms.
  // If `squared`, each f has the factor w^2.
  struct Sums {
    Wide first, second;
    double size = 0;
  };
  Sums sums(IndexRange range, Index k, Index l, bool squared = false) const {
    Sums total;
    for (Index j = range.first; j < range.first + range.count; ++j) {
      const Wide f = left(j, k) * right(j, l), mirrored = left(j, l) * right(j, k);
      const Wide w = list[j].value(), factor = squared ? w * w : 1;
      total.first += factor * (f - mirrored), total.second += factor * w * (f + mirrored);
      total.size += std::sqrt(squared_modulus(f) + squared_modulus(mirrored));
    }
    return total;
  }
};

// Marks the modes whose eigenvalue rounding cannot tell from 0, at the scale of their own transitions.
// Returns whether there is one.
template <class M>
bool mark_zero_modes(const Problem<M>& problem, Modes<M> modes, std::span<bool> is_zero, WorkOf<M> work) {
  using R = typename M::Real;
  const auto conditions = take_reals<M>(work, modes.size()), bare = take_reals<M>(work, modes.size());
  const auto& tolerances = problem.tolerances;
  squared_column_norms(modes.x, conditions);
  // Beyond the root of the errors, a large condition number belongs to a Jordan block away from 0.
  const auto is_within = [&](Index j, R share) {
    const R error = std::min<R>(share, 1) * tolerances.rounding;
    return std::abs(modes.list[j].value()) <=
           std::min(error * conditions[j], std::sqrt(error * tolerances.norm));
  };
  for (Index j = 0; j < modes.size(); ++j) is_zero[j] = is_within(j, 1);
  const auto marked = is_zero.first(modes.size());
  if (std::find(marked.begin(), marked.end(), true) == marked.end()) return false;
  const auto grading = measure_grading(problem, work);
  bare_energies(modes.x, grading, bare, work);
  for (Index j = 0; j < modes.size(); ++j) {
    is_zero[j] =
        is_zero[j] && is_within(j, 2 * std::max(bare[j] / conditions[j], grading.middle) / grading.high);
    if (modes.list[j].im < 0) is_zero[j] = is_zero[j - 1];
  }
  return std::find(marked.begin(), marked.end(), true) != marked.end();
}

}  // namespace bsda
