#include "qr/inverse_iteration.hpp"

#include "problem/check.hpp"

namespace bsda {
namespace {

// The residual ratio that a mended mode may keep: just below the least that passing_ratio() allows.
constexpr double mended_ratio = 14;

// A small problem is checked exactly, so it needs no margin.
template <class T>
bool needs_mending(const ModeList<T>& list, RealOf<T> ratio) {
  return !(ratio <= (list.size() <= many_probes ? mended_ratio : mending_ratio));
}

// Whether the mode at j is Gamma-orthogonal to the other settled ones.
template <class T, class R>
bool is_orthogonal(const ModeList<T>& list, Index j, std::span<R> ratios) {
  constexpr double product_ratio = mended_ratio / 4;  // for one product, since the check sums several
  // Between very long vectors the contract's limit alone would let a repeated one pass.
  constexpr R largest_product = R(0.1);
  const auto modes = list.modes();
  for (Index k = j; k < j + modes.list[j].width(); ++k) {
    const auto c = modes.x.entries(k);
    const R limit = R(product_ratio) * list.tolerances().relative_unit * squared_modulus(length(c));
    for (Index l = 0; l < modes.size(); ++l) {
      if (l == k || modes.list[l].is_defective() || (l > j && needs_mending(list, ratios[l]))) continue;
      const auto other = modes.x.entries(l);
      const R error = std::max(std::abs(gamma_product(list.metric(), other, c)),
                               list.metric().has_twins ? std::abs(twin_product(other, c)) : 0);
      if (!(error <= std::min(limit * squared_modulus(length(other)), largest_product))) return false;
    }
  }
  return true;
}

template <class P, class T, class R>
bool mend_mode(const P& problem, ModeList<T>& list, Index j, std::span<R> ratios,
               const ResolventOf<P, T>& resolvent, R least_defective, Workspace work) {
  const auto modes = list.modes();
  const Mode<R> old = modes.list[j];
  const auto mode = modes.part(j, old.width());
  const auto vectors = work.matrix<ComplexOf<T>>(list.vector_length(), 6);
  const auto new_ratios = work.array<R>(old.width());
  const auto x = vectors.entries(0), z = vectors.entries(1);
  const auto before = vectors.columns(2, 2), improved = vectors.columns(4, 2);

  // Packs one pair of vectors, after projection if asked, and tells whether the result will do.
  const auto attempt = [&](Matrix<ComplexOf<T>> source, bool project, bool defective) {
    copy(vectors.columns(0, 2), source);
    for (Index l = 0; project && l < modes.size(); ++l) {
      const bool settled = l < j || (l >= j + old.width() && !needs_mending(list, ratios[l]));
      if (settled && !modes.list[l].is_defective()) list.project_out(x, l), list.project_out(z, l);
    }
    list.pack(old.value(), x, z, defective);
    if (!list.store(j, old.value(), x, z, defective)) return false;
    exact_residual_ratios(problem, mode, new_ratios, work);
    return new_ratios[0] <= mended_ratio && (defective || is_orthogonal(list, j, ratios));
  };

  unpack(modes.x, old, j, before.entries(0), before.entries(1));
  const R condition = squared_modulus(length(modes.x.entries(j)));
  // A shift slightly off the eigenvalue keeps the vector's place inside a degenerate eigenspace.
  for (const R offset : {list.tolerances().noise * R(inverse_iteration_offset), R(0)}) {
    copy(improved, before);
    const ComplexOf<T> shift = old.value() + ComplexOf<T>(0, offset);
    resolvent.inverse_iterate(shift, improved.entries(0));
    resolvent.inverse_iterate(std::conj(shift), improved.entries(1));
    if (attempt(improved, false, false) || attempt(improved, true, false)) return true;
  }
  if (attempt(before, true, false)) return true;
  attempt(improved, false, true);
  unpack(modes.x, modes.list[j], j, improved.entries(0), improved.entries(1));
  // A step along the chain keeps the vector apart from the block's other one.
  copy(before, improved);
  for (Index side = 0; side < 2; ++side) {
    const ComplexOf<T> w = side == 0 ? old.value() : std::conj(old.value());
    assign(x, before.entries(side));
    resolvent.solve(w, x);
    resolvent.move_along_chain(w, before.entries(side), x, list.tolerances().negligible());
  }
  if (!attempt(before, false, true)) attempt(improved, false, true);
  return condition > least_defective;
}

}  // namespace

template <class P, class T>
bool mend_by_inverse_iteration(const P& problem, ModeList<T>& list, std::span<RealOf<T>> ratios,
                               const ResolventOf<P, T>& resolvent, bool is_first_try, Workspace work) {
  // A Jordan block with a weak coupling may show no more than the first condition number. In a tiny problem
  // the limits are so tight that any weak block may miss them by chance, so other rounding errors get a try.
  constexpr RealOf<T> weak_block = 20, clear_block = 1000, tiny_order = 8;
  const bool may_retry = is_first_try && list.tolerances().relative_unit <= tiny_order * unit_roundoff<T>;
  bool sound = true;
  const auto modes = list.modes();
  for (Index j = 0; j < modes.size(); j += modes.list[j].width()) {
    if (!needs_mending(list, ratios[j]) || modes.list[j].is_defective()) continue;
    sound &= mend_mode(problem, list, j, ratios, resolvent, may_retry ? clear_block : weak_block, work);
  }
  return sound;
}

#define INSTANTIATE_FOR(T, P)                                                           \
  template bool mend_by_inverse_iteration(const P&, ModeList<T>&, std::span<RealOf<T>>, \
                                          const ResolventOf<P, T>&, bool, Workspace);
#define INSTANTIATE(T) INSTANTIATE_FOR(T, Problem<Matrix<T>>) INSTANTIATE_FOR(T, GeneralProblem<T>)
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
