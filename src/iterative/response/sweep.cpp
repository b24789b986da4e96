#include "iterative/response/sweep.hpp"

#include "subspace/defect.hpp"
#include "subspace/preconditioner.hpp"

namespace bsda {

template <class T>
Index Sweep<T>::workspace(Index rows, Index dipoles, Index frequencies, const SweepPlan& plan) {
  constexpr Index numbers_per_item = 10;       // its norms, its excess, and its place among the peaks
  constexpr Index numbers_per_column = 64;     // all the lists, with their padding
  constexpr Index blocks_of_coefficients = 6;  // the previous step, this one, its copy, and a double batch
  const Index coefficients = dipoles + blocks_of_coefficients * plan.block + plan.capacity;
  return 2 * Workspace::entries_for<T>(std::max<Index>(rows, 1) * 2 * plan.block, 1) +
         Basis<T>::kept_workspace(rows, plan.capacity) +
         Basis<T>::passing_workspace(rows, plan.capacity, plan.block) +
         Workspace::entries_for<T, double>(2 * plan.capacity, 2 * coefficients) +
         Workspace::entries_for<T, double>(numbers_per_item * dipoles, most_samples) +
         Workspace::entries_for<T, double>(numbers_per_column, most_samples + plan.block) +
         Workspace::entries_for<T, Complex>(dipoles, dipoles) +
         (Frequencies::workspace(frequencies) + ProjectedResponse::workspace(plan.capacity, dipoles)) /
             sizeof(T);
}

template <class T>
Sweep<T>::Sweep(const Operator<T>& op, const Sources<T>& sources, const SweepGoal<T>& goal, Team& team,
                Workspace work)
    : op_(op),
      sources_(sources),
      goal_(goal),
      team_(team),
      work_(work),
      products_(op, team, goal.plan.block, work_),
      basis_(team, goal.plan.capacity, work_),
      frequencies_(goal.z, work_),
      excesses_(work_.matrix<double>(sources.count(), most_samples)),
      peaks_(work_.array<Item>(sources.count() * most_samples)),
      previous_(basis_.take_coefficients(goal.plan.block, work_)) {}

template <class T>
int Sweep<T>::run() {
  if (const int info = start()) return info;
  for (steps_ = 1;; ++steps_) {
    Workspace work = work_;
    project(work);
    find_peaks(work);
    const bool stops =
        team_.any(op_.monitor && raises_flag(op_.monitor, frequencies_.state(steps_, products_.count())));
    if (team_.has_failed()) return BSDA_CALLBACK_FAILED;
    if (frequencies_.are_closed()) return conclude(BSDA_SUCCESS, work);
    if (stops) return conclude(BSDA_STOPPED, work);
    if (steps_ >= goal_.plan.steps || steps_ - last_closing_ >= goal_.plan.idle_steps)
      return conclude(BSDA_STEP_LIMIT, work);
    if (const int info = check_form(work)) return conclude(info, work);
    if (const int info = correct(work)) return info;
  }
}

template <class T>
Solutions<T> Sweep<T>::take_solutions(Index columns, Workspace& work) const {
  return {basis_, sources_, *projected_, columns, team_, work};
}

template <class T>
void Sweep<T>::in_batches(std::span<const Index> list, auto use, Workspace work) const {
  const Index dipoles = sources_.count(), count = dipoles * std::ssize(list);
  Solutions<T> batch = take_solutions(2 * goal_.plan.block, work);
  for (Index s = 0; s < count; batch.clear()) {
    const Index first = s;
    for (; s < count && batch.has_room_for(scaled(list[s / dipoles])); ++s)
      batch.add(scaled(list[s / dipoles]), s % dipoles);
    batch.finish(model_.energy);
    use(batch, first, work);
  }
}

// The first vectors are the solutions that the diagonal alone would give, at a few frequencies.
template <class T>
int Sweep<T>::start() {
  const Index dipoles = sources_.count(), block = goal_.plan.block;
  Workspace work = work_;
  constexpr Index most_seeds = 2;  // further ones are nearly wasted, while the kernel is unknown
  const Index seeds = std::clamp<Index>(goal_.plan.capacity / (4 * dipoles), 1, most_seeds);
  const auto list = frequencies_.sample(work.array<Index>(seeds), [](const Finding&) { return true; });
  const auto modes = work.array<Mode<double>>(block);
  const auto owners = work.array<Index>(block);
  for (Index s = 0, width = 0; s < dipoles * std::ssize(list); width = 0) {
    for (; s < dipoles * std::ssize(list); ++s) {
      const Mode<double> mode = mode_of_frequency(frequencies_[list[s / dipoles]]);
      if (width + mode.width() > block) break;
      modes[width] = mode, owners[width++] = s % dipoles;
      if (mode.is_paired()) modes[width] = {mode.re, -mode.im}, owners[width++] = -1;
    }
    const auto fill = [&] {
      sources_.fill(
          products_.scratch().columns(0, width), [&](Index j) { return owners[j]; }, work);
    };
    fill();
    if (const int info = add_corrections(modes.first(width), 1, work)) return info;
    if (products_.count() > 0) continue;
    fill();  // the caller's preconditioner has left nothing
    if (const int info = basis_.extend(products_.scratch().columns(0, width), products_, work)) return info;
  }
  return BSDA_SUCCESS;
}

// Preconditions the residuals in the scratch, and adds them to the basis. Their modes are those of unit H.
template <class T>
int Sweep<T>::add_corrections(std::span<const Mode<double>> modes, double unit, Workspace work) {
  constexpr double kernel_part = 0.3;  // the diagonal is trusted up to this part of what it leaves out
  constexpr double first_part = 0.01;  // of the energy, while the kernel is unknown
  const double least = steps_ == 0
                           ? first_part * sources_.energy()
                           : std::max(kernel_part * model_.kernel, model_.rounding * model_.energy) / unit;
  const auto shifts = work.array<Shift>(std::ssize(modes));
  for (Index j = 0; j < std::ssize(modes); ++j) {
    shifts[j] = {modes[j], 0};
    unscale_values({&shifts[j].mode, 1}, unit);
    const double floor = std::max(least, unit_roundoff<RealOf<T>> * std::abs(shifts[j].mode.value()));
    shifts[j].least_gap = floor > 0 ? floor : 1;
  }
  if (!adds_bare_residuals_) {
    if (const int info = precondition(op_, products_.scratch(), shifts, team_, work)) return info;
  }
  const Index before = products_.count();
  const int info = basis_.extend(products_.scratch().columns(0, std::ssize(modes)), products_, work);
  // Corrections that add nothing would be the same in the next step.
  adds_bare_residuals_ = steps_ > 0 && !adds_bare_residuals_ && products_.count() == before;
  return info;
}

template <class T>
void Sweep<T>::project(Workspace& work) {
  constexpr double roundings = 4;  // in an entry of the projections
  const Index dipoles = sources_.count();
  const Coefficients coordinates = basis_.take_coefficients(dipoles, work);
  in_panels(dipoles, 2 * goal_.plan.block, work, [&](Index first, Index count, Workspace inner) {
    const Halves<T> columns = products_.scratch().columns(0, count);
    sources_.fill(
        columns, [=](Index j) { return first + j; }, inner);
    basis_.write_coordinates(columns, coordinates.columns(first, count), inner);
  });
  if (steps_ == 1) {
    const auto sample = coordinates.columns(0, std::min(dipoles, 2 * goal_.plan.block));
    const double kernel = measure_kernel(basis_, op_.diagonal, sample, team_, work);
    model_.kernel = std::isfinite(kernel) ? kernel : 0;
    const double energy = std::max(sources_.energy() * basis_.scale(), model_.kernel);
    model_.energy = energy > 0 ? energy : 1;
  }
  // Each restart rounds the vectors and their images again.
  model_.rounding = roundings * unit_roundoff<RealOf<T>> * std::sqrt(1.0 + static_cast<double>(restarts_));
  model_.defect = std::max(model_.defect, basis_.asymmetry());
  projected_.emplace(basis_.projection(), is_complex<T>, coordinates, sources_.is_in_v(), model_.energy,
                     work);
}

// There are none only if every frequency is closed.
template <class T>
void Sweep<T>::find_peaks(Workspace work) {
  const auto room = work.array<Index>(most_samples);
  const auto is_unfinished = [](const Finding& finding) { return finding.kind == Finding::unfinished; };
  for (peak_count_ = 0; peak_count_ == 0 && !frequencies_.are_closed() && !team_.has_failed();) {
    if (const auto list = frequencies_.sample(room, is_unfinished); !list.empty()) {
      measure(list, work);
      pick_peaks(list);
    } else if (close_finished(false, work) && !std::exchange(has_window_restarted_, false)) {
      frequencies_.widen_window();
    }
  }
}

template <class T>
void Sweep<T>::measure(std::span<const Index> list, Workspace work) {
  const Index dipoles = sources_.count(), count = std::ssize(list);
  const auto norms = work.array<SolutionNorms>(dipoles * count);
  const auto gap = [this](double diagonal, Complex z) { return model_.gap(diagonal, z); };
  in_batches(
      list,
      [&](const Solutions<T>& batch, Index first, Workspace inner) {
        batch.measure(op_.diagonal, gap, norms.subspan(first), inner);
      },
      work);
  const auto sizes = work.array<double>(count);
  const auto tensor = work.matrix<Complex>(dipoles, dipoles);
  for (Index j = 0; j < count; ++j)
    projected_->write_tensor(scaled(list[j]), tensor), sizes[j] = largest_entry(tensor);
  team_.share(sizes);

  const auto estimate = [&](Index j, Index l) {
    return model_.estimate(norms[l + dipoles * j], scaled(list[j]));
  };
  for (Index j = 0; j < count; ++j) {
    Finding& finding = frequencies_.finding(list[j]);
    finding = {Finding::unfinished, steps_, sizes[j], 0};
    for (Index l = 0; l < dipoles; ++l) finding.error = std::max(finding.error, estimate(j, l).total());
  }
  frequencies_.update_reference();

  for (Index j = 0; j < count; ++j) {
    Finding::Kind kind = Finding::accurate;
    for (Index l = 0; l < dipoles; ++l) {
      const ErrorEstimate error = estimate(j, l);
      const bool is_accurate = frequencies_.relative(list[j], error.total()) <= goal_.tol;
      excesses_(l, j) = is_accurate || error.is_stuck ? 0 : frequencies_.excess(list[j], error.total());
      const bool is_pole =
          model_.is_on_pole(norms[l + dipoles * j], scaled(list[j]), sizes[j], sources_.squared_norm());
      if (error.is_stuck && is_pole) kind = Finding::on_pole;
      if (!is_accurate) kind = std::max(kind, error.is_stuck ? Finding::noisy : Finding::unfinished);
    }
    if (kind != Finding::unfinished) set_diagonal(excesses_.column(j), 0);
    frequencies_.settle(list[j], kind);
  }
}

// A correction also serves the frequencies beside it. So only the peaks of each dipole's error count.
template <class T>
void Sweep<T>::pick_peaks(std::span<const Index> list) {
  for (Index j = 0; j < std::ssize(list); ++j) {
    for (Index l = 0; l < sources_.count(); ++l) {
      const double excess = excesses_(l, j);
      if (excess > (j > 0 ? excesses_(l, j - 1) : 0) &&
          (j + 1 == std::ssize(list) || excess >= excesses_(l, j + 1)))
        peaks_[peak_count_++] = {list[j], l, excess};
    }
  }
  std::sort(peaks_.begin(), peaks_.begin() + peak_count_, [](const Item& a, const Item& b) {
    return std::tie(b.excess, a.frequency, a.dipole) < std::tie(a.excess, b.frequency, b.dipole);
  });
}

// Measures the window with the present basis, and closes the frequencies that are finished, or all. True if
// that leaves none of the window.
template <class T>
bool Sweep<T>::close_finished(bool closes_all, Workspace work) {
  const auto room = work.array<Index>(most_samples);
  const auto is_stale = [&](const Finding& finding) { return finding.step < steps_; };
  for (std::span<const Index> list; !(list = frequencies_.sample(room, is_stale)).empty();)
    measure(list, work);
  const Index width = std::ssize(frequencies_.window());
  const auto closed = frequencies_.close_where(
      [&](const Finding& finding) { return closes_all || finding.kind != Finding::unfinished; });
  write_results(closed, work);
  if (!closed.empty()) last_closing_ = steps_;
  return std::ssize(closed) == width;
}

template <class T>
void Sweep<T>::write_results(std::span<const Index> list, Workspace work) const {
  using R = RealOf<T>;
  const SweepResults<T>& results = goal_.results;
  const Index dipoles = sources_.count();
  if (results.x.cols() > 0) {
    in_batches(
        list,
        [&](const Solutions<T>& batch, Index first, Workspace inner) {
          batch.write_vectors(
              [&](Index s) {
                return results.x.column((first + s) % dipoles + dipoles * list[(first + s) / dipoles]);
              },
              inner);
        },
        work);
  }
  const auto unscaled = [&](auto value) {
    return value / sources_.factor() * basis_.scale() / sources_.factor();
  };
  const auto tensor = take_packed<Complex>(work, dipoles, dipoles);
  for (const Index i : list) {
    const bool is_pole = frequencies_.finding(i).kind == Finding::on_pole;
    projected_->write_tensor(scaled(i), tensor);
    team_.share(as_real_rows(tensor));
    for (Index k = 0; k < dipoles * dipoles; ++k)
      results.tensor(i, k) = is_pole ? ComplexOf<T>(NAN, NAN) : ComplexOf<T>(unscaled(tensor.data()[k]));
    results.errors[i] = static_cast<R>(is_pole ? HUGE_VAL : unscaled(frequencies_.finding(i).error));
    if (is_pole && results.x.cols() > 0)
      transform(results.x.columns(dipoles * i, dipoles),
                [](Index, Index, ComplexOf<T>) { return ComplexOf<T>(NAN, NAN); });
  }
}

// A slight defect still allows useful results, and shows in their errors. A gross one does not.
template <class T>
int Sweep<T>::check_form(Workspace work) {
  if (has_checked_form_ || !(model_.defect > gross_defect * norm_of_projection(basis_))) return BSDA_SUCCESS;
  has_checked_form_ = true;
  const int cause = cause_of_defect(model_.defect, basis_, products_, work);
  return cause == BSDA_NOISE_LIMIT ? BSDA_SUCCESS : cause;
}

template <class T>
int Sweep<T>::correct(Workspace work) {
  Solutions<T> batch = take_solutions(goal_.plan.block, work);
  for (const Item& peak : peaks_.first(peak_count_)) {
    if (batch.has_room_for(scaled(peak.frequency))) batch.add(scaled(peak.frequency), peak.dipole);
  }
  batch.finish(model_.energy);
  const Index width = std::ssize(batch.modes());
  model_.defect = batch.write_residuals_to(products_.scratch().columns(0, width), model_.energy, work);
  if (basis_.room() < width) restart(batch.columns(), work);
  copy(previous_.columns(0, width), batch.columns());
  previous_count_ = width;
  return add_corrections(batch.modes(), basis_.scale(), work);
}

// A full basis closes what it can. If that is little, it serves fewer frequencies from now on. It keeps their
// solutions, and those that this step and the last correct, which acts like the recurrence of conjugate
// gradients. `corrected` gets its coefficients in the new basis.
template <class T>
void Sweep<T>::restart(Coefficients corrected, Workspace work) {
  const Index dipoles = sources_.count(), width = std::ssize(frequencies_.window()),
              open = frequencies_.open_count();
  close_finished(false, work);
  if (2 * (open - frequencies_.open_count()) < width) frequencies_.narrow_window();
  ++restarts_, has_window_restarted_ = true;

  const Index most = goal_.plan.capacity - corrected.u.cols();
  const Coefficients kept = basis_.take_coefficients(most, work);
  Index count = 0;
  const auto keep = [&](Coefficients more) {
    const Index taken = std::min(more.u.cols(), most - count);
    copy(kept.columns(count, taken), more.columns(0, taken));
    count += taken;
  };
  keep(corrected);
  // They fill half of the basis, with two columns each.
  const Index samples = std::clamp<Index>(goal_.plan.capacity / (4 * dipoles), 1, most_samples);
  const auto list = frequencies_.sample(work.array<Index>(samples), [](const Finding&) { return true; });
  in_batches(
      list, [&](const Solutions<T>& batch, Index, Workspace) { keep(batch.columns()); }, work);
  keep(previous_.columns(0, previous_count_));
  basis_.shrink(kept.columns(0, count), work);
  copy(corrected, kept.columns(0, corrected.u.cols()));
}

// Closes every frequency if the run ends early, and settles INFO.
template <class T>
int Sweep<T>::conclude(int info, Workspace work) {
  if (info == BSDA_CALLBACK_FAILED) return info;
  frequencies_.open_window();
  close_finished(true, work);
  if (info == BSDA_SUCCESS && frequencies_.has(Finding::noisy))
    info = cause_of_defect(model_.defect, basis_, products_, work);
  if (info == BSDA_SUCCESS && frequencies_.has(Finding::on_pole)) info = BSDA_ON_POLE;
  return team_.has_failed() ? BSDA_CALLBACK_FAILED : info;
}

#define INSTANTIATE(T) template class Sweep<T>;
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
