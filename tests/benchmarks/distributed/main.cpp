// bsda_bench_mpi: times BSDA's distributed solvers beside their peers.
#include <iostream>
#include <optional>

#include "bsda_mpi.h"
#include "distributed/solvers.hpp"

namespace bsda::bench {
namespace {

Run run_driver(const char* name, decltype(pzbsev_)* driver, const DistributedProblem& p,
               const Options& options) {
  Storage output, scratch;
  const Distributed<Complex> x(p.a.grid, output, 2 * p.n, p.n);
  std::vector<Complex> w(p.n);
  std::vector<bsda_int> isgn(p.n);
  const bsda_int n = static_cast<bsda_int>(p.n), one = 1;
  bsda_int info = 0;
  const auto call = [&](Complex* cwork, bsda_int lwork, double* rwork, bsda_int lrwork, bsda_int* iwork,
                        bsda_int liwork) {
    driver("V", "L", &n, p.a.local.data(), &one, &one, p.a.descriptor.data(), p.b.local.data(), &one, &one,
           p.b.descriptor.data(), w.data(), isgn.data(), x.local.data(), &one, &one, x.descriptor.data(),
           cwork, &lwork, rwork, &lrwork, iwork, &liwork, &info);
  };
  Complex complex_length;
  double real_length = 0;
  bsda_int liwork = 0;
  call(&complex_length, -1, &real_length, -1, &liwork, -1);
  Row row{.solver = name, .is_ours = true};
  if (info == 0) {
    const auto lwork = static_cast<bsda_int>(complex_length.real()),
               lrwork = static_cast<bsda_int>(real_length);
    auto* cwork = scratch.array<Complex>(lwork).data();
    auto* rwork = scratch.array<double>(lrwork).data();
    auto* iwork = scratch.array<bsda_int>(liwork).data();
    row.workspace = total_squares(p.a.grid, scratch, n);
    row.seconds = best_parallel_time(options, [&] { call(cwork, lwork, rwork, lrwork, iwork, liwork); });
  }
  row.failure = failure_of(info);
  return gathered(row, n, w, x);
}

Run run_solver(const std::string& name, const DistributedProblem& problem, const Options& options) {
  if (name == "bsev") return run_driver("PZBSEV", pzbsev_, problem, options);
  if (name == "bsda") return run_driver("PZBSDA", pzbsda_, problem, options);
  if (name == "qr") return run_qr_route(problem, options);
#ifdef BSDA_BENCH_ELPA
  if (name == "elpa") return run_elpa_route(problem, options);
#endif
  return {{.solver = name, .failure = "not in this build"}};
}

bool benchmark(const Options& options, bool prints) {
  const auto sources = open_sources(options.problems, options.real);
  const Grid grid(options);
  auto solvers = options.solvers;
  if (solvers.empty()) {
    solvers = {"bsev", "bsda", "qr"};
#ifdef BSDA_BENCH_ELPA
    solvers.insert(solvers.end() - 1, "elpa");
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
        const Run run = run_solver(name, problem, options);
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

int main(int argc, char** argv) {
  using namespace bsda::bench;
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const auto body = [&](const Options& options) { return benchmark(options, rank == 0); };
  const int status = run_program(Program::distributed, argc, argv, body, rank == 0);
  MPI_Finalize();
  return status;
}
