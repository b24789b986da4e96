// bsda_info_message: the words for a value of INFO, from the routines' tables.
#include <span>

#include "abi/mpi/routines.hpp"
#include "abi/routines.hpp"
#include "bsda.h"

namespace bsda {
namespace {

#define DEFINE_TABLE(name, TABLE, Routine, TAIL, ...) \
  constexpr Argument name##_table[] = {TABLE(AS_ARGUMENT) TAIL(AS_ARGUMENT)};
#define DEFINE_GRID_TABLE(name, NAME, ...) DEFINE_TABLE(grid_##name, GRID_##NAME, , GRID_WORKSPACE, )
FOR_ROUTINES(DEFINE_TABLE, )
FOR_GRID_ROUTINES(DEFINE_GRID_TABLE, )

struct Table {
  std::string_view name;
  bool is_distributed;
  std::span<const Argument> arguments;
};

#define LIST_TABLE(name, ...) {#name, false, name##_table},
#define LIST_GRID_TABLE(name, ...) {#name, true, grid_##name##_table},
constexpr Table tables[] = {FOR_ROUTINES(LIST_TABLE, ) FOR_GRID_ROUTINES(LIST_GRID_TABLE, )};

// Drops `start` from the front of the text if it stands there, in either letter case.
bool take(std::string_view& text, std::string_view start) {
  const auto alike = [](char a, char b) { return upper_case(a) == upper_case(b); };
  if (text.size() < start.size() || !std::equal(start.begin(), start.end(), text.begin(), alike))
    return false;
  text.remove_prefix(start.size());
  return true;
}

bool is_workspace(const Argument& argument) { return argument.name == std::string_view("work"); }

const Argument* argument_at(std::int64_t position, const Table& table, Form form) {
  const bool is_entry = table.is_distributed && position > descriptor_factor;
  if (is_entry) position /= descriptor_factor;
  for (const Argument& argument : table.arguments) {
    if (form.language == Language::c_allocating && is_workspace(argument)) break;
    if (!form.has(argument.presence) || --position > 0) continue;
    return is_entry && !std::string_view(argument.name).starts_with("desc") ? nullptr : &argument;
  }
  return nullptr;
}

// The routine is "bsda_" x name ["_work"] in C, and ["p"] x name ["_"] in Fortran.
const Argument* find_argument(std::string_view routine, std::int64_t position) {
  const bool is_c = take(routine, "bsda_"), is_distributed = !is_c && take(routine, "p");
  const bool is_complex = take(routine, "c") || take(routine, "z");
  if (!is_complex && !take(routine, "s") && !take(routine, "d")) return nullptr;
  for (const Table& table : tables) {
    std::string_view rest = routine;
    if (table.is_distributed != is_distributed || !take(rest, table.name)) continue;
    const bool has_suffix =
        is_c
            ? std::any_of(table.arguments.begin(), table.arguments.end(), is_workspace) && take(rest, "_work")
            : take(rest, "_");
    const Language language = !is_c ? Language::fortran : has_suffix ? Language::c : Language::c_allocating;
    if (rest.empty()) return argument_at(position, table, {language, is_complex});
  }
  return nullptr;
}

// Null for a value that stands for an argument, or for nothing.
const char* outcome_message(bsda_int info) {
  switch (info) {
    case BSDA_SUCCESS:
      return "the call succeeded";
    case BSDA_NO_CONVERGENCE:
      return "the iteration did not converge";
    case BSDA_INACCURATE:
      return "the result failed its accuracy check, or an eigenvalue is out of the range of the type";
    case BSDA_SIZE_OVERFLOW:
      return sizeof(bsda_int) == sizeof(std::int32_t) ? "the problem is too large for 32-bit integers"
                                                      : "the problem is too large for 64-bit integers";
    case BSDA_STOPPED:
      return "the callback stopped the solver";
    case BSDA_NO_RICCATI_SOLUTION:
      return "the Riccati equation has no accurate solution";
    case BSDA_RANGE_TOO_LARGE:
      return "the range holds more eigenvalues than w has room for";
    case BSDA_CORE_TOO_LARGE:
      return "the workspace is too small for so many unstable modes";
    case BSDA_MISSING_PARTNER:
      return "an eigenvalue that is not real lacks the eigenvector of its conjugate";
    case BSDA_DEFECTIVE:
      return "an eigenvalue is (nearly) defective, and its weight unreliable";
    case BSDA_NOT_FINITE:
      return "the result is not finite: it overflowed, or a frequency is an eigenvalue";
    case BSDA_STEP_LIMIT:
      return "the limit of steps was reached before every result was within tol";
    case BSDA_NOISE_LIMIT:
      return "tol lies below the noise of the product, or below its rounding errors";
    case BSDA_WRONG_FORM:
      return "the product is not that of a Hermitian A and a symmetric B: check its signs and conjugates";
    case BSDA_CALLBACK_FAILED:
      return "the product or another of the caller's functions reported a failure";
    case BSDA_PRODUCT_NOT_FINITE:
      return "the product or the preconditioner gave NaN or Inf";
    case BSDA_PROCESSES_DISAGREE:
      return "another process cannot start, or the processes' rows or settings do not fit together";
    case BSDA_ON_POLE:
      return "a frequency is an eigenvalue, where the response has a pole: give it an imaginary part";
    case BSDA_BREAKDOWN:
      return "the Lanczos recurrence has broken down: xBSRSI can solve this problem";
    case BSDA_OUT_OF_MEMORY:
      return "there is no memory for the workspace";
    default:
      return nullptr;
  }
}

}  // namespace
}  // namespace bsda

const char* bsda_info_message(const char* routine, bsda_int info, const char** argument) {
  const char* outcome = bsda::outcome_message(info);
  const bool is_position = outcome == nullptr && info < 0 && info > std::numeric_limits<bsda_int>::min();
  const bsda::Argument* found =
      is_position && routine != nullptr ? bsda::find_argument(routine, -info) : nullptr;
  if (argument != nullptr) *argument = found != nullptr ? found->name : nullptr;
  if (found != nullptr) return found->message;
  return outcome != nullptr ? outcome : "the routine or its value of INFO is unknown";
}
