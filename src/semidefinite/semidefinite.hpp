// The method for a semidefinite Omega, with any number of zero modes and in either form.
// On its null space, Gamma has a regular part, which gives proper zero modes. Each vector of the rest heads a
// Jordan pair: a Goldstone mode. The remainder is definite.
#pragma once

#include "completion/least_norm.hpp"
#include "completion/low_end.hpp"
#include "semidefinite/null_space.hpp"

namespace bsda {

// -1 if Omega could only be negative semidefinite, and otherwise 1.
template <class P, class R, class Work>
R sign_of_diagonal(const P& problem, const Grading<R>& grading, Work work) {
  const auto diagonal = work.template array<R>(problem.order());
  read_diagonal(problem, diagonal);
  return std::inner_product(diagonal.begin(), diagonal.end(), grading.scales.begin(), R(0), std::plus(),
                            std::divides()) < 0
             ? -1
             : 1;
}

// A basis of the null space, or of that of A, in the first columns of x. Empty if there is none.
template <class P, class M>
M null_vectors(const P& problem, M x, WorkOf<M> work) {
  using R = typename M::Real;
  const Phase phase(work, "null space");
  const auto grading = measure_grading(problem, work);
  const R sign = sign_of_diagonal(problem, grading, work);
  const R zero = problem.tolerances.negligible() / problem.tolerances.norm;
  // A pivot is the energy of a vector whose last entry is 1, so that of an extended zero mode is far above
  // its eigenvalue. The second try is for a soft mode that the first has taken for such a one.
  for (const R least_pivot : {zero * std::sqrt(R(x.rows())), zero}) {
    const NullRule<R> rule{sign, zero, least_pivot};
    auto found = find_null_space(problem, grading, rule, x, work);
    if constexpr (P::has_twins) {
      if (found.status == Nullity::too_large) found = find_null_space_of_a(problem, grading, rule, x, work);
    }
    if (found.status != Nullity::unresolved) return found.basis;
  }
  return {};
}

// Whether each of a few Goldstone vectors has an energy that splits its Jordan pair clearly. Two independent
// eigenvectors then describe the problem better than one. Gamma g stands in for the partner of g.
template <class P, class M>
bool are_clearly_split(const P& problem, M goldstone, WorkOf<M> work) {
  constexpr Index few = 4,
                  largest_order = 128;  // beyond them QR, which would take over, is unreliable or slow
  constexpr double least_split = 5e-8;  // of the two energies, which gives a condition number of 2000
  const Index k = goldstone.cols();
  if (k == 0 || k > few || problem.order() > largest_order) return false;
  const M g = copy_of(goldstone, work), image = take<M>(work, g.rows(), k), energies = take<M>(work, k, k);
  const auto own = take_reals<M>(work, k), partners = take_reals<M>(work, k);
  for (const auto squares : {own, partners}) {
    apply_omega(problem, image, g, work);
    multiply(energies, adjoint(g), image);
    squared_column_norms(energies, squares);
    problem.metric().apply(g);
  }
  return std::equal(own.begin(), own.end(), partners.begin(),
                    [](double square, double other) { return square > least_split * least_split * other; });
}

// Turns a basis in the first `count` columns into the zero modes, which become the last ones. The Goldstone
// modes follow the proper ones. Returns their number, or 0.
template <class P, class M>
Index form_zero_modes(const P& problem, Modes<M> modes, Index count, WorkOf<M> work) {
  using R = typename M::Real;
  const Phase phase(work, "zero modes");
  const M basis = modes.x.columns(0, count);
  const auto norms = take_reals<M>(work, count);
  if (!has_room<M>(count, metric_columns(basis.rows(), count), work) ||
      !diagonalize_metric(problem.metric(), basis, norms, work))
    return 0;
  // A Gamma-norm this small is a rounding error of the null space, magnified by the softest other mode.
  const R no_norm = std::sqrt(problem.tolerances.relative_rounding());
  const Index negative = std::count_if(norms.begin(), norms.end(), [=](R g) { return g < -no_norm; });
  const Index positive = std::count_if(norms.begin(), norms.end(), [=](R g) { return g > no_norm; });
  const Index goldstone = count - negative - positive;
  scale_columns(
      basis, [&](Index j) { return std::abs(norms[j]) > no_norm ? 1 / std::sqrt(std::abs(norms[j])) : 1; });
  for (Index j = 0; j < count; ++j)
    modes.list[j] = {0, 0, j < negative ? -1 : j < negative + goldstone ? 0 : 1, P::has_twins};

  // With twins, those of the positive modes stand for the negative ones. Without, a Jordan pair has two
  // columns.
  const Index total = P::has_twins ? positive + goldstone : count + goldstone;
  if (total > modes.size()) return 0;
  const auto is_zero_mode = [&](Index j) { return j < count && !(P::has_twins && j < negative); };
  const auto order = sorted_indices(modes.size(), work, [&](Index j) {
    const bool takes_copy = !P::has_twins && j >= count && j < total;
    return takes_copy ? 3 : !is_zero_mode(j) ? 0 : modes.list[j].is_defective() ? 2 : 1;
  });
  if constexpr (!P::has_twins) {
    copy(modes.x.columns(count, goldstone), modes.x.columns(negative, goldstone));
    std::fill_n(modes.list.begin() + count, goldstone, Mode<R>{0, 0, 0, false});
  }
  permute_modes(modes, order, work);
  return total;
}

template <class M, class P>
Index find_zero_modes(const Task<M, P>& task, WorkOf<M> work) {
  const Index nullity = null_vectors(task.problem, task.modes.x, work).cols();
  return nullity > 0 ? form_zero_modes(task.problem, task.modes, nullity, work) : 0;
}

// Returns the number of zero modes that come last, or nothing if the method does not apply or fails.
// Clearly split pairs go to solve_by_qr(), whose result counts if it is real.
template <class M, class P, class SolveByQr>
std::optional<Index> solve_semidefinite(const Task<M, P>& task, SolveByQr solve_by_qr, WorkOf<M> work) {
  const auto list = task.modes.list;
  const Index n = task.problem.order();
  Index zeros = find_zero_modes(task, work);
  const M goldstone = goldstone_vectors(task.problem.metric(), task.modes.part(n - zeros, zeros));
  if (are_clearly_split(task.problem, goldstone, work)) {
    if (solve_by_qr() &&
        std::all_of(list.begin(), list.end(), [](const auto& mode) { return mode.is_real(); }))
      return 0;
    zeros = find_zero_modes(task, work);
  }
  const bool is_solved = zeros == n || (zeros > 0 && solve_remainder(task, n - zeros, zeros, {}, work));
  return is_solved && passes_final_check(task, work) ? std::optional(zeros) : std::nullopt;
}

}  // namespace bsda
