// bsda_bench_mpi: times BSDA's distributed solvers beside their peers.
#include <iostream>
#include <optional>

#include "distributed/solvers.hpp"

namespace bsda::bench {
namespace {

Run run_solver(const std::string& name, const DistributedProblem& problem, bool real,
               const Options& options) {
  if (name == "single")
    return (real ? run_driver<float> : run_driver<std::complex<float>>)("bsev", problem, options);
  if (name.starts_with("bs"))
    return (real ? run_driver<double> : run_driver<Complex>)(name, problem, options);
  if (name == "qr") return run_qr_route(problem, options);
#ifdef BSDA_BENCH_ELPA
  if (name.starts_with("elpa")) return run_elpa_route(problem, name == "elpa2" ? 2 : 1, options);
#endif
  return {{.solver = name, .failure = "not in this build"}};
}

bool benchmark(const Options& options, bool prints) {
  const auto sources = open_sources(options.problems, options.real);
  const Grid grid(options);
  auto solvers = options.solvers;
  if (solvers.empty()) {
    solvers = {"bsev", "bsda", "bsevx", "bsevt", "single", "qr"};
#ifdef BSDA_BENCH_ELPA
    solvers.insert(solvers.end() - 1, {"elpa", "elpa2"});
#endif
  }
  std::optional<Table> table;
  try {
    if (prints) table.emplace(options);
    for (const Source& source : sources) {
      const DistributedProblem problem(grid, source);
      if (table)
        table->begin(source,
                     formatted("grid %dx%d, block %d", grid.rows.size, grid.cols.size, options.block));
      for (const auto& name : solvers) {
        const Run run = run_solver(name, problem, source.real && !options.complex, options);
        if (table) table->add(run);
      }
    }
  } catch (const std::exception& error) {
    // The other ranks may be waiting for this one.
    std::cerr << "error: " << error.what() << '\n';
    MPI_Abort(MPI_COMM_WORLD, 2);
  }
  return !table || table->all_correct();
}

}  // namespace
}  // namespace bsda::bench

int main(int argc, char** argv) try {
  using namespace bsda::bench;
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const auto body = [&](const Options& options) { return benchmark(options, rank == 0); };
  const int status = run_program(Program::distributed, argc, argv, body, rank == 0);
  MPI_Finalize();
  return status;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return MPI_Abort(MPI_COMM_WORLD, 2);
}
