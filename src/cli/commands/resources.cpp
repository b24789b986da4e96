#include "cli/commands/resources.hpp"

#include <bsda.h>
#include <sys/resource.h>

#include <array>
#include <csignal>

namespace bsda::cli {
namespace {

// Runs products that are large enough for all threads, and returns the flops of a second.
double measure_flop_rate(int repeats) {
  constexpr bsda_int n = 768, columns = 128;
  const std::vector<double> a(std::size_t{n} * n);
  std::vector<double> vectors(std::size_t{4} * n * columns);
  double* const u = vectors.data();
  constexpr std::size_t size = std::size_t{n} * columns;
  std::chrono::duration<double> best{HUGE_VAL};
  for (int k = 0; k < repeats; ++k) {
    const auto start = std::chrono::steady_clock::now();
    bsda_dbsmul(BSDA_COL_MAJOR, 'L', n, a.data(), n, a.data(), n, columns, columns, u, u + size, u + 2 * size,
                u + 3 * size);
    best = std::min<std::chrono::duration<double>>(best, std::chrono::steady_clock::now() - start);
  }
  return 8.0 * n * n * columns / best.count();
}

// A slow start alone proves nothing, so this also looks whether a buffer would fit.
void end_if_starved(int /*signal*/) {
  constexpr std::size_t buffer_bytes = std::size_t{129} << 20;  // OpenBLAS's, on x86-64
  void* const trial = mmap(nullptr, buffer_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial != MAP_FAILED) return munmap(trial, buffer_bytes), void(alarm(1));
  constexpr std::string_view message =
      "bsda: error: out of memory: the BLAS cannot allocate its buffers. Raise ulimit -v, or set "
      "OPENBLAS_NUM_THREADS=1\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  _exit(static_cast<int>(ExitCode::system));
}

// Of a stable problem, as far as they count at the rate of a matrix product.
double flops_of(const Workload& load) {
  // Over n^3, for each job.
  constexpr std::array real{1.2, 4.0, 10.0, 50.0}, complex{8.0, 26.0, 56.0, 180.0};
  constexpr double general_real = 8, general_complex = 24;
  const double per_cube = load.is_general
                              ? (load.is_complex ? general_complex : general_real)
                              : (load.is_complex ? complex : real).at(static_cast<std::size_t>(load.job));
  return per_cube * std::pow(double(load.order), 3) / (load.is_single ? 2 : 1);
}

}  // namespace

bool has_memory_limit() {
  const auto is_limited = [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  return is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA);
}

void start_blas_within_limit() {
  if (!has_memory_limit()) return;
  constexpr unsigned patience = 1;  // seconds, for what takes a hundredth of one
  std::signal(SIGALRM, end_if_starved);
  alarm(patience);
  measure_flop_rate(1);
  alarm(0);
}

std::string estimate_time(const Workload& load, Console& console) {
  constexpr double least_flops = 2e10;  // a fast machine has ended before the line shows
  constexpr double long_wait = 60;      // seconds: a log should say so too
  constexpr int trials = 3;
  const double flops = flops_of(load);
  if (flops < least_flops) return "";
  const double seconds = flops / measure_flop_rate(trials);
  const auto [unit, name] = seconds < 100    ? std::pair(1, " s")
                            : seconds < 6000 ? std::pair(60, " min")
                                             : std::pair(3600, " h");
  const std::string text = join("about ", std::ceil(seconds / unit), name, " if stable");
  if (seconds > long_wait) console.note("the solve will take " + text);
  return ", " + text;
}

}  // namespace bsda::cli
