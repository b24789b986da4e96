#include "common/source.hpp"

#include <cctype>
#include <filesystem>
#include <fstream>
#include <numbers>
#include <numeric>
#include <stdexcept>

#include "support/problems.hpp"

namespace bsda::bench {
namespace {

// A square little-endian floating-point matrix in a .npy file of version 1.
class NpyFile {
 public:
  explicit NpyFile(const std::filesystem::path& path) : path_(path), in_(path, std::ios::binary) {
    if (!in_) fail("cannot be opened");
    std::string header(10, '\0');
    in_.read(header.data(), 10);
    if (!header.starts_with("\x93NUMPY\x01")) fail("is not a .npy file of version 1");
    header.resize(static_cast<unsigned char>(header[8]) + 256 * static_cast<unsigned char>(header[9]));
    in_.read(header.data(), std::ssize(header));
    const auto has = [&](const std::string& text) { return header.find(text) != std::string::npos; };
    by_columns_ = has("True");
    real = has("'<f4'") || has("'<f8'");
    single_ = has("'<f4'") || has("'<c8'");
    if (!real && !single_ && !has("'<c16'")) fail("does not hold little-endian floating-point numbers");
    if (has("(")) n = std::strtoll(&header[header.find('(') + 1], nullptr, 10);
    if (n < 1 || !has(std::to_string(n) + ", " + std::to_string(n) + ")")) fail("is not a square matrix");
    const Index bytes = static_cast<Index>(std::filesystem::file_size(path)) - 10 - std::ssize(header);
    if (bytes / n / n < (single_ ? 4 : 8) * (real ? 1 : 2)) fail("is truncated");
  }

  void visit_lower(const Visitor& visitor) { single_ ? read<float>(visitor) : read<double>(visitor); }

  Index n = 0;
  bool real = false;

 private:
  template <class R>
  void read(const Visitor& visitor) {
    std::vector<R> line(real ? n : 2 * n);
    for (Index outer = 0; outer < n; ++outer) {
      if (!in_.read(reinterpret_cast<char*>(line.data()), line.size() * sizeof(R))) fail("cannot be read");
      for (Index k = by_columns_ ? outer : 0; k < (by_columns_ ? n : outer + 1); ++k) {
        const Complex value = real ? Complex(line[k]) : Complex(line[2 * k], line[2 * k + 1]);
        if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) fail("holds NaN or Inf");
        visitor(std::max(outer, k), std::min(outer, k), value);
      }
    }
  }

  [[noreturn]] void fail(const char* what) const { throw std::runtime_error(path_.string() + " " + what); }

  std::filesystem::path path_;
  std::ifstream in_;
  bool by_columns_ = false, single_ = false;
};

Source stored(const std::string& name) {
  const auto open = [name](Block block) {
    return NpyFile(std::filesystem::path(name) / (block == Block::a ? "A.npy" : "B.npy"));
  };
  const NpyFile a = open(Block::a), b = open(Block::b);
  if (a.n != b.n) throw std::runtime_error("A and B in " + name + " differ in size");
  return {name, a.n, a.real && b.real,
          [open](Block block, const Visitor& visitor) { open(block).visit_lower(visitor); }};
}

// Two independent standard normal numbers that depend on the arguments alone (Box and Muller).
Complex normal_pair(Index row, Index col, Index seed) {
  return std::polar(std::sqrt(-2 * std::log((1 + scrambled(row, col, 2 * seed)) / 2)),
                    std::numbers::pi * scrambled(row, col, 2 * seed + 1));
}

// Up to three orthogonal vectors, of squared lengths 0.6, 0.65 and 0.7.
std::vector<std::vector<double>> attraction(Index n) {
  std::vector<std::vector<double>> modes;
  const auto dot = [](const auto& u, const auto& v) {
    return std::inner_product(u.begin(), u.end(), v.begin(), 0.0);
  };
  for (Index k = 0; k < std::min<Index>(n, 3); ++k) {
    std::vector<double> v(n);
    for (Index i = 0; i < n; ++i) v[i] = normal_pair(i, k, 3).real();
    for (const auto& u : modes) {
      const double overlap = dot(u, v) / dot(u, u);
      for (Index i = 0; i < n; ++i) v[i] -= overlap * u[i];
    }
    const double scale = std::sqrt((0.6 + 0.05 * k) / dot(v, v));
    for (double& entry : v) entry *= scale;
    modes.push_back(v);
  }
  return modes;
}

// gaussian: the Hermitian and the symmetric part of normal matrices.
// gapped:   0.03 / sqrt(n) times those, and energies from 0.2 to 1.5 on the diagonal of A.
// unstable: gapped, less an attraction in A and B that turns a few modes imaginary.
Source generated(const std::string& name, const std::string& family, Index n, bool real) {
  const bool has_gap = family != "gaussian";
  const auto modes = attraction(family == "unstable" ? n : 0);
  const double scale = has_gap ? 0.03 / std::sqrt(n) : 1;
  return {name, n, real, [=](Block block, const Visitor& visitor) {
            for (Index j = 0; j < n; ++j) {
              for (Index i = j; i < n; ++i) {
                Complex value = normal_pair(i, j, block == Block::a ? 1 : 2) * scale;
                if (i != j) value /= std::numbers::sqrt2;
                if (has_gap && i == j && block == Block::a) {
                  value += 0.2 + 1.3 * std::sqrt((1 + scrambled(i, 0, 0)) / 2);
                }
                for (const auto& v : modes) value -= v[i] * v[j];
                visitor(i, j, real ? value.real() : value);
              }
            }
          }};
}

// The tests' other families, which cannot be streamed.
Source generated_whole(const std::string& name, const std::string& family, Index n, bool real) {
  const auto problem =
      std::make_shared<support::Problem>(support::generate(family, static_cast<bsda_int>(n), 1, real));
  return {name, n, real, [=](Block block, const Visitor& visitor) {
            for (Index j = 0; j < n; ++j) {
              for (Index i = j; i < n; ++i)
                visitor(i, j, (block == Block::a ? problem->a : problem->b)(i, j));
            }
          }};
}

}  // namespace

void Source::visit(Block block, const Visitor& visitor) const {
  const bool hermitian = block == Block::a;
  visit_lower(block, [&](Index i, Index j, Complex value) {
    visitor(i, j, hermitian && i == j ? value.real() : value);
    if (i != j) visitor(j, i, hermitian ? std::conj(value) : value);
  });
}

std::string Source::title() const {
  return std::filesystem::is_directory(name) ? std::filesystem::canonical(name).filename().string() : name;
}

Source open_source(const std::string& name, bool real) {
  if (std::filesystem::is_directory(name)) return stored(name);
  const auto colon = name.find(':');
  const std::string family = name.substr(0, colon), order = name.substr(colon + 1);
  const bool is_order = !order.empty() && order.size() < 8 && std::ranges::all_of(order, ::isdigit);
  if (colon == std::string::npos || !is_order || std::stol(order) < 1) {
    throw std::runtime_error(name + " is neither a folder nor FAMILY:N with N > 0, such as gapped:512");
  }
  const bool streams = family == "gapped" || family == "unstable" || family == "gaussian";
  return (streams ? generated : generated_whole)(name, family, std::stol(order), real);
}

std::vector<Source> open_sources(const std::vector<std::string>& names, bool real) {
  std::vector<Source> sources;
  sources.reserve(names.size());
  for (const auto& name : names) sources.push_back(open_source(name, real));
  return sources;
}

}  // namespace bsda::bench
