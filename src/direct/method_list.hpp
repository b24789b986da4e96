// A list of methods, tried in turn.
#pragma once

#include <optional>

#include "bsda_types.h"
#include "dense/workspace.hpp"

namespace bsda {

// A method's answer: INFO, or nothing if the next method should go on.
using Answer = std::optional<int>;

inline Answer success_if(bool holds) { return holds ? Answer(BSDA_SUCCESS) : std::nullopt; }

// Whether the modes are there to be written.
inline bool has_result(int info) { return info == BSDA_SUCCESS || info == BSDA_INACCURATE; }

// A method for which the workspace is too small says so itself, by giving no answer.
template <class AnyJob, class Work = typename AnyJob::Work>
int first_answer(AnyJob& job, Given<Work> work,
                 std::initializer_list<Answer (*)(AnyJob&, Given<Work>)> methods) {
  for (const auto method : methods) {
    if (const Answer answer = method(job, work)) return *answer;
  }
  return BSDA_NO_CONVERGENCE;
}

}  // namespace bsda
