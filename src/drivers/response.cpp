#include "drivers/response.hpp"

#include "bsda_spectra.h"
#include "direct/dense_problem.hpp"
#include "iterative/response/sweep.hpp"

namespace bsda {
namespace {

template <class T>
void clear_results(const ResponseRequest<T>& request) {
  for (Index i = 0; i < std::ssize(request.z); ++i) {
    request.errors[i] = 0;
    for (Index k = 0; k < request.tensor.cols; ++k) request.tensor(i, k) = 0;
  }
  set_diagonal(request.x, 0);
}

// A number that processes with other frequencies are most unlikely to share.
template <class R>
double fingerprint(std::span<const std::complex<R>> z) {
  std::uint32_t hash = 0;
  constexpr std::uint32_t multiplier = 16777619;  // that of the FNV hash
  for (const std::complex<R> value : z) {
    const std::array<R, 2> parts{value.real() + 0, value.imag() + 0};  // -0 becomes 0
    for (const std::byte byte : std::as_bytes(std::span(parts)))
      hash = (hash ^ std::to_integer<std::uint32_t>(byte)) * multiplier;
  }
  return hash;
}

}  // namespace

Index least_vectors_for_response(Index dipoles) { return SweepPlan::least_vectors(dipoles); }

template <class T>
std::optional<Index> response_workspace(Index rows, Index dipoles, Index frequencies, const Limits& limits,
                                        bool is_distributed) {
  if (dipoles == 0 || frequencies == 0) return Team::roll_call_entries;
  if (rows > most_local_rows || frequencies > most_local_rows) return std::nullopt;
  const SweepPlan asked(dipoles, frequencies, limits), plan = is_distributed ? asked : asked.within(rows);
  if (2 * plan.capacity > largest_local_order) return std::nullopt;
  return Team::roll_call_entries + Sweep<T>::workspace(rows, dipoles, frequencies, plan);
}

template <class T>
Outcome solve_response(const ResponseRequest<T>& request, Workspace work) {
  // 1. Agree on the problem.
  const Index dipoles = request.d.cols(), frequencies = std::ssize(request.z);
  Team team(request.op.sum, request.op.offset, request.op.rows);
  const auto order = roll_call(team, request.op, request.limits,
                               {request.tol, double(request.convention), double(dipoles), double(frequencies),
                                fingerprint(request.z), double(request.x.cols())},
                               work);
  if (!order) return {team.cause_of_refusal()};
  const Sources<T> sources(request.d, request.convention < 0, request.op.diagonal, team);
  if (team.has_failed()) return {BSDA_CALLBACK_FAILED};
  if (sources.squared_norm() == 0 || frequencies == 0) return clear_results(request), Outcome{};

  // 2. Iterate. The sweep writes the results.
  const SweepGoal<T> goal{SweepPlan(dipoles, frequencies, request.limits).within(*order),
                          request.z,
                          request.tol,
                          {request.tensor, request.errors, request.x}};
  Sweep<T> sweep(request.op, sources, goal, team, work);
  Outcome outcome{sweep.run()};
  bsda_report& report = outcome.report;
  report.path = BSDA_PATH_RESPONSE;
  report.steps = sweep.steps(), report.restarts = sweep.restarts();
  report.products = sweep.products().count(), report.calls = sweep.products().calls();
  report.residual = sweep.largest_relative_error();
  if (outcome.info == BSDA_SUCCESS && !all_finite(request.tensor)) outcome.info = BSDA_NOT_FINITE;
  return outcome;
}

#define INSTANTIATE(T)                                                                           \
  template std::optional<Index> response_workspace<T>(Index, Index, Index, const Limits&, bool); \
  template Outcome solve_response(const ResponseRequest<T>&, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
