// The ways to the amplitudes. The first two apply the factors forward to the dipoles, and never form X.
#pragma once

#include "direct/find_modes.hpp"
#include "direct/transition_core.hpp"
#include "lift/updated_modes.hpp"

namespace bsda {

// Records the bulk from a Cholesky factorisation of the lifted problem, whose spread is given if it is known.
template <class M>
bool factor_and_record_bulk(TransitionJob<M>& job, const Problem<M>& problem, const Problem<M>& lifted, M c,
                            typename M::Real spread, WorkOf<M> work) {
  const Index reserve = problem.order() * record_columns(job, c.cols()) * Index{sizeof(ScalarOf<M>)};
  const auto factored = factor_modes(lifted,
                                     {.hints = {.reserve = M::is_local ? reserve : 0, .few_vectors = true},
                                      .needs_definite = true,
                                      .spread = spread},
                                     work);
  return record_bulk(job, problem, factored, c, work);
}

// The lift's goal when only the amplitudes are wanted.
template <class M>
class LiftToAmplitudes {
 public:
  using Columns = M;
  using T = ScalarOf<M>;
  static constexpr bool forms_vectors = false;

  LiftToAmplitudes(TransitionJob<M>& job, const Problem<M>& problem) : job_(job), problem_(problem) {}

  M columns(Index count, WorkOf<M>& work) const { return take<M>(work, 2 * problem_.order(), count); }
  Index core_limit() const { return job_.core_limit; }

  // Records the bulk from the modes of P, if that is cheaper than a factorisation, keeps the low end and
  // fits.
  bool update_raised(const FactoredModes<M>& raised, const Directions<M>& directions,
                     const UnstableModes<M>& unstable, WorkOf<M> work) const {
    // An update takes O(n^2) outside the BLAS, so n over this many of them cost as much as a factorisation.
    constexpr Index modes_per_update = ComplexValued<M> ? 40 : 120;
    const Index n = problem_.order(), updates = 2 * unstable.count + directions.z.cols();
    if (!has_room_beyond_the_search(directions.z, unstable.x) || updates > n / modes_per_update ||
        (raised.is_squared && !may_square(raised.spread())))
      return false;
    const Index columns =
        std::max({updates, job_.u.cols() + unstable.count, low_end_sample + unstable.count});
    if (!work.local().template holds<DoubleOf<T>>(
            n, UpdatedModes<M>::workspace_columns(updates, columns) + check_columns(n)))
      return false;
    const auto updated = lift_by_updates(raised, directions.z, directions.signs, unstable.basis(), work);
    return record_bulk(job_, problem_, updated, unstable.basis(), work);
  }

  bool solve_lifted(const UnstableModes<M>& unstable, typename M::Real spread, WorkOf<M> work) const {
    // A distributed workspace has room for all this with any core that it allows.
    const Index n = problem_.order(), k = unstable.count;
    if (M::is_local && !work.local().template holds<T>(n, lifted_problem_columns(k, unstable.spare().cols()) +
                                                              factor_columns<T>(n) + record_columns(job_, k)))
      return false;
    WorkOf<M> inner = work;
    const auto lifted = lifted_problem(problem_, unstable.grading, unstable.basis(), unstable.spare(), inner);
    return factor_and_record_bulk(job_, problem_, lifted, unstable.basis(), spread_gained_by_lift * spread,
                                  inner) &&
           solve_unstable(unstable, work);
  }

  // The bulk is recorded, and the unstable modes are the core.
  bool solve_unstable(const UnstableModes<M>& unstable, WorkOf<M> work) const {
    const Modes<M> core{unstable.basis(), job_.amplitudes.list.last(unstable.count)};
    bsda_report& report = job_.report;
    const double bulk_residual = report.residual;
    if (!solve_core(problem_, core, solve_core_problem<T>, work) ||
        !passes_check(problem_, core, report, work) ||
        !are_sharp(problem_, core, largest_modulus(job_.amplitudes.list), work))
      return false;
    report.residual = std::max(report.residual, bulk_residual);
    report.core_order = 2 * core.size();
    record_core(job_, problem_, core, work);
    return true;
  }

 private:
  TransitionJob<M>& job_;
  const Problem<M>& problem_;
};

// Calls method(problem), or the same for -H if that is nearer to being definite. Its modes are the twins.
template <class M, class Method>
Answer with_positive_sign(TransitionJob<M>& job, Method method, WorkOf<M> work) {
  Problem<M> problem = job.problem;
  if (!is_mostly_negative(problem, work)) return success_if(method(problem));
  problem.scale = -problem.scale;
  if (!method(problem)) return std::nullopt;
  const auto list = job.amplitudes.list;
  const auto is_kept = [&](Index j) { return list[j].value() == typename M::Real(0); };
  transform(job.amplitudes.g, [&](Index j, Index, auto g) {
    return is_kept(j) ? g : job.amplitudes.convention * conjugate(g);
  });
  for (Index j = 0; j < problem.order(); ++j) list[j].sign *= is_kept(j) ? 1 : -1;
  return BSDA_SUCCESS;
}

template <class M>
Answer amplitudes_by_cholesky(TransitionJob<M>& job, WorkOf<M> work) {
  job.report.path = BSDA_PATH_DEFINITE;
  return with_positive_sign(
      job,
      [&](const Problem<M>& problem) {
        return factor_and_record_bulk(job, problem, problem, job.u.columns(0, 0), 0, work);
      },
      work);
}

template <class M>
Answer amplitudes_by_lift(TransitionJob<M>& job, WorkOf<M> work) {
  job.report.path = BSDA_PATH_LIFT;
  return with_positive_sign(
      job,
      [&](const Problem<M>& problem) { return run_lift(problem, LiftToAmplitudes<M>(job, problem), work); },
      work);
}

// Every method of xBSEV where the workspace holds them beside X, and otherwise those that fit.
template <class M>
Answer amplitudes_from_eigenvectors(TransitionJob<M>& job, WorkOf<M> work) {
  using T = ScalarOf<M>;
  const Index n = job.problem.order();
  work.local().open_reserve();
  const Modes<M> modes{take<M>(work, 2 * n, n), job.amplitudes.list};
  const bsda_options options{};
  Job<M> whole{task_for(job.problem, modes, job.core_limit, job.report), options, {}, {}};
  const int info =
      work.local().template room<T>() >= job.room_for_methods
          ? find_modes(whole, Method::fastest, work)
          : put_in_order(whole, first_answer<Job<M>>(whole, work, {by_null_space, by_qr, by_qr_anyway}),
                         work);
  if (!has_result(info)) return info;
  copy(job.core_part, job.u);
  apply_gamma(job.core_part);
  record_core(job, job.problem, modes, work);
  return info;
}

// Returns INFO.
template <class M>
int find_amplitudes(TransitionJob<M>& job, WorkOf<M> work) {
  return first_answer<TransitionJob<M>>(
      job, work, {amplitudes_by_cholesky, amplitudes_by_lift, amplitudes_from_eigenvectors});
}

}  // namespace bsda
