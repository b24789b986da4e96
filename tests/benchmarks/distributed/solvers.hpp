// The solvers of bsda_bench_mpi. Each starts from distributed A and B, and ends with distributed
// eigenvectors.
#pragma once

#include "distributed/grid.hpp"

namespace bsda::bench {

template <class T>
Run run_driver(const std::string& family, const DistributedProblem& problem, const Options& options);
Run run_elpa_route(const DistributedProblem& problem, int stages, const Options& options);
Run run_qr_route(const DistributedProblem& problem, const Options& options);

}  // namespace bsda::bench
