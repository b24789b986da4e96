#include "drivers/lanczos_lines.hpp"

#include "drivers/transitions.hpp"
#include "spectra/curves.hpp"
#include "subspace/tiles.hpp"

namespace bsda {
namespace {

using LineValue = std::complex<double>;

// Calls use(i, j, entry) for the lower triangle of [v_i, M K v_j].
void for_each_entry(const ChainRecord& record, Index steps, auto use) {
  for (Index i = 0; i < steps; ++i) {
    const Index first = record.cluster_start(i);
    for (Index j = first; j <= i; ++j) use(i, j, record[i].block[j - first]);
    for (Index j = first > 0 ? record.cluster_start(first - 1) : 0; j < first; ++j)
      use(i, j, record[i].lead * record[j].trail);
  }
}

// About the square of the highest frequency.
double largest_coefficient(const ChainRecord& record, Index steps) {
  double largest = 0;
  for_each_entry(record, steps,
                 [&](Index, Index, double entry) { largest = std::max(largest, std::abs(entry)); });
  return largest;
}

struct Rule {
  int info = 0;
  Index unstable = 0;  // its lines that are not real
};

// The real problem with A - B = diag(sign) and A + B = [v_i, M K v_j], whose last cluster is coupled
// `coupling` times as strongly. It has one line for each step.
Rule solve_rule(const ChainRecord& record, double coupling, std::span<LineValue> w, std::span<LineValue> f,
                Workspace work) {
  const Index steps = std::ssize(w);
  if (steps == 0) return {};
  // A + B and A - B get the same size, so that neither drowns in the other.
  const double energy = 1 / scale_for(std::sqrt(largest_coefficient(record, steps)));
  const auto a = take_zeros(work, steps, steps), b = take_zeros(work, steps, steps),
             d = take_zeros(work, steps, 1);
  const Index last = record.cluster_start(steps - 1);
  for_each_entry(record, steps, [&](Index i, Index j, double entry) {
    const double plus = (i >= last && j < last ? coupling : 1) * entry / energy,
                 minus = i == j ? energy * record[i].sign : 0;
    a(i, j) = (plus + minus) / 2, b(i, j) = (plus - minus) / 2;
  });
  for (Index i = 0; i < steps && record.cluster_start(i) == 0; ++i)
    d(i, 0) = record[i].lead / std::sqrt(energy);

  const auto right = work.array<LineValue>(steps);
  LineValue p1, p2;
  const Outcome outcome =
      solve_local(TransitionRequest<Matrix<double>>{{a, Uplo::lower, Symmetry::hermitian, false},
                                                    {b, Uplo::lower, Symmetry::symmetric, false},
                                                    spectra::column<const double>(d.data(), steps),
                                                    1,
                                                    Eigenvalues<double>(w.data()),
                                                    work.array<bsda_int>(steps).data(),
                                                    spectra::column(f.data(), steps),
                                                    spectra::column(right.data(), steps),
                                                    spectra::column(&p1, 1),
                                                    spectra::column(&p2, 1)},
                  work);
  if (outcome.count == 0) return {BSDA_NO_CONVERGENCE};
  for (Index j = 0; j < steps; ++j) {
    f[j] *= right[j];
    if (w[j].imag() == 0) f[j].imag(0);
  }
  // A zero mode adds -p2 / z^2. So does a line with the weight p2 / 2 w, as near to 0 as rounding might put
  // it.
  if (p2 != 0.0) {
    const auto modulus = [&](Index j) { return right[j] == 0.0 ? std::abs(w[j]) : HUGE_VAL; };
    const Index zero = sorted_indices(steps, work, modulus)[0];
    w[zero] = std::sqrt(unit_roundoff<double>) * energy, f[zero] = p2.real() / (2.0 * w[zero]);
  }
  return {outcome.info, outcome.report.imaginary_count + outcome.report.complex_count};
}

// Laurie's averaged rule: the mean of the Gauss rule of one cluster less, and of a rule whose error is about
// the opposite. That one may put a line below the true spectrum. False if the line is then not real.
bool solve_averaged_rule(const ChainRecord& record, Index steps, const Lines& lines, Workspace work) {
  const Rule opposite =
      solve_rule(record, std::numbers::sqrt2, lines.w.first(steps), lines.f.first(steps), work);
  const Rule gauss = solve_rule(record, 1, lines.w.subspan(steps), lines.f.subspan(steps), work);
  for (LineValue& weight : lines.f) weight /= 2;
  return opposite.info == 0 && gauss.info == 0 && opposite.unstable <= gauss.unstable;
}

void sort_lines(const Lines& lines, Workspace work) {
  const Index count = std::ssize(lines.w);
  const auto order = sorted_indices(
      count, work, [&](Index j) { return std::pair(lines.w[j].real(), std::abs(lines.w[j].imag())); });
  for (const auto values : {lines.w, lines.f})
    permute_rows(Matrix<LineValue>(values.data(), count, 1, count + 1), order, work);
}

LineValue response_at(const Lines& lines, LineValue z) {
  LineValue sum = 0;
  for (std::size_t j = 0; j < lines.w.size(); ++j)
    sum += 2.0 * lines.f[j] * lines.w[j] * spectra::reciprocal((lines.w[j] - z) * (lines.w[j] + z));
  return sum;
}

// The sum of |2 f w| / |w^2 - z^2|^power. With 1 it is the response without cancellation. With 2 it is the
// most by which that changes for each unit of change in the squared frequencies.
std::array<double, 2> moduli_at(const Lines& lines, LineValue z) {
  std::array<double, 2> sums{};
  for (std::size_t j = 0; j < lines.w.size(); ++j) {
    const LineValue strength = 2.0 * lines.f[j] * lines.w[j];
    const double square = squared_modulus((lines.w[j] - z) * (lines.w[j] + z));
    const double term = (std::abs(strength.real()) + std::abs(strength.imag())) / square;
    sums[0] += term * std::sqrt(square), sums[1] += term;
  }
  return sums;
}

}  // namespace

std::optional<Index> lines_workspace(Index steps) {
  constexpr Index numbers_per_step = 32;  // two sets of lines, and their lists
  const auto dense = transitions_workspace<double>(steps, 1);
  if (!dense) return std::nullopt;
  return Index{sizeof(double)} * (*dense + 2 * Workspace::entries_for<double>(steps, steps) +
                                  Workspace::entries_for<double>(steps, numbers_per_step));
}

Lines find_lines(const ChainRecord& record, Index steps, Workspace& work) {
  const bool is_exact = steps == record.steps() && record.head().state == ChainRecord::exhausted;
  const Index earlier = steps == 0 || is_exact ? 0 : record.cluster_start(steps - 1);
  Lines lines{work.array<LineValue>(steps + earlier), work.array<LineValue>(steps + earlier)};
  if (earlier == 0 || !solve_averaged_rule(record, steps, lines, work)) {
    lines = {lines.w.first(steps), lines.f.first(steps)};
    lines.info = solve_rule(record, 1, lines.w, lines.f, work).info;
  }
  if (lines.info == BSDA_NO_CONVERGENCE) return {{}, {}, lines.info};
  sort_lines(lines, work);
  return lines;
}

// Two spectra differ most at the lines of either.
LinesError estimate_error(const ChainRecord& record, const Lines& lines, SpectralRange range, double rounding,
                          Workspace work) {
  constexpr double roundings = 2;            // in a coefficient
  constexpr double remaining_changes = 1.5;  // the later steps add about so many such changes
  const ChainRecord::Head& head = record.head();
  const Index steps = record.steps(), back = steps - steps_between_checks(steps);
  const bool is_exact = head.state == ChainRecord::exhausted;
  if (lines.info != 0 || (!is_exact && back <= 0)) return {};
  const Lines earlier = is_exact ? lines : find_lines(record, record.cluster_start(back), work);
  if (earlier.info != 0) return {};

  double size = 0, change = 0, terms = 0, sensitivity = 0;
  const double top = range.top > 0 ? range.top * head.scale : HUGE_VAL;
  const auto visit = [&](double omega) {
    const LineValue z(std::min(omega, top), range.width * head.scale), value = response_at(lines, z);
    size = std::max(size, std::abs(value));
    change = std::max(change, std::abs(value - response_at(earlier, z)));
    const auto moduli = moduli_at(lines, z);
    terms = std::max(terms, moduli[0]), sensitivity = std::max(sensitivity, moduli[1]);
  };
  visit(0);
  for (const auto& set : {lines.w, earlier.w}) {
    for (const LineValue w : set) {
      visit(w.real());
      if (w.real() > top) break;
    }
  }
  if (size == 0) return {is_exact ? 0 : HUGE_VAL, 0};
  constexpr double part_of_square =
      0.1;  // a product [v, v] has the relative error eps growth^2, which partly cancels
  // Near a multiple pole the weights f are large, and cancel. Each has the relative error eps f^2.
  const double growth = std::max(1.0, head.growth);
  const double change_of_h = (roundings * rounding + head.defect) * growth + head.shift / head.metric_norm;
  const double noise = change_of_h * largest_coefficient(record, steps) * sensitivity +
                       part_of_square * rounding * growth * growth * size +
                       roundings * unit_roundoff<double> * terms * std::norm(terms / size);
  return std::isfinite(change + noise + size) ? LinesError{remaining_changes * change / size, noise / size}
                                              : LinesError{};
}

}  // namespace bsda
