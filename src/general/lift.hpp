// The lift of the general form: it moves the few modes that lie on the wrong side of the shift.
// H and -conj(H) side by side have twins, so their modes come from the same search.
#pragma once

#include "general/completion.hpp"
#include "general/shifted_modes.hpp"
#include "lift/lift.hpp"

namespace bsda {

// Omega = P - Z Z^H with a safely definite P. Z fills the first columns of z, and is empty if they are too
// few. It may take half of them, since each direction counts twice in the search.
template <class T>
Directions<Matrix<T>> find_directions(const GeneralProblem<T>& problem, const Grading<RealOf<T>>& grading,
                                      Matrix<T> z, std::span<double> /*signs*/, Workspace work) {
  using R = RealOf<T>;
  const Index n = problem.order();
  const SortedOmega<T> omega(problem, work);
  const Phase phase(work, "weak directions");
  const auto roots = work.array<R>(n);
  for (Index i = 0; i < n; ++i) roots[i] = std::sqrt(grading.scales[omega.source[i]]);
  transform(omega.m, [&](Index i, Index j, T entry) { return entry / (roots[i] * roots[j]); });
  R deepest = 0;
  const auto v = weak_directions(omega.m, z.cols() / 2, deepest, work);
  if (!v) return {};
  transform(z.columns(0, v->cols()), [&](Index row, Index j, T) {
    const Index i = omega.place[row], head = n - v->rows();
    return i < head ? T(0) : roots[i] * (*v)(i - head, j);
  });
  return {z.columns(0, v->cols()), {}, deepest};
}

// In the modes of P, mode j becomes a transition with the energy |v(j)|. Its coefficient lies in the upper
// half of a vector if v(j) > 0, and otherwise in the lower one. The twin takes the other. Returns the
// coefficients of a basis for the modes with x^H Omega x <= 0, which stay in the caller's workspace.
template <class T>
Matrix<T> search_without_twins(std::span<RealOf<T>> values, Matrix<T> g, Workspace& work) {
  using S = DoubleOf<T>;
  const Index n = g.rows(), k = 2 * g.cols(), most = most_unstable_modes(n, k);
  const auto result = work.matrix<T>(n, most);
  Workspace inner = work;
  const auto order = sorted_indices(n, inner, [&](Index j) { return std::abs(values[j]); });
  const auto d = inner.array<double>(n), signs = inner.array<double>(k);
  const auto doubled = inner.matrix<S>(n, k), found = inner.matrix<S>(2 * n, most);
  for (Index i = 0; i < n; ++i) d[i] = std::abs(values[order[i]]);
  for (Index j = 0; j < k; ++j) signs[j] = j % 2 == 0 ? 1 : -1;
  transform(doubled, [&](Index i, Index j, S) {
    const S entry = S(g(order[i], j / 2)) * std::sqrt(0.5);
    return values[order[i]] > 0 ? entry : signs[j] * conjugate(entry);
  });
  const Index count =
      d[0] > 0 ? search_unstable_modes<S>({d, doubled, signs}, found, search_accuracy<T>, inner) : 0;

  // The parts of the basis and of its twins that belong to H have the rank `count`.
  const auto parts = inner.matrix<S>(n, 2 * count), gram = inner.matrix<S>(2 * count, 2 * count);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < n; ++i) {
      const bool is_upper = values[order[i]] > 0;
      parts(order[i], j) = found(is_upper ? i : n + i, j);
      parts(order[i], count + j) = conjugate(found(is_upper ? n + i : i, j));
    }
  }
  gram_lower(gram, parts);
  if (count == 0 || !hermitian_eigen(gram, inner.array<double>(2 * count), inner, {{count, count}}))
    return {};
  multiply(found.block(0, 0, n, count), parts, gram.columns(0, count));
  transform(result.columns(0, count), found, [](Index, Index, T, S entry) { return T(entry); });
  return result.columns(0, count);
}

// The modes of P = Omega + Z Z^H. They stay in the caller's workspace, with room for the search beside them.
template <class T>
std::optional<ShiftedModes<T>> factor_raised_problem(GeneralProblem<T> p, Matrix<T> z, Workspace& work) {
  p.lift_left = p.lift_right = z;
  return ShiftedModes<T>::find(p, hints_for_search<T>(p.order(), 2 * z.cols()), 0, work);
}

// Puts a basis of the modes with x^H Omega x <= 0 in the first columns of x, where Z may lie, and returns
// their number.
template <class T>
Index find_unstable_modes(const ShiftedModes<T>& raised, const Directions<Matrix<T>>& directions, Matrix<T> x,
                          Workspace work) {
  const auto g = work.matrix<T>(x.rows(), directions.z.cols());
  raised.project(g, directions.z, work);
  const auto coefficients = search_without_twins(raised.values, g, work);
  if (!coefficients.empty()) raised.expand(x.columns(0, coefficients.cols()), coefficients, work);
  return coefficients.cols();
}

// The lift's goal for the general form. `shifted` differs from the task's problem by a shift and a sign.
template <class T>
class LiftToGeneralEigenvectors {
 public:
  using Columns = Matrix<T>;
  using R = RealOf<T>;
  static constexpr bool forms_vectors = true;

  LiftToGeneralEigenvectors(const GeneralTask<T>& task, const GeneralProblem<T>& shifted)
      : task_(task), shifted_(shifted) {}

  Matrix<T> columns(Index /*count*/, const Workspace& /*work*/) const { return task_.modes.x; }
  Index core_limit() const { return task_.core_limit; }

  bool solve_nudged(R nudge, Workspace work) const {
    return read_all_modes(shifted_, nudge, work) && complete_modes(task_, task_.modes.size(), work);
  }

  bool solve_lifted(const UnstableModes<Matrix<T>>& unstable, R /*spread*/, Workspace work) const {
    const Index found = find_bulk(unstable, work);
    return found > 0 && complete_modes(task_, found, work);
  }

 private:
  bool read_all_modes(const GeneralProblem<T>& definite, R nudge, Workspace work) const {
    const auto found = ShiftedModes<T>::find(definite, {}, nudge, work);
    if (!found) return false;
    found->read(task_.modes.x, 0, work);
    found->read_values(task_.modes.list, definite, task_.problem);
    return true;
  }

  // Returns the number of modes that were not in the way. They come first.
  Index find_bulk(const UnstableModes<Matrix<T>>& unstable, Workspace work) const {
    const Index k = unstable.count;
    const auto c = copy_of(unstable.basis(), work);
    orthonormalize(c, k, work);
    const auto positive = gamma_orthonormalize(shifted_.metric(), c, work);
    if (!positive) return 0;
    // The factors wait in x, which Cholesky overwrites only after it has read the problem.
    const auto left = unstable.basis(), right = unstable.spare().columns(0, k);
    copy(left, c);
    form_lift(
        shifted_, unstable.grading, left, [&](Index j) { return j < *positive ? 1 : -1; }, right, work);
    GeneralProblem<T> lifted = shifted_;
    lifted.lift_left = left, lifted.lift_right = right;
    return read_all_modes(lifted, 0, work)
               ? drop_lifted_modes(lifted.metric(), task_.modes, c, *positive, work)
               : 0;
  }

  const GeneralTask<T>& task_;
  const GeneralProblem<T>& shifted_;
};

template <class T>
bool solve_by_lift(const GeneralTask<T>& task, const GeneralProblem<T>& shifted, Workspace work) {
  return run_lift(shifted, LiftToGeneralEigenvectors<T>(task, shifted), work);
}

}  // namespace bsda
