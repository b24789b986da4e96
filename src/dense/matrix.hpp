// Views of column-major buffers, and the words that describe operands. A view owns nothing.
#pragma once

#include <functional>
#include <span>

#include "dense/scalar.hpp"

namespace bsda {

class Workspace;

// The values are LAPACK's letters.
enum class Op : char { none = 'N', transpose = 'T', adjoint = 'C' };
enum class Uplo : char { lower = 'L', upper = 'U' };
enum class Symmetry { hermitian, symmetric };

// Named sub-blocks, for any matrix type that has rows(), cols() and block().
template <class M>
class Blocks {
 public:
  M columns(Index first, Index count) const { return self().block(0, first, self().rows(), count); }
  M column(Index j) const { return columns(j, 1); }
  M row_range(Index first, Index count) const { return self().block(first, 0, count, self().cols()); }
  M top() const { return row_range(0, self().rows() / 2); }
  M bottom() const { return row_range(self().rows() / 2, self().rows() / 2); }
  bool empty() const { return self().rows() == 0 || self().cols() == 0; }

 private:
  const M& self() const { return static_cast<const M&>(*this); }
};

template <class T>
class Matrix : public Blocks<Matrix<T>> {
 public:
  using Scalar = T;
  using Real = RealOf<T>;
  using Work = Workspace;
  template <class U>
  using With = Matrix<U>;
  // It lies in one memory. Only then can a method read single entries, call xGEEV, or change the precision.
  static constexpr bool is_local = true;

  Matrix() = default;
  Matrix(T* data, Index rows, Index cols, Index ld) : data_(data), rows_(rows), cols_(cols), ld_(ld) {}

  T* data() const { return data_; }
  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  Index ld() const { return ld_; }
  T& operator()(Index i, Index j) const { return data_[i + j * ld_]; }
  std::span<T> entries(Index j) const { return {data_ + j * ld_, static_cast<std::size_t>(rows_)}; }

  Matrix block(Index row, Index col, Index rows, Index cols) const {
    return {rows > 0 && cols > 0 ? data_ + row + col * ld_ : data_, rows, cols, ld_};
  }

 private:
  T* data_ = nullptr;
  Index rows_ = 0, cols_ = 0, ld_ = 1;
};

template <class M>
using ScalarOf = typename M::Scalar;
template <class M>
using WorkOf = typename M::Work;
template <class M>
using RealMatrixOf = typename M::template With<typename M::Real>;

template <class M>
concept ComplexValued = is_complex<ScalarOf<M>>;
template <class M>
concept RealValued = !ComplexValued<M>;

// A matrix as it enters a product: itself, its transpose or its adjoint.
template <class M>
struct Operand {
  M matrix;
  Op op;

  Operand(M m, Op o = Op::none) : matrix(m), op(o) {}
  Index rows() const { return op == Op::none ? matrix.rows() : matrix.cols(); }
  Index cols() const { return op == Op::none ? matrix.cols() : matrix.rows(); }
  Operand block(Index row, Index col, Index height, Index width) const {
    return {op == Op::none ? matrix.block(row, col, height, width) : matrix.block(col, row, width, height),
            op};
  }
};

// Parameter types that convert instead of taking part in deduction.
template <class M>
using OperandOf = std::type_identity_t<Operand<M>>;
template <class T>
using Given = std::type_identity_t<T>;

template <class M>
Operand<M> transposed(M m) {
  return {m, Op::transpose};
}

template <class M>
Operand<M> adjoint(M m) {
  return {m, Op::adjoint};
}

// One triangle of a caller's matrix. It is only ever read.
template <class M>
struct Triangle {
  M stored;
  Uplo uplo = Uplo::lower;
  Symmetry symmetry = Symmetry::hermitian;
  bool conjugated = false;  // the buffer holds the conjugate, as a row-major Hermitian matrix does
};

// P A = L U, in the place of A.
template <class M, class Pivot>
struct Factors {
  M lu;
  std::span<Pivot> pivots;
  bool singular = false;
};

struct IndexRange {
  Index first = 0, count = 0;
};

// Which of an ascending list of values are wanted: those at `indices` that also lie in (low, high].
struct Wanted {
  IndexRange indices{0, std::numeric_limits<Index>::max() / 2};
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  template <class Values, class Key = std::identity>
  IndexRange among(const Values& values, Key key = {}) const {
    const auto not_above = [&](double bound) {
      return std::count_if(values.begin(), values.end(), [&](const auto& v) { return key(v) <= bound; });
    };
    const Index first = std::max<Index>(indices.first, not_above(low));
    const Index end = std::min<Index>(indices.first + indices.count, not_above(high));
    return {std::min<Index>(first, std::ssize(values)), std::max<Index>(end - first, 0)};
  }
};

}  // namespace bsda
