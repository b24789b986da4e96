// The formats that the tool writes numbers in.
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <string>
#include <vector>

#include "cli/failure.hpp"

namespace bsda::cli {

// The shortest text that reads back as the same double.
inline std::string exact(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value == 0 ? 0.0 : value).ptr};
}

// The header of a .npy file in Fortran order. `type` is such as "c16", and `shape` such as "4, 2" or "4,".
inline std::string npy_header(std::string_view type, std::string_view shape) {
  constexpr std::size_t length = 128;  // the data must start at a multiple of 64
  std::string header = join("\x93NUMPY\x01", '\0', char(length - 10), '\0', "{'descr': '",
                            std::endian::native == std::endian::little ? '<' : '>', type,
                            "', 'fortran_order': True, 'shape': (", shape, "), }");
  header.resize(length - 1, ' ');
  return header + '\n';
}

template <class T>
std::string_view raw_bytes(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

}  // namespace bsda::cli
