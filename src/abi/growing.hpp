// Options that later releases may add to: structures that begin with their size, and reserved entries.
#pragma once

#include <algorithm>
#include <cstring>

#define OPTIONS_MESSAGE "has a value out of its range, or a reserved entry that is not 0"

namespace bsda {

// No release will have a structure this long, so a larger size was never set, and its bytes must not be read.
constexpr std::size_t largest_options_size = 4096;

// What has no meaning yet must be 0. A later release can then give it one, and no caller is ignored in
// silence.
bool is_zero_beyond(const auto* entries, std::size_t known, std::size_t length) {
  return std::all_of(entries + std::min(known, length), entries + length,
                     [](auto entry) { return entry == 0; });
}

template <class Options>
bool is_readable(const Options* given) {
  if (given == nullptr) return true;
  const std::size_t size = given->size;
  return size >= sizeof size && size % sizeof size == 0 && size <= largest_options_size &&
         is_zero_beyond(reinterpret_cast<const unsigned char*>(given), sizeof(Options), size);
}

// A caller built against another release has a shorter or longer structure. Missing fields take their
// defaults.
template <class Options>
Options read_structure(const Options* given) {
  Options options{};
  if (given != nullptr) std::memcpy(&options, given, std::min(given->size, sizeof options));
  return options;
}

}  // namespace bsda
