// Measures how far the matrices of a stack are from their symmetry, without a copy.
#include <cmath>

#include "binding.hpp"
#include "front/symmetry_rule.hpp"

namespace binding {
namespace {

// The largest entry of M - M^H, of M - M^T, of M off its diagonal, and of M. Then the least on the diagonal
// above 0. All are NaN if an entry is not finite.
template <class T>
void measure(const T* m, std::int64_t n, std::int64_t row_step, std::int64_t col_step, double* sizes) {
  using R = RealOf<T>;
  constexpr std::int64_t tile = 32;  // a tile and its mirror image fit the first-level cache together
  const auto size = [](T z) { return std::max(std::abs(std::real(z)), std::abs(std::imag(z))); };
  R hermitian = 0, symmetric = 0, off_diagonal = 0, diagonal = 0, poison = 0;
  for (std::int64_t j0 = 0; j0 < n; j0 += tile) {
    for (std::int64_t i0 = j0; i0 < n; i0 += tile) {
      for (std::int64_t j = j0; j < std::min(j0 + tile, n); ++j) {
        for (std::int64_t i = std::max(i0, j); i < std::min(i0 + tile, n); ++i) {
          const T below = m[i * row_step + j * col_step], above = m[j * row_step + i * col_step];
          const R real = std::abs(std::real(below) - std::real(above));
          hermitian = std::max({hermitian, real, std::abs(std::imag(below) + std::imag(above))});
          symmetric = std::max({symmetric, real, std::abs(std::imag(below) - std::imag(above))});
          R& largest = i == j ? diagonal : off_diagonal;
          largest = std::max({largest, size(below), size(above)});
          const T zero = below * R(0) + above * R(0);
          poison += std::real(zero) + std::imag(zero);
        }
      }
    }
  }
  R least = std::numeric_limits<R>::infinity();
  for (std::int64_t j = 0; j < n; ++j) {
    if (const R entry = size(m[j * (row_step + col_step)]); entry > 0) least = std::min(least, entry);
  }
  for (const R value : {hermitian, symmetric, off_diagonal, std::max(off_diagonal, diagonal), least})
    *sizes++ = value + poison;
}

void measure_symmetry(const Input& stack, const Output& sizes) {
  with_type_of(stack, [&]<class T>(T) {
    const WithoutGil released;
    for (std::size_t k = 0; k < stack.shape(0); ++k) {
      measure(item<const T>(stack, k), static_cast<std::int64_t>(stack.shape(1)), stack.stride(1),
              stack.stride(2), item<double>(sizes, k));
    }
  });
}

// A row of `sizes` has the block's own largest entry off the diagonal, and then the EntrySizes of all.
void find_limits(const Input& sizes, double epsilon, const Output& limits) {
  for (std::size_t k = 0; k < sizes.shape(0); ++k) {
    const auto* row = item<const double>(sizes, k);
    const auto [negligible, slight] = bsda::asymmetry_limits(row[0], {row[1], row[2], row[3]}, epsilon);
    item<double>(limits, k)[0] = negligible, item<double>(limits, k)[1] = slight;
  }
}

const Part symmetry_part([](nb::module_& module) {
  module.def("measure_symmetry", &measure_symmetry);
  module.def("asymmetry_limits", &find_limits);
});

}  // namespace
}  // namespace binding
