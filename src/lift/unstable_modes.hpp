// Finds the unstable modes of a problem with twins, in the modes of the raised problem P = Omega + Z Z^H.
#pragma once

#include "definite/cholesky.hpp"
#include "lift/directions.hpp"
#include "lift/search/search.hpp"

namespace bsda {

// Each direction gives at most one unstable mode. The search may add some whose energy nearly cancels.
constexpr Index extra_unstable_modes = 2;

// What the search may find with k directions, and the hints that leave it room beside the modes of P.
inline Index most_unstable_modes(Index n, Index k) { return std::min(k + extra_unstable_modes, n / 2); }

template <class T>
EigenHints hints_for_search(Index n, Index k) {
  const Index most = most_unstable_modes(n, k);
  return {.reserve = (search_workspace(n, most) + 3 * n * most) * Index{sizeof(DoubleOf<T>)},
          .few_vectors = true};
}

// The search runs in double precision, where its own rounding errors end it near 1e-14.
template <class T>
constexpr double search_accuracy = std::max<double>(unit_roundoff<T> / 2, 1e-14);

// The modes of P = Omega + Z Z^H, in which the problem is diagonal but for a part of low rank. They stay in
// the caller's workspace, with room for the search beside them.
template <class M>
std::optional<FactoredModes<M>> factor_raised_problem(Problem<M> p, M z, WorkOf<M>& work) {
  p.lift_left = p.lift_right = z;
  const auto factored = factor_modes(p,
                                     {.hints = hints_for_search<ScalarOf<M>>(p.order(), z.cols()),
                                      .needs_definite = true,
                                      .needs_low_end = false},
                                     work);
  return factored && factored->values.front() > 0 ? factored : std::nullopt;
}

// Puts a Bogoliubov basis of the modes with x^H Omega x <= 0 in the first columns of x, and returns their
// number, or 0 if the search fails or has no room. Z may lie in those columns.
template <class M>
Index find_unstable_modes(const FactoredModes<M>& raised, const Directions<M>& directions, M x,
                          WorkOf<M> work) {
  using T = ScalarOf<M>;
  using S = DoubleOf<T>;
  const Index n = std::ssize(raised.values), k = directions.z.cols(), most = most_unstable_modes(n, k);
  // Every rank holds d, g and the result whole, beside the panels of `project` and `expand`.
  if (!work.local().template holds<S>(n, 1 + k + 2 * most + raised.panel_columns(std::max(k, most))))
    return 0;
  const auto d = work.template array<double>(n);
  std::copy(raised.values.begin(), raised.values.end(), d.begin());
  const auto g = work.local().template matrix<S>(n, k), found = work.local().template matrix<S>(2 * n, most);
  raised.project(g, directions.z, work);
  const Index count = work.on_first_rank([&](Workspace local) {
    return search_unstable_modes<S>({d, g, directions.signs}, found, search_accuracy<T>, local);
  });
  work.share(std::span(found.data(), found.ld() * count));
  raised.expand(x.columns(0, count), found, work);
  return count;
}

template <class M>
bool has_room_beyond_the_search(M z, M x) {
  return 2 * z.cols() + extra_unstable_modes <= x.cols();
}

// The search overwrites the first columns of x, where Z lies. This keeps Z in the last ones, and returns
// them. Where they would overlap, it returns Z as it is.
template <class M>
M moved_beyond_the_search(M z, M x) {
  if (!has_room_beyond_the_search(z, x)) return z;
  const M far_end = x.columns(x.cols() - z.cols(), z.cols());
  copy(far_end, z);
  return far_end;
}

}  // namespace bsda
