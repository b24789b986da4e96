#include "cli/commands/problem.hpp"

#include <sys/resource.h>

#include <fstream>

namespace bsda::cli {
namespace {

// The least of the machine's memory, the container's and the process's limit.
double usable_memory() {
  double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) bytes = std::min(bytes, double(limit.rlim_cur));
  for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  return bytes;
}

// A, B, X and the least workspace make five n x n matrices. `matrices` says how many the file holds.
Source open_source(const std::string& path, int matrices, Console& console) {
  console.show("reading " + path);
  return Source::open(path, usable_memory() * matrices / 5,
                      [&console](const auto& text) { console.warn(text); });
}

Problem load_blocks(const CommonOptions& options, Console& console) {
  Source a_source = open_source(options.a_path, 1, console);
  Source b_source = open_source(options.b_path, 1, console);
  Problem problem;
  console.show("reading " + options.a_path);
  problem.a = as_square(a_source, read_table(a_source), Role::a, options.hints, 0);
  const double scale = symmetrise(a_source, problem.a, Role::a, options.triangle, 0);

  console.show("reading " + options.b_path);
  problem.b = as_square(b_source, read_table(b_source), Role::b, options.hints, scale);
  if (problem.b.rows != problem.a.rows) {
    b_source.fail("the sizes differ: B is ", problem.b.rows, " x ", problem.b.rows, ", but A in ",
                  options.a_path, " is ", problem.a.rows, " x ", problem.a.rows);
  }
  problem.scale = std::max(scale, symmetrise(b_source, problem.b, Role::b, options.triangle, scale));
  return problem;
}

Problem load_general_blocks(const CommonOptions& options, Console& console) {
  Problem problem;
  const auto load_square = [&](const std::string& path, Role role) {
    Source source = open_source(path, 1, console);
    Matrix matrix = as_square(source, read_table(source), role, options.hints, 0);
    problem.scale = std::max(problem.scale, symmetrise(source, matrix, role, options.triangle, 0));
    return matrix;
  };
  problem.a = load_square(options.a_path, Role::a);
  problem.d = load_square(options.d_path, Role::d);
  Source source = open_source(options.b_path, 1, console);
  problem.b = as_coupling(source, read_table(source), problem.a.rows, problem.d.rows, options.hints);
  problem.scale = std::max(problem.scale, problem.b.largest());
  return problem;
}

// H = [ A B ; -B^H -D ], with A of order p.
Problem split_general(const Source& source, Matrix h, Index p, Triangle triangle) {
  const Index q = h.rows - p;
  require_general_structure(source, h, p);
  Problem problem{{}, h.block(0, p, p, q), h.block(p, p, q, q)};
  for (Index k = 0; k < problem.d.values.size(); ++k) problem.d.values[k] *= -1;
  problem.a = std::move(h);
  problem.a.crop(0, 0, p, p);
  problem.scale = std::max({symmetrise(source, problem.a, Role::a, triangle, 0), problem.b.largest(),
                            symmetrise(source, problem.d, Role::d, triangle, 0)});
  return problem;
}

Problem load_whole(const CommonOptions& options, Console& console) {
  Source source = open_source(options.a_path, 4, console);
  Problem problem;
  problem.a = as_square(source, read_table(source), Role::h, options.hints, 0);
  require_finite(source, problem.a);
  if (const Index p = options.split > 0 ? options.split : general_split(problem.a); p > 0)
    return split_general(source, std::move(problem.a), p, options.triangle);
  require_block_structure(source, problem.a);
  const Index n = problem.a.rows / 2;
  problem.b = problem.a.block(0, n, n, n);
  problem.a.crop(0, 0, n, n);
  const double scale = symmetrise(source, problem.a, Role::a, options.triangle, 0);
  problem.scale = std::max(scale, symmetrise(source, problem.b, Role::b, options.triangle, scale));
  return problem;
}

// Real A and B are both symmetric, so only their diagonals can show a swap.
bool looks_swapped(const Problem& problem) {
  for (Index i = 0; i < problem.order(); ++i) {
    if (magnitude(problem.a.get(i, i)) >= problem.b.get(i, i).real()) return false;
  }
  return true;
}

}  // namespace

Problem load_problem(const CommonOptions& options, Console& console) {
  Problem problem = options.b_path.empty()   ? load_whole(options, console)
                    : options.d_path.empty() ? load_blocks(options, console)
                                             : load_general_blocks(options, console);
  const bool is_complex =
      problem.a.has_imaginary_part() || problem.b.has_imaginary_part() || problem.d.has_imaginary_part();
  for (Matrix* block : {&problem.a, &problem.b, &problem.d})
    is_complex ? block->make_complex() : block->make_real();
  if (!options.b_path.empty() && !problem.is_general() && looks_swapped(problem)) {
    console.warn("every diagonal entry of B is larger than that of A: are the files swapped?");
  }
  return problem;
}

Matrix load_dipoles(const std::string& path, const Problem& problem, LayoutHints hints, Console& console) {
  Source source = open_source(path, 1, console);
  return as_dipoles(source, read_table(source), problem.order(), problem.a.is_complex, hints);
}

}  // namespace bsda::cli
