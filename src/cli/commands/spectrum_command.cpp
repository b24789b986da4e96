// bsda spectrum
#include "cli/commands/direct_response.hpp"
#include "cli/commands/stability.hpp"
#include "cli/write/formats.hpp"
#include "cli/write/outputs.hpp"

namespace bsda::cli {
namespace {

constexpr const char* needs_dipoles = "this quantity needs --dipoles FILE";
constexpr const char* no_general_spectrum =
    "with a third block D, H has the general form [ A B ; -B^H -D ]. That has no spectrum here, since its "
    "two halves "
    "need dipoles of their own: only bsda solve takes it. Dipoles go after --dipoles";

bool is_usable_width(double width) {
  // Within these bounds the grid and the axes of the plot neither overflow nor underflow.
  constexpr double narrowest = 1e-100, widest = 1e100;
  return width >= narrowest && width <= widest;
}

// Fills in the defaults that depend on other options alone, and refuses contradictions.
void complete(SpectrumOptions& options, const CommonOptions& common) {
  const bool has_dipoles = !common.dipole_path.empty();
  Quantity& quantity = options.quantity;
  if (quantity == Quantity::unstated)
    quantity = options.is_static ? Quantity::response : has_dipoles ? Quantity::absorption : Quantity::dos;
  if (options.shape == LineShape::unstated) options.shape = LineShape::lorentzian;

  const bool response = is_response(quantity);
  require_usage(quantity == Quantity::dos || has_dipoles || common.b_path.empty(), needs_dipoles);
  require_usage(common.d_path.empty(), no_general_spectrum);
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

void warn_of_instability(const SpectrumOptions& options, const Stability& stability, Console& console) {
  if (stability.verdict == BSDA_UNSTABLE) console.warn("the reference state is " + stability.describe());
  if (stability.is_near_marginal && options.is_static)
    console.warn("with zero modes, the static response may be ruled by the errors of the matrices");
}

void warn_of_coarse_grid(const Grid& grid, Console& console) {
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

// The solves for one spectrum, and the plot that they fill.
class SpectrumRun {
 public:
  SpectrumRun(const CommonOptions& common, const SpectrumOptions& options, Solver& solver, Matrix dipoles,
              Convention convention, Console& console)
      : common_(common),
        options_(options),
        solver_(solver),
        dipoles_(std::move(dipoles)),
        convention_(convention),
        console_(console) {}

  const Grid& grid() const { return grid_; }
  const Plot& plot() const { return plot_; }

  std::vector<Curve> coupled_columns(bool is_direct) {
    if (is_direct) {
      grid_ = make_grid(options_);
      if (auto columns = direct_columns()) return warn_of_coarse_grid(grid_, console_), *columns;
    }
    const Amplitudes amplitudes = solver_.transitions(dipoles_, convention_);
    const Solution& solution = solver_.solution();
    const Units& units = common_.units;
    grid_ = make_grid(options_, solution, amplitudes, units);
    const Stability stability = stability_of(solution, common_);
    warn_of_instability(options_, stability, console_);
    warn_of_coarse_grid(grid_, console_);
    std::vector<Curve> columns = summed(amplitudes);
    plot_ = {options_.title.value_or(default_title(common_.a_path)),
             "Energy (" + units.name() + ")",
             value_label(options_.quantity, units, dipoles_.cols > 1),
             grid_.energies,
             {{"With coupling", columns.back().y}},
             sticks(options_, grid_, units, solution.w, amplitudes),
             describe_broadening(options_, grid_, units)};
    if (stability.verdict == BSDA_UNSTABLE)
      plot_.warning = "Unstable reference state: " + stability.instabilities;
    return columns;
  }

  // On the same grid.
  std::vector<Curve> uncoupled_columns(bool is_direct) {
    solver_.drop_coupling();
    if (auto columns = is_direct ? direct_columns() : std::nullopt) return *columns;
    std::vector<Curve> columns = summed(solver_.transitions(dipoles_, convention_));
    plot_.curves.push_back({"Tamm-Dancoff", columns.back().y});
    return columns;
  }

 private:
  std::optional<std::vector<Curve>> direct_columns() {
    return direct_response(options_, common_, grid_, solver_, dipoles_, convention_);
  }

  std::vector<Curve> summed(const Amplitudes& amplitudes) {
    console_.show("summing the spectrum");
    return evaluate(options_, grid_, common_.units, solver_.solution().w, amplitudes);
  }

  const CommonOptions& common_;
  const SpectrumOptions& options_;
  Solver& solver_;
  Matrix dipoles_;
  Convention convention_;
  Console& console_;
  Grid grid_;
  Plot plot_;
};

}  // namespace

void run_spectrum(const CommonOptions& common, SpectrumOptions options) {
  const bool is_unstated = options.quantity == Quantity::unstated;
  complete(options, common);
  Outputs outputs({options.csv_path, options.plot_path}, common.inputs());
  Console console(common.quiet);

  Problem problem = load_problem(common,
                                 options.quantity != Quantity::dos           ? OwnDipoles::needed
                                 : !is_unstated                              ? OwnDipoles::unused
                                 : common.convention == Convention::unstated ? OwnDipoles::mentioned
                                                                             : OwnDipoles::welcome,
                                 console);
  require_usage(!problem.is_general(), no_general_spectrum);
  if (is_unstated && options.quantity == Quantity::dos && problem.dipoles.rows > 0)
    options.quantity = Quantity::absorption;
  require_usage(options.quantity == Quantity::dos || problem.dipoles.rows > 0, needs_dipoles);
  const bool is_direct = suits_direct_response(options, common, problem);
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
  SpectrumRun run(common, options, *solver, std::move(dipoles), convention, console);
  std::vector<Curve> columns = run.coupled_columns(is_direct);
  if (options.tamm_dancoff) {
    for (auto& column : run.uncoupled_columns(is_direct))
      columns.push_back({"tda_" + column.label, std::move(column.y)});
  }

  console.hide();
  outputs.write(options.plot_path, [&](const Sink& sink) { sink(render_svg(run.plot())); });
  outputs.write(options.csv_path, [&](const Sink& sink) { write_csv(sink, run.grid(), columns); });
  outputs.commit();
}

}  // namespace bsda::cli
