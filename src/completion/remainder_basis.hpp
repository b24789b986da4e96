// A Gamma-orthonormal basis for the "remainder": all that is Gamma-orthogonal to the modes that are kept.
// Unlike the basis of a core, it needs little memory at any size, and keeps a graded problem graded.
//
// Let U be the upper halves of the kept columns of positive sign, and E an orthonormal basis for the
// complement of their span. Projecting [ E ; 0 ] off the columns of negative sign gives the positive part.
// A kept Goldstone vector has no norm. Its halves count on both sides, which leaves the quotient by it.
#pragma once

#include "problem/own_scale.hpp"

namespace bsda {

// The kept modes are not defective, but for the last ones. Those are orthonormal Goldstone vectors, each of
// which stands twice if there are no twins.
template <class M>
M goldstone_vectors(Metric metric, Modes<M> kept) {
  const Index count =
      std::count_if(kept.list.begin(), kept.list.end(), [](const auto& mode) { return mode.is_defective(); });
  return kept.x.columns(kept.size() - count, metric.has_twins ? count : count / 2);
}

// Puts E in one half of the first columns of c, and returns their number. Workspace: n^2.
template <class M>
Index complete_half(Metric metric, M c, Modes<M> kept, int side, WorkOf<M> work) {
  const auto half = [&](M x) { return side > 0 ? metric.upper(x) : metric.lower(x); };
  const M goldstone = goldstone_vectors(metric, kept);
  const Index n = half(c).rows();
  const M q = take<M>(work, n, n);
  Index given = goldstone.cols();
  copy(q.columns(0, given), half(goldstone));
  for (Index j = 0; j < kept.size() && given < n; ++j) {
    if (kept.list[j].sign == side) {
      copy(q.column(given++), half(kept.x.column(j)));
    } else if (metric.has_twins && kept.list[j].sign == -side) {
      copy(q.column(given), kept.x.column(j).bottom());
      conjugate_entries(q.column(given++));
    }
  }
  const Index count = std::min(n - given, c.cols());
  if (count == 0) return 0;

  // The reflectors mix the first rows into all others, so those on which U lies must come first.
  const auto weights = take_reals<M>(work, n);
  in_panels(n, work.panel_width(), work, [&](Index first, Index width, WorkOf<M> inner) {
    const M rows = take<M>(inner, given, width);
    add(rows, adjoint(q.block(first, 0, width, given)), 1, 0);
    squared_column_norms(rows, weights.subspan(first, width));
  });
  const auto source = sorted_indices(n, work, [&](Index i) { return -worse(weights[i], {}); });
  permute_rows(q.columns(0, given), source, work);
  orthonormalize(q, given, work);
  permute_rows(q.columns(given, count), sorted_indices(n, work, [&](Index i) { return source[i]; }), work);
  copy(half(c).columns(0, count), q.columns(given, count));
  return count;
}

// c -= X L^-1 (the coordinates of H c along X), for the kept modes X whose eigenvalues L reach `least`.
// Projection leaves c a part of the size eps in each transition. On one that lies far up, the energy of that
// part may outweigh the modes that are sought. This makes it smaller by about eps again.
template <class P, class M>
void remove_high_parts(const P& problem, M c, Modes<M> kept, typename M::Real least, WorkOf<M> work) {
  using T = ScalarOf<M>;
  using R = typename M::Real;
  const Index k = kept.size(), count = P::has_twins ? 2 * k : k;
  // Row i of the coordinates belongs to column i, and row k + i to its twin. L couples each row to one mate.
  const auto mates = work.template array<Index>(count);
  for (Index i = 0; i < count; ++i)
    mates[i] = kept.list[i % k].is_imaginary() ? (i + k) % count : kept.list[i % k].partner(i);
  const auto inverse = [&](Index i) {
    const Mode<R> mode = kept.list[i % k];
    const auto w = mode.is_imaginary() ? std::conj(mode.value()) : mode.value();
    return std::abs(w) < least ? 0 : R(i < k ? 1 : -1) / w;
  };
  in_panels(c.cols(), work.panel_width() / 2, work, [&](Index first, Index width, WorkOf<M> inner) {
    const M panel = c.columns(first, width), image = take<M>(inner, c.rows(), width);
    const M y = take<M>(inner, count, width);
    apply_omega(problem, image, panel, inner);
    multiply(y.row_range(0, k), adjoint(kept.x), image);
    if constexpr (P::has_twins) products_with_twins(y.bottom(), kept.x, image, 1);
    scale_rows(y, [&](Index i) { return R(i < k ? kept.list[i].sign : -kept.list[i - k].sign); });
    const M mated = copy_of(y, inner);
    permute_rows(mated, mates, inner);
    transform(y, mated, [&](Index i, Index, T own, T mate) {
      const std::complex<R> factor = inverse(i);
      return -(factor.real() * own + factor.imag() * mate);
    });
    multiply(panel, kept.x, y.row_range(0, k), 1, 1);
    if constexpr (P::has_twins) {
      conjugate_entries(y.bottom());
      multiply(image, kept.x, y.bottom());
      add_twins(panel, image);
    }
  });
}

// How the remainder lies below the kept modes.
template <class R>
struct Separation {
  R top = 0;       // about its largest scale
  int passes = 0;  // of remove_high_parts
};

// Each pass shrinks the parts on high transitions by the error of the kept modes. The energy of those parts
// must fall by the ratio of the scales.
template <class R>
Separation<R> separation_at(R top, const Grading<R>& grading, const Tolerances<R>& tolerances) {
  constexpr R least_gain = R(0.1);
  const R gain = std::min(level_ratio<R> * tolerances.relative_rounding(), least_gain);
  return {top, static_cast<int>(std::ceil(std::log(grading.least / grading.high) / (2 * std::log(gain))))};
}

// Returns the number of columns with the sign 1, which come first. The same input gives the same basis.
// Workspace: n^2.
template <class P, class M>
std::optional<Index> find_remainder_basis(const P& problem, M c, Modes<M> kept,
                                          Separation<typename M::Real> separation, WorkOf<M> work) {
  const Metric metric = problem.metric();
  const Phase phase(work, "basis of the remainder");
  set_diagonal(c, 0);
  const Index p = complete_half(metric, c, kept, 1, work);
  const M positive = c.columns(0, p), negative = c.columns(p, c.cols() - p);
  if (!negative.empty() &&
      (P::has_twins || complete_half(metric, negative, kept, -1, work) < negative.cols()))
    return std::nullopt;
  in_panels(c.cols(), work.panel_width(), work, [&](Index first, Index width, const WorkOf<M>& inner) {
    project_out(
        metric, c.columns(first, width), kept.x, [&](Index j) { return kept.list[j].sign; }, inner);
  });
  for (int pass = 0; pass < separation.passes; ++pass)
    remove_high_parts(problem, c, kept, separation.top, work);
  const auto normalize_part = [&](M part, typename M::Real sign) {
    if (part.empty()) return true;
    WorkOf<M> inner = work;
    const M gram = take<M>(inner, part.cols(), part.cols());
    set_diagonal(gram, 0);
    metric.gram(gram, part);
    scale_and_shift(gram, sign);
    return orthonormalize_by_gram(part, gram, inner);
  };
  return normalize_part(positive, 1) && normalize_part(negative, -1) ? std::optional(p) : std::nullopt;
}

}  // namespace bsda
