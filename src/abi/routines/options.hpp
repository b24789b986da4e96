// The options of xBSDAX: a structure that can grow in C, and the arrays IPARAM and RPARAM in Fortran.
#pragma once

#include "abi/growing.hpp"
#include "abi/table.hpp"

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

inline bool options_are_legal(const bsda_options* given) {
  return is_readable(given) && integers_are_legal(read_structure(given)) &&
         reals_are_legal(read_structure(given));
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
