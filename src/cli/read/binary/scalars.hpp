// Stored numbers of any type and byte order, converted to double precision.
#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <vector>

#include "cli/read/source.hpp"

namespace bsda::cli {

// Compilers do not see one instruction in std::reverse.
template <std::size_t size>
void reverse_bytes(std::array<char, size>& raw) {
  if constexpr (size == 8) {
    raw = std::bit_cast<std::array<char, 8>>(__builtin_bswap64(std::bit_cast<std::uint64_t>(raw)));
  } else if constexpr (size == 4) {
    raw = std::bit_cast<std::array<char, 4>>(__builtin_bswap32(std::bit_cast<std::uint32_t>(raw)));
  } else {
    std::reverse(raw.begin(), raw.end());
  }
}

template <class Number>
void convert(const char* bytes, Index count, bool swap, double* into) {
  const auto run = [&](auto arrange) {
    for (Index k = 0; k < count; ++k) {
      std::array<char, sizeof(Number)> raw{};
      std::memcpy(raw.data(), bytes + k * sizeof(Number), sizeof(Number));
      arrange(raw);
      Number value{};
      std::memcpy(&value, raw.data(), sizeof(Number));
      into[k] = static_cast<double>(value);
    }
  };
  swap ? run([](auto& raw) { reverse_bytes(raw); }) : run([](auto&) {});
}

// A complex entry is two scalars.
struct ScalarType {
  char kind;
  Index bytes;
  void (*convert)(const char*, Index, bool, double*);
};

template <class Number>
constexpr ScalarType scalar(char kind) {
  return {kind, sizeof(Number), convert<Number>};
}

// Fills the values from read(into, bytes), and returns the number of bytes that it got.
inline Index read_scalars(const Source::Reader& read, ScalarType type, bool swap, Buffer<double>& values) {
  if (type.kind != 'i' && type.kind != 'u' && type.bytes == sizeof(double) && !swap) {
    return read(reinterpret_cast<char*>(values.data()), values.size() * type.bytes);
  }
  constexpr Index chunk = 1 << 14;
  std::vector<char> bytes(std::min(chunk, values.size()) * type.bytes);
  Index total = 0;
  for (Index done = 0; done < values.size() && total == done * type.bytes; done += chunk) {
    const Index got = read(bytes.data(), std::min(chunk, values.size() - done) * type.bytes);
    type.convert(bytes.data(), got / type.bytes, swap, &values[done]);
    total += got;
  }
  return total;
}

}  // namespace bsda::cli
