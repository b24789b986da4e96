// The distributed routines: check the arguments on all ranks, then answer the workspace query or solve.
#pragma once

#include "abi/mpi/argument_list.hpp"
#include "abi/mpi/routines.hpp"
#include "drivers/distributed.hpp"
#include "drivers/distributed_product.hpp"

extern "C" void pxerbla_(const bsda_int* context, const char* name, const bsda_int* position,
                         std::size_t name_length);

namespace bsda {

// DESCX, if the routine has it and X is referenced.
const bsda_int* x_descriptor(const auto& call) {
  if constexpr (requires { call.descx; }) {
    if (sides(call) > 0) return call.descx;
  }
  return nullptr;
}

// The call of a solver has job(layout), which says what the workspace depends on, and solve(layout, core
// limit, workspace). Any other has workspace(), and compute(layout, workspace).
template <class Routine, class T = typename Routine::Scalar>
double workspace_on_grid(const Routine& call, const Layout& layout) {
  if constexpr (requires { call.job(layout); }) {
    return distributed_workspace<T>(layout, call.job(layout), default_core_limit(call.n));
  } else {
    return static_cast<double>(call.workspace());
  }
}

template <class Routine, class T = typename Routine::Scalar>
Outcome run_on_grid(const Routine& call, const Layout& layout, Index length) {
  const Workspace memory(call.work, length * Index{sizeof(T)});
  if constexpr (requires { call.job(layout); }) {
    return call.solve(layout, distributed_core_limit<T>(layout, call.job(layout), length), {layout, memory});
  } else {
    return call.compute(layout, memory);
  }
}

template <class Routine, class T = typename Routine::Scalar>
bsda_int answer_on_grid(std::string_view name, const Routine& call) noexcept {
  const QuietArithmetic quiet;
  const bsda_int context = working_context(call.desca, call.descb, x_descriptor(call));
  const auto illegal = [&](bsda_int position) {
    pxerbla_(&context, name.data(), &position, name.size());
    return -position;
  };
  if (!GridShape(context).exists())
    return illegal(descriptor_factor * position_of("desca", call) + static_cast<int>(Entry::context));
  const Grid grid(context);
  GridArgumentList list(call, grid);
  if (const int position = list.first_fault_on_grid(call.obeys(list))) return illegal(position);

  const Layout layout = choose_layout(grid, call.n, call.a_part()[Entry::col_block]);
  const double needed = workspace_on_grid(call, layout);
  constexpr double largest_integer = std::numeric_limits<bsda_int>::max();
  const auto reported = rounded_up<RealOf<T>>(static_cast<Index>(std::min(needed, 2 * largest_integer)));
  if (reported > largest_integer) return BSDA_SIZE_OVERFLOW;

  bsda_int info = 0;
  if (!call.is_query()) {
    const Index length = grid.minimum(call.lwork);
    if (static_cast<double>(length) < needed) return illegal(position_of("lwork", call));
    info = conclude(guarded([&] { return run_on_grid(call, layout, length); }), call);
  }
  write_lengths(reported, call);
  return info;
}

// A is the Hermitian block, and B the symmetric one.
template <class Routine, class T = typename Routine::Scalar>
Triangle<Distributed<T>> grid_triangle(const Routine& call, const Layout& layout, Symmetry symmetry) {
  const Submatrix block = symmetry == Symmetry::hermitian ? call.a_part() : call.b_part();
  return {block.view<T>(*layout.grid), is_letter(call.uplo, 'L') ? Uplo::lower : Uplo::upper, symmetry};
}

// Whether X is laid out as the solver's own matrices are, so that the methods can work in it.
template <class Routine, class T = typename Routine::Scalar>
bool x_is_scratch(const Routine& call, const Layout& layout) {
  const Distributed<T> x = call.x_part().template view<T>(*layout.grid);
  const auto starts_alike = [&](const Dealing& dealing) {
    return dealing.block == layout.block && dealing.offset == 0 && dealing.source == 0;
  };
  return wants_all(call) && !x.empty() && starts_alike(x.row_dealing()) && starts_alike(x.col_dealing());
}

template <class Routine, class T = typename Routine::Scalar>
Outcome solve_on_grid(const Routine& call, Method method, const Layout& layout, Index core_limit,
                      GridWorkspace work) {
  Request<Distributed<T>> request{.method = method,
                                  .a = grid_triangle(call, layout, Symmetry::hermitian),
                                  .b = grid_triangle(call, layout, Symmetry::symmetric),
                                  .wanted = wanted(call),
                                  .capacity = capacity(call),
                                  .sides = sides(call),
                                  .core_limit = core_limit,
                                  .w = call.values(),
                                  .isgn = call.isgn,
                                  .x = call.x_part().template view<T>(*layout.grid)};
  if (x_is_scratch(call, layout)) request.scratch = request.x.columns(0, call.n);
  return counted(solve_distributed(request, work), call);
}

template <class T>
struct GridBsev : Call {
  ARGUMENTS(GRID_BSEV, GRID_WORKSPACE);

  GridJob job(const Layout& layout) const { return {n, x_is_scratch(*this, layout)}; }
  Outcome solve(const Layout& layout, Index core_limit, GridWorkspace space) const {
    return solve_on_grid(*this, Method::fastest, layout, core_limit, space);
  }
};

template <class T>
struct GridBsda : GridBsev<T> {
  Outcome solve(const Layout& layout, Index core_limit, GridWorkspace space) const {
    return solve_on_grid(*this, Method::doubling, layout, core_limit, space);
  }
};

template <class T>
struct GridBsevx : Call {
  ARGUMENTS(GRID_BSEVX, GRID_WORKSPACE);

  GridJob job(const Layout& layout) const { return {n, x_is_scratch(*this, layout)}; }
  Outcome solve(const Layout& layout, Index core_limit, GridWorkspace space) const {
    return solve_on_grid(*this, Method::fastest, layout, core_limit, space);
  }
};

template <class T>
struct GridBsevt : Call {
  ARGUMENTS(GRID_BSEVT, GRID_WORKSPACE);

  GridJob job(const Layout& /*layout*/) const { return {n, false, nd}; }
  Outcome solve(const Layout& layout, Index core_limit, GridWorkspace space) const {
    auto request = transition_request(*this, grid_triangle(*this, layout, Symmetry::hermitian),
                                      grid_triangle(*this, layout, Symmetry::symmetric));
    request.core_limit = core_limit;
    request.room_for_methods = 0;
    return solve_distributed(request, space);
  }
};

template <class T>
struct GridBsmul : Call {
  ARGUMENTS(GRID_BSMUL, GRID_WORKSPACE);

  Index workspace() const { return distributed_product_workspace<T>(n, mu + mv); }
  Outcome compute(const Layout& layout, Workspace space) const {
    if (n == 0) return {};
    multiply_stored(grid_triangle(*this, layout, Symmetry::hermitian),
                    grid_triangle(*this, layout, Symmetry::symmetric), offset,
                    packed_halves(u, v, nloc, mu, mv), packed_halves(p, q, nloc, mu, mv), space);
    return {};
  }
};

}  // namespace bsda
