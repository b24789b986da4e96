#include "drivers/few/few_modes.hpp"

#include "drivers/few/inertia.hpp"
#include "drivers/lowest.hpp"
#include "iterative/lowest/plan.hpp"
#include "stability/record.hpp"
#include "subspace/threaded_product.hpp"

namespace bsda {
namespace {

// A few more than are wanted, so that a gap may show among them.
Index modes_to_find(Index wanted) {
  constexpr Index beyond = 4;
  return wanted + beyond;
}

template <class T>
using SingleOf = std::conditional_t<is_complex<T>, std::complex<float>, float>;

// The lowest modes that the iteration has settled.
struct Settled {
  Index count = 0;
  bool has_gap = false;  // the next mode lies far enough above them for a proof in single precision
};

// Watches the iteration. It ends that once enough modes have settled, at an unstable mode, or if it is too
// slow.
class Watch {
 public:
  // With `least_gap` = 0 no gap is sought.
  Watch(Index wanted, double tolerance, double least_gap, Index most_steps)
      : wanted_(wanted), most_steps_(most_steps), tolerance_(tolerance), least_gap_(least_gap) {}

  Settled settled() const { return settled_; }

  int operator()(const StepState& state) {
    constexpr Index first_judged_step = 8;
    constexpr double speedup = 2;  // that later steps may bring
    const Index k = std::ssize(state.re);
    double digits = 0;  // that the wanted modes still lack, in all
    settled_ = {};
    for (Index j = 0; j < k; ++j) {
      if (state.im[j] != 0 || !(state.re[j] > 0)) return settled_ = {}, 1;
      if (j < wanted_)
        digits += std::log10(std::clamp(state.errors[j], tolerance_, 1 / tolerance_) / tolerance_);
      if (settled_.count < j || settled_.has_gap) continue;
      settled_.has_gap = j >= wanted_ && least_gap_ > 0 &&
                         state.re[j] - state.errors[j] > (1 + least_gap_) * state.re[j - 1];
      if (!settled_.has_gap && state.errors[j] <= tolerance_) ++settled_.count;
    }
    if (state.step == 1) first_digits_ = digits;
    if (settled_.count < wanted_) {
      return state.step >= first_judged_step &&
             speedup * (first_digits_ - digits) * most_steps_ < first_digits_ * state.step;
    }
    // A gap saves half of the proof, which is worth a few more steps.
    constexpr Index steps_for_gap = 4;
    return settled_.has_gap || least_gap_ == 0 || ++steps_beyond_ > steps_for_gap;
  }

 private:
  Index wanted_, most_steps_, steps_beyond_ = 0;
  double tolerance_, least_gap_, first_digits_ = 0;
  Settled settled_;
};

// Fills the first modes. None count as settled unless they are real and of positive sign.
template <class T, class R>
Settled iterate(const Problem<Matrix<T>>& problem, std::span<R> diagonal, Modes<Matrix<T>> modes,
                Index wanted, Index most_steps, bsda_report& report, Workspace work) {
  // A wider basis saves steps, but makes the small problem of each slower.
  constexpr Index columns_per_mode = 4, extra_columns = 40;
  constexpr Index block_granule = 8;   // the product takes as long for any part of this
  constexpr double gap_roundings = 8;  // several, since a bound mode lies below the scale of its transitions
  const Index n = problem.order(), k = modes_to_find(wanted);
  const auto [least, largest] = std::minmax_element(diagonal.begin(), diagonal.end());
  const double tolerance =
      std::min(problem.tolerances.relative_rounding() * *largest, sharp_residual<R> / 2 * *least);
  const auto re = work.array<R>(k + 1), im = work.array<R>(k + 1), residuals = work.array<R>(k + 1);
  const auto signs = work.array<bsda_int>(k + 1);
  const ThreadedProduct<T> product(problem, work);
  Watch watch(wanted, tolerance,
              std::is_same_v<R, float> ? 0 : gap_roundings * InertiaProof<SingleOf<T>, T>::rounding(n),
              most_steps);
  const LowestRequest<T> request{
      .op = {.rows = n, .product = std::ref(product), .diagonal = diagonal, .monitor = std::ref(watch)},
      .limits = {.steps = most_steps,
                 .vectors = Plan::vectors_per_column * (columns_per_mode * k + extra_columns),
                 .block = (k + block_granule - 1) / block_granule * block_granule},
      .k = k,
      .tol = tolerance,
      .w = {re.data(), im.data()},
      .isgn = signs.data(),
      .x = modes.x.columns(0, k + 1),
      .residuals = residuals.data()};
  const auto needed = lowest_workspace<T>(n, k, request.limits, false);
  if (!needed || *needed > work.room<T>()) return {};
  const Phase phase(work, "Davidson's method");
  const Outcome outcome = solve_lowest(request, work);
  report.products = outcome.report.products, report.calls = outcome.report.calls;
  if (outcome.count != k ||
      std::any_of(signs.begin(), signs.begin() + k, [](bsda_int sign) { return sign != 1; }))
    return {};
  set_plain_modes(modes.list, re.first(k));
  // Rounding may have stopped it just short of the tolerance. The check decides then.
  return outcome.info == BSDA_NOISE_LIMIT && watch.settled().count < wanted ? Settled{wanted}
                                                                            : watch.settled();
}

template <class T>
bool are_lowest(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, bool has_gap, Workspace work) {
  using Strict = InertiaProof<SingleOf<T>, T>;
  using Lenient = InertiaProof<T, T>;
  const Index n = problem.order();
  const Phase phase(work, "proof by inertia", gemm_flops<T>(2.0 / 3, n));
  return (has_gap && Strict(problem, modes, Strict::rounding(n), work).holds()) ||
         Lenient(problem, modes, -Lenient::rounding(n), work).holds();
}

}  // namespace

// The steps may take about as long as the reduction. At the least order that is as many as most problems
// need.
Index steps_for_few_modes(Index order, Index wanted) {
  constexpr Index base_order = 500, order_per_mode = 45,
                  usual_steps = 30;  // measured, for real and complex problems
  const Index least_order = base_order + order_per_mode * modes_to_find(wanted);
  return wanted > 0 && order >= least_order ? usual_steps * order / least_order : 0;
}

template <class T>
std::optional<Index> find_few_modes(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Index wanted,
                                    Index most_steps, bsda_report& report, Workspace work) {
  using R = RealOf<T>;
  const auto diagonal = work.array<R>(problem.order());
  read_diagonal(problem, diagonal);
  if (!(*std::min_element(diagonal.begin(), diagonal.end()) > 0)) return std::nullopt;
  const Settled settled = iterate(problem, diagonal, modes, wanted, most_steps, report, work);
  const Modes<Matrix<T>> found = modes.head(settled.count);
  // Near a Goldstone mode the verdict needs more than these modes.
  const auto is_plain = [](const Mode<R>& mode) {
    return !is_jordan_pair(mode) && mode.re > clear_of_noise * mode.noise * mode.condition;
  };
  if (settled.count < wanted || !passes_check(problem, found, report, work) ||
      !are_sharp(problem, found, *std::max_element(diagonal.begin(), diagonal.end()), work) ||
      !std::all_of(found.list.begin(), found.list.end(), is_plain) ||
      !are_lowest(problem, found, settled.has_gap, work))
    return std::nullopt;
  return settled.count;
}

#define INSTANTIATE(T)                                                                                    \
  template std::optional<Index> find_few_modes(const Problem<Matrix<T>>&, Modes<Matrix<T>>, Index, Index, \
                                               bsda_report&, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
