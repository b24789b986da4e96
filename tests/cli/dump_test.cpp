// Fortran's records and raw streams, which state neither type nor size.
#include "cli/reading.hpp"

namespace bsda::cli {
namespace {

using namespace samples;

// With `dense`, the entries fill all the digits of the type.
template <class Real>
Rows stored(Rows rows, bool dense) {
  for (auto& row : rows) {
    for (auto& z : row) z = std::complex<Real>(z * (dense ? 0.0123456789012345 : 1));
  }
  return rows;
}

template <class Real>
void expect_every_layout(int n, bool is_complex, bool swapped, bool dense) {
  SCOPED_TRACE(join("n = ", n, ", ", sizeof(Real), " bytes, complex ", is_complex, ", swapped ", swapped,
                    ", dense ", dense));
  const Rows a = stored<Real>(is_complex ? hermitian(n, n) : real_part(hermitian(n, n)), dense);
  Rows b = stored<Real>(hermitian(n, n + 1), dense);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j <= i; ++j) b[j][i] = b[i][j] = is_complex ? b[i][j] : b[i][j].real();
  }
  const std::string of_a = dumped<Real>(a, is_complex, swapped), of_b = dumped<Real>(b, is_complex, swapped);
  const std::string size = bytes<std::int32_t>({n}, swapped), sizes = bytes<std::int64_t>({n, n}, swapped);
  // A big-endian double with few digits is also a complex64 with Im = 0.
  if (swapped && !dense && !is_complex && sizeof(Real) == 8) return expect_refused(square(of_a), "--type");
  const auto framed = [&](const std::string& data) { return record(data, swapped); };
  expect_all_read(
      {framed(of_a), framed(size) + framed(of_a), framed(sizes + of_a), record<std::int64_t>(of_a, swapped)},
      a);
  for (const std::string& both : {framed(of_a) + framed(of_b), framed(size + of_a + of_b),
                                  framed(size) + framed(of_a) + framed(size) + framed(of_b)}) {
    expect_read(square(both), a);
    expect_read(
        square(both, Role::b,
               {.type = is_complex == (sizeof(Real) == 4) ? (is_complex ? Stored::complex64 : Stored::float64)
                                                          : Stored::unknown}),
        b);
  }
  std::string by_columns;
  for (int j = 0; j < n; ++j) by_columns += framed(of_a.substr(j * of_a.size() / n, of_a.size() / n));
  for (const std::string& unordered : {of_a, size + of_a, of_a + of_b, by_columns}) {
    expect_read(square(unordered, Role::a, {Order::columns}), a);
    if (is_complex) expect_refused(square(unordered), "--order");
  }
}

TEST(Dump, EveryTypeByteOrderAndLayout) {
  for (const int n : {3, 4, 8, 17}) {
    for (int choice = 0; choice < 8; ++choice) {
      expect_every_layout<float>(n, (choice & 1) != 0, (choice & 2) != 0, (choice & 4) != 0);
      expect_every_layout<double>(n, (choice & 1) != 0, (choice & 2) != 0, (choice & 4) != 0);
    }
  }
}

TEST(Dump, ARecordInSeveralPieces) {
  const Rows a = real_part(hermitian(4, 1));
  const std::string data = dumped<double>(a, false);
  const auto marker = [](int length) { return bytes<std::int32_t>({length}); };
  expect_read(
      square(marker(-45) + data.substr(0, 45) + marker(45) + marker(83) + data.substr(45) + marker(-83)), a);
}

TEST(Dump, DoubtGetsAQuestionThatAnOptionSettles) {
  const Rows b{{2, 1}, {1, 3}}, skewed{{2, 1}, {5, 3}};
  expect_refused(square(dumped<double>(b, false), Role::b), "--type");  // or complex64, with Re = 0
  expect_read(square(dumped<double>(b, false), Role::b, {.type = Stored::float64}), b);
  expect_refused(square(dumped<double>(skewed, false)), "--type and --size");
  expect_read(
      square(dumped<double>(skewed, false), Role::a, {.type = Stored::float64, .size = 2}, Triangle::upper),
      b);
  expect_refused(square(dumped<double>(b, false), Role::a, {.size = 3}), "--size");
  expect_refused(square(bytes<double>({2, 1, 3})), "--packed");
  expect_read(square(bytes<double>({2, 1, 3}), Role::a, {.packed = Packed::upper, .type = Stored::float64}),
              b);
  expect_refused(dipoles(bytes<float>({1.5, 2, 3, 4}), 2), "--type");
  expect_read(dipoles(bytes<float>({1.5, 2.5, 3.5, 4.5}), 2, false,
                      {.order = Order::columns, .type = Stored::float32}),
              {{1.5, 3.5}, {2.5, 4.5}});
}

TEST(Dump, ACutFileIsNeverRead) {
  const std::string data = dumped<double>(stored<double>(hermitian(5, 1), true), true);
  for (const std::string& file : {data, record(data), record(bytes<std::int32_t>({5})) + record(data)}) {
    for (std::size_t length = 16; length < file.size(); ++length)
      EXPECT_TRUE(square(file.substr(0, length), Role::a, {Order::columns}).rows.empty()) << length;
  }
}

}  // namespace
}  // namespace bsda::cli
