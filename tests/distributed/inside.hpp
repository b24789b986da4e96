// Calls the driver behind the entry points, which tells the method that it took.
#pragma once

#include "distributed/elementwise.hpp"
#include "drivers/distributed.hpp"
#include "support/problems.hpp"

namespace harness {

// The core is too small for the QR algorithm to cover for a distributed method that fails.
template <class T>
bsda::Outcome solve_inside(int context, bsda::Method method, const support::Problem& problem,
                           bsda::Index block, bsda::PhaseLog* log = nullptr) {
  using bsda::Index;
  const Index n = problem.order();
  const bsda::Grid grid(context);
  const bsda::Layout layout = bsda::choose_layout(grid, n, block);
  const auto length = static_cast<Index>(bsda::distributed_workspace<T>(layout, {n}, n / 4)) +
                      4 * (layout.most_rows(n) + 16) * layout.most_cols(n);
  std::vector<T> memory(length);
  bsda::GridWorkspace work(layout, bsda::Workspace(memory.data(), length * Index{sizeof(T)}, log));
  const auto distribute = [&](const support::Matrix& whole) {
    const auto m = work.matrix<T>(n, n);
    transform(m, [&](Index i, Index j, T) { return bsda::narrow<T>(whole(i, j)); });
    return m;
  };
  std::vector<support::Complex> w(n);
  std::vector<bsda_int> isgn(n);
  const auto x = work.matrix<T>(2 * n, n);
  const bsda::Request<bsda::Distributed<T>> request{
      .method = method,
      .a = {distribute(problem.a)},
      .b = {distribute(problem.b), bsda::Uplo::lower, bsda::Symmetry::symmetric},
      .capacity = n,
      .sides = 1,
      .core_limit = n / 4,
      .options = {},
      .w = bsda::Eigenvalues<double>(w.data()),
      .isgn = isgn.data(),
      .x = x,
      .scratch = x};
  return bsda::solve_distributed(request, work);
}

}  // namespace harness
