// Files for the tests of the tool, written without its code.
#pragma once

#include <algorithm>
#include <complex>
#include <cstdio>
#include <cstring>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace bsda::cli::samples {

using Rows = std::vector<std::vector<std::complex<double>>>;
using Format = std::function<std::string(std::complex<double>)>;

// A Hermitian matrix whose entries are multiples of 1/16, so that every format holds them exactly.
inline Rows hermitian(int n, unsigned seed) {
  std::mt19937 random(seed);
  const auto draw = [&] { return (static_cast<int>(random() % 128) * 2 - 127) / 16.0; };
  Rows a(n, Rows::value_type(n));
  for (int i = 0; i < n; ++i) {
    a[i][i] = draw();
    for (int j = 0; j < i; ++j) {
      a[i][j] = {draw(), draw()};
      a[j][i] = std::conj(a[i][j]);
    }
  }
  return a;
}

inline Rows real_part(Rows rows) {
  for (auto& row : rows) {
    for (auto& z : row) z = z.real();
  }
  return rows;
}

inline Rows transposed(const Rows& rows) {
  Rows columns(rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) columns[j].push_back(row[j]);
  }
  return columns;
}

// `pattern` is a printf format that takes Re and, if it wants, Im.
inline Format printed(const char* pattern) {
  return [pattern](std::complex<double> z) {
    char text[128];
    std::snprintf(text, sizeof text, pattern, z.real(), z.imag());
    return std::string(text);
  };
}

inline std::string text(const Rows& rows, const Format& format, const std::string& gap = " ",
                        const std::string& line_end = "\n") {
  std::string result;
  for (const auto& row : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) result += (j == 0 ? "" : gap) + format(row[j]);
    result += line_end;
  }
  return result;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

// ASCII as UTF-16 or UTF-32.
inline std::string widened(const std::string& ascii, int width, bool big_endian) {
  std::string wide(ascii.size() * width, '\0');
  for (std::size_t k = 0; k < ascii.size(); ++k) wide[k * width + (big_endian ? width - 1 : 0)] = ascii[k];
  return wide;
}

template <class T>
std::string bytes(const std::vector<T>& values, bool swapped = false) {
  std::string raw(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
  for (auto at = raw.begin(); swapped && at != raw.end(); at += sizeof(T)) std::reverse(at, at + sizeof(T));
  return raw;
}

// As Fortran's unformatted `write` leaves it.
template <class Marker = std::int32_t>
std::string record(const std::string& data, bool swapped = false) {
  const std::string marker = bytes<Marker>({static_cast<Marker>(data.size())}, swapped);
  return marker + data + marker;
}

// The entries by columns.
template <class Real>
std::string dumped(const Rows& rows, bool is_complex, bool swapped = false) {
  std::vector<Real> values;
  for (const auto& column : transposed(rows)) {
    for (const auto z : column) {
      values.push_back(static_cast<Real>(z.real()));
      if (is_complex) values.push_back(static_cast<Real>(z.imag()));
    }
  }
  return bytes(values, swapped);
}

inline std::string npy(const std::string& descr, const std::string& shape, const std::string& data,
                       bool fortran_order = false, int version = 1) {
  const std::string header = "{'descr': '" + descr +
                             "', 'fortran_order': " + (fortran_order ? "True" : "False") + ", 'shape': (" +
                             shape + "), }\n";
  return std::string("\x93NUMPY") + char(version) + '\0' + char(header.size()) +
         std::string(version == 1 ? 1 : 3, '\0') + header + data;
}

}  // namespace bsda::cli::samples
