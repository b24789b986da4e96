#include "common/options.hpp"

#include <CLI/CLI.hpp>
#include <iostream>

namespace bsda::bench {
namespace {

constexpr const char* columns_help = R"(
Columns:
  ratio          the time over that of the first solver
  residual       max |H x - w x|_2 / (|H|_1 |x|_2)
  orthogonality  max |x^H Gamma y| / (|x|_2 |y|_2) over distinct eigenvectors that are not partners
  work/n^2       all memory but A, B and the eigenvectors, in entries of the solver's type
Above n = 128, accuracy is measured on 8 runs of 8 neighbouring eigenvectors.
The exit status is 1 if one of BSDA's results is wrong, and 2 for bad input.
)";

constexpr const char* serial_help = R"(Solvers, all with eigenvectors (complex problem / real problem):
  bsev      ZBSEV / DBSEV
  bsda      ZBSDA / DBSDA
  bsevx     ZBSEVX / DBSEVX on the lowest tenth
  bsevt     ZBSEVT / DBSEVT for three dipoles, without eigenvectors
  single    CBSEV / SBSEV
  geev      ZGEEV / DGEEV on H
  hegvd     ZHEGVD / DSYGVD on (Gamma, Omega)
  realform  DGEEV on the real form (complex problems)
  squared   DSYGVD on (A + B)(A - B) (real problems)
  tda       ZHEEVD / DSYEVD on A alone, the Tamm-Dancoff approximation
  elpa      Cholesky and ELPA's skew-symmetric solver, run by bsda_bench_mpi (only on request)

Examples:
  bsda_bench gapped:1024 unstable:1024 --solvers bsev,bsda,geev
  bsda_bench testing-data/GaAs_128 --repeats 5
  bsda_bench gapped:2048 --real --solvers bsev,squared
  bsda_bench gapped:1024 --solvers bsev --phases
  bsda_bench gapped:2048 --solvers bsev --memory
  bsda_bench gapped:256 gapped:512 gapped:1024 --csv > times.csv
)";

constexpr const char* distributed_help = R"(Solvers (complex problem / real problem):
  bsev    PZBSEV / PDBSEV
  bsda    PZBSDA / PDBSDA
  bsevx   PZBSEVX / PDBSEVX on the lowest tenth
  bsevt   PZBSEVT / PDBSEVT for three dipoles, without eigenvectors
  single  PCBSEV / PSBSEV
  elpa    PDPOTRF and ELPA's one-stage skew-symmetric solver, in a build with ELPA
  elpa2   the same with ELPA's two-stage solver
  qr      PZGEHRD, PZLAHQR and PZTREVC on H

Examples, with OPENBLAS_NUM_THREADS=1 and OMP_NUM_THREADS=1:
  mpirun -n 2 bsda_bench_mpi gapped:1024 --solvers bsev,elpa
  mpirun -n 2 bsda_bench_mpi unstable:1024 --solvers bsev,bsda,qr --block 32
  mpirun -n 4 bsda_bench_mpi gapped:2304 --solvers bsda --grid 2x2 --memory
)";

void add_benchmark_options(CLI::App& app, Options& o, const std::vector<std::string>& solvers) {
  app.add_option("problems", o.problems,
                 "Folders with A.npy and B.npy, or FAMILY:N with the family gapped, unstable, gaussian "
                 "or\nanother of tests/support/families.cpp")
      ->capture_default_str();
  app.add_option("-s,--solvers", o.solvers, "The solvers, separated by commas; by default all")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember(solvers).description(""));
  app.add_option("--block", o.block, "The block size of distributed matrices")
      ->check(CLI::Range(1, 1 << 16).description(""))
      ->capture_default_str();
  app.add_flag("--csv", o.csv, "Print CSV instead of a table");
  app.add_flag("--memory", o.memory, "Report the peak resident memory, for one solver and one problem");
  app.add_flag("--check", o.check, "Also fail if a peer gives no result, or a wrong one");
}

void describe(Program program, CLI::App& app, Options& o) {
  if (program == Program::serial) {
    app.description("Times BSDA's solvers beside LAPACK's on the same problems.");
    app.footer(std::string(serial_help) + columns_help);
    o.problems = {"gapped:256", "unstable:256"};
    add_benchmark_options(
        app, o,
        {"bsev", "bsda", "bsevx", "bsevt", "single", "geev", "hegvd", "realform", "squared", "tda", "elpa"});
    auto* real = app.add_flag("--real", o.real, "Generate real problems");
    app.add_flag("--complex", o.complex, "Give real files to the complex solvers")->excludes(real);
    app.add_flag("--phases", o.phases, "Show where BSDA's solvers spend their time")->excludes("--csv");
    app.add_option("--ranks", o.ranks, "The MPI ranks of the solver elpa, with one thread each")
        ->check(CLI::Range(1, 1 << 20).description(""))
        ->capture_default_str();
    app.add_option("--launcher", o.launcher, "The command that starts those ranks")->capture_default_str();
  } else if (program == Program::distributed) {
    app.description("Times BSDA's distributed solvers beside ELPA's and ScaLAPACK's.");
    app.footer(std::string(distributed_help) + columns_help);
    o.problems = {"gapped:256"};
    add_benchmark_options(app, o, {"bsev", "bsda", "bsevx", "bsevt", "single", "elpa", "elpa2", "qr"});
    app.add_flag("--real", o.real, "Generate real problems");
    app.add_flag("--complex", o.complex, "Give real problems to the complex solvers");
    app.add_option("--grid", o.grid, "The process grid; by default nearly square")
        ->delimiter('x')
        ->type_name("ROWSxCOLUMNS");
  } else {
    app.description("Reproduces the examples and the table of Guo, Chu and Lin's paper: see docs/paper.md.");
    o.data = BSDA_TESTING_DATA;
    auto* large = app.add_option("large", o.large, "The table's last problem: a folder, or FAMILY:N");
    app.add_flag("--quick", o.quick, "Leave out that problem, which takes minutes")
        ->excludes(large->capture_default_str());
    app.add_option("--data", o.data, "The folder testing-data")->check(CLI::ExistingDirectory);
  }
  app.add_option("-r,--repeats", o.repeats, "Take the best time of at least this many runs")
      ->check(CLI::Range(1, 1 << 20).description(""))
      ->capture_default_str();
  app.add_option("--min-seconds", o.min_seconds, "Go on repeating a solver until it has run this long")
      ->check(CLI::Range(0.0, 3600.0).description(""))
      ->capture_default_str();
}

}  // namespace

int run_program(Program program, int argc, char** argv, const std::function<bool(const Options&)>& body,
                bool speaks) {
  constexpr int bad_input = 2;
  Options options;
  CLI::App app;
  try {
    describe(program, app, options);
    app.parse(argc, argv);
    if (options.memory && (options.solvers.size() != 1 || options.problems.size() != 1)) {
      throw CLI::ValidationError("--memory", "name one solver and one problem");
    }
    return body(options) ? 0 : 1;
  } catch (const CLI::ParseError& error) {
    if (speaks) app.exit(error);
    return error.get_exit_code() == 0 ? 0 : bad_input;
  } catch (const std::bad_alloc&) {
    std::cerr << "error: out of memory\n";
  } catch (const std::exception& error) {
    if (speaks) std::cerr << "error: " << error.what() << '\n';
  }
  return bad_input;
}

}  // namespace bsda::bench
