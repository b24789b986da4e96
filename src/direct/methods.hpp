// The ways to the modes of a problem. Each ends with the accuracy check, and with the low end.
#pragma once

#include "direct/method_list.hpp"
#include "direct/nested.hpp"
#include "doubling/iteration.hpp"
#include "lift/eigenvectors.hpp"
#include "semidefinite/semidefinite.hpp"

namespace bsda {

// A task with the caller's wishes, and what the methods have learnt about it.
template <class M>
struct Job : Task<M> {
  using Work = WorkOf<M>;

  const bsda_options& options;
  M f;                     // gets the limit of the doubling, unless it is empty
  Wanted wanted;           // the modes whose vectors are needed
  bool is_nested = false;  // it is a remainder

  IndexRange held{0, this->problem.order()};  // the modes whose vectors x holds, from its first column on
  bool has_doubled = false;
  bool has_factor = false;  // Omega has a Cholesky factor
};

// The answer of a method. The low end of a remainder is left to the problem that it came from.
template <class AnyJob>
Answer answer_if(bool has_passed, AnyJob& job, typename AnyJob::Work work, Index fixed = 0) {
  return success_if(has_passed && (job.is_nested || sharpen_low_end(job, fixed, work)));
}

// A result with unstable or defective modes meets the contract, but is of the wrong kind for a definite
// problem.
template <class M>
bool has_right_kind(const Task<M>& task, WorkOf<M> work) {
  const auto list = task.modes.list;
  return std::all_of(list.begin(), list.end(),
                     [](const auto& mode) { return mode.is_real() && mode.sign > 0; }) ||
         !is_clearly_definite(task.problem, work);
}

// Ends the search for a method where the caller's options stop the iteration.
template <class M>
Answer by_doubling(Job<M>& job, WorkOf<M> work) {
  constexpr int max_attempts = 3;  // each in another basis, which moves the breakdowns
  if (std::exchange(job.has_doubled, true)) return std::nullopt;
  const Index n = job.problem.order();
  job.report.path = BSDA_PATH_DOUBLING;
  Iteration<M> iteration(job.problem, job.options, job.core_limit, job.modes.x, job.report);
  for (int attempt = 0; attempt < max_attempts; ++attempt) {
    // 1. A basis of the invariant subspace with Re w > 0, or of its converged part.
    job.report.restarts = attempt;
    const auto boost = Boost<ScalarOf<M>>::for_attempt(attempt);
    const Ending ending = iteration.run(boost, work);
    if (ending == Ending::stopped) return BSDA_STOPPED;
    if (ending == Ending::step_limit) return BSDA_NO_CONVERGENCE;
    if (ending == Ending::stagnant) break;
    if (ending == Ending::unstable) continue;
    const Modes<M> basis = job.modes.head(n - iteration.deflation().dropped);
    const bool is_graph = ending == Ending::converged && boost.is_identity();
    if (is_graph && !job.f.empty()) add(job.f, basis.x.bottom(), -1, 0);
    boost_vectors(basis.x, boost, work);

    // 2. The modes in it. Without the QR algorithm, no restart gets any from a basis of mixed sign.
    const bool definite = is_graph && definite_modes_of_graph(job.problem, basis, work);
    const Index found = definite ? n : ritz_modes(job.problem, basis, work);
    if (found == 0 && !M::is_local) break;

    // 3. The rest, and the check.
    if (complete_modes<M>(job, found, iteration.deflation().unresolved, work))
      return answer_if(true, job, work) ? success_if(has_right_kind<M>(job, work)) : std::nullopt;
  }
  return std::nullopt;
}

// The errors of doubling are relative to |H|. Beyond a spread of about eps^(-1/2) it would leave most of a
// graded problem to be solved again.
template <class M>
Answer by_doubling_unless_too_wide(Job<M>& job, WorkOf<M> work) {
  WorkOf<M> inner = work;
  return measure_grading(job.problem, inner).is_too_wide() ? std::nullopt : by_doubling(job, work);
}

// On an indefinite problem that the lift cannot solve, QR is the faster way where the matrix type has it.
template <class M>
Answer by_doubling_unless_qr_is_faster(Job<M>& job, WorkOf<M> work) {
  return M::is_local && !job.has_factor ? std::nullopt : by_doubling(job, work);
}

// Forms the wanted vectors alone. A few from the low end vouch for the small eigenvalues.
template <class M>
std::optional<IndexRange> read_wanted_modes(const Task<M>& task, const FactoredModes<M>& factored,
                                            const Wanted& wanted, WorkOf<M> work) {
  using R = typename M::Real;
  const auto values = factored.values;
  const Index n = task.problem.order();
  const IndexRange range = wanted.among(values);
  const Index sample = std::min(n, low_end_sample);
  const bool overlaps = range.first <= sample;
  const Index count = overlaps ? std::max(sample, range.first + range.count) : sample + range.count;
  // The square of a value this small has an error of its own size, so a lower one may lie beyond the sample.
  const bool out_of_order = factored.is_squared && sample < n && values[sample] < values.back() / R(4 * n);
  if (count >= n || !factored.is_definite || out_of_order ||
      (range.count > 0 && range.first + range.count > factored.basis.size()))
    return std::nullopt;

  const Modes<M> part{task.modes.x.columns(0, count), work.template array<Mode<R>>(count)};
  const Index head = overlaps ? count : sample;
  for (Index j = 0; j < count; ++j) part.list[j] = {values[j < head ? j : range.first + j - head]};
  factored.read(part.x.columns(0, head), 0, work);
  factored.read(part.x.columns(head, count - head), range.first, work);
  if (!passes_check(task.problem, part, task.report, work)) return std::nullopt;
  if (!are_sharp(task.problem, part, values.back(), work)) return std::nullopt;
  std::copy_n(part.list.begin(), head, task.modes.list.begin());
  if (overlaps) return IndexRange{0, count};
  keep_modes(part, [&](Index j) { return j >= head; });
  return range;
}

// Up to this many vectors, applying the factors to each is cheaper than forming their product.
inline Index few_vectors_of(Index n) { return n / 4; }

template <class M>
Answer by_cholesky(Job<M>& job, WorkOf<M> work) {
  const Index n = job.problem.order();
  job.report.path = BSDA_PATH_DEFINITE;
  const auto method = [&](const Task<M>& task) {
    typename M::Real least_scaled_eigenvalue = 0;
    bool values_are_sound = false;
    // An eigensolver may have skipped the vectors that nobody wanted. It runs again if they are needed after
    // all.
    for (const Index lowest :
         {std::max(job.wanted.indices.first + job.wanted.indices.count, low_end_sample), n}) {
      WorkOf<M> inner = work;
      const auto factored =
          factor_modes(task.problem, {{.lowest = lowest, .few_vectors = lowest <= few_vectors_of(n)}}, inner);
      if (!factored) return false;
      job.has_factor = factored->is_definite;
      set_plain_modes(task.modes.list, factored->values);
      if (const auto range = read_wanted_modes(task, *factored, job.wanted, inner)) {
        job.held = *range;
        return true;
      }
      if (factored->basis.size() < n) continue;
      factored->read(task.modes.x, 0, inner);
      least_scaled_eigenvalue = factored->least_scaled_eigenvalue;
      values_are_sound =
          factored->is_definite &&
          (!factored->is_squared || factored->values.front() > factored->values.back() / steep_spread);
      break;
    }
    return complete_cholesky_modes(task, n, least_scaled_eigenvalue, values_are_sound, work);
  };
  const bool has_passed = with_positive_sign<M>(job, method, work);
  return has_passed && job.held.count < n ? BSDA_SUCCESS : answer_if(has_passed, job, work);
}

template <class M>
Answer by_lift(Job<M>& job, WorkOf<M> work) {
  job.report.path = BSDA_PATH_LIFT;
  const auto method = [&](const Task<M>& task) { return solve_by_lift(task, work); };
  return answer_if(with_positive_sign<M>(job, method, work), job, work);
}

template <class P, class T>
int solve_whole_by_qr(const P& problem, Modes<Matrix<T>> modes, bsda_report& report, Workspace work) {
  constexpr int max_variants = 4;  // each has other rounding errors
  Quality quality = Quality::no_result;
  for (int variant = 0; variant < max_variants; ++variant) {
    quality = solve_by_qr(problem, modes, variant, work);
    const bool accurate = quality != Quality::no_result && passes_check(problem, modes, report, work);
    if (accurate && quality == Quality::sound) return BSDA_SUCCESS;
  }
  return quality == Quality::no_result ? BSDA_NO_CONVERGENCE : BSDA_INACCURATE;
}

// The whole problem is the core. Returns INFO.
template <class M>
int run_qr(Job<M>& job, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const Index n = job.problem.order();
  job.report.path = BSDA_PATH_QR;
  job.report.core_order = 2 * n;
  if (M::is_local ? job.is_nested && !qr_fits<typename M::Real>(n, work.local()) : n > job.core_limit)
    return BSDA_CORE_TOO_LARGE;
  const Problem<M>& problem = job.problem;
  const Problem<Matrix<T>> whole{gather(problem.a, work), gather(problem.b, work), problem.scale,
                                 problem.tolerances};
  const Modes<Matrix<T>> modes{gather(job.modes.x, work), job.modes.list};
  const int info =
      work.on_first_rank([&](Workspace local) { return solve_whole_by_qr(whole, modes, job.report, local); });
  work.share(modes.list);
  scatter(job.modes.x, modes.x);
  return info;
}

template <class AnyJob>
Answer by_qr(AnyJob& job, typename AnyJob::Work work) {
  return answer_if(run_qr(job, work) == BSDA_SUCCESS, job, work);
}

template <class AnyJob>
Answer by_null_space(AnyJob& job, typename AnyJob::Work work) {
  const auto zeros = solve_semidefinite(
      job, [&] { return run_qr(job, work) == BSDA_SUCCESS; }, work);
  if (zeros > 0) {
    // It counts as a lift, since released programs know no other value of `path`.
    job.report.path = BSDA_PATH_LIFT, job.report.shift = 0;
    job.report.core_order = *zeros * job.modes.x.rows() / job.modes.size();
  }
  return answer_if(zeros.has_value(), job, work, zeros.value_or(0));
}

// When every method has failed, the result of QR is returned as it is. If only its low end is at fault, that
// counts as inaccurate where the manual promises one.
template <class AnyJob>
Answer by_qr_anyway(AnyJob& job, typename AnyJob::Work work) {
  const int info = run_qr(job, work);
  if (!has_result(info)) return info;
  measure_modes(job.problem, job.modes, largest_modulus(job.modes.list), work);
  return info == BSDA_SUCCESS && !is_graded(job.problem, work) ? BSDA_SUCCESS : BSDA_INACCURATE;
}

}  // namespace bsda
