// Matrices that own their memory. It is zeroed at once, so that no timing pays for first touching it.
#pragma once

#include <memory>
#include <vector>

#include "common/source.hpp"
#include "dense/matrix.hpp"

namespace bsda::bench {

// Keeps what it hands out alive, and counts it.
class Storage {
 public:
  template <class T>
  std::span<T> array(Index count) {
    return {allocate<T>(count, 0), static_cast<std::size_t>(count)};
  }

  // OpenBLAS 0.3.21 may read a column past the end.
  template <class T>
  Matrix<T> matrix(Index rows, Index cols) {
    return {allocate<T>(rows * cols, rows), rows, cols, std::max<Index>(rows, 1)};
  }

  template <class T>
  Matrix<T> load(const Source& source, Block block) {
    const auto m = matrix<T>(source.n, source.n);
    source.visit(block, [&](Index i, Index j, Complex value) { m(i, j) = narrow<T>(ComplexOf<T>(value)); });
    return m;
  }

  // Everything so far, in units of n^2 entries of T.
  template <class T>
  double squares(Index n) const {
    return bytes_ / sizeof(T) / n / n;
  }

 private:
  template <class T>
  T* allocate(Index count, Index padding) {
    const auto buffer = std::make_shared<std::vector<T>>(count + padding + 1);
    buffers_.push_back(buffer);
    bytes_ += static_cast<double>(count) * sizeof(T);
    return buffer->data();
  }

  std::vector<std::shared_ptr<void>> buffers_;
  double bytes_ = 0;
};

template <class T>
struct Input {
  explicit Input(const Source& source)
      : n(source.n), a(storage.load<T>(source, Block::a)), b(storage.load<T>(source, Block::b)) {}

  Storage storage;
  Index n;
  Matrix<T> a, b;
};

}  // namespace bsda::bench
