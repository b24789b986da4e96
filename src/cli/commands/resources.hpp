// What a run needs of the machine: memory for the BLAS, and time.
#pragma once

#include "cli/commands/options.hpp"
#include "cli/write/console.hpp"

namespace bsda::cli {

// Whether ulimit -v or -d is set.
bool has_memory_limit();

// OpenBLAS tries for ever to allocate its buffers. Under a limit on memory, this makes it take them before
// any matrix is read, and ends the program with a message if they do not fit.
void start_blas_within_limit();

enum class Job { few_modes, amplitudes, all_modes, doubling };

struct Workload {
  Job job;
  Index order;  // n, or p + q
  bool is_general, is_complex, is_single;
};

// Such as ", about 40 s if stable", from a trial of the machine's speed. Empty for a short job. A long one
// also gets a note.
std::string estimate_time(const Workload& load, Console& console);

}  // namespace bsda::cli
