// Each precision is instantiated in a file of its own, so that they compile side by side.
#pragma once

#include "distributed/decompositions.hpp"
#include "distributed/elementwise.hpp"
#include "distributed/factorizations.hpp"
#include "distributed/products.hpp"
#include "distributed/reduction/eigenbasis.hpp"
#include "drivers/distributed.hpp"
#include "drivers/solve.hpp"
#include "drivers/solve_transitions.hpp"

namespace bsda {

template <class T>
Outcome solve_distributed(const Request<Distributed<T>>& request, GridWorkspace work) {
  return agreed(solve(request, work), work);
}

template <class T>
Outcome solve_distributed(const TransitionRequest<Distributed<T>>& request, GridWorkspace work) {
  if (!work.grid().all(all_finite(request.d))) return {d_is_not_finite};
  return agreed(solve_transitions(request, work), work);
}

}  // namespace bsda

#define BSDA_INSTANTIATE_DISTRIBUTED(T)                                                          \
  template bsda::Outcome bsda::solve_distributed(const Request<Distributed<T>>&, GridWorkspace); \
  template bsda::Outcome bsda::solve_distributed(const TransitionRequest<Distributed<T>>&, GridWorkspace);
