#include "common/source.hpp"

#include <cctype>
#include <filesystem>
#include <stdexcept>

#include "support/problems.hpp"

namespace bsda::bench {
namespace {

Source stored(const std::string& name) {
  const auto path = [name](Block block) { return name + (block == Block::a ? "/A.npy" : "/B.npy"); };
  const support::NpyFile a(path(Block::a)), b(path(Block::b));
  if (a.rows != a.cols || b.rows != a.rows || b.cols != a.rows)
    throw std::runtime_error("A and B in " + name + " are not square matrices of one size");
  return {name, a.rows, a.real && b.real, [path](Block block, const Visitor& visitor) {
            support::NpyFile(path(block)).visit([&](Index i, Index j, Complex value) {
              if (i < j) return;
              if (!std::isfinite(value.real() + value.imag()))
                throw std::runtime_error(path(block) + " holds NaN or Inf");
              visitor(i, j, value);
            });
          }};
}

Source generated(const std::string& name, const std::string& family, Index n, bool real) {
  const auto recipe = family == "gaussian"
                          ? support::Recipe::gaussian(1, real)
                          : support::Recipe::gapped(n, 1, real, 0.03, family == "unstable" ? 3 : 0);
  return {name, n, real, [=](Block block, const Visitor& visitor) {
            for (Index j = 0; j < n; ++j) {
              for (Index i = j; i < n; ++i) visitor(i, j, recipe.entry(block, i, j));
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
