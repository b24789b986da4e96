// bsda solve
#include <iomanip>

#include "cli/commands/stability.hpp"
#include "cli/commands/states.hpp"
#include "cli/write/formats.hpp"
#include "cli/write/outputs.hpp"

namespace bsda::cli {
namespace {

// The options' selection in the units of A. In the general form, the lowest follow the q of the lower block.
Selection checked_selection(const SolveOptions& options, const Problem& problem, const Units& units) {
  const Index n = problem.eigenvalue_count(), q = problem.d.rows;
  Selection selection = options.selection;
  if (options.lowest > 0) selection.indices = {q + 1, std::min(q + options.lowest, n)};
  if (selection.indices) {
    require_usage(selection.indices->second <= n,
                  join("--index: the problem has only ", counted(n, "eigenvalue")));
  }
  if (auto& window = selection.window)
    *window = {window->first / units.factor(), window->second / units.factor()};
  return selection;
}

std::string describe_method(const bsda_report& report) {
  switch (report.path) {
    case BSDA_PATH_DOUBLING:
      return "doubling, " + counted(report.steps, "step");
    case BSDA_PATH_DEFINITE:
      return report.products == 0 ? "the Cholesky method"
                                  : join("Davidson's method, ", counted(report.products, "product"),
                                         ", and a proof that no state was missed");
    case BSDA_PATH_LIFT:
      return "the Cholesky method, after lifting the unstable and zero modes";
    case BSDA_PATH_HERMITIAN_B:
      return "the Cholesky method at half the order, as D = A and B is Hermitian";
    case BSDA_PATH_SYMMETRIC_B:
      return "the methods of xBSEV, as D = conj(A) and B is symmetric";
    default:
      return "the QR algorithm";
  }
}

std::string describe_state(const States& states, Index j) {
  const std::string_view kind = kind_of(states.solver.solution(), j);
  const auto strength = states.oscillator_strength(j);
  return join(std::left, std::setw(13), kind == "negative sign" ? "de-excitation" : kind, std::right,
              std::setw(12), strength ? join(std::fixed, std::setprecision(6), *strength) : "-", "  ",
              states.leading_transitions(j));
}

std::string summary(const Solution& solution, const CommonOptions& common, const States& states,
                    bool is_complex, bool shows_all) {
  const Index n = solution.order, q = solution.lower_order, rows = n + (q > 0 ? q : n);
  const bool is_single = common.precision == Precision::single, has_dipoles = states.dipoles.rows > 0;
  std::ostringstream out;
  out << "Size       " << (q > 0 ? join("p = ", n, ", q = ", q) : join("n = ", n)) << " (H is " << rows
      << " x " << rows << "), " << (is_complex ? "complex" : "real") << ", "
      << (is_single ? "single" : "double") << " precision\n"
      << "Method     " << solution.routine << ": " << describe_method(solution.report) << '\n'
      << "Time       " << std::fixed << std::setprecision(3) << solution.seconds << " s\n"
      << "Residual   " << std::scientific << std::setprecision(1) << solution.report.residual << '\n'
      << "Reference  " << stability_of(solution, common).describe() << "\n\n";
  if (solution.w.empty()) return out.str() + "No eigenvalue lies in the range.\n";

  Index first = shows_all ? 0 : std::max<Index>(q - 5, 0);
  if (solution.w[first].imag() < 0) --first;
  Index shown = shows_all ? solution.count() : std::min<Index>(std::max<Index>(q + 5, 10), solution.count());
  if (shown < solution.count() && solution.w[shown].imag() < 0) ++shown;
  out << (q > 0                       ? "Eigenvalues ("
          : solution.first_index == 1 ? "Lowest excitations ("
                                      : "Excitations (")
      << common.units.name() << ")\n"
      << "     j                Re                Im  sign  "
      << (has_dipoles ? "kind                    f  leading transitions\n" : "kind\n") << std::defaultfloat
      << std::setprecision(is_single ? 6 : 10);
  for (Index j = first; j < shown; ++j) {
    const Complex w = solution.w[j] * common.units.factor();
    out << std::setw(6) << solution.first_index + j;
    for (const double part : {w.real(), w.imag()})
      out << (part == 0 ? std::noshowpoint : std::showpoint) << std::setw(18) << part;
    out << std::setw(6) << solution.sign[j] << "  "
        << (has_dipoles ? describe_state(states, j) : std::string(kind_of(solution, j))) << '\n';
  }
  if (const Index rest = solution.count() - shown + first; rest > 0)
    out << "  and " << rest << " more: --csv prints all\n";
  return out.str();
}

}  // namespace

void run_solve(const CommonOptions& common, const SolveOptions& options) {
  if (const auto& indices = options.selection.indices) {
    require_usage(1 <= indices->first && indices->first <= indices->second,
                  "--index needs 1 <= FIRST <= LAST");
  }
  if (const auto& window = options.selection.window)
    require_usage(window->first < window->second, "--range needs FROM < TO");
  Outputs outputs({options.w_path, options.x_path, options.sign_path, "-"}, common.inputs());
  Console console(common.quiet);

  const bool needs_dipoles = common.convention != Convention::unstated;
  Problem problem = load_problem(common,
                                 needs_dipoles ? OwnDipoles::needed
                                 : options.csv ? OwnDipoles::mentioned
                                               : OwnDipoles::welcome,
                                 console);
  require_usage(!needs_dipoles || problem.dipoles.rows > 0, "--convention needs --dipoles");
  const bool is_complex = problem.a.is_complex;
  const Selection selection = checked_selection(options, problem, common.units);
  const bool has_dipoles = problem.dipoles.rows > 0;
  const auto convention = has_dipoles
                              ? choose_convention(common.convention, Quantity::unstated, problem, console)
                              : Convention::unstated;
  Matrix dipoles = std::move(problem.dipoles);
  const Axes transitions = problem.a.transitions;
  const auto solver = Solver::create(std::move(problem), common, console);
  const States states{*solver, std::move(dipoles), transitions, convention, common.units.to_hartree()};
  const Solution& solution = solver->solve(selection);

  console.show("writing");
  std::vector<Complex> energies = solution.w;
  for (Complex& w : energies) w *= common.units.factor();
  const std::string shape = join(solution.count(), ',');
  outputs.write(options.w_path,
                [&](const Sink& sink) { sink(npy_header("c16", shape).append(raw_bytes(energies))); });
  outputs.write(options.sign_path,
                [&](const Sink& sink) { sink(npy_header("i4", shape).append(raw_bytes(solution.sign))); });
  outputs.write(options.x_path, [&](const Sink& sink) { solver->write_eigenvectors(sink); });

  console.hide();
  outputs.write("-", [&](const Sink& sink) {
    if (!options.csv)
      return sink(summary(solution, common, states, is_complex, selection.indices || selection.window));
    sink(has_dipoles ? "re,im,sign,f\n" : "re,im,sign\n");
    for (Index j = 0; j < solution.count(); ++j) {
      const auto strength = has_dipoles ? states.oscillator_strength(j) : std::nullopt;
      sink(join(exact(energies[j].real()), ',', exact(energies[j].imag()), ',', solution.sign[j],
                has_dipoles ? "," : "", strength ? exact(*strength) : "", '\n'));
    }
  });
  outputs.commit();
}

}  // namespace bsda::cli
