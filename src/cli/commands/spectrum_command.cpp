// bsda spectrum
#include "cli/commands/solver.hpp"
#include "cli/commands/spectrum.hpp"
#include "cli/commands/stability.hpp"
#include "cli/write/formats.hpp"
#include "cli/write/outputs.hpp"

namespace bsda::cli {
namespace {

bool is_usable_width(double width) {
  // Within these bounds the grid and the axes of the plot neither overflow nor underflow.
  constexpr double narrowest = 1e-100, widest = 1e100;
  return width >= narrowest && width <= widest;
}

// Fills in the defaults that depend on other options alone, and refuses contradictions.
void complete(SpectrumOptions& options, bool has_dipoles) {
  Quantity& quantity = options.quantity;
  if (quantity == Quantity::unstated)
    quantity = options.is_static ? Quantity::response : has_dipoles ? Quantity::absorption : Quantity::dos;
  if (options.shape == LineShape::unstated) options.shape = LineShape::lorentzian;

  const bool response = is_response(quantity);
  require_usage(quantity == Quantity::dos || has_dipoles, "this quantity needs --dipoles FILE");
  require_usage(
      quantity != Quantity::dielectric || options.prefactor,
      "the dielectric function 1 + c r needs --prefactor c, which depends on the cell and the k-points");
  require_usage(response || !options.is_static,
                "--static is for the polarisability, the dielectric function or the response");
  require_usage(!response || options.shape == LineShape::lorentzian,
                "a response is broadened by a complex frequency, which is Lorentzian: drop --shape, or use "
                "--quantity absorption");
  require_usage(std::isfinite(options.prefactor.value_or(1)), "--prefactor must be finite");
  if (const auto width = options.broadening) {
    require_usage(is_usable_width(*width) || (response && *width == 0),
                  "--broadening must be positive, from 1e-100 to 1e100");
  }
  const auto [from, to] = options.range.value_or(Interval(0, 1));
  require_usage(is_usable_width(to - from) || to - from == 0,
                "--range needs finite FROM <= TO, equal or 1e-100 to 1e100 apart");
  require_usage(from < to || options.broadening, "a --range of one energy needs --broadening");
  require_usage(options.plot_path.empty() || (from < to && options.points.value_or(2) > 1),
                "--plot needs two points at least");
  require_usage(from < to || options.points.value_or(1) == 1, "a --range of one energy has one point");
  const std::string ending = lower_case(std::filesystem::path(options.plot_path).extension().string());
  require_usage(
      ending == ".svg" || ending.find_first_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos,
      "--plot draws SVG, so the name must end in .svg. rsvg-convert or Inkscape turns that into PNG or PDF");
}

void warn_of_surprises(const SpectrumOptions& options, const Stability& stability, const Grid& grid,
                       Console& console) {
  if (stability.verdict == BSDA_UNSTABLE) console.warn("the reference state is " + stability.describe());
  if (stability.is_near_marginal && options.is_static)
    console.warn("with zero modes, the static response may be ruled by the errors of the matrices");
  if (grid.width > 0 && grid.energies.size() > 1 && grid.energies[1] - grid.energies[0] > 2 * grid.width) {
    console.warn(
        "the grid is too coarse for the broadening, and can miss peaks: raise --points or --broadening");
  }
}

std::string value_label(Quantity quantity, const Units& units, bool is_mean) {
  const std::string mean = is_mean ? ", mean over the dipoles" : "";
  if (quantity == Quantity::dos) return "Density of states (per " + units.name() + ")";
  if (quantity == Quantity::absorption) return "Absorption" + mean + " (per " + units.name() + ")";
  return (quantity == Quantity::dielectric ? "Im ε"
          : quantity == Quantity::response ? "Im response"
                                           : "Im α") +
         mean;
}

// The folder says more than a file that is called just A.
std::string default_title(const std::string& a_path) {
  const std::filesystem::path file = Source::split_path(a_path).first;
  const std::string folder = file.parent_path().filename();
  return file.stem() == "A" && folder.find_first_not_of('.') != std::string::npos ? folder
                                                                                  : file.filename().string();
}

std::string describe_broadening(const SpectrumOptions& options, const Grid& grid, const Units& units) {
  if (grid.width == 0) return "No broadening";
  return join(options.shape == LineShape::gaussian ? "Gaussian broadening, σ = "
                                                   : "Lorentzian broadening, half width ",
              grid.width, ' ', units.name());
}

void write_csv(const Sink& sink, const Grid& grid, const std::vector<Curve>& columns) {
  std::string line = "energy";
  for (const auto& column : columns) line += ',' + column.label;
  sink(line + '\n');
  for (std::size_t i = 0; i < grid.energies.size(); ++i) {
    line = exact(grid.energies[i]);
    for (const auto& column : columns) line += ',' + exact(column.y[i]);
    sink(line + '\n');
  }
}

}  // namespace

void run_spectrum(const CommonOptions& common, SpectrumOptions options) {
  complete(options, !common.dipole_path.empty());
  Outputs outputs({options.csv_path, options.plot_path}, common.inputs());
  Console console(common.quiet);

  Problem problem = load_problem(common, console);
  require_usage(!problem.is_general(),
                "the file holds the general form [ A B ; -B^H -D ], which only bsda solve takes");
  Matrix dipoles;
  Convention convention = common.convention;
  if (options.quantity != Quantity::dos) {
    dipoles = std::move(problem.dipoles);
    convention = choose_convention(convention, options.quantity, problem, console);
  } else if (!common.dipole_path.empty() || convention != Convention::unstated) {
    console.warn("the density of states does not depend on the dipoles or their convention");
  }
  if (dipoles.cols > 0 && dipoles.has_imaginary_part()) problem.a.make_complex(), problem.b.make_complex();
  const auto solver = Solver::create(std::move(problem), common, console);
  const Solution& solution = solver->solution();
  Amplitudes amplitudes = solver->transitions(dipoles, convention);
  const Grid grid = make_grid(options, solution, amplitudes, common.units);
  const Stability stability = stability_of(solution, common);
  warn_of_surprises(options, stability, grid, console);

  const auto spectrum = [&] {
    console.show("summing the spectrum");
    return evaluate(options, grid, common.units, solution.w, amplitudes);
  };
  std::vector<Curve> columns = spectrum();
  Plot plot{options.title.value_or(default_title(common.a_path)),
            "Energy (" + common.units.name() + ")",
            value_label(options.quantity, common.units, dipoles.cols > 1),
            grid.energies,
            {{"With coupling", columns.back().y}},
            sticks(options, grid, common.units, solution.w, amplitudes),
            describe_broadening(options, grid, common.units)};
  if (stability.verdict == BSDA_UNSTABLE)
    plot.warning = "Unstable reference state: " + stability.instabilities;
  if (options.tamm_dancoff) {
    solver->drop_coupling();
    amplitudes = solver->transitions(dipoles, convention);
    for (auto& column : spectrum()) columns.push_back({"tda_" + column.label, std::move(column.y)});
    plot.curves.push_back({"Tamm-Dancoff", columns.back().y});
  }

  console.hide();
  outputs.write(options.plot_path, [&](const Sink& sink) { sink(render_svg(plot)); });
  outputs.write(options.csv_path, [&](const Sink& sink) { write_csv(sink, grid, columns); });
  outputs.commit();
}

}  // namespace bsda::cli
