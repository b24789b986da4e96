// Gives small real eigenvalues the digits that their vectors hold.
// A mode may be right at the scale of its transitions, and lie well below that. The Rayleigh quotient
// x^H Omega x / x^H Gamma x has an error of second order.
#pragma once

#include "problem/own_scale.hpp"

namespace bsda {

// For the modes with these numbers, in a spectrum that reaches up to `top`. Returns whether a value has
// changed.
template <class P, class M>
bool take_rayleigh_quotients(const P& problem, Modes<M> modes, std::span<Index> numbers, typename M::Real top,
                             WorkOf<M> work) {
  using R = typename M::Real;
  constexpr R worth_changing = promised_error<R> / 16;  // of the eigenvalue
  constexpr R quotient_roundings = 2;                   // at the scale of the mode
  const Index k = std::ssize(numbers);
  const M x = take<M>(work, modes.x.rows(), k), image = take<M>(work, x.rows(), k),
          products = take<M>(work, k, k);
  for (Index l = 0; l < k; ++l) copy(x.column(l), modes.x.column(numbers[l]));
  apply_omega(problem, image, x, work);
  multiply(products, adjoint(x), image);
  const auto energies = gather(copy_of(products, work), work);
  problem.metric().inner_products(products, x, x);
  const auto norms = gather(products, work);
  bool has_changed = false;
  for (Index l = 0; l < k; ++l) {
    Mode<R>& mode = modes.list[numbers[l]];
    const R value = std::real(energies(l, l)) / std::real(norms(l, l)), change = std::abs(value - mode.re);
    const R own_error = quotient_roundings * unit_roundoff<R> * mode.share * top * mode.condition;
    // A change beyond rounding would spoil the residual.
    if (change > std::max(worth_changing * std::abs(mode.re), own_error) &&
        change < problem.tolerances.rounding)
      mode.re = value, has_changed = true;
  }
  return has_changed;
}

// Takes measured modes. It works upwards, and stops at the first group whose values were good already.
template <class P, class M>
void polish_small_eigenvalues(const P& problem, Modes<M> modes, WorkOf<M> work) {
  using R = typename M::Real;
  const auto list = modes.list;
  const R top = largest_modulus(list);
  const auto is_candidate = [&](Index j) {
    const R size = std::abs(list[j].re);
    return list[j].is_real() && !list[j].is_defective() && size * level_ratio<R> < top * list[j].condition &&
           size > clear_of_noise * list[j].noise * list[j].condition;
  };
  const auto order = sorted_indices(
      modes.size(), work, [&](Index j) { return is_candidate(j) ? std::abs(list[j].re) : 2 * top; });
  auto rest = order.first(std::count_if(order.begin(), order.end(), is_candidate));
  while (!rest.empty()) {
    const auto group = rest.first(std::min<Index>(std::ssize(rest), low_end_sample));
    if (!take_rayleigh_quotients(problem, modes, group, top, work)) return;
    rest = rest.subspan(group.size());
  }
}

}  // namespace bsda
