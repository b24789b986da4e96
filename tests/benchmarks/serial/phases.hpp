// Where a solver spends its time.
#pragma once

#include <string>
#include <vector>

#include "dense/workspace.hpp"

namespace bsda::bench {

// Sums the phases of one solve by name. Where they nest, only the outer one counts.
class PhaseTimes : public PhaseLog {
 public:
  void begin(const char* name, double flops) override;
  void end() override;

  // `seconds` is the time of the whole solve, and `gemm_rate` is in flops a second.
  std::string table(double seconds, const std::string& gemm_name, double gemm_rate) const;

 private:
  struct Entry {
    std::string name;
    double seconds = 0, flops = 0;
    int calls = 0;
  };
  std::vector<Entry> entries_;
  std::size_t current_ = 0;
  int depth_ = 0;
  double start_ = 0;
};

}  // namespace bsda::bench
