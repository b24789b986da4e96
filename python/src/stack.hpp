// Runs a solver on each problem of a stack, without the GIL.
#pragma once

#include <chrono>
#include <exception>
#include <optional>
#include <vector>

#include "binding.hpp"

namespace binding {

// The first INFO that is not 0, and the number of its problem.
using Failure = std::pair<bsda_int, std::size_t>;

// Lets Python run while a solver does, and carries its exceptions past the C library.
class Interpreter {
 public:
  // Calls task() with the GIL, after any signal handlers. True if the solver must stop.
  template <class Task>
  bool interrupts(Task task) noexcept {
    bool stops = true;
    error_ = released_->meanwhile([&] {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      stops = task();
    });
    return stops;
  }

  // Whether it is time to look for a signal. Taking the GIL more often would wait for other threads.
  bool is_due() {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_ < signal_interval) return false;
    last_ = now;
    return true;
  }

  // Calls solve(k), which returns INFO, for each problem up to the first failure.
  template <class Solve>
  Failure for_each(std::size_t count, Solve solve) {
    Failure failure{0, 0};
    released_.emplace();
    for (std::size_t k = 0; k < count && failure.first == 0; ++k) {
      failure = {is_due() && interrupts([] { return false; }) ? bsda_int{BSDA_STOPPED} : solve(k), k};
    }
    released_.reset();
    if (error_) std::rethrow_exception(error_);
    return failure;
  }

  // The same by solve(first, count, infos), for batches of problems of this order.
  template <class Solve>
  Failure in_batches(std::size_t count, std::size_t order, Solve solve) {
    // A batch takes a few hundredths of a second on one thread, so that Ctrl-C need not wait.
    constexpr std::size_t entries_per_batch = 1 << 19, least_order = 6;
    const std::size_t entries = std::max(order, least_order) * std::max(order, least_order);
    std::vector<bsda_int> infos(std::clamp<std::size_t>(count, 1, 1 + entries_per_batch / entries));
    const std::size_t size = infos.size();
    const auto [info, batch] = for_each((count + size - 1) / size, [&](std::size_t k) {
      return solve(k * size, static_cast<bsda_int>(std::min(size, count - k * size)), infos.data());
    });
    const auto failed = std::find(infos.begin(), infos.end(), info);
    return {info, batch * size + (failed == infos.end() ? 0 : failed - infos.begin())};
  }

 private:
  // Short enough that Ctrl-C seems to act at once, and long beside the 5 ms that taking the GIL can cost.
  static constexpr std::chrono::milliseconds signal_interval{50};

  std::optional<WithoutGil> released_;
  std::exception_ptr error_;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

inline bsda_report* report_for(const Output& reports, std::size_t k) {
  auto* report = reinterpret_cast<bsda_report*>(item<std::int64_t>(reports, k));
  report->size = reports.shape(1) * sizeof(std::int64_t);
  return report;
}

}  // namespace binding
