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

// Stops an iteration that has met an unstable mode, or is too slow to end within its steps.
class Prognosis {
 public:
  Prognosis(double tolerance, Index most_steps) : tolerance_(tolerance), most_steps_(most_steps) {}

  int operator()(const StepState& state) {
    constexpr Index first_judged_step = 8;
    constexpr double speedup = 2;  // that later steps may bring
    double digits = 0;             // that are still missing, in all
    for (std::size_t j = 0; j < state.re.size(); ++j) {
      if (state.im[j] != 0 || !(state.re[j] > 0)) return 1;
      digits += std::log10(std::clamp(state.errors[j], tolerance_, 1 / tolerance_) / tolerance_);
    }
    if (state.step == 1) first_digits_ = digits;
    return state.step >= first_judged_step &&
           speedup * (first_digits_ - digits) * most_steps_ < first_digits_ * state.step;
  }

 private:
  double tolerance_, first_digits_ = 0;
  Index most_steps_;
};

// Fills all of `modes`. False unless they are real and of positive sign. Their accuracy is left to the check.
template <class T, class R>
bool iterate(const Problem<Matrix<T>>& problem, std::span<R> diagonal, Modes<Matrix<T>> modes,
             Index most_steps, bsda_report& report, Workspace work) {
  // A wider basis saves steps, but makes the small problem of each slower.
  constexpr Index columns_per_mode = 4, extra_columns = 40;
  constexpr Index block_granule = 8;  // the product takes as long for any part of this
  const Index n = problem.order(), k = modes.size();
  const auto [least, largest] = std::minmax_element(diagonal.begin(), diagonal.end());
  const double tolerance =
      std::min(problem.tolerances.relative_rounding() * *largest, sharp_residual<R> / 2 * *least);
  const auto re = work.array<R>(k + 1), im = work.array<R>(k + 1), residuals = work.array<R>(k + 1);
  const auto signs = work.array<bsda_int>(k + 1);
  const ThreadedProduct<T> product(problem, work);
  Prognosis prognosis(tolerance, most_steps);
  const LowestRequest<T> request{
      .op = {.rows = n, .product = std::ref(product), .diagonal = diagonal, .monitor = std::ref(prognosis)},
      .limits = {.steps = most_steps,
                 .vectors = Plan::vectors_per_column * (columns_per_mode * k + extra_columns),
                 .block = (k + block_granule - 1) / block_granule * block_granule},
      .k = k,
      .tol = tolerance,
      .w = {re.data(), im.data()},
      .isgn = signs.data(),
      .x = {modes.x.data(), 2 * n, k + 1, modes.x.ld()},
      .residuals = residuals.data()};
  const auto needed = lowest_workspace<T>(n, k, request.limits, false);
  if (!needed || *needed > work.room<T>()) return false;
  const Phase phase(work, "Davidson's method");
  const Outcome outcome = solve_lowest(request, work);
  report.products = outcome.report.products, report.calls = outcome.report.calls;
  set_plain_modes(modes.list, re.first(k));
  return (outcome.info == BSDA_SUCCESS || outcome.info == BSDA_NOISE_LIMIT) && outcome.count == k &&
         std::all_of(signs.begin(), signs.begin() + k, [](bsda_int sign) { return sign == 1; });
}

// The number of modes, from `wanted` on, that are proved to be the lowest. Single precision takes half the
// time, and serves where a gap follows.
template <class T>
std::optional<Index> prove_lowest(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Index wanted,
                                  Workspace work) {
  using Single = std::conditional_t<is_complex<T>, std::complex<float>, float>;
  constexpr double least_gap = 8;  // in roundings, since a bound mode lies below the scale of its transitions
  const Index n = problem.order();
  const Phase phase(work, "proof by inertia", gemm_flops<T>(is_complex<T> ? 4.0 / 3 : 2.0 / 3, n));
  if constexpr (!std::is_same_v<T, Single>) {
    const double margin = InertiaProof<Single, T>::rounding(n);
    const auto ratio = [&](Index j) { return modes.list[j].re / modes.list[j - 1].re; };
    Index count = wanted;
    for (Index j = wanted; j < modes.size(); ++j) count = ratio(j) > ratio(count) ? j : count;
    if (ratio(count) > 1 + least_gap * margin &&
        InertiaProof<Single, T>(problem, modes.head(count), margin, work).holds())
      return count;
  }
  const InertiaProof<T, T> proof(problem, modes, -InertiaProof<T, T>::rounding(n), work);
  return proof.holds() ? std::optional(modes.size()) : std::nullopt;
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
  const Modes<Matrix<T>> found = modes.head(modes_to_find(wanted));
  // Near a Goldstone mode the verdict needs more than these modes.
  const auto is_plain = [](const Mode<R>& mode) {
    return !is_jordan_pair(mode) && mode.re > clear_of_noise * mode.noise * mode.condition;
  };
  if (!iterate(problem, diagonal, found, most_steps, report, work) ||
      !passes_check(problem, found, report, work) ||
      !are_sharp(problem, found, *std::max_element(diagonal.begin(), diagonal.end()), work) ||
      !std::all_of(found.list.begin(), found.list.end(), is_plain))
    return std::nullopt;
  return prove_lowest(problem, found, wanted, work);
}

#define INSTANTIATE(T)                                                                                    \
  template std::optional<Index> find_few_modes(const Problem<Matrix<T>>&, Modes<Matrix<T>>, Index, Index, \
                                               bsda_report&, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
