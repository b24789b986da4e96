#include "dense/elementwise.hpp"

#include <bit>
#include <utility>

#include "dense/passes.hpp"

namespace bsda {
namespace {

constexpr Index tile_order = 16;  // a tile and its transpose stay in the L1 cache

// target(i, j) = f(target(i, j), source(j, i)) for i < j + excess, tile by tile so that both stay in cache.
template <class T, class F>
void combine_transposed(Matrix<T> target, Matrix<T> source, Index excess, F f) {
  for (Index j0 = 0; j0 < target.cols(); j0 += tile_order) {
    const Index j1 = std::min(j0 + tile_order, target.cols());
    for (Index i0 = 0; i0 < std::min(target.rows(), j1 + excess); i0 += tile_order) {
      for (Index j = j0; j < j1; ++j) {
        const Index i1 = std::min({i0 + tile_order, target.rows(), j + excess});
        for (Index i = i0; i < i1; ++i) target(i, j) = f(target(i, j), source(j, i));
      }
    }
  }
}

// The stored entries of column j that are off the diagonal.
template <class T>
IndexRange off_diagonal(const Triangle<Matrix<T>>& triangle, Index j) {
  if (triangle.uplo == Uplo::upper) return {0, j};
  return {j + 1, triangle.stored.rows() - j - 1};
}

template <class T>
T diagonal_entry(const Triangle<Matrix<T>>& triangle, Index j) {
  return triangle.symmetry == Symmetry::hermitian ? T(std::real(triangle.stored(j, j)))
                                                  : triangle.stored(j, j);
}

// f(0) + ... + f(count - 1), in independent partial sums that the compiler can keep in vector registers.
template <class R, class F>
R sum(Index count, F f) {
  constexpr Index lanes = 8;  // fixed, so that the sum does not depend on the processor's vectors
  R partial[lanes] = {};
  Index i = 0;
  for (; i + lanes <= count; i += lanes) {
    for (Index k = 0; k < lanes; ++k) partial[k] += f(i + k);
  }
  R total = 0;
  for (; i < count; ++i) total += f(i);
  for (const R part : partial) total += part;
  return total;
}

// Moduli are ordered as their bit patterns are, with Inf and NaN last. Comparing those raises no
// floating-point exception in a caller that traps them.
template <class T>
using Bits = std::conditional_t<std::is_same_v<RealOf<T>, float>, std::int32_t, std::int64_t>;

template <class T>
Bits<T> largest_bits(const T* values, Index count) {
  const auto bits = [](RealOf<T> part) {
    return std::bit_cast<Bits<T>>(part) & std::numeric_limits<Bits<T>>::max();
  };
  Bits<T> largest = 0;
  for (Index i = 0; i < count; ++i)
    largest = std::max({largest, bits(std::real(values[i])), bits(std::imag(values[i]))});
  return largest;
}

template <class T>
RealOf<T> modulus(T value) {
  return is_complex<T> ? std::sqrt(squared_modulus(value)) : std::abs(std::real(value));
}

// Adds the modulus of each scaled value to its place in `sums`, and returns their total.
template <class T, class R>
R add_moduli(const T* values, Index count, R scale, R* sums) {
  return sum<R>(count, [&](Index i) {
    const R size = modulus(scale * values[i]);
    sums[i] += size;
    return size;
  });
}

}  // namespace

template <class T>
void copy(Matrix<T> target, Matrix<T> source) {
  if (target.empty()) return;
  share_rows(target, [&](Index first, Index count) {
    for (Index j = 0; j < target.cols(); ++j) std::copy_n(&source(first, j), count, &target(first, j));
  });
}

template <class T>
void add(Matrix<T> c, OperandOf<Matrix<T>> a, Given<T> alpha, Given<T> beta) {
  const auto run = [&](auto f) {
    share_rows(c, [&](Index first, Index count) {
      const Matrix<T> target = c.row_range(first, count), source = a.block(first, 0, count, c.cols()).matrix;
      if (a.op == Op::none) {
        transform(target, source, [=](Index, Index, T old, T value) { return f(old, value); });
      } else if (a.op == Op::transpose) {
        combine_transposed(target, source, count, f);
      } else {
        combine_transposed(target, source, count, [=](T old, T value) { return f(old, conjugate(value)); });
      }
    });
  };
  if (beta == T(0)) {
    run([=](T, T value) { return alpha * value; });
  } else {
    run([=](T old, T value) { return alpha * value + beta * old; });
  }
}

template <class T>
void copy_strictly_lower(Matrix<T> target, Matrix<T> source) {
  for (Index j = 0; j + 1 < target.rows() && j < target.cols(); ++j) {
    std::copy_n(&source(j + 1, j), target.rows() - j - 1, &target(j + 1, j));
  }
}

template <class T>
void mirror(Matrix<T> m, Symmetry symmetry, Workspace /*work*/) {
  fill_other_triangle<T>({m, Uplo::lower, symmetry});
}

template <class T>
void fill_other_triangle(const Triangle<Matrix<T>>& triangle) {
  const Matrix<T> m = triangle.stored;
  const bool hermitian = triangle.symmetry == Symmetry::hermitian;
  const auto reflected = [=](T value) { return hermitian ? conjugate(value) : value; };
  if (triangle.uplo == Uplo::lower) {
    combine_transposed(m, m, 0, [=](T, T value) { return reflected(value); });
  } else {
    combine_transposed(m, m, 0, [=](T value, T& below) { return below = reflected(value), value; });
  }
  for (Index j = 0; hermitian && j < m.cols(); ++j) m(j, j) = std::real(m(j, j));
}

template <class T>
void permute_rows(Matrix<T> m, std::span<const Index> source, Workspace work) {
  if (m.empty()) return;
  share_panels(m, work, [&](Index first, Index width, Workspace inner) {
    const auto held = inner.array<T>(m.rows());
    for (Index j = first; j < first + width; ++j) {
      std::copy_n(&m(0, j), m.rows(), held.begin());
      for (Index i = 0; i < m.rows(); ++i) m(i, j) = held[source[i]];
    }
  });
}

template <class T>
void permute_columns(Matrix<T> m, std::span<const Index> source, Workspace work) {
  const auto held = work.matrix<T>(m.rows(), 1);
  const auto pending = work.array<Index>(m.cols());
  std::copy_n(source.begin(), m.cols(), pending.begin());
  for (Index start = 0; start < m.cols(); ++start) {
    if (pending[start] == start) continue;
    copy(held, m.column(start));
    for (Index j = start; pending[j] != j;) {
      const Index from = std::exchange(pending[j], j);
      copy(m.column(j), from == start ? held : m.column(from));
      j = from;
    }
  }
}

template <class T>
void squared_column_norms(Matrix<T> m, std::span<RealOf<T>> norms) {
  for (Index j = 0; j < m.cols(); ++j) {
    norms[j] = sum<RealOf<T>>(m.rows(), [&](Index i) { return squared_modulus(m(i, j)); });
  }
}

template <class T>
RealOf<T> largest_entry(const Triangle<Matrix<T>>& triangle) {
  Bits<T> largest = 0;
  for (Index j = 0; j < triangle.stored.cols(); ++j) {
    const auto [first, count] = off_diagonal(triangle, j);
    const T diagonal = diagonal_entry(triangle, j);
    largest =
        std::max({largest, largest_bits(&triangle.stored(0, j) + first, count), largest_bits(&diagonal, 1)});
  }
  return std::bit_cast<RealOf<T>>(largest);
}

template <class T>
RealOf<T> largest_entry(Matrix<T> m) {
  Bits<T> largest = 0;
  for (Index j = 0; !m.empty() && j < m.cols(); ++j)
    largest = std::max(largest, largest_bits(&m(0, j), m.rows()));
  return std::bit_cast<RealOf<T>>(largest);
}

template <class T>
void add_column_sums(const Triangle<Matrix<T>>& triangle, RealOf<T> scale, std::span<RealOf<T>> sums) {
  for (Index j = 0; j < triangle.stored.cols(); ++j) {
    const auto [first, count] = off_diagonal(triangle, j);
    const auto column_sum = add_moduli(&triangle.stored(0, j) + first, count, scale, sums.data() + first);
    sums[j] += column_sum + modulus(scale * diagonal_entry(triangle, j));
  }
}

template <class T>
void add_row_and_column_sums(Matrix<T> m, RealOf<T> scale, std::span<RealOf<T>> rows,
                             std::span<RealOf<T>> columns) {
  for (Index j = 0; !m.empty() && j < m.cols(); ++j)
    columns[j] += add_moduli(&m(0, j), m.rows(), scale, rows.data());
}

template <class T>
void expand(Matrix<T> target, const Triangle<Matrix<T>>& triangle, Index first, RealOf<T> scale) {
  const auto scaled = [scale](bool flip) {
    return [scale, flip](T, T value) { return scale * (flip ? conjugate(value) : value); };
  };
  const auto direct = scaled(triangle.conjugated);
  const auto reflected = scaled(triangle.conjugated != (triangle.symmetry == Symmetry::hermitian));
  const Matrix<T> stored = triangle.stored;
  const Index n = stored.rows();
  for (Index j0 = 0; j0 < target.cols(); j0 += tile_order) {
    const Index width = std::min(tile_order, target.cols() - j0), start = first + j0, end = start + width;
    const IndexRange far = triangle.uplo == Uplo::lower ? IndexRange{0, start} : IndexRange{end, n - end};
    combine_transposed(target.block(far.first, j0, far.count, width),
                       stored.block(start, far.first, width, far.count), n, reflected);
    for (Index j = start; j < end; ++j) {
      T* column = &target(0, j - first);
      const IndexRange rows = off_diagonal(triangle, j);
      for (Index i = rows.first; i < rows.first + rows.count; ++i) column[i] = direct({}, stored(i, j));
      for (Index i = start; i < end; ++i) {
        if (i != j && (i < j) == (triangle.uplo == Uplo::lower)) column[i] = reflected({}, stored(j, i));
      }
      column[j] = direct({}, diagonal_entry(triangle, j));
    }
  }
}

#define INSTANTIATE(T)                                                                                     \
  template void copy(Matrix<T>, Matrix<T>);                                                                \
  template void add(Matrix<T>, OperandOf<Matrix<T>>, T, T);                                                \
  template void copy_strictly_lower(Matrix<T>, Matrix<T>);                                                 \
  template void mirror(Matrix<T>, Symmetry, Workspace);                                                    \
  template void fill_other_triangle(const Triangle<Matrix<T>>&);                                           \
  template void permute_rows(Matrix<T>, std::span<const Index>, Workspace);                                \
  template void permute_columns(Matrix<T>, std::span<const Index>, Workspace);                             \
  template void squared_column_norms(Matrix<T>, std::span<RealOf<T>>);                                     \
  template RealOf<T> largest_entry(const Triangle<Matrix<T>>&);                                            \
  template void add_column_sums(const Triangle<Matrix<T>>&, RealOf<T>, std::span<RealOf<T>>);              \
  template RealOf<T> largest_entry(Matrix<T>);                                                             \
  template void add_row_and_column_sums(Matrix<T>, RealOf<T>, std::span<RealOf<T>>, std::span<RealOf<T>>); \
  template void expand(Matrix<T>, const Triangle<Matrix<T>>&, Index, RealOf<T>);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
