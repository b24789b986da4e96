#include "drivers/lanczos.hpp"

#include "bsda_spectra.h"
#include "iterative/lanczos/lanczos.hpp"

namespace bsda {
namespace {

// The recurrences, and the decisions on when each ends.
template <class T>
class LanczosRun {
 public:
  LanczosRun(const LanczosRequest<T>& request, Team& team, Workspace work)
      : request_(request),
        team_(team),
        work_(work),
        lanczos_(request.op, request.convention < 0, request.state, request.records,
                 Lanczos<T>::block_for(request.records.cols(), request.limits), team, work_),
        active_(work_.array<Index>(request.records.cols())),
        next_checks_(work_.array<Index>(request.records.cols())),
        shown_(take_zeros(work_, request.records.cols(), 3)) {}

  const Products<T>& products() const { return lanczos_.products(); }

  // Returns INFO.
  int run() {
    for (Index k = 0; k < std::ssize(active_); ++k) {
      if (!request_.continues) chain(k).start(request_.d.column(k), request_.convention, work_);
      active_[k] = k, next_checks_[k] = 0, shown_(k, at_error) = HUGE_VAL;
    }
    for (Index shown_steps = least_steps();;) {
      const auto end =
          std::remove_if(active_.begin(), active_.end(), [&](Index k) { return is_finished(k); });
      active_ = active_.first(end - active_.begin());
      if (team_.has_failed()) return BSDA_CALLBACK_FAILED;
      if (fault_ == BSDA_WRONG_FORM || fault_ == BSDA_CALLBACK_FAILED) return fault_;
      const Index steps = least_steps();
      const bool stops = steps > std::exchange(shown_steps, steps) && is_stopped_by_monitor(steps);
      if (active_.empty()) return BSDA_SUCCESS;
      if (stops) return BSDA_STOPPED;
      if (const int info = lanczos_.advance(active_, work_)) return info;
    }
  }

  // Writes the lines and the error of a dipole. Returns its INFO.
  int write_lines(Index k) {
    using R = RealOf<T>;
    Workspace work = work_;
    const ChainRecord& record = chain(k).record();
    const Lines lines = find_lines(record, record.steps(), work);
    const LinesError error = error_of(record, lines, work);
    // Each process may round differently, and so choose another rule.
    const auto shared = take_packed<std::complex<double>>(work, request_.f.rows(), 2);
    transform(shared, [&](Index j, Index column, std::complex<double>) {
      return j >= std::ssize(lines.w) ? 0 : column == 0 ? lines.w[j] / record.head().scale : lines.f[j];
    });
    team_.share(as_real_rows(shared));
    request_.counts[k] = static_cast<bsda_int>(team_.shared(std::ssize(lines.w)));
    for (Index j = 0; j < shared.rows(); ++j) {
      const Index place = (j + k * request_.f.ld()) * request_.w.stride;
      request_.w.re[place] = static_cast<R>(shared(j, 0).real()),
      request_.w.im[place] = static_cast<R>(shared(j, 0).imag());
      request_.f(j, k) = ComplexOf<T>(shared(j, 1));
    }
    request_.errors[k] = static_cast<R>(error.total());
    if (const auto info = static_cast<int>(team_.shared(lines.info))) return info;
    if (!std::isfinite(largest_entry(request_.f.column(k)))) return BSDA_NOT_FINITE;
    if (record.head().state == ChainRecord::broken) return BSDA_BREAKDOWN;
    if (record.head().defect > gross_defect) return cause_of_noise(k);
    if (request_.tol == 0 || error.total() <= request_.tol) return BSDA_SUCCESS;
    return error.change <= error.noise ? cause_of_noise(k) : BSDA_STEP_LIMIT;
  }

  Index most_steps() const {
    Index most = 0;
    for (const Chain<T>& one : lanczos_.chains()) most = std::max(most, one.record().steps());
    return most;
  }

 private:
  enum Shown { at_steps, at_zeros, at_error };

  Chain<T>& chain(Index k) const { return lanczos_.chains()[k]; }

  // Of the active chains, or at the end of all.
  Index least_steps() const {
    Index least = most_steps();
    for (const Index k : active_) least = std::min(least, chain(k).record().steps());
    return least;
  }

  LinesError error_of(const ChainRecord& record, const Lines& lines, Workspace work) const {
    if (request_.range.width == 0) return {0, 0};
    const LinesError own = estimate_error(record, lines, request_.range, unit_roundoff<RealOf<T>>, work);
    std::array parts{own.change, own.noise};
    team_.share(parts);
    return {parts[0], parts[1]};
  }

  // The operator is asked once.
  int cause_of_noise(Index k) {
    const bool is_rounding =
        cause_of_defect<RealOf<T>>(chain(k).record().head().defect, 0, 1) == BSDA_NOISE_LIMIT;
    if (is_rounding) return BSDA_NOISE_LIMIT;
    if (fault_ == 0) fault_ = lanczos_.cause_of_defect_in(chain(k), work_);
    return fault_;
  }

  bool is_finished(Index k) {
    const ChainRecord& record = chain(k).record();
    if (!chain(k).needs_metric()) return false;
    if (record.head().state != ChainRecord::running || chain(k).steps_begun() >= request_.steps) return true;
    if (record.head().defect > gross_defect) cause_of_noise(k);
    if (request_.tol == 0 || !chain(k).is_between_clusters() || record.steps() < next_checks_[k])
      return false;
    next_checks_[k] = record.steps() + steps_between_checks(record.steps());
    Workspace work = work_;
    const Lines lines = find_lines(record, record.steps(), work);
    const LinesError error = error_of(record, lines, work);
    shown_(k, at_error) = error.total();
    return error.total() <= request_.tol || (error.noise >= request_.tol && error.change <= error.noise);
  }

  bool is_stopped_by_monitor(Index step) {
    for (Index k = 0; k < shown_.rows(); ++k) shown_(k, at_steps) = chain(k).record().head().steps;
    const StepState state{step, products().count(), shown_.entries(at_steps), shown_.entries(at_zeros),
                          shown_.entries(at_error)};
    return team_.any(request_.op.monitor && raises_flag(request_.op.monitor, state));
  }

  const LanczosRequest<T>& request_;
  Team& team_;
  Workspace work_;
  Lanczos<T> lanczos_;
  std::span<Index> active_, next_checks_;
  Matrix<double> shown_;  // what the monitor sees of each dipole
  int fault_ = 0;         // of the operator, once it has been asked
};

// Processes that go on from different runs would make different calls.
double total_steps(Matrix<double> records) {
  double sum = 0;
  for (Index k = 0; k < records.cols(); ++k) sum += ChainRecord(&records(0, k)).head().steps;
  return sum;
}

}  // namespace

template <class T>
std::optional<Index> lanczos_workspace(Index rows, Index dipoles, Index steps, const Limits& limits) {
  if (dipoles == 0) return Team::roll_call_entries;
  constexpr Index least_steps = 8;  // the room of these serves a cluster and a pass over the tiles too
  const auto lines = lines_workspace(std::max(steps, least_steps));
  if (!lines || rows > most_local_rows) return std::nullopt;
  return Team::roll_call_entries + *lines / Index{sizeof(T)} +
         Lanczos<T>::kept_workspace(rows, dipoles, Lanczos<T>::block_for(dipoles, limits));
}

template <class T>
Outcome solve_lanczos(const LanczosRequest<T>& request, Workspace work) {
  // 1. Agree on the problem.
  const Index dipoles = request.records.cols();
  Team team(request.op.sum, request.op.offset, request.op.rows);
  const std::array<double, 8> settings{request.tol,
                                       request.range.width,
                                       request.range.top,
                                       double(dipoles),
                                       double(request.convention),
                                       double(request.steps),
                                       request.continues ? total_steps(request.records) : -1};
  if (!roll_call(team, request.op, request.limits, settings, work)) return {team.cause_of_refusal()};
  if (dipoles == 0) return {};

  // 2. Run the recurrences.
  LanczosRun<T> run(request, team, work);
  Outcome outcome{run.run()};
  bsda_report& report = outcome.report;

  // 3. Write the lines. The first dipole that has a fault gives INFO, but one that is merely short of tol
  // yields.
  const bool has_lines =
      outcome.info == BSDA_SUCCESS || outcome.info == BSDA_STOPPED || outcome.info == BSDA_WRONG_FORM;
  for (Index k = 0; has_lines && k < dipoles; ++k) {
    const int info = run.write_lines(k);
    const bool is_mild = outcome.info == BSDA_NOISE_LIMIT || outcome.info == BSDA_STEP_LIMIT;
    if (outcome.info == BSDA_SUCCESS || (is_mild && info != BSDA_SUCCESS && info != BSDA_NOISE_LIMIT))
      outcome.info = info;
    report.residual = std::max<double>(report.residual, request.errors[k]);
  }
  if (team.has_failed()) outcome.info = BSDA_CALLBACK_FAILED;
  report.path = BSDA_PATH_LANCZOS, report.steps = run.most_steps();
  report.products = run.products().count(), report.calls = run.products().calls();
  return outcome;
}

#define INSTANTIATE(T)                                                                    \
  template std::optional<Index> lanczos_workspace<T>(Index, Index, Index, const Limits&); \
  template Outcome solve_lanczos(const LanczosRequest<T>&, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
