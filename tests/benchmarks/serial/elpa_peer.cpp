// The ELPA route needs MPI, so another program runs it and hands its row over as CSV.
#include <cstdio>
#include <filesystem>
#include <sstream>

#include "serial/solvers.hpp"

namespace bsda::bench {
namespace {

std::string shell_word(const std::string& text) {
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

}  // namespace

Run run_elpa(const std::string& program, const Source& source, const Options& options) {
  std::ostringstream command;
  command << "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 " << options.launcher << " -n "
          << options.ranks << ' '
          << shell_word(std::filesystem::path(program).replace_filename("bsda_bench_mpi"))
          << " --csv --solvers elpa --repeats " << options.repeats << " --min-seconds " << options.min_seconds
          << " --block " << options.block << (options.real ? " --real" : "")
          << (options.memory ? " --memory " : " ") << shell_word(source.name) << " </dev/null";
  std::FILE* pipe = popen(command.str().c_str(), "r");
  if (pipe == nullptr) throw std::runtime_error("cannot start " + command.str());
  std::string line;
  for (char buffer[4096]; std::fgets(buffer, sizeof buffer, pipe) != nullptr;) {
    if (std::string_view(buffer).find(",ELPA") != std::string_view::npos) line = buffer;
  }
  if (pclose(pipe) != 0 || line.empty()) {
    throw std::runtime_error("the solver elpa needs a build with MPI, ScaLAPACK and ELPA. This failed:\n  " +
                             command.str());
  }
  Row row = parse_row(line.substr(0, line.find('\n')));
  row.path = std::to_string(options.ranks) + " ranks";
  return {row};
}

}  // namespace bsda::bench
