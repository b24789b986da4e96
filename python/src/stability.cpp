// The verdict on each problem of a stack.
#include "binding.hpp"

namespace binding {
namespace {

// Returns the first INFO that is not 0.
bsda_int judge(char jobmu, const Input& records, double accuracy, double mu, const Output& verdicts) {
  bsda_report report{};
  report.size = sizeof report;
  bsda_int info = 0;
  for (std::size_t k = 0; k < records.shape(0) && info == 0; ++k) {
    std::copy_n(item<const double>(records, k), BSDA_STABILITY_LENGTH, report.stability);
    info = bsda_dbsstb(jobmu, &report, accuracy, mu, item<bsda_int>(verdicts, k));
  }
  return info;
}

const Part stability_part([](nb::module_& module) {
  module.attr("STABILITY_LENGTH") = int{BSDA_STABILITY_LENGTH};
  module.def("judge", &judge);
});

}  // namespace
}  // namespace binding
