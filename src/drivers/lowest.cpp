#include "drivers/lowest.hpp"

#include "direct/dense_problem.hpp"
#include "iterative/lowest/davidson.hpp"
#include "problem/output.hpp"
#include "stability/record.hpp"

namespace bsda {
namespace {

// The coefficients of the vectors of the output contract. This is finish_vectors for z = a + i b, whose twin
// is conj(z).
void finish_coefficients(const RitzModes& modes, bool is_complex) {
  const Coefficients c = modes.columns;
  for (Index j = 0; j < modes.size(); j += modes.list[j].width()) {
    const Mode<double>& mode = modes.list[j];
    if (mode.is_real() && !mode.is_defective()) continue;
    const Index k = mode.partner(j);
    for (Index i = 0; is_complex && !mode.is_real() && i < c.u.rows(); ++i) {
      const std::complex<double> z(c.u(i, j), c.v(i, j));
      const auto other = turned(mode.is_paired() ? std::complex(c.u(i, k), c.v(i, k)) : -std::conj(z));
      c.u(i, k) = (z - other).real(), c.v(i, k) = (z - other).imag();
      c.u(i, j) = (z + other).real(), c.v(i, j) = (z + other).imag();
    }
    const double together = squared_norm(c, j) + (k > j ? squared_norm(c, k) : 0);
    for (Index l = j; l <= k; ++l) {
      const double factor = 1 / std::sqrt(is_complex ? squared_norm(c, l) : together);
      scale_and_shift(c.u.column(l), factor), scale_and_shift(c.v.column(l), factor);
    }
  }
}

template <class T>
void write_ritz_modes(const LowestRequest<T>& request, const Davidson<T>& solver, const RitzModes& modes) {
  using R = RealOf<T>;
  const double scale = solver.basis().scale();
  for (Index j = 0; j < modes.size(); ++j) {
    const Mode<double>& mode = modes.list[j];
    request.w.re[j * request.w.stride] = static_cast<R>(mode.re / scale);
    request.w.im[j * request.w.stride] = static_cast<R>(mode.im / scale);
    request.isgn[j] = mode.is_real() ? mode.sign : 0;
    request.residuals[j] = static_cast<R>(solver.residual(j) / scale);
  }
  finish_coefficients(modes, is_complex<T>);
  in_panels(modes.size(), solver.products().block(), solver.free_workspace(),
            [&](Index first, Index count, Workspace work) {
              const Matrix<T> x = request.x.columns(first, count);
              const auto write = [&](IndexRange tile, Halves<T> c, Halves<T>, Matrix<double>) {
                const Halves<T> target = Halves<T>{x.top(), x.bottom()}.at(tile);
                copy(target.u, c.u);
                transform(target.v, c.v, [](Index, Index, T, T v) { return turned(v); });
                join_halves(target);
              };
              solver.basis().for_each_tile(modes.columns.columns(first, count), {}, std::ref(write), work);
            });
}

// A mode is exact for a matrix that differs from H by its residual, which is therefore its noise. Guards that
// have converged count too.
template <class T>
void record_stability(const Davidson<T>& solver, bsda_report& report) {
  const RitzModes modes = solver.followed();
  Tolerances<double> tolerances;
  tolerances.norm = solver.energy();
  tolerances.rounding = std::min(solver.tolerance(), tolerances.norm);
  Witnesses witnesses(tolerances.relative_rounding());
  for (Index j = 0; j < modes.size(); ++j) {
    Mode<double> mode = modes.list[j];
    if (j >= solver.wanted_count() && solver.residual(j) > solver.tolerance()) continue;
    mode.noise = std::max(solver.residual(j), tolerances.rounding);
    include_with_twin(witnesses, witness_of(mode, tolerances));
  }
  // A Jordan pair looks the same whether its energy is positive or negative. The projected Omega tells.
  const double depth = modes.depth - unstable_noises * tolerances.rounding;
  if (depth > 0 &&
      std::any_of(modes.list.begin(), modes.list.begin() + solver.wanted_count(), is_jordan_pair<double>))
    witnesses.include({0, 0, depth, -depth});
  witnesses.store(solver.basis().scale(), report.stability);
}

}  // namespace

Index least_vectors_for_lowest(Index k) { return Plan::least_vectors(k); }

template <class T>
std::optional<Index> lowest_workspace(Index rows, Index k, const Limits& limits, bool is_distributed) {
  if (k == 0) return Team::roll_call_entries;
  if (k > largest_local_order || rows > most_local_rows) return std::nullopt;
  const Plan asked(k, limits), plan = is_distributed ? asked : asked.within(rows);
  if (2 * plan.capacity > largest_local_order) return std::nullopt;
  return Team::roll_call_entries + Davidson<T>::workspace(rows, plan);
}

template <class T>
Outcome solve_lowest(const LowestRequest<T>& request, Workspace work) {
  // 1. Agree on the problem.
  const Limits& limits = request.limits;
  Team team(request.op.sum, request.op.offset, request.op.rows);
  const auto order =
      roll_call(team, request.op, limits,
                {request.tol, request.above, double(request.k), double(request.start_count)}, work);
  if (!order) return {team.cause_of_refusal()};
  if (request.k > *order) return {k_is_too_large};
  if (request.k == 0) return empty_outcome();

  // 2. Iterate.
  const Goal<T> goal{Plan(request.k, limits).within(*order), request.tol, request.above,
                     request.x.columns(0, request.start_count)};
  Davidson<T> solver(request.op, goal, *order, team, work);
  Outcome outcome{solver.run()};
  bsda_report& report = outcome.report;
  report.path = BSDA_PATH_DAVIDSON;
  report.steps = solver.steps(), report.restarts = solver.restarts();
  report.products = solver.products().count(), report.calls = solver.products().calls();
  if (!solver.has_modes()) return outcome;

  // 3. Write the results.
  const RitzModes followed = solver.followed();
  outcome.count = solver.wanted_count();
  const RitzModes modes{followed.list.first(outcome.count), followed.columns.columns(0, outcome.count)};
  report.first_index = request.above > 0 ? 0 : 1;
  count_kinds(modes.list, report);
  record_stability(solver, report);
  write_ritz_modes(request, solver, modes);
  for (Index j = 0; j < outcome.count; ++j)
    report.residual = std::max<double>(report.residual, request.residuals[j]);
  return outcome;
}

#define INSTANTIATE(T)                                                                  \
  template std::optional<Index> lowest_workspace<T>(Index, Index, const Limits&, bool); \
  template Outcome solve_lowest(const LowestRequest<T>&, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
