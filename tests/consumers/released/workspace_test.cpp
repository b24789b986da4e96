// A program may have the workspace lengths of the release compiled in, so no routine may ever need more.
#include <map>

#include "consumers/released/lengths.hpp"
#include "support/fixtures.hpp"

namespace {

// The LWORK that a query returns. `before` and `after` are the arguments on either side of the eigenvalues.
template <class T>
std::int64_t query(auto function, auto before, auto after) {
  T length = 0;
  support::RealOf<T> real_length = 0;
  bsda_int integer_length = 0;
  const auto call = [&](auto values, auto real_work) {
    return std::apply(function, std::tuple_cat(before, values, after, std::tuple(&length, -1), real_work,
                                               std::tuple(&integer_length, -1)));
  };
  if constexpr (support::is_complex<T>) {
    EXPECT_EQ(call(std::tuple(nullptr), std::tuple(&real_length, -1)), 0);
    EXPECT_EQ(real_length, 1);
  } else {
    EXPECT_EQ(call(std::tuple(nullptr, nullptr), std::tuple()), 0);
  }
  EXPECT_EQ(integer_length, 1);
  return static_cast<std::int64_t>(std::real(length));
}

// The calls that lengths.hpp names.
template <class T>
std::map<std::string, std::int64_t> lengths_for(bsda_int n) {
  using std::tuple, std::tuple_cat;
  constexpr int by_columns = BSDA_COL_MAJOR;
  const tuple matrix(nullptr, 2 * n);
  const tuple none(nullptr);
  const auto blocks = tuple_cat(matrix, matrix);
  const auto vectors = tuple_cat(none, matrix);
  const auto simple = [&](auto function, int layout, char jobx, auto... more) {
    return query<T>(function, tuple_cat(tuple(layout, jobx, 'L', n), blocks), tuple_cat(vectors, more...));
  };
  const auto ranged = [&](char range) {
    return query<T>(BSDA_BY_PRECISION(T, bsevx_work),
                    tuple_cat(tuple(by_columns, 'V', range, 'L', n), blocks, tuple(0, 1, 1, 1, n, nullptr)),
                    tuple_cat(vectors, none));
  };
  const auto transitions = [&](bsda_int nd) {
    const tuple terms(nullptr, nd, nullptr, nd);
    return query<T>(BSDA_BY_PRECISION(T, bsevt_work),
                    tuple_cat(tuple(by_columns, 'C', 'L', n, nd), blocks, matrix),
                    tuple_cat(none, blocks, terms, none));
  };
  const auto general = [&](auto function, auto... more) {
    return query<T>(function, tuple_cat(tuple(by_columns, 'V', 'L', n, n / 2), blocks, matrix),
                    tuple_cat(vectors, more...));
  };
  const auto bsev = BSDA_BY_PRECISION(T, bsev_work);
  return {{"bsev", simple(bsev, by_columns, 'V')},
          {"bsev, no vectors", simple(bsev, by_columns, 'N')},
          {"bsev, by rows", simple(bsev, BSDA_ROW_MAJOR, 'A')},
          {"bsda", simple(BSDA_BY_PRECISION(T, bsda_work), by_columns, 'A')},
          {"bsdax", simple(BSDA_BY_PRECISION(T, bsdax_work), by_columns, 'V', matrix, none, none)},
          {"bsevx, all", ranged('A')},
          {"bsevx, by index", ranged('I')},
          {"bsevt, 3 dipoles", transitions(3)},
          {"bsevt, 200 dipoles", transitions(200)},
          {"bsgev, q = n / 2", general(BSDA_BY_PRECISION(T, bsgev_work))},
          {"bsgevx, q = n / 2", general(BSDA_BY_PRECISION(T, bsgevx_work), none)}};
}

template <class T>
class ReleasedWorkspace : public testing::Test {};
TYPED_TEST_SUITE(ReleasedWorkspace, support::Precisions, );

TYPED_TEST(ReleasedWorkspace, IsStillEnough) {
  for (const auto& [call, n, lengths] : released::local_lengths) {
    const auto [s, d, c, z] = lengths;
    const std::int64_t needed = lengths_for<TypeParam>(n).at(call);
    EXPECT_GT(needed, 0) << call << ", n = " << n;
    EXPECT_LE(needed, support::by_precision<TypeParam>(s, d, c, z)) << call << ", n = " << n;
  }
}

}  // namespace
