// PxBSDA and PxBSEV: check the arguments on all ranks, then answer the workspace query or solve.
#include "abi/guard.hpp"
#include "abi/mpi/arguments.hpp"
#include "bsda_mpi.h"
#include "drivers/distributed.hpp"

extern "C" void pxerbla_(const bsda_int* context, const char* name, const bsda_int* position,
                         std::size_t name_length);

namespace bsda {
namespace {

// The arrays that a routine writes.
template <class T>
struct Outputs {
  Eigenvalues<double> w;
  bsda_int* isgn;
  T* work;
  double* rwork;
  bsda_int* iwork;
};

template <class T>
Distributed<T> view(const Grid& grid, const MatrixArgument& m, Index rows, Index cols) {
  const Dealing all_rows{m[Entry::rows], m[Entry::row_block], 0, m[Entry::row_source], grid.rows};
  const Dealing all_cols{m[Entry::cols], m[Entry::col_block], 0, m[Entry::col_source], grid.cols};
  // The PBLAS want room for the rows even on a rank without columns.
  const Index ld = std::max(m[Entry::ld], all_rows.owned());
  const Distributed<T> all(grid, static_cast<T*>(const_cast<void*>(m.data)), ld, all_rows, all_cols);
  return all.block(*m.row - 1, *m.col - 1, rows, cols);
}

// Whether X is laid out as the solver's own matrices are, so that the methods can work in it.
template <class T>
bool has_layout(Distributed<T> x, const Layout& layout) {
  const auto starts_alike = [&](const Dealing& dealing) {
    return dealing.block == layout.block && dealing.offset == 0 && dealing.source == 0;
  };
  return !x.empty() && starts_alike(x.row_dealing()) && starts_alike(x.col_dealing());
}

template <class T>
Request<Distributed<T>> make_request(Method method, const GridArguments& arguments, const Outputs<T>& outputs,
                                     const Layout& layout) {
  const Grid& grid = *layout.grid;
  const Index n = arguments.n, sides = arguments.sides();
  const Uplo uplo = upper_case(arguments.uplo) == 'L' ? Uplo::lower : Uplo::upper;
  const auto x = sides > 0 ? view<T>(grid, arguments.x, 2 * n, sides * n) : Distributed<T>{};
  return {.method = method,
          .a = {view<T>(grid, arguments.a, n, n), uplo, Symmetry::hermitian},
          .b = {view<T>(grid, arguments.b, n, n), uplo, Symmetry::symmetric},
          .capacity = n,
          .sides = sides,
          .w = outputs.w,
          .isgn = outputs.isgn,
          .x = x,
          .scratch = has_layout(x, layout) ? x.columns(0, n) : Distributed<T>{}};
}

template <class T>
bsda_int answer(std::string_view name, Method method, const GridArguments& arguments,
                const Outputs<T>& outputs) noexcept {
  const QuietArithmetic quiet;
  const bsda_int context = working_context(arguments);
  const auto illegal = [&](bsda_int position) {
    pxerbla_(&context, name.data(), &position, name.size());
    return -position;
  };
  if (!GridShape(context).exists()) {
    return illegal(100 * (GridArguments::a_position + 3) + static_cast<int>(Entry::context));
  }
  const Grid grid(context);
  if (const int position = first_illegal(arguments, grid)) return illegal(position);

  const Index n = arguments.n;
  const Layout layout = choose_layout(grid, n, arguments.a[Entry::col_block]);
  auto request = make_request(method, arguments, outputs, layout);
  const double needed = distributed_workspace<T>(layout, n, default_core_limit(n), !request.scratch.empty());
  constexpr double largest_integer = std::numeric_limits<bsda_int>::max();
  if (needed > largest_integer) return BSDA_SIZE_OVERFLOW;

  int info = 0;
  if (!arguments.is_query()) {
    const Index length = grid.minimum(arguments.work.length);
    if (static_cast<double>(length) < needed) return illegal(arguments.lwork_position());
    request.core_limit = distributed_core_limit<T>(layout, n, length, !request.scratch.empty());
    const GridWorkspace work(layout, Workspace(outputs.work, length * Index{sizeof(T)}));
    info = guarded([&] { return solve_distributed(request, work); }).info;
  }
  outputs.work[0] = needed;
  if constexpr (is_complex<T>) outputs.rwork[0] = 1;
  outputs.iwork[0] = 1;
  if (info == a_is_not_finite) return -GridArguments::a_position;
  return info == b_is_not_finite ? -GridArguments::b_position : info;
}

}  // namespace
}  // namespace bsda

#define DEFINE_REAL(symbol, name, method)                                                                   \
  void symbol(const char* jobx, const char* uplo, const bsda_int* n, const double* a, const bsda_int* ia,   \
              const bsda_int* ja, const bsda_int* desca, const double* b, const bsda_int* ib,               \
              const bsda_int* jb, const bsda_int* descb, double* wr, double* wi, bsda_int* isgn, double* x, \
              const bsda_int* ix, const bsda_int* jx, const bsda_int* descx, double* work,                  \
              const bsda_int* lwork, bsda_int* iwork, const bsda_int* liwork, bsda_int* info) {             \
    *info = bsda::answer<double>(name, bsda::Method::method,                                                \
                                 {false,                                                                    \
                                  *jobx,                                                                    \
                                  *uplo,                                                                    \
                                  *n,                                                                       \
                                  {a, ia, ja, desca},                                                       \
                                  {b, ib, jb, descb},                                                       \
                                  wr,                                                                       \
                                  wi,                                                                       \
                                  isgn,                                                                     \
                                  {x, ix, jx, descx},                                                       \
                                  {work, *lwork},                                                           \
                                  {},                                                                       \
                                  {iwork, *liwork}},                                                        \
                                 {{wr, wi}, isgn, work, nullptr, iwork});                                   \
  }

#define DEFINE_COMPLEX(symbol, name, method)                                                               \
  void symbol(const char* jobx, const char* uplo, const bsda_int* n, const bsda_complex_double* a,         \
              const bsda_int* ia, const bsda_int* ja, const bsda_int* desca, const bsda_complex_double* b, \
              const bsda_int* ib, const bsda_int* jb, const bsda_int* descb, bsda_complex_double* w,       \
              bsda_int* isgn, bsda_complex_double* x, const bsda_int* ix, const bsda_int* jx,              \
              const bsda_int* descx, bsda_complex_double* work, const bsda_int* lwork, double* rwork,      \
              const bsda_int* lrwork, bsda_int* iwork, const bsda_int* liwork, bsda_int* info) {           \
    *info = bsda::answer<bsda_complex_double>(name, bsda::Method::method,                                  \
                                              {true,                                                       \
                                               *jobx,                                                      \
                                               *uplo,                                                      \
                                               *n,                                                         \
                                               {a, ia, ja, desca},                                         \
                                               {b, ib, jb, descb},                                         \
                                               w,                                                          \
                                               w,                                                          \
                                               isgn,                                                       \
                                               {x, ix, jx, descx},                                         \
                                               {work, *lwork},                                             \
                                               {rwork, *lrwork},                                           \
                                               {iwork, *liwork}},                                          \
                                              {bsda::Eigenvalues<double>(w), isgn, work, rwork, iwork});   \
  }

DEFINE_REAL(pdbsda_, "PDBSDA", doubling)
DEFINE_REAL(pdbsev_, "PDBSEV", fastest)
DEFINE_COMPLEX(pzbsda_, "PZBSDA", doubling)
DEFINE_COMPLEX(pzbsev_, "PZBSEV", fastest)
