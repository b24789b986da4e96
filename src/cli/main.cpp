// The command line of the tool `bsda`.
#include <bsda.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstdio>

#include "cli/commands/resources.hpp"

namespace bsda::cli {
namespace {

constexpr const char* main_footer = R"(Examples:
  bsda solve A.npy B.npy --units eV
  bsda spectrum A.npy B.npy --dipoles d.npy --units eV --range 0 12 --plot spectrum.svg
  bsda solve --help

Files may be .npy, .npz, HDF5, netCDF-4, Fortran records, raw streams, Matrix Market or
text; the content tells which. FILE:NAME names an array in a file, and - is standard input.
Exit status: 0 success, 1 the solve failed, 2 bad input, 3 cannot write or out of memory.)";

constexpr const char* solve_footer = R"(Examples:
  bsda solve A.npy B.npy --units eV
  bsda solve AB.npz --dipoles d.npy
  bsda solve kernel.h5:/A kernel.h5:/B --order columns
  bsda solve H.mtx --csv > energies.csv
  bsda solve A.npy B.npy D.npy
  bsda solve A.txt B.txt --lowest 20 --save-w W.npy --save-x X.npy
  bsda solve A.npy B.npy --method doubling --precision single)";

constexpr const char* spectrum_footer = R"(Examples:
  bsda spectrum A.npy B.npy -d d.npy --convention crystal --units eV --range 0 12 \
      --broadening 0.15 --tda --plot spectrum.svg -o spectrum.csv
  bsda spectrum A.npy B.npy -d d.npy --quantity dielectric --prefactor 0.0103 --units eV
  bsda spectrum A.npy B.npy -d d.npy --static
  bsda spectrum A.npy B.npy --quantity dos --shape gaussian)";

template <class T>
using Words = std::vector<std::pair<std::string, T>>;

// An option that takes one of some words, in any letter case. The help lists the first word for each value.
template <class T>
CLI::Option* add_choice(CLI::App& app, const std::string& name, T& value, const Words<T>& words,
                        const std::string& help) {
  std::string listed;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (k == 0 || words[k].second != words[k - 1].second) listed += (k == 0 ? "" : "|") + words[k].first;
  }
  const auto choose = [&value, name, words, listed](const std::string& given) {
    for (const auto& [word, meaning] : words) {
      if (lower_case(word) != lower_case(given)) continue;
      value = meaning;
      return;
    }
    throw CLI::ValidationError(name, excerpt(given) + " is not one of " + listed);
  };
  return app.add_option_function<std::string>(name, choose, help)->type_name(listed);
}

// An option whose absence differs from every value.
template <class T>
CLI::Option* add_optional(CLI::App& app, const std::string& name, std::optional<T>& value,
                          const std::string& type, const std::string& help) {
  return app
      .add_option_function<T>(
          name, [&value](const T& given) { value = given; }, help)
      ->type_name(type);
}

// A whole number may be written as 1e4.
CLI::Validator count_up_to(Index most) {
  const auto rewrite = [most](std::string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (text.empty() || *end != '\0' || !(value >= 1 && value <= double(most)) || value != std::floor(value))
      return join(excerpt(text), " is not a whole number from 1 to ", most);
    text = std::to_string(Index(value));
    return std::string();
  };
  return {rewrite, ""};
}

void add_layout(CLI::App& app, CommonOptions& options) {
  LayoutHints& hints = options.hints;
  const Words<Order> orders{{"rows", Order::rows}, {"columns", Order::columns}};
  const auto titles = Words<bool>{{"heed", false}, {"ignore", true}};
  for (CLI::Option* option : {
           add_choice(app, "--triangle,--uplo", options.triangle,
                      {{"lower", Triangle::lower},
                       {"L", Triangle::lower},
                       {"upper", Triangle::upper},
                       {"U", Triangle::upper},
                       {"mean", Triangle::mean}},
                      "Take this part of A and B, however asymmetric they are"),
           add_choice(app, "--order", hints.order, orders,
                      "What the values of text, a dump or HDF5 run along"),
           add_choice(app, "--pairs", hints.pairs, {{"yes", Pairs::yes}, {"no", Pairs::no}},
                      "Whether neighbouring numbers are Re and Im"),
           add_choice(app, "--packed", hints.packed, {{"upper", Packed::upper}, {"lower", Packed::lower}},
                      "A list is this triangle, packed as in LAPACK"),
           add_choice(app, "--type", hints.type,
                      {{"float32", Stored::float32},
                       {"float64", Stored::float64},
                       {"complex64", Stored::complex64},
                       {"complex128", Stored::complex128}},
                      "Of Fortran records or a raw stream"),
           add_choice(app, "--endian", hints.endian, {{"little", Endian::little}, {"big", Endian::big}},
                      "Their byte order"),
           app.add_option("--size", hints.size, "The order of A")
               ->type_name("N")
               ->transform(count_up_to(INT32_MAX)),
           app.add_option("--dipole-columns", hints.dipole_columns, "Take these columns of the dipoles' file")
               ->type_name("3,4,5")
               ->delimiter(',')
               ->allow_extra_args(false)
               ->transform(count_up_to(INT32_MAX)),
           add_choice(app, "--dipole-order", hints.dipole_order, orders,
                      "Of dipoles that are one long list [as --order]"),
           add_choice(app, "--titles", hints.ignores_titles, titles,
                      "What titles and comments say of factors, shapes and units [heed]"),
       }) {
    option->group("Files that leave a doubt");
  }
}

void add_common(CLI::App& app, CommonOptions& options) {
  app.add_option("A", options.a_path, "The Hermitian n x n block, or alone A and B, or the whole H")
      ->type_name("FILE")
      ->required();
  app.add_option("B", options.b_path, "The symmetric n x n coupling block")->type_name("FILE");
  app.add_option("-d,--dipoles", options.dipole_path, "Transition dipoles: n x k, k x n or a vector")
      ->type_name("FILE");
  add_choice(app, "--convention", options.convention,
             {{"crystal", Convention::crystal}, {"molecule", Convention::molecule}},
             "u = [d; -conj(d)] for a crystal, [d; conj(d)] for a molecule");

  const Words<Unit> units{{"Ha", Unit::hartree}, {"Hartree", Unit::hartree}, {"au", Unit::hartree},
                          {"Ry", Unit::rydberg}, {"Rydberg", Unit::rydberg}, {"eV", Unit::ev},
                          {"meV", Unit::mev},    {"cm-1", Unit::wavenumber}, {"1/cm", Unit::wavenumber}};
  add_choice(app, "-u,--units", options.units.output, units,
             "Of the results and of the energies in options [as the files]");
  add_choice(app, "--input-units", options.units.input, units, "Of A and B [Ha]");
  app.add_option("--hartree", options.units.hartree_in_ev, "In eV, to match another code [27.211386245988]")
      ->type_name("EV");
  add_choice(app, "--method", options.method,
             {{"auto", Method::fastest},
              {"fastest", Method::fastest},
              {"bsev", Method::fastest},
              {"doubling", Method::doubling},
              {"bsda", Method::doubling}},
             "The fastest method, or the doubling algorithm [auto]");
  app.add_option("--max-steps", options.max_steps, "With --method doubling: give up after N steps")
      ->type_name("N")
      ->transform(count_up_to(1000000));
  add_choice(app, "--precision", options.precision,
             {{"double", Precision::full}, {"single", Precision::single}}, "Of the solve [double]");
  app.add_option("--accuracy", options.accuracy, "The error of the entries, for the verdict on stability [0]")
      ->type_name("ERROR");
  app.add_flag("-q,--quiet", options.quiet, "No warnings and no progress");
  add_layout(app, options);
}

void add_solve(CLI::App& app, SolveOptions& options) {
  app.add_flag("--csv", options.csv, "Print only re,im,sign, and with dipoles f, at full precision");
  auto* lowest = app.add_option("--lowest", options.lowest, "Only the lowest K eigenvalues")
                     ->type_name("K")
                     ->transform(count_up_to(INT32_MAX));
  auto* index = add_optional(app, "--index", options.selection.indices, "FIRST LAST",
                             "Only these eigenvalues, counted from 1")
                    ->transform(count_up_to(INT32_MAX))
                    ->excludes(lowest);
  add_optional(app, "--range", options.selection.window, "FROM TO", "Only those with FROM < Re <= TO")
      ->excludes(lowest, index);
  app.add_option("--save-w", options.w_path, "Save the eigenvalues as .npy")->type_name("FILE");
  app.add_option("--save-x", options.x_path, "Save the eigenvectors as .npy, one a column")
      ->type_name("FILE");
  app.add_option("--save-sign", options.sign_path, "Save their signs as .npy")->type_name("FILE");
}

void add_mu(CLI::App& app, std::optional<double>& mu) {
  const auto read = [&mu](const std::string& text) {
    char* end = nullptr;
    mu = text == "any" ? std::nullopt : std::optional(std::strtod(text.c_str(), &end));
    require_usage(!mu || (!text.empty() && *end == '\0' && std::isfinite(*mu)),
                  "--mu must be a number, or any");
  };
  app.add_option_function<std::string>("--mu", read,
                                       "The chemical potential, for the verdict on stability [0]")
      ->type_name("MU|any");
}

void add_spectrum(CLI::App& app, SpectrumOptions& options) {
  add_choice(app, "--quantity", options.quantity,
             {{"absorption", Quantity::absorption},
              {"dos", Quantity::dos},
              {"response", Quantity::response},
              {"dielectric", Quantity::dielectric},
              {"polarisability", Quantity::polarisability},
              {"polarizability", Quantity::polarisability}},
             "[absorption; dos without dipoles]");
  add_optional(app, "--prefactor", options.prefactor, "C",
               "Multiplies the result; dielectric is 1 + C response");
  auto* range =
      add_optional(app, "--range", options.range, "FROM TO", "The energies [all; with --plot the low ones]");
  auto* points =
      add_optional(app, "--points", options.points, "N", "Grid points, with both ends [1001 or more]")
          ->transform(count_up_to(10000000));
  add_optional(app, "-b,--broadening", options.broadening, "WIDTH",
               "Half width, or a Gaussian's deviation [range / 200]");
  add_choice(app, "--shape", options.shape,
             {{"lorentzian", LineShape::lorentzian}, {"gaussian", LineShape::gaussian}},
             "Of the lines [lorentzian]");
  app.add_flag("--tda", options.tamm_dancoff, "Add the Tamm-Dancoff spectrum, for B = 0");
  app.add_option("-o,--output", options.csv_path, "Write the CSV here [standard output]")->type_name("FILE");
  auto* plot = app.add_option("--plot", options.plot_path, "Draw the spectrum as SVG")->type_name("FILE");
  add_optional(app, "--title", options.title, "TEXT", "Of the plot [from the name of A's file]")->needs(plot);
  app.add_flag("--static", options.is_static, "Only energy 0, unbroadened: the static polarisability")
      ->excludes(range, points, plot);
}

ExitCode run(int argc, char** argv) {
  CommonOptions common;
  SolveOptions solve_options;
  SpectrumOptions spectrum_options;
  CLI::App app("Solves the Bethe-Salpeter eigenproblem for H = [ A B ; -conj(B) -conj(A) ].", "bsda");
  app.set_version_flag("--version", std::string("bsda ") + bsda_version());
  app.require_subcommand(0, 1)->footer(main_footer);
  auto* solve = app.add_subcommand("solve", "Find the excitation energies")->footer(solve_footer);
  auto* spectrum =
      app.add_subcommand("spectrum", "Write a spectrum as CSV, and draw it")->footer(spectrum_footer);
  add_solve(*solve, solve_options);
  add_spectrum(*spectrum, spectrum_options);
  add_common(*solve, common);
  add_common(*spectrum, common);
  auto* lower =
      solve->add_option("D", common.d_path, "The Hermitian lower block of the general H = [ A B ; -B^H -D ]")
          ->type_name("FILE");
  solve->add_option("--split", common.split, "The order of A in a whole H of the general form")
      ->type_name("P")
      ->transform(count_up_to(INT32_MAX))
      ->excludes(lower, solve->get_option("B"));
  add_mu(*solve, common.mu);
  spectrum->add_option("D", common.d_path)->group("");  // to say why it is refused

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return ExitCode::success;
  } catch (const CLI::ParseError& error) {
    throw Failure(ExitCode::bad_input, join(error.what(), ". See --help"));
  }
  require_usage(*solve || *spectrum, "name a command, solve or spectrum. See --help");
  require_usage(common.max_steps == 0 || common.method == Method::doubling,
                "--max-steps needs --method doubling");
  // Wide enough for any code's rounding of the constant, and too narrow for another unit.
  constexpr double usual_hartree = 27.2, hartree_tolerance = 0.5;
  require_usage(std::abs(common.units.hartree_in_ev - usual_hartree) < hartree_tolerance,
                "--hartree must be near 27.2");
  if (*solve) {
    run_solve(common, solve_options);
  } else {
    run_spectrum(common, spectrum_options);
  }
  return ExitCode::success;
}

int report(ExitCode code, const char* message) {
  std::fprintf(stderr, "bsda: error: %s\n", printable(message).c_str());
  return static_cast<int>(code);
}

int run_and_report(int argc, char** argv) {
  try {
    start_blas_within_limit();
    return static_cast<int>(run(argc, argv));
  } catch (const Failure& failure) {
    return report(failure.code(), failure.what());
  } catch (const std::bad_alloc&) {
    return report(ExitCode::system, "out of memory");
  } catch (const std::exception& error) {
    return report(ExitCode::system, error.what());
  }
}

}  // namespace
}  // namespace bsda::cli

int main(int argc, char** argv) {
  const int status = bsda::cli::run_and_report(argc, argv);
  if (!bsda::cli::has_memory_limit()) return status;
  std::fflush(nullptr);
  std::_Exit(status);  // OpenBLAS would wait for a thread that may still be trying to allocate
}
