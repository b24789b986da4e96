#include "cli/commands/spectrum.hpp"

#include <numbers>
#include <numeric>

namespace bsda::cli {
namespace {

// Appends the mean of the columns, if there are several.
template <class T>
void append_mean(std::vector<T>& columns, Index rows) {
  const Index count = std::ssize(columns) / rows;
  if (count == 1) return;
  columns.resize((count + 1) * rows);
  for (Index k = 0; k < count * rows; ++k) columns[count * rows + k % rows] += columns[k] / double(count);
}

template <class T, class Part>
Curve column_of(const std::vector<T>& columns, Index rows, Index k, const char* name, Part part) {
  const Index count = std::ssize(columns) / rows;
  Curve curve{count == 1 ? name : k + 1 == count ? join(name, "_mean") : join(name, '_', k + 1), {}};
  for (Index i = 0; i < rows; ++i) curve.y.push_back(part(columns[k * rows + i]));
  return curve;
}

std::vector<Curve> real_columns(const SpectrumOptions& options, Index points, std::vector<double> sums) {
  append_mean(sums, points);
  const double c = options.prefactor.value_or(1);
  const char* name = options.quantity == Quantity::dos ? "dos" : "absorption";
  std::vector<Curve> curves;
  for (Index k = 0; k * points < std::ssize(sums); ++k)
    curves.push_back(column_of(sums, points, k, name, [&](double s) { return c * s; }));
  return curves;
}

std::vector<Curve> complex_columns(const SpectrumOptions& options, Index points, std::vector<Complex> r) {
  append_mean(r, points);
  const double c = options.prefactor.value_or(1);
  const double vacuum = options.quantity == Quantity::dielectric ? 1 : 0;
  std::vector<Curve> curves;
  for (Index k = 0; k * points < std::ssize(r); ++k) {
    curves.push_back(column_of(r, points, k, "re", [&](Complex value) { return vacuum + c * value.real(); }));
    curves.push_back(column_of(r, points, k, "im", [&](Complex value) { return c * value.imag(); }));
  }
  return curves;
}

std::vector<Curve> without_overflow(std::vector<Curve> curves) {
  for (const auto& curve : curves) {
    const auto is_finite = [](double value) { return std::isfinite(value); };
    require_usage(std::all_of(curve.y.begin(), curve.y.end(), is_finite),
                  "--prefactor makes the result overflow");
  }
  return curves;
}

std::vector<Curve> line_sums(const SpectrumOptions& options, const Grid& grid, const Units& units,
                             std::vector<Complex> w, const std::vector<Complex>& weights) {
  // With w in the output unit, the lines have unit area on the output's axis.
  for (Complex& value : w) value *= units.factor();
  const Index n = std::ssize(w);
  const Index points = std::ssize(grid.energies);
  const bool is_dos = options.quantity == Quantity::dos;
  const Index directions = is_dos ? 1 : std::ssize(weights) / n;
  const char shape = static_cast<char>(options.shape);
  std::vector<double> sums(points * directions);
  if (is_dos) {
    check_info(bsda_zbsdos(shape, n, n, w.data(), grid.width, points, grid.energies.data(), sums.data()),
               "ZBSDOS");
  } else {
    check_info(bsda_zbsabs(BSDA_COL_MAJOR, shape, n, directions, w.data(), weights.data(), n, grid.width,
                           points, grid.energies.data(), sums.data(), points),
               "ZBSABS");
  }
  return real_columns(options, points, std::move(sums));
}

std::vector<Curve> responses(const SpectrumOptions& options, const Grid& grid, const Units& units,
                             const std::vector<Complex>& w, const Amplitudes& amplitudes) {
  const Index n = std::ssize(w);
  const Index points = std::ssize(grid.energies);
  const Index directions = amplitudes.dipoles;
  const std::vector<Complex> z = frequencies(grid, units);
  std::vector<Complex> r(points * directions);
  for (Index k = 0; k < directions; ++k) {  // the diagonal of the tensor
    const Index place = k * (directions + 1);
    check_info(bsda_zbsten(BSDA_COL_MAJOR, 'V', n, 1, w.data(), &amplitudes.left[k * n], n,
                           &amplitudes.right[k * n], n, &amplitudes.p1[place], 1, &amplitudes.p2[place], 1,
                           points, z.data(), &r[k * points], points),
               "ZBSTEN");
  }
  return complex_columns(options, points, std::move(r));
}

// The mean over the dipoles, or without them 1 / 2n.
std::vector<double> line_weights(Index n, const Amplitudes& amplitudes) {
  std::vector<double> means(n, amplitudes.dipoles == 0 ? 0.5 / double(n) : 0);
  const auto weights = amplitudes.weights();
  for (std::size_t k = 0; k < weights.size(); ++k)
    means[k % n] += weights[k].real() / double(amplitudes.dipoles);
  return means;
}

// A range ends this factor beyond its last line, which so stays clear of the edge.
constexpr double headroom = 1.1;

// The lower half of the states counts, since excitations of core electrons lie far beyond. The end is twice
// the energy below which half of their oscillator strength lies, or four times that of the first bright one
// if that is less.
double end_of_low_energies(const std::vector<Complex>& w, const Amplitudes& amplitudes) {
  const Index n = std::ssize(w);
  std::vector<double> strengths = line_weights(n, amplitudes);
  strengths.resize((n + 1) / 2);
  for (Index j = 0; j < std::ssize(strengths); ++j) strengths[j] = std::abs(strengths[j]) * w[j].real();
  // A line weaker than the brightest by more than this hardly shows in a plot.
  constexpr double bright_ratio = 100;
  constexpr Index least_lines = 10;  // from the first bright one on, so that a plot shows more than one peak
  const double brightest = *std::max_element(strengths.begin(), strengths.end());
  const Index bright = std::find_if(strengths.begin(), strengths.end(),
                                    [=](double f) { return f >= brightest / bright_ratio; }) -
                       strengths.begin();
  std::partial_sum(strengths.begin(), strengths.end(), strengths.begin());
  const Index middle =
      std::lower_bound(strengths.begin(), strengths.end(), strengths.back() / 2) - strengths.begin();
  const auto energy = [&](Index j) { return w[std::min(j, n - 1)].real(); };
  return brightest > 0 ? std::max(std::min(2 * energy(middle), 4 * energy(bright)),
                                  headroom * energy(bright + least_lines - 1))
                       : headroom * energy(n);
}

// Up to two digits, which a caption can quote.
double rounded_up(double value) {
  const double step = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::ceil(value / (5 * step)) * 5 * step;
}

}  // namespace

std::vector<Stick> sticks(const SpectrumOptions& options, const Grid& grid, const Units& units,
                          const std::vector<Complex>& w, const Amplitudes& amplitudes) {
  constexpr double coincident = 1e-3;  // of the width: closer lines make one peak, and so one stick
  if (grid.width == 0) return {};
  const double peak = is_response(options.quantity)          ? units.factor()
                      : options.shape == LineShape::gaussian ? 1 / std::sqrt(2 * std::numbers::pi)
                                                             : 1 / std::numbers::pi;
  const auto weights = line_weights(std::ssize(w), amplitudes);
  std::vector<Stick> found;
  for (std::size_t j = 0; j < w.size(); ++j) {
    const Stick stick{w[j].real() * units.factor(),
                      options.prefactor.value_or(1) * weights[j] * peak / grid.width};
    if (stick.x <= 0 || stick.x < grid.energies.front() || stick.x > grid.energies.back() ||
        !std::isfinite(stick.y))
      continue;
    if (!found.empty() && stick.x - found.back().x < coincident * grid.width) {
      found.back().y += stick.y;
    } else {
      found.push_back(stick);
    }
  }
  return found;
}

Grid make_grid(const SpectrumOptions& options, const Solution& solution, const Amplitudes& amplitudes,
               const Units& units) {
  constexpr double tail_widths = 3;  // beyond the last line, where most of it has fallen off
  if (options.is_static || options.range) return make_grid(options);
  const double tail = tail_widths * options.broadening.value_or(0);
  double reach = headroom * solution.w.back().real() * units.factor() + tail;
  if (const double low = end_of_low_energies(solution.w, amplitudes) * units.factor();
      !options.plot_path.empty() && low > 0)
    reach = rounded_up(std::min(reach, low + tail));
  SpectrumOptions with_range = options;
  with_range.range = {0, reach > 0 ? reach : 1};
  return make_grid(with_range);
}

Grid make_grid(const SpectrumOptions& options) {
  constexpr double widths_per_range = 200;  // the default broadening: narrow, but still visible in a plot
  constexpr double points_per_width = 4;    // enough to draw the shape of a line
  constexpr double least_points = 1001, most_points = 100001;  // a smooth curve, and a bounded file
  if (!options.range) return {{0.0}, options.broadening.value_or(0)};
  const auto [from, to] = *options.range;
  Grid grid;
  grid.width = options.broadening.value_or((to - from) / widths_per_range);
  const double resolving = grid.width > 0 ? std::ceil(points_per_width * (to - from) / grid.width) + 1 : 0;
  const Index points =
      from == to ? 1 : options.points.value_or(Index(std::clamp(resolving, least_points, most_points)));
  for (Index i = 0; i < points; ++i) {
    grid.energies.push_back(i > 0 && i == points - 1
                                ? to
                                : from + (to - from) * double(i) / double(std::max<Index>(points - 1, 1)));
  }
  return grid;
}

std::vector<Curve> evaluate(const SpectrumOptions& options, const Grid& grid, const Units& units,
                            const std::vector<Complex>& w, const Amplitudes& amplitudes) {
  return without_overflow(is_response(options.quantity)
                              ? responses(options, grid, units, w, amplitudes)
                              : line_sums(options, grid, units, w, amplitudes.weights()));
}

std::vector<Curve> evaluate(const SpectrumOptions& options, const Grid& grid, const Units& units,
                            std::vector<Complex> response) {
  const Index points = std::ssize(grid.energies);
  if (is_response(options.quantity))
    return without_overflow(complex_columns(options, points, std::move(response)));
  std::vector<double> absorption(response.size());
  std::transform(response.begin(), response.end(), absorption.begin(),
                 [&](Complex r) { return r.imag() / std::numbers::pi / units.factor(); });
  return without_overflow(real_columns(options, points, std::move(absorption)));
}

std::vector<Complex> frequencies(const Grid& grid, const Units& units) {
  std::vector<Complex> z;
  z.reserve(grid.energies.size());
  for (const double energy : grid.energies) z.push_back(Complex(energy, grid.width) / units.factor());
  return z;
}

}  // namespace bsda::cli
