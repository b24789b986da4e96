// What ScaLAPACK offers in the place of ZGEEV: Hessenberg form, Schur form, and back-substitution.
#include "distributed/solvers.hpp"

extern "C" bsda::fortran::Routine pzgeadd_, pzgehrd_, pzunmhr_, pzlahqr_, pztrevc_;

namespace bsda::bench {
namespace {

void form_hamiltonian(const Distributed<Complex>& h, const DistributedProblem& problem) {
  const Index n = problem.n;
  for (const Index row : {Index{0}, n}) {
    scalapack(pzgeadd_, 'N', n, n, Complex(1), problem.a.at(), Complex(0), h.at(row, row));
    scalapack(pzgeadd_, 'N', n, n, Complex(1), problem.b.at(), Complex(0), h.at(row, n - row));
  }
  h.update([&](Index i, Index, Complex entry) { return i < n ? entry : -std::conj(entry); });
}

}  // namespace

Run run_qr_route(const DistributedProblem& problem, const Options& options) {
  Row row{.solver = "ScaLAPACK QR route"};
  if (options.block < 6) {
    row.failure = "needs --block 6 or more";
    return {row};
  }
  const Grid& grid = problem.a.grid;
  const Index order = 2 * problem.n, block = options.block, ranks = Index{grid.rows.size} * grid.cols.size;
  Storage output, scratch;
  const Distributed<Complex> x(grid, output, order, order), h(grid, scratch, order, order);
  // Above the documented need of all four routines: their queries can be too small.
  const Index length = (4 * block + 16) * (order + 2 * block) + (8 * ranks + 2) * (8 * ranks + 2);
  const auto work = scratch.array<Complex>(length), tau = scratch.array<Complex>(order + block);
  const auto rwork = scratch.array<double>(2 * order);
  const auto iwork = scratch.array<bsda_int>(order);
  std::vector<Complex> w(order);

  row.workspace = total_squares(grid, scratch, problem.n);
  row.seconds = best_parallel_time(options, [&] {
    bsda_int info = 0, count = 0;
    const auto step = [&](auto... args) {
      if (info == 0) scalapack(args..., &info);
    };
    form_hamiltonian(h, problem);
    step(pzgehrd_, order, 1, order, h.at(), tau, work, length);
    x.update([](Index i, Index j, Complex) { return Complex(i == j); });
    step(pzunmhr_, 'L', 'N', order, order, 1, order, h.at(), tau, x.at(), work, length);
    h.update([](Index i, Index j, Complex entry) { return i > j + 1 ? 0 : entry; });
    step(pzlahqr_, true, true, order, 1, order, h.whole(), w.data(), 1, order, x.whole(), work, length, iwork,
         order);
    step(pztrevc_, 'R', 'B', iwork, order, h.whole(), x.whole(), x.whole(), order, &count, work, rwork);
    row.failure = failure_of(static_cast<Index>(largest_of_ranks(std::abs(info))));
  });
  return gathered(row, problem.n, w, x);
}

}  // namespace bsda::bench
