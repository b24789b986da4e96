// The kernels and the threads of the passes over the basis, against plain loops.
#include "subspace/tiles.hpp"

#include <gtest/gtest.h>

namespace {

using namespace bsda;

template <class R>
class Tiles : public testing::Test {
 protected:
  // Small integers, so that every sum is exact.
  Matrix<R> integers(Index rows, Index cols) {
    const auto m = work.template matrix<R>(rows, cols);
    transform(m,
              [&](Index i, Index j, R) { return static_cast<R>(std::round(4 * scrambled(i, j, ++seed))); });
    return m;
  }

  std::vector<std::byte> memory = std::vector<std::byte>(1 << 24);
  Workspace work{memory.data(), std::ssize(memory)};
  Index seed = 0;
};
using Reals = testing::Types<float, double>;
TYPED_TEST_SUITE(Tiles, Reals);

TYPED_TEST(Tiles, KernelsAreRightAtEveryEdge) {
  for (const Index rows : {0, 1, 7, 16, 83, 151}) {
    for (const Index depth : {0, 1, 6}) {
      for (const Index cols : {1, 2, 5, 8, 14}) {
        const auto a = this->integers(rows, depth), b = this->integers(depth, cols),
                   c = this->integers(rows, cols);
        const auto sums = take_zeros(this->work, depth, cols), expected = take_zeros(this->work, depth, cols);
        multiply_tile(c, a, b);
        add_tile_products(sums, a, c), add_tile_products(sums, a, c);
        for (Index j = 0; j < cols; ++j) {
          for (Index i = 0; i < rows; ++i) {
            TypeParam entry = 0;
            for (Index k = 0; k < depth; ++k) entry += a(i, k) * b(k, j);
            ASSERT_EQ(c(i, j), entry) << rows << " " << depth << " " << cols;
            for (Index k = 0; k < depth; ++k) expected(k, j) += 2 * a(i, k) * entry;
          }
          for (Index k = 0; k < depth; ++k) ASSERT_EQ(sums(k, j), expected(k, j));
        }
      }
    }
  }
}

TYPED_TEST(Tiles, APassOnThreadsSeesEachRowOnce) {
  const Index rows = 200 * tile_rows<TypeParam> + 3;
  ASSERT_GT(most_tile_threads<TypeParam>(rows), 1);
  const auto sums = take_zeros(this->work, 2, 1);
  over_tiles<TypeParam>(rows, sums, this->work, [](IndexRange tile, Matrix<double> own, Workspace) {
    for (Index i = tile.first; i < tile.first + tile.count; ++i) own(0, 0) += 1, own(1, 0) += i;
  });
  EXPECT_EQ(sums(0, 0), rows);
  EXPECT_EQ(2 * sums(1, 0), rows * (rows - 1));
  const auto greedy = [](IndexRange, Matrix<double>, Workspace own) { own.array<double>(1 << 24); };
  EXPECT_THROW(over_tiles<TypeParam>(rows, sums, this->work, greedy), WorkspaceExhausted);
}

}  // namespace
