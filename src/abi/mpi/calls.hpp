// The distributed routines: check the arguments on all ranks, then answer the workspace query or solve.
#pragma once

#include <bit>

#include "abi/fortran/statistics.hpp"
#include "abi/mpi/arguments.hpp"
#include "abi/solver_call.hpp"
#include "drivers/distributed.hpp"

extern "C" void pxerbla_(const bsda_int* context, const char* name, const bsda_int* position,
                         std::size_t name_length);

namespace bsda {

// What all routines share.
template <class T>
struct GridCall {
  std::string_view name;
  char uplo;
  Index n;
  MatrixArgument a, b;
  Eigenvalues<RealOf<T>> w;
  bsda_int* isgn;
  WorkArrays<T> arrays;
  bsda_int* istat = nullptr;
  RealOf<T>* rstat = nullptr;

  Triangle<Distributed<T>> triangle(const Grid& grid, Symmetry symmetry) const {
    return {(symmetry == Symmetry::hermitian ? a : b).template view<T>(grid, n, n),
            upper_case(uplo) == 'L' ? Uplo::lower : Uplo::upper, symmetry};
  }

  void take_values(GridArgumentList& list, Index count, bool has_signs) const {
    list.array(w.re, count);
    if constexpr (!is_complex<T>) list.array(w.im, count);
    list.array(isgn, has_signs ? count : 0);
  }

  void take_report(GridArgumentList& list) const { list.array(istat, 1), list.array(rstat, 1); }
};

// walk(list) takes the arguments before WORK. Once they are known to be legal, plan(layout) returns the
// GridJob, and solve(core limit, workspace) the Outcome. A is the argument at `a_position`, B follows, and
// then any D.
template <class T>
bsda_int answer_on_grid(const GridCall<T>& call, const MatrixArgument& x, int a_position, auto walk,
                        auto plan, auto solve) noexcept {
  const QuietArithmetic quiet;
  const bsda_int context = working_context(call.a, call.b, x);
  const auto illegal = [&](bsda_int position) {
    pxerbla_(&context, call.name.data(), &position, call.name.size());
    return -position;
  };
  if (!GridShape(context).exists()) return illegal(100 * (a_position + 3) + static_cast<int>(Entry::context));
  const Grid grid(context);
  const WorkArrays<T>& given = call.arrays;
  GridArgumentList list(grid, given.is_query());
  walk(list);
  const int lwork_position = list.workspace(given);
  if (const int position = list.first_illegal()) return illegal(position);

  const Layout layout = choose_layout(grid, call.n, call.a[Entry::col_block]);
  const GridJob job = plan(layout);
  const double needed = distributed_workspace<T>(layout, job, default_core_limit(call.n));
  constexpr double largest_integer = std::numeric_limits<bsda_int>::max();
  const auto reported = rounded_up<RealOf<T>>(static_cast<Index>(std::min(needed, 2 * largest_integer)));
  if (reported > largest_integer) return BSDA_SIZE_OVERFLOW;

  Outcome outcome;
  if (!given.is_query()) {
    const Index length = grid.minimum(given.lwork);
    if (static_cast<double>(length) < needed) return illegal(lwork_position);
    const GridWorkspace work(layout, Workspace(given.work, length * Index{sizeof(T)}));
    outcome = guarded([&] { return solve(distributed_core_limit<T>(layout, job, length), work); });
    if (call.istat != nullptr && outcome.info >= 0) write_statistics(outcome.report, call.istat, call.rstat);
  }
  given.work[0] = reported;
  if constexpr (is_complex<T>) given.rwork[0] = 1;
  given.iwork[0] = 1;
  return outcome.info < 0 ? -(a_position + 4 * (-outcome.info - 1)) : outcome.info;
}

// Whether X is laid out as the solver's own matrices are, so that the methods can work in it.
template <class T>
bool has_layout(Distributed<T> x, const Layout& layout) {
  const auto starts_alike = [&](const Dealing& dealing) {
    return dealing.block == layout.block && dealing.offset == 0 && dealing.source == 0;
  };
  return !x.empty() && starts_alike(x.row_dealing()) && starts_alike(x.col_dealing());
}

// PxBSEV and PxBSDA, or with a range PxBSEVX.
template <class T>
bsda_int call_solver(const GridCall<T>& call, Method method, char jobx, const MatrixArgument& x,
                     const std::optional<Range>& range = {}) {
  const Index n = call.n, sides = upper_case(jobx) == 'V' ? 1 : upper_case(jobx) == 'A' ? 2 : 0;
  const Index capacity = range ? std::min(range->mm, n) : n;
  const auto walk = [&](GridArgumentList& list) {
    list.option(jobx, "NVA");
    if (range) list.option(range->kind, "AVI");
    list.option(call.uplo, "LU");
    list.global(n, n >= 0);
    list.submatrix(call.a, n, n), list.submatrix(call.b, n, n);
    if (range) {
      const auto faults = range->faults(n);
      const auto bits = [](double bound) { return std::bit_cast<Index>(bound + 0.0); };
      const Wanted wanted = range->wanted();
      const Index values[] = {bits(wanted.low), bits(wanted.high), wanted.indices.first,
                              wanted.indices.first + wanted.indices.count, range->mm};
      for (std::size_t k = 0; k < faults.size(); ++k) list.global(values[k], !faults[k]);
      list.array(range->m, 1);
    }
    call.take_values(list, capacity, sides > 0);
    list.submatrix(x, 2 * n, sides * capacity, sides > 0);
    if (range) call.take_report(list);
  };
  Request<Distributed<T>> request;
  const auto plan = [&](const Layout& layout) {
    const Grid& grid = *layout.grid;
    request = {.method = method,
               .a = call.triangle(grid, Symmetry::hermitian),
               .b = call.triangle(grid, Symmetry::symmetric),
               .wanted = range ? range->wanted() : Wanted{},
               .capacity = capacity,
               .sides = sides,
               .w = call.w,
               .isgn = call.isgn,
               .x = sides > 0 ? x.view<T>(grid, 2 * n, sides * capacity) : Distributed<T>{}};
    if (has_layout(request.x, layout) && (!range || upper_case(range->kind) == 'A'))
      request.scratch = request.x.columns(0, n);
    return GridJob{n, !request.scratch.empty()};
  };
  return answer_on_grid(call, sides > 0 ? x : MatrixArgument{}, range ? 5 : 4, walk, plan,
                        [&](Index core_limit, GridWorkspace work) {
                          request.core_limit = core_limit;
                          const Outcome outcome = solve_distributed(request, work);
                          if (range && outcome.info >= 0) *range->m = static_cast<bsda_int>(outcome.count);
                          return outcome;
                        });
}

// An array that every rank holds whole.
template <class T>
struct WholeArgument {
  T* data;
  Index ld;

  spectra::Strided<T> view(Index rows, Index cols) const { return {data, rows, cols, 1, ld}; }
};

// PxBSEVT. The results are TL, TR, P1 and P2.
template <class T>
bsda_int call_transitions(const GridCall<T>& call, char conv, Index nd, WholeArgument<const T> d,
                          const std::array<WholeArgument<ComplexOf<T>>, 4>& results) {
  const Index n = call.n;
  const auto walk = [&](GridArgumentList& list) {
    list.option(conv, "CM");
    list.option(call.uplo, "LU");
    list.global(n, n >= 0);
    list.global(nd, nd >= 0);
    list.submatrix(call.a, n, n), list.submatrix(call.b, n, n);
    list.whole_matrix(d.data, d.ld, n, nd);
    call.take_values(list, n, true);
    for (std::size_t k = 0; k < 4; ++k) list.whole_matrix(results[k].data, results[k].ld, k < 2 ? n : nd, nd);
    call.take_report(list);
  };
  const auto plan = [&](const Layout&) { return GridJob{n, false, nd}; };
  return answer_on_grid(call, {}, 5, walk, plan, [&](Index core_limit, GridWorkspace work) {
    const TransitionRequest<Distributed<T>> request{call.triangle(work.grid(), Symmetry::hermitian),
                                                    call.triangle(work.grid(), Symmetry::symmetric),
                                                    d.view(n, nd),
                                                    RealOf<T>(upper_case(conv) == 'C' ? -1 : 1),
                                                    call.w,
                                                    call.isgn,
                                                    results[0].view(n, nd),
                                                    results[1].view(n, nd),
                                                    results[2].view(nd, nd),
                                                    results[3].view(nd, nd),
                                                    core_limit,
                                                    0};
    return solve_distributed(request, work);
  });
}

}  // namespace bsda
