// bsda_paper: reproduces the paper's examples and its table.
#include <iostream>

#include "paper/results.hpp"

namespace bsda::bench {
namespace {

bool reproduce(const Options& options) {
  std::vector<std::string> names{options.data + "/naphthalene_bse_32", options.data + "/GaAs_128"};
  if (!options.quick) names.push_back(options.large);
  const auto sources = open_sources(names, false);
  bool correct = breakdown_example(options.data + "/paper_example_3_1");
  correct &= defective_example(options.data + "/paper_example_4_2");
  for (const Source& source : sources) correct &= table_rows(source, options);
  std::cout << (correct ? "\nAll of BSDA's results passed their checks.\n"
                        : "\nA result FAILED its check.\n");
  return correct;
}

}  // namespace
}  // namespace bsda::bench

int main(int argc, char** argv) {
  using namespace bsda::bench;
  return run_program(Program::paper, argc, argv, reproduce);
}
