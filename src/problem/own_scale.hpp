// Measures and checks each mode at the scale of its own transitions.
// In a graded problem that may lie far below |H|, where the accuracy check of the contract sees nothing.
#pragma once

#include "problem/check.hpp"
#include "problem/grading.hpp"

namespace bsda {

// The lowest modes, which vouch for those whose vectors are not formed.
constexpr Index low_end_sample = 16;

// A mode within this factor of the largest scale keeps its digits in any method. The others are the "low
// end".
template <class R>
constexpr R level_ratio = std::is_same_v<R, float> ? 32 : 128;

// The relative error that the manual promises for an eigenvalue of the low end.
template <class R>
constexpr R promised_error = std::is_same_v<R, float> ? R(1e-4) : R(1e-11);

// A scaled residual up to this proves that promise.
template <class R>
constexpr R sharp_residual = promised_error<R> / 5;

// Cholesky gives better eigenvalues than vectors. A residual up to this leaves a weight half its digits, and
// the eigenvalue is then checked by itself.
template <class R>
constexpr R usable_residual = std::is_same_v<R, float> ? R(3e-4) : R(2e-9);

// Beyond this many times the noise of H from 0, no error could change the kind of a mode.
constexpr int clear_of_noise = 16;

template <class R>
R largest_modulus(std::span<Mode<R>> list) {
  R square = 0;
  for (const Mode<R>& mode : list) square = std::max(square, squared_modulus(mode.value()));
  return std::sqrt(square);
}

// Sets the condition number, the share and the noise of each mode, in a spectrum that reaches up to
// `highest`. Returns the grading, which stays in the caller's workspace, or nothing if no mode is small
// enough to need it.
template <class P, class M, class R = typename M::Real>
std::optional<Grading<R>> measure_modes(const P& problem, Modes<M> modes, R highest, WorkOf<M>& work) {
  const auto list = modes.list;
  const R rounding = problem.tolerances.rounding;
  const R top = std::max(highest, problem.tolerances.norm / std::sqrt(R(modes.x.rows())));  // at most |H|_2
  const auto squares = take_reals<M>(work, modes.size()), bare = take_reals<M>(work, modes.size());
  squared_column_norms(modes.x, squares);
  bool has_small = false;
  for (Index j = 0; j < modes.size(); ++j) {
    list[j].condition = squares[j], list[j].share = 1, list[j].noise = rounding;
    has_small |= squared_modulus(list[j].value()) <
                 squared_modulus(std::max(top / level_ratio<R>, clear_of_noise * rounding * squares[j]));
  }
  if (!has_small) return std::nullopt;
  const auto grading = measure_grading(problem, work);
  bare_energies(modes.x, grading, bare, work);
  for (Index j = 0; j < modes.size(); ++j) {
    const Index k = list[j].partner(j);
    const R scale = std::max(std::abs(list[j].value()), (bare[j] + bare[k]) / (squares[j] + squares[k]));
    list[j].share = grading.share_at(scale), list[j].noise = rounding * list[j].share;
  }
  return grading;
}

// |H c - (what the mode says that is)|^2 for column j, from the same rows of all columns and of their images.
template <class T, class R>
double squared_column_residual(Matrix<T> image, Matrix<T> x, const Mode<R>& mode, Index j) {
  double sum = 0;
  for (Index i = 0, rows = x.rows(); i < rows; ++i) {
    const T turned = mode.is_imaginary() ? conjugate(x((i + rows / 2) % rows, j)) : -x(i, mode.partner(j));
    sum += squared_modulus(DoubleOf<T>(image(i, j) - mode.re * x(i, j) - mode.im * turned));
  }
  return sum;
}

// For the measured modes of the low end or near 0, estimates |D^-1 (H x - w x)| / |x| from this many probes.
// D holds the scales of the transitions, plus about that of the mode, so this is about the relative error of
// x. The other modes get 0.
template <class P, class M, class R>
void probe_scaled_residuals(const P& problem, Modes<M> modes, const Grading<R>& grading, Index probe_count,
                            std::span<R> residuals, WorkOf<M> work) {
  using T = ScalarOf<M>;
  constexpr int level_bits = 4;  // modes whose scales differ by up to 2^4 share their D
  const Index n = problem.order(), rows = modes.x.rows(), halves = rows / n;
  const Index k = std::min(n, probe_count / halves), count = halves * k;
  const Index levels_at_once = std::max<Index>(many_probes / count, 1);  // they share a pass over the matrix
  constexpr Index no_level = -1;
  // An error on a high transition costs the eigenvalue its square times the ratio of the scales. With this
  // weight, a usable residual leaves that a sixteenth of the promise.
  const R energy_weight = 4 * usable_residual<R> / std::sqrt(promised_error<R>);
  const auto level_of = [&](Index j) {
    const Mode<R>& mode = modes.list[j];
    const bool is_checked =
        mode.share * level_ratio<R> < 1 ||
        (mode.share < 1 &&
         std::abs(mode.value()) < clear_of_noise * problem.tolerances.rounding * mode.condition);
    return is_checked ? -std::ilogb(mode.share) / level_bits : no_level;
  };
  const auto scale_of = [&](Index level) {
    return grading.scale_at(std::ldexp(R(1), static_cast<int>(-level * level_bits - 1)));
  };
  const auto levels = work.template array<Index>(modes.size());
  for (Index j = 0; j < modes.size(); ++j) levels[j] = level_of(j);
  std::sort(levels.begin(), levels.end());
  const auto last = std::unique(levels.begin(), levels.end());
  const std::span<Index> low(std::upper_bound(levels.begin(), last, no_level), last);
  std::fill(residuals.begin(), residuals.end(), R(0));
  if (low.empty()) return;

  const Phase phase(work, "accuracy check");
  const auto g = work.local().template matrix<R>(n, k);
  fill_probes(g, 10, work.local());
  in_panels(std::ssize(low), levels_at_once, work, [&](Index first, Index width, WorkOf<M> inner) {
    // The columns: D^-1 G for each level, with G on each half of a vector with a twin. Then H^H times those.
    const M left = take<M>(inner, rows, 2 * width * count), probes = left.columns(0, width * count);
    transform(probes, [&](Index i, Index j, T) {
      const R own = scale_of(low[first + j / count]), share = own / (grading.scales[i % n] + own);
      return T(i / n == j % count / k ? g(i % n, j % k) * (share + energy_weight * std::sqrt(share)) : 0);
    });
    problem.metric().apply(probes);
    apply_omega(problem, left.columns(probes.cols(), probes.cols()), probes, inner);
    problem.metric().apply(probes);
    const M sketch = take<M>(inner, left.cols(), modes.size());
    multiply_few_rows(sketch, left, modes.x, inner);
    const Matrix<T> local = gather(sketch, inner);
    for (Index j = 0; j < modes.size(); ++j) {
      const Mode<R> mode = modes.list[j];
      const Index l = std::find(low.begin(), low.end(), level_of(j)) - low.begin() - first;
      if (l < 0 || l >= width) continue;
      const double square = squared_column_residual(local.bottom().row_range(l * count, count),
                                                    local.row_range(l * count, count), mode, j);
      residuals[j] = worse(R(std::sqrt(square / mode.condition * n / k) / scale_of(level_of(j))), R(0));
    }
  });
  work.share(residuals);
}

// Whether the eigenvalues of the modes with the largest residuals are those that their vectors give.
template <class P, class M, class R>
bool values_fit_vectors(const P& problem, Modes<M> modes, const Grading<R>& grading, std::span<R> residuals,
                        WorkOf<M> work) {
  const auto order = sorted_indices(modes.size(), work, [&](Index j) { return -residuals[j]; });
  const Index k = std::min<Index>(low_end_sample, std::count_if(residuals.begin(), residuals.end(),
                                                                [](R r) { return r > sharp_residual<R>; }));
  // Beside each column stands the one that H maps it to as well: its partner, or its twin.
  const M both = take<M>(work, modes.x.rows(), 2 * k), image = take<M>(work, both.rows(), k),
          products = take<M>(work, 2 * k, k);
  for (Index l = 0; l < k; ++l) {
    const Index j = order[l];
    copy(both.column(l), modes.x.column(j));
    modes.list[j].is_imaginary() ? copy_twins(both.column(k + l), modes.x.column(j))
                                 : copy(both.column(k + l), modes.x.column(modes.list[j].partner(j)));
  }
  apply_omega(problem, image, both.columns(0, k), work);
  multiply(products, adjoint(both), image);
  const M overlaps = take<M>(work, k, k);
  problem.metric().inner_products(overlaps, both.columns(0, k), both.columns(0, k));
  const auto energies = gather(products, work), norms = gather(overlaps, work);
  for (Index l = 0; l < k; ++l) {
    const Mode<R> mode = modes.list[order[l]];
    R error = std::abs(energies(l, l) - mode.sign * mode.re) +
              (mode.is_real() ? 0 : std::abs(std::abs(energies(k + l, l)) - std::abs(mode.im)));
    // A coupling c to a real mode at the distance g moves the eigenvalue by about c^2 / (c + g).
    for (Index i = 0; i < k && mode.is_real(); ++i) {
      const Mode<R> other = modes.list[order[i]];
      const R coupling = std::abs(energies(i, l) - mode.re * norms(i, l));
      if (i != l && other.is_real() && coupling > 0)
        error += coupling * (coupling / (coupling + std::abs(other.re - mode.re)));
    }
    const R scale = grading.scale_at(mode.share) * mode.condition;
    if (mode.is_defective() || !(2 * error <= promised_error<R> * scale)) return false;
  }
  return true;
}

// The residuals, from as many probes as it takes. Returns the largest one that keeps the promise. A mode
// whose residual exceeds its noise gets more noise.
template <class P, class M, class R>
R scaled_residuals(const P& problem, Modes<M> modes, const Grading<R>& grading, std::span<R> residuals,
                   WorkOf<M> work) {
  constexpr R sampling_margin = 8;  // the most by which few probes are likely to be too low
  // The error of a mode's energy over its residual and its scale. D holds up to five times that scale, and
  // the eigenvalue of a Jordan pair moves twice as far as first order says.
  constexpr R energy_error = 10;
  probe_scaled_residuals(problem, modes, grading, few_probes, residuals, work);
  if (worst(residuals) * sampling_margin > sharp_residual<R> && modes.x.rows() > few_probes)
    probe_scaled_residuals(problem, modes, grading, many_probes, residuals, work);
  for (Index j = 0; j < modes.size(); ++j) {
    Mode<R>& mode = modes.list[j];
    mode.noise = std::max(mode.noise, energy_error * residuals[j] * grading.scale_at(mode.share));
  }
  const R most = worst(residuals);
  // The errors of Cholesky's vectors grow with the order, and need the whole allowance from this one on.
  constexpr R large_order = 512;
  const R usable = usable_residual<R> * std::min<R>(problem.order() / large_order, 1);
  const bool is_usable = most > sharp_residual<R> && most <= usable &&
                         values_fit_vectors(problem, modes, grading, residuals, work);
  return is_usable ? usable : sharp_residual<R>;
}

// Measures the modes, and tells whether each is accurate at its own scale.
template <class P, class M, class R>
bool are_sharp(const P& problem, Modes<M> modes, R highest, WorkOf<M> work) {
  const auto grading = measure_modes(problem, modes, highest, work);
  if (!grading) return true;
  const auto residuals = take_reals<M>(work, modes.size());
  const R limit = scaled_residuals(problem, modes, *grading, residuals, work);
  return worst(residuals) <= limit;
}

}  // namespace bsda
