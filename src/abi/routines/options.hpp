// The options of xBSDAX: a structure that can grow in C, and the arrays IPARAM and RPARAM in Fortran.
#pragma once

#include <cstring>

#include "abi/table.hpp"

#define OPTIONS_MESSAGE "has a value out of its range, or a reserved entry that is not 0"
#define OPTIONS(X)                                                                               \
  X(IN_C, ADDRESS, const bsda_options*, options, options_are_legal(options), OPTIONS_MESSAGE)    \
  X(IN_FORTRAN, ADDRESS, const bsda_int*, iparam, parameters_are_legal(iparam), OPTIONS_MESSAGE) \
  X(IN_FORTRAN, ADDRESS, const R*, rparam, parameters_are_legal(iparam, rparam), OPTIONS_MESSAGE)

namespace bsda {

// The entries of IPARAM and of RPARAM that have a meaning.
constexpr std::int64_t bsda_options::*integer_parameters[] = {
    &bsda_options::region, &bsda_options::max_steps, &bsda_options::remedy, &bsda_options::svd_every_step};
constexpr double bsda_options::*real_parameters[] = {&bsda_options::shift, &bsda_options::re_min,
                                                     &bsda_options::re_max, &bsda_options::im_max,
                                                     &bsda_options::tolerance};

// No release will have a structure this long, so a larger size was never set, and its bytes must not be read.
constexpr std::size_t largest_options_size = 4096;

// A caller built against another release has a shorter or longer structure. Missing fields take their
// defaults.
inline bsda_options read_options(const bsda_options* given) {
  bsda_options options{};
  if (given != nullptr) std::memcpy(&options, given, std::min(given->size, sizeof options));
  return options;
}

inline bsda_options read_options(const bsda_int* iparam) {
  bsda_options options{};
  for (const auto field : integer_parameters) options.*field = *iparam++;
  return options;
}

bsda_options read_options(const bsda_int* iparam, const auto* rparam) {
  bsda_options options = read_options(iparam);
  for (const auto field : real_parameters) options.*field = *rparam++;
  return options;
}

inline bool integers_are_legal(const bsda_options& options) {
  return options.region >= BSDA_REGION_NONE && options.region <= BSDA_REGION_RECTANGLE &&
         options.max_steps >= 0 && options.remedy >= BSDA_REMEDY_AUTO && options.remedy <= BSDA_REMEDY_NONE;
}

inline bool reals_are_legal(const bsda_options& options) {
  for (const auto field : real_parameters) {
    if (!std::isfinite(options.*field)) return false;
  }
  const bool region_is_legal = options.re_min > 0 && options.re_min <= options.re_max && options.im_max >= 0;
  return (options.shift >= 0 || options.shift == -1) && options.tolerance >= 0 &&
         (options.region == BSDA_REGION_NONE || region_is_legal);
}

// What has no meaning yet must be 0. A later release can then give it one, and no caller is ignored in
// silence.
bool is_zero_beyond(const auto* entries, std::size_t known, std::size_t length) {
  return std::all_of(entries + std::min(known, length), entries + length,
                     [](auto entry) { return entry == 0; });
}

inline bool options_are_legal(const bsda_options* given) {
  if (given == nullptr) return true;
  const std::size_t size = given->size;
  if (size < sizeof size || size % sizeof size != 0 || size > largest_options_size) return false;
  const bsda_options options = read_options(given);
  return is_zero_beyond(reinterpret_cast<const unsigned char*>(given), sizeof options, size) &&
         integers_are_legal(options) && reals_are_legal(options);
}

inline bool parameters_are_legal(const bsda_int* iparam) {
  return is_zero_beyond(iparam, std::size(integer_parameters), BSDA_PARAM_LENGTH) &&
         integers_are_legal(read_options(iparam));
}

bool parameters_are_legal(const bsda_int* iparam, const auto* rparam) {
  return is_zero_beyond(rparam, std::size(real_parameters), BSDA_PARAM_LENGTH) &&
         reals_are_legal(read_options(iparam, rparam));
}

}  // namespace bsda
