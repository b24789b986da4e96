#include "support/npy.hpp"

#include <filesystem>
#include <sstream>
#include <stdexcept>

namespace support {

NpyFile::NpyFile(const std::string& path) : path_(path), in_(path, std::ios::binary) {
  if (!in_) fail("cannot be opened");
  std::string header(10, '\0');
  in_.read(header.data(), 10);
  if (!header.starts_with("\x93NUMPY\x01")) fail("is not a .npy file of version 1");
  header.resize(static_cast<unsigned char>(header[8]) + 256 * static_cast<unsigned char>(header[9]));
  in_.read(header.data(), std::ssize(header));
  const auto has = [&](const char* text) { return header.find(text) != std::string::npos; };
  by_columns_ = has("True");
  real = has("'<f4'") || has("'<f8'");
  single_ = has("'<f4'") || has("'<c8'");
  if (!real && !single_ && !has("'<c16'")) fail("does not hold little-endian floating-point numbers");
  std::istringstream shape(header.substr(header.find('(') + 1));
  if (char comma = 0; !(shape >> rows >> comma >> cols)) cols = 1;
  if (rows < 1 || cols < 1) fail("holds no matrix");
  const auto bytes = static_cast<std::int64_t>(std::filesystem::file_size(path)) - 10 - std::ssize(header);
  if (bytes / rows / cols < (single_ ? 4 : 8) * (real ? 1 : 2)) fail("is truncated");
}

template <class R>
void NpyFile::read(const Visitor& visitor) {
  const std::int64_t length = by_columns_ ? rows : cols;
  std::vector<R> line(real ? length : 2 * length);
  for (std::int64_t outer = 0; outer < (by_columns_ ? cols : rows); ++outer) {
    if (!in_.read(reinterpret_cast<char*>(line.data()), line.size() * sizeof(R))) fail("cannot be read");
    for (std::int64_t k = 0; k < length; ++k) {
      const Complex value = real ? Complex(line[k]) : Complex(line[2 * k], line[2 * k + 1]);
      by_columns_ ? visitor(k, outer, value) : visitor(outer, k, value);
    }
  }
}

template void NpyFile::read<float>(const Visitor&);
template void NpyFile::read<double>(const Visitor&);

void NpyFile::fail(const char* what) const { throw std::runtime_error(path_ + " " + what); }

Matrix load_npy(const std::string& path) {
  NpyFile file(path);
  Matrix m(file.rows, file.cols);
  file.visit([&](std::int64_t i, std::int64_t j, Complex value) { m(i, j) = value; });
  return m;
}

}  // namespace support
