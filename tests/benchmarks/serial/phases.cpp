#include "serial/phases.hpp"

#include "common/table.hpp"
#include "common/timing.hpp"

namespace bsda::bench {

void PhaseTimes::begin(const char* name, double flops) {
  if (depth_++ > 0) return;
  const auto is_named = [&](const Entry& entry) { return entry.name == name; };
  current_ = std::find_if(entries_.begin(), entries_.end(), is_named) - entries_.begin();
  if (current_ == entries_.size()) entries_.push_back({name});
  entries_[current_].flops += flops;
  ++entries_[current_].calls;
  start_ = now();
}

void PhaseTimes::end() {
  if (--depth_ == 0) entries_[current_].seconds += now() - start_;
}

std::string PhaseTimes::table(double seconds, const std::string& gemm_name, double gemm_rate) const {
  std::string text = formatted("    %-28s %5s %10s %7s  rate over %s's %.1f Gflop/s\n", "phase", "calls",
                               "seconds", "share", gemm_name.c_str(), gemm_rate / 1e9);
  const auto print = [&](const Entry& entry) {
    text += formatted("    %-28s %5s %10.5f %6.1f%%", entry.name.c_str(),
                      entry.calls > 0 ? std::to_string(entry.calls).c_str() : "", entry.seconds,
                      100 * entry.seconds / seconds);
    text += entry.flops > 0 ? formatted(" %5.0f%%\n", 100 * entry.flops / entry.seconds / gemm_rate) : "\n";
  };
  Entry rest{"unaccounted", seconds}, total{"total", seconds};
  for (const Entry& entry : entries_) {
    print(entry);
    rest.seconds -= entry.seconds;
    total.flops += entry.flops;
  }
  print(rest);
  print(total);
  return text;
}

}  // namespace bsda::bench
