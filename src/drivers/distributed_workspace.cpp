#include "distributed/scalapack_call.hpp"
#include "drivers/distributed.hpp"
#include "problem/check.hpp"

namespace bsda {

Layout choose_layout(const Grid& grid, Index n, Index callers_block) {
  // Every rank gets two blocks. Smaller ones starve the BLAS, and larger ones balance the load badly.
  constexpr Index least_block = 8, largest_block = 64;
  const Index fitting = std::clamp(n / (2 * grid.longest_side()), least_block, largest_block);
  const Index block = callers_block >= fitting / 2 && callers_block <= 2 * fitting ? callers_block : fitting;
  // Panels start on the first column of the grid, and keep all its columns busy.
  const Index cycle = block * grid.cols.size;
  return {&grid, block, (std::max(n / 8, 4 * block) + cycle - 1) / cycle * cycle};
}

template <class T>
double distributed_workspace(const Layout& layout, const GridJob& job, Index core) {
  const Index n = job.n;
  if (n == 0) return 1;
  constexpr double padding = 16;  // of a column
  const auto share = [&](Index rows, Index cols) {
    return (static_cast<double>(layout.most_rows(rows)) + padding) *
           static_cast<double>(layout.most_cols(cols));
  };
  const double square = share(n, n);
  const double always = 4 * share(n, std::min(n, layout.panel_width)) +
                        static_cast<double>(2 * scalapack::panel_scratch(layout, 2 * n, 2 * n) + 48 * n);

  // The eigensolvers take the most in matrices: that of order 2n, or for a real problem that of order n.
  // Amplitudes take less, and have the room of X for it.
  const double eigensolver = (!is_complex<T> ? 5 : job.dipoles ? 4 : 8) * square;
  const double x = job.x_is_scratch ? 0 : 2 * square;
  const Index columns = job.dipoles ? *job.dipoles + sum_rule_probes : 0;
  const double amplitudes =
      8 * share(2 * n, columns) + 6.0 * static_cast<double>(columns) * static_cast<double>(n + columns + 32);

  // Every rank holds the core's problem, and the coordinates of all vectors in the core or in the probes. The
  // lift's search needs as much as a core the size of its space.
  constexpr Index largest_search_space = 384;  // one rank runs the search, and the others wait
  const Index search_space = std::clamp(n / 5, std::min(n, many_probes), largest_search_space);
  const Index r = std::max(core, search_space) + 4;
  const auto local = local_workspace<T>(r, false);
  if (!local) return std::numeric_limits<double>::infinity();
  const auto replicated = static_cast<double>(*local + 4 * r * r + std::max(2 * core, 4 * many_probes) * n);
  return always + x + amplitudes +
         std::max(eigensolver, 4 * square + 12 * share(n, r) + 16 * share(r, r) + replicated);
}

template <class T>
Index distributed_core_limit(const Layout& layout, const GridJob& job, Index length) {
  Index fits = default_core_limit(job.n);
  for (Index too_many = job.n + 1; too_many - fits > 1;) {
    const Index middle = (fits + too_many) / 2;
    const bool has_room = distributed_workspace<T>(layout, job, middle) <= static_cast<double>(length);
    (has_room ? fits : too_many) = middle;
  }
  return fits;
}

#define INSTANTIATE(T)                                                            \
  template double distributed_workspace<T>(const Layout&, const GridJob&, Index); \
  template Index distributed_core_limit<T>(const Layout&, const GridJob&, Index);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
