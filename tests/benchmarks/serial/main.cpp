// bsda_bench: times BSDA's solvers beside their peers.
#include "dense/threads.hpp"
#include "serial/solvers.hpp"

namespace bsda::bench {
namespace {

// T is double or Complex.
template <class T>
Run run_solver(const std::string& name, const Source& source, const Options& options) {
  using Single = std::conditional_t<is_complex<T>, std::complex<float>, float>;
  if (name == "bsev") return run_driver<T>(Driver::bsev, source, options);
  if (name == "bsda") return run_driver<T>(Driver::bsda, source, options);
  if (name == "bsevx") return run_driver<T>(Driver::bsevx, source, options);
  if (name == "bsevt") return run_transitions<T>(source, options);
  if (name == "single") return run_driver<Single>(Driver::bsev, source, options);
  if (name == "geev") return run_geev<T>(source, options);
  if (name == "hegvd") return run_hegvd<T>(source, options);
  if (name == "realform") return run_real_form(source, options);
  if (name == "tda") return run_tamm_dancoff<T>(source, options);
  if (source.real) return run_squared(source, options);
  return {{.solver = "DSYGVD squared", .failure = "needs a real problem"}};
}

bool benchmark(const std::string& program, const Options& options) {
  const auto sources = open_sources(options.problems, options.real);
  Table table(options);
  for (const Source& source : sources) {
    const bool real = source.real && !options.complex;
    auto solvers = options.solvers;
    if (solvers.empty()) {
      solvers = {"bsev", "bsda", "bsevx", "bsevt", "single", "geev", "hegvd", real ? "squared" : "realform",
                 "tda"};
    }
    table.begin(source,
                (real ? "real, threads: " : "complex, threads: ") + std::to_string(allowed_threads()));
    for (const auto& name : solvers) {
      const auto run = real ? run_solver<double> : run_solver<Complex>;
      table.add(name == "elpa" ? run_elpa(program, source, options) : run(name, source, options));
    }
  }
  return table.all_correct();
}

}  // namespace
}  // namespace bsda::bench

int main(int argc, char** argv) {
  using namespace bsda::bench;
  return run_program(Program::serial, argc, argv, [&](const Options& o) { return benchmark(argv[0], o); });
}
