// The solvers of bsda_bench. Each reads the problem, takes and touches its memory, and then times itself.
#pragma once

#include "common/table.hpp"
#include "common/timing.hpp"

namespace bsda::bench {

enum class Driver { bsev, bsda, bsevx };

template <class T>
Run run_driver(Driver driver, const Source& source, const Options& options);
template <class T>
Run run_transitions(const Source& source, const Options& options);

// LAPACK, for T = double and Complex. The time includes filling the matrices that it overwrites.
template <class T>
Run run_geev(const Source& source, const Options& options);
template <class T>
Run run_hegvd(const Source& source, const Options& options);
template <class T>
Run run_tamm_dancoff(const Source& source, const Options& options);
Run run_real_form(const Source& source, const Options& options);
Run run_squared(const Source& source, const Options& options);

// Starts bsda_bench_mpi, which lies beside `program`.
Run run_elpa(const std::string& program, const Source& source, const Options& options);

// Completes a run from its eigenvalues, and entry(i, j) of its eigenvectors.
template <class Entry>
Run finished(Row row, Index n, const std::vector<Complex>& w, const Entry& entry) {
  row.peak_mebibytes = peak_mebibytes();
  if (!row.failure.empty()) return {row};
  Run run{row, choose_sample(w, n)};
  for (Index k = 0; k < run.sample.x.cols(); ++k) {
    for (Index i = 0; i < 2 * n; ++i) run.sample.x(i, k) = entry(i, run.sample.columns[k]);
  }
  return run;
}

}  // namespace bsda::bench
