// The command lines of the three programs. They share a file because CLI11 is slow to compile.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace bsda::bench {

struct Options {
  std::vector<std::string> problems, solvers;
  bool real = false, complex = false;
  int repeats = 1;
  double min_seconds = 0.2;
  bool csv = false, memory = false, check = false;

  bool phases = false;  // bsda_bench
  int ranks = 2;
  std::string launcher = "mpirun";

  int block = 64;  // both benchmarks
  std::pair<int, int> grid{0, 0};

  std::string data, large = "gapped:2304";  // bsda_paper
  bool quick = false;
};

enum class Program { serial, distributed, paper };

// Parses the command line and calls `body`. Returns the exit status: 0, 1 if `body` returns false, or 2 for
// bad input. Only a process that `speaks` prints help and usage errors.
int run_program(Program program, int argc, char** argv, const std::function<bool(const Options&)>& body,
                bool speaks = true);

}  // namespace bsda::bench
