// Wall time and resident memory.
#pragma once

#include <sys/resource.h>

#include <chrono>
#include <limits>

#include "common/options.hpp"

namespace bsda::bench {

inline double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

template <class Body>
double seconds_of(const Body& body) {
  const double start = now();
  body();
  return now() - start;
}

// The least of the times that `run` returns, over the repeats that the options ask for.
template <class Run>
double least_of(const Options& options, const Run& run) {
  double best = std::numeric_limits<double>::infinity(), total = 0;
  for (int count = 0; count < options.repeats || total < options.min_seconds; ++count) {
    const double seconds = run();
    best = std::min(best, seconds);
    total += seconds;
  }
  return best;
}

template <class Body>
double best_time(const Options& options, const Body& body) {
  return least_of(options, [&] { return seconds_of(body); });
}

// Of this process, since it started.
inline double peak_mebibytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return static_cast<double>(usage.ru_maxrss) / (1024 * 1024);
#else
  return static_cast<double>(usage.ru_maxrss) / 1024;
#endif
}

}  // namespace bsda::bench
