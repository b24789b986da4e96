#include "iterative/lowest/davidson.hpp"

#include "iterative/lowest/residuals.hpp"
#include "subspace/defect.hpp"

namespace bsda {
namespace {

// A residual of so many times that of a seed marks a mixture.
constexpr double mixture_residuals = 4;

constexpr std::complex<double> unlocked{HUGE_VAL};

}  // namespace

template <class T>
Index Davidson<T>::workspace(Index rows, const Plan& plan) {
  constexpr Index coefficient_sets = 3;  // the modes, the previous step, and what a restart or a pass copies
  constexpr Index numbers_per_column = 64;  // all the lists, with their padding
  const Index columns = plan.capacity;
  return 2 * Workspace::entries_for<T>(std::max<Index>(rows, 1) * 2 * plan.block, 1) +
         Basis<T>::kept_workspace(rows, columns) +
         coefficient_sets * Workspace::entries_for<T, double>(2 * columns, 2 * columns) +
         Workspace::entries_for<T, double>(numbers_per_column, columns + plan.wanted + plan.guards) +
         std::max<Index>(Basis<T>::passing_workspace(rows, columns, plan.block),
                         ritz_workspace(columns, is_complex<T>) / sizeof(T));
}

template <class T>
Davidson<T>::Davidson(const Operator<T>& op, const Goal<T>& goal, Index order, Team& team, Workspace work)
    : op_(op),
      goal_(goal),
      team_(team),
      work_(work),
      products_(op, team, goal.plan.block, work_),
      basis_(team, goal.plan.capacity, work_),
      seeds_(op, goal.plan, order, goal.above, goal.tol, team, work_),
      room_{work_.array<Mode<double>>(goal.plan.capacity),
            basis_.take_coefficients(goal.plan.capacity, work_)},
      residuals_(work_.array<double>(goal.plan.capacity)),
      locks_(work_.array<std::complex<double>>(goal.plan.capacity)),
      active_(work_.array<Index>(2 * goal.plan.block)),
      previous_(basis_.take_coefficients(goal.plan.block, work_)),
      searched_(goal.plan.wanted) {
  std::fill(residuals_.begin(), residuals_.end(), HUGE_VAL);
  std::fill(locks_.begin(), locks_.end(), unlocked);
}

template <class T>
int Davidson<T>::run() {
  if (const int info = start()) return info;
  for (steps_ = 1;; ++steps_) {
    if (const int info = project()) return info;
    if (const int info = check_form()) return conclude(info);
    find_active_modes();
    const bool lacks_modes = window_.followed < std::min(searched_, seeds_.count_above()),
               stops = is_stopped_by_monitor();
    if (active_count_ == 0 && !lacks_modes) return conclude(BSDA_SUCCESS);
    if (stops || steps_ >= goal_.plan.steps) return conclude(stops ? BSDA_STOPPED : BSDA_STEP_LIMIT);
    if (active_count_ == 0) restart(goal_.plan.block);
    if (const int info = active_count_ > 0 ? correct() : add_seeds(goal_.plan.block)) return info;
  }
}

// So far the searched modes converge at least, however loose tol is.
template <class T>
double Davidson<T>::search_residual() const {
  constexpr double roundings = 100;  // residuals fall no further with ease
  return std::max(seeds_.revealing_residual(kernel_size_ / basis_.scale()) * basis_.scale(),
                  roundings * unit_roundoff<RealOf<T>> * energy());
}

// The caller's vectors come without an admixture, so that a run can go on from where it ended.
template <class T>
int Davidson<T>::start() {
  const Plan& plan = goal_.plan;
  const Index given = std::min(goal_.start.cols(), plan.most_followed() - Plan::least_guards);
  for (Index first = 0; first < given; first += plan.block) {
    const Index count = std::min(plan.block, given - first);
    const Halves<T> c = products_.scratch().columns(0, count);
    copy(c, Halves<T>{goal_.start.top(), goal_.start.bottom()}.columns(first, count));
    split_into_halves(c);
    if (const int info = basis_.extend(c, products_, work_)) return info;
  }
  return add_seeds(std::min(plan.wanted + plan.guards, basis_.room()));
}

template <class T>
int Davidson<T>::add_seeds(Index count) {
  for (count = std::min(count, seeds_.count()); count > 0; count -= goal_.plan.block) {
    const Halves<T> c = products_.scratch().columns(0, std::min(count, goal_.plan.block));
    seeds_.fill(c, work_);
    if (const int info = basis_.extend(c, products_, work_)) return info;
  }
  return BSDA_SUCCESS;
}

template <class T>
int Davidson<T>::project() {
  constexpr double roundings = 16;      // in an entry of the projected Omega
  constexpr double part_of_tol = 0.25;  // what mending a mode may add to its residual
  const double allowed = part_of_tol * strictest_tolerance();
  const RitzNoise noise{std::min(allowed, roundings * unit_roundoff<RealOf<T>> * energy()), allowed};
  const auto modes = solve_projection(basis_.projection(), is_complex<T>, noise, room_, team_, work_);
  if (team_.has_failed()) return BSDA_CALLBACK_FAILED;
  if (!modes) return BSDA_NO_CONVERGENCE;
  ritz_ = *modes;
  choose_window();
  const Index sample = std::min(window_.wanted, goal_.plan.block);
  if (sample > 0 && !std::exchange(has_measured_kernel_, true))
    kernel_size_ = measure_kernel(basis_, op_.diagonal, part(window_.first, sample).columns, team_, work_);
  return BSDA_SUCCESS;
}

// A slight asymmetry still allows useful results, and shows when the residuals stall. A gross one does not.
template <class T>
int Davidson<T>::check_form() {
  if (has_checked_form_ || !(basis_.asymmetry() > std::max(gross_defect * energy(), tolerance())))
    return BSDA_SUCCESS;
  has_checked_form_ = true;
  const int cause = cause_of_defect(basis_.asymmetry(), basis_, products_, work_);
  return cause == BSDA_NOISE_LIMIT ? BSDA_SUCCESS : cause;
}

template <class T>
void Davidson<T>::choose_window() {
  const auto list = ritz_.list;
  const double above = goal_.above * basis_.scale();
  const Index first =
      std::count_if(list.begin(), list.end(), [=](const auto& mode) { return mode.re < above; });
  const auto whole = [&](Index count) {
    return whole_pairs({first, std::min(count, ritz_.size() - first)}, list).count;
  };
  // The lowest real modes may still turn imaginary, so the guards come after all that have.
  const Index imaginary =
      std::count_if(list.begin() + first, list.end(), [](const auto& mode) { return mode.re == 0; });
  const Index most = goal_.plan.most_followed();
  const Index followed = std::min(std::max(searched_, imaginary) + goal_.plan.guards, most);
  window_ = {first, whole(goal_.plan.wanted), whole(followed) > most ? whole(most - 1) : whole(followed)};
}

// There are none only if every followed mode has just been measured, and is finished.
template <class T>
void Davidson<T>::find_active_modes() {
  measure(false);
  if (active_count_ == 0) measure(true);
  if (finds_noise_floor()) measure(true);
  while (active_count_ == 0 && widens_search()) measure(true);
}

// Measures the modes in their order until a block of unfinished ones is found, and leaves the residuals of
// those in the scratch. Unless it is thorough, it passes over locked modes and mixtures.
template <class T>
void Davidson<T>::measure(bool is_thorough) {
  const auto list = followed().list;
  const Halves<T> scratch = products_.scratch();
  const auto fits = [&](Index j) { return active_count_ + list[j].width() <= goal_.plan.block; };
  active_count_ = 0;
  for (Index next = 0; next < window_.followed && fits(next);) {
    const Index first = active_count_, end = first + measure_batch(next, is_thorough);
    for (Index slot = first, width = 0; slot < end; slot += width) {
      const Index j = active_[slot];
      width = list[j].width();
      locks_[j] = needs_work(j) ? unlocked : list[j].value();
      if (locks_[j] != unlocked || !fits(j) || (!is_thorough && is_mixture(j))) continue;
      for (Index k = 0; k < width; ++k, ++active_count_) {
        active_[active_count_] = j + k;
        if (active_count_ < slot + k) copy(scratch.columns(active_count_, 1), scratch.columns(slot + k, 1));
      }
    }
  }
}

// Measures modes from `next` on, into the slots after the active ones. Returns how many it has filled.
template <class T>
Index Davidson<T>::measure_batch(Index& next, bool is_thorough) {
  constexpr double lock_slack = 0.01;  // the part of tol by which a locked eigenvalue may drift
  const RitzModes modes = followed();
  const auto slots = active_.subspan(active_count_);
  Workspace work = work_;
  const auto list = work.array<Mode<double>>(std::ssize(slots));
  const Coefficients columns = basis_.take_coefficients(std::ssize(slots), work);
  Index count = 0;
  for (Index width = 0; next < modes.size(); next += width) {
    width = modes.list[next].width();
    if (!is_thorough && std::abs(modes.list[next].value() - locks_[next]) <= lock_slack * tolerance())
      continue;
    if (count + width > std::ssize(slots)) break;
    copy(columns.columns(count, width), modes.columns.columns(next, width));
    for (Index j = next; j < next + width; ++j, ++count) list[count] = modes.list[j], slots[count] = j;
  }
  if (count == 0) return 0;
  const auto norms = work.array<double>(count);
  measure_residuals(basis_, {list.first(count), columns.columns(0, count)},
                    products_.scratch().columns(active_count_, count), norms, team_, work);
  for (Index k = 0; k < count; ++k) residuals_[slots[k]] = norms[k];
  return count;
}

// Whether followed mode j is unfinished. A guard is, for as long as its residual may carry it to the last
// wanted mode. Imaginary modes are in the order of their moduli.
template <class T>
bool Davidson<T>::needs_work(Index j) const {
  const double residual = residuals_[j];
  if (residual <= noise_floor_) return false;
  if (j < std::max(window_.wanted, searched_) && residual > search_residual()) return true;
  if (j < window_.wanted || residual <= tolerance()) return residual > tolerance();
  const Mode<double>&guard = followed().list[j], &last = followed().list[window_.wanted - 1];
  // One that the seeds cannot explain holds a part of a strongly bound mode, which may lie much further down.
  const double reach =
      std::max({1.0, guard.condition, std::min(residual / seed_residual(), mixture_residuals)});
  return residual * reach > (guard.re > 0 ? guard.re - last.re : guard.im - last.im);
}

// Between two groups of modes, a vector with parts of both gives a Ritz value that belongs to no mode. It
// mostly leaves by itself. The diagonal would give it back as its own correction, while its bare residual
// splits it.
template <class T>
bool Davidson<T>::is_mixture(Index j) const {
  return residuals_[j] > mixture_residuals * seed_residual();
}

// A mixture whose residual reaches far towards `above` is no sign of a mode beyond it.
template <class T>
bool Davidson<T>::is_spurious(Index j) const {
  constexpr double reach = 2;  // more would take a strongly bound mode for spurious while it is being found
  return goal_.above > 0 && is_mixture(j) &&
         reach * residuals_[j] > followed().list[j].re - goal_.above * basis_.scale();
}

// After a test for a stall: whether it has shown a level that residuals cannot pass. They need not then.
template <class T>
bool Davidson<T>::finds_noise_floor() {
  constexpr double margin = 2;  // other modes stall at about the same level
  if (!std::exchange(has_tested_stall_, false)) return false;
  Workspace work = work_;
  const auto parts = work.array<double>(active_count_);
  basis_.measure_part_inside(products_.scratch().columns(0, active_count_), parts, work);
  const double before = noise_floor_;
  for (Index k = 0; k < active_count_; ++k) {
    if (parts[k] > StallWatch::stuck_part)
      noise_floor_ = std::max(noise_floor_, margin * residuals_[active_[k]]);
  }
  return noise_floor_ > before;
}

// The caller's vectors may converge at once, and hide a lower mode. So one more mode than those must converge
// from the seeds, and another for as long as that lowers a wanted one.
template <class T>
bool Davidson<T>::widens_search() {
  if (goal_.start.cols() == 0) return false;
  double sum = 0;
  for (const auto& mode : followed().list.first(window_.wanted)) sum += mode.re;
  if (sum >= std::exchange(sum_of_wanted_, sum) - tolerance()) return false;
  searched_ = std::min(std::max(searched_, goal_.start.cols()) + 1, goal_.plan.most_followed() - 1);
  choose_window();
  return true;
}

template <class T>
bool Davidson<T>::is_stopped_by_monitor() {
  Workspace work = work_;
  const auto values = work.matrix<double>(window_.wanted, 3);
  transform(values, [&](Index j, Index column, double) {
    const Mode<double>& mode = followed().list[j];
    return std::array{mode.re, mode.im, residuals_[j]}[column] / basis_.scale();
  });
  const StepState progress{steps_, products_.count(), values.entries(0), values.entries(1),
                           values.entries(2)};
  return team_.any(op_.monitor && raises_flag(op_.monitor, progress));
}

template <class T>
int Davidson<T>::correct() {
  if (is_spurious(active_[0])) return purge(), BSDA_SUCCESS;
  constexpr double kernel_part = 0.5;     // the diagonal is trusted up to this part of what it leaves out
  constexpr double residual_part = 0.01;  // with an exact diagonal, the correction would be the mode itself
  has_tested_stall_ =
      std::exchange(tests_stall_, false) || stall_watch_.is_stalled(active_[0], residuals_[active_[0]]);
  if (!has_tested_stall_ && !is_mixture(active_[0])) {
    Workspace work = work_;
    const auto shifts = work.array<Shift>(active_count_);
    for (Index k = 0; k < active_count_; ++k) {
      const double least = std::max(kernel_part * kernel_size_, residual_part * residuals_[active_[k]]);
      shifts[k] = {followed().list[active_[k]], least / basis_.scale(), goal_.above};
      unscale_values({&shifts[k].mode, 1}, basis_.scale());
    }
    if (const int info = precondition(op_, products_.scratch(), shifts, team_, work)) return info;
  }
  restart(active_count_);
  const Index before = products_.count();
  const int info = basis_.extend(products_.scratch().columns(0, active_count_), products_, work_);
  // Corrections that add nothing would be the same in the next step.
  tests_stall_ = products_.count() == before;
  return info == BSDA_SUCCESS && has_drifted() ? basis_.renew(products_, work_) : info;
}

// Each restart rounds the vectors and their images, and the residuals do not show that.
template <class T>
bool Davidson<T>::has_drifted() {
  constexpr Index least_restarts = 32;  // a renewal costs the products of about three
  constexpr double safety = 64;         // on one rounding for each restart
  const Index restarts = restarts_ - restarts_at_renewal_;
  if (restarts < least_restarts ||
      safety * restarts * unit_roundoff<RealOf<T>> * energy() < strictest_tolerance())
    return false;
  restarts_at_renewal_ = restarts_;
  return true;
}

// Makes room for this many columns, and remembers the active modes. A restart keeps the followed modes, and
// the active ones of the step before. That acts like the recurrence of conjugate gradients.
template <class T>
void Davidson<T>::restart(Index needed) {
  const RitzModes modes = followed();
  Coefficients columns = modes.columns;
  Workspace work = work_;
  if (basis_.room() < needed) {
    ++restarts_;
    const Index most = goal_.plan.capacity - needed;
    // Further modes are kept as long as that leaves room for a second step.
    const Index spare = std::min(most - needed - previous_count_, ritz_.size() - window_.first);
    columns = basis_.take_coefficients(most, work);
    Index count = 0;
    const auto keep = [&](Coefficients more) {
      const Index width = std::min(more.u.cols(), most - count);
      copy(columns.columns(count, width), more.columns(0, width));
      count += width;
    };
    keep(modes.columns);
    // A defective mode is Gamma-orthogonal to itself, and would vanish without a partner.
    for (Index j = 0; j < modes.size() && count < most; ++j) {
      if (modes.list[j].is_defective())
        basis_.write_partners(columns.columns(count++, 1), modes.columns.columns(j, 1));
    }
    keep(previous_.columns(0, previous_count_));
    keep(part(window_.first + modes.size(), std::max<Index>(spare - modes.size(), 0)).columns);
    // Modes just below `above` hold the parts that would otherwise form new mixtures.
    const Index below = std::min(window_.first, goal_.plan.block);
    keep(part(window_.first - below, below).columns);
    basis_.shrink(columns.columns(0, count), work);
  }
  for (Index k = 0; k < active_count_; ++k) copy(previous_.columns(k, 1), columns.columns(active_[k], 1));
  previous_count_ = active_count_;
}

// Takes the spurious modes out of the basis. Correcting them would only make new ones.
template <class T>
void Davidson<T>::purge() {
  Workspace work = work_;
  const Index count = ritz_.size() - window_.first;
  const Coefficients kept = basis_.take_coefficients(count, work);
  for (Index j = 0; j < count; ++j) {
    const bool is_active = std::find(&active_[0], &active_[active_count_], j) != &active_[active_count_];
    if (!is_active || !is_spurious(j)) copy(kept.columns(j, 1), ritz_.columns.columns(window_.first + j, 1));
  }
  basis_.shrink(kept, work);
  ++restarts_, previous_count_ = 0;
}

// Measures every followed mode if the run ends early, and settles INFO.
template <class T>
int Davidson<T>::conclude(int info) {
  if (info == BSDA_CALLBACK_FAILED) return info;
  active_count_ = 0;
  for (Index next = 0; info != BSDA_SUCCESS && next < window_.followed;) measure_batch(next, true);
  const auto wanted = residuals_.first(window_.wanted);
  const auto worst = std::max_element(wanted.begin(), wanted.end());
  if (info == BSDA_SUCCESS && worst != wanted.end() && *worst > tolerance())
    info = cause_of_defect(*worst, basis_, products_, work_);
  if (team_.has_failed()) info = BSDA_CALLBACK_FAILED;
  has_modes_ = info != BSDA_CALLBACK_FAILED;
  return info;
}

#define INSTANTIATE(T) template class Davidson<T>;
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
