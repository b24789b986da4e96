// The readers: every way to save a matrix gives that matrix, and every bad file names its fault.
#include <gtest/gtest.h>

#include "cli/samples.hpp"
#include "fuzz/read_anything.hpp"

namespace bsda::cli {
namespace {

using namespace samples;
using namespace std::string_literals;
using namespace std::complex_literals;

struct Outcome {
  Rows rows;
  std::string messages;
};

Outcome attempt(const std::string& file, const std::function<Matrix(Source&)>& reader) {
  Outcome outcome;
  try {
    Source source =
        Source::from_memory("m.dat", file, 1e8, [&](const auto& warning) { outcome.messages += warning; });
    const Matrix matrix = reader(source);
    outcome.rows.resize(matrix.rows);
    for (Index k = 0; k < matrix.count(); ++k)
      outcome.rows[k / matrix.cols].push_back(matrix.get(k / matrix.cols, k % matrix.cols));
  } catch (const Failure& failure) {
    outcome.messages = failure.what();
  }
  return outcome;
}

Outcome square(const std::string& file, Role role = Role::a, LayoutHints hints = {},
               Triangle triangle = Triangle::automatic) {
  return attempt(file, [&](Source& source) {
    Matrix matrix = as_square(source, read_table(source), role, hints, 0);
    if (role == Role::h) {
      require_block_structure(source, matrix);
    } else {
      symmetrise(source, matrix, role, triangle, 0);
    }
    return matrix;
  });
}

Outcome dipoles(const std::string& file, Index n, bool is_complex = false, LayoutHints hints = {}) {
  return attempt(
      file, [&](Source& source) { return as_dipoles(source, read_table(source), n, is_complex, hints); });
}

Outcome table(const std::string& file) {
  return attempt(file, [](Source& source) { return read_table(source).matrix; });
}

void expect_read(const Outcome& outcome, const Rows& expected, const std::string& warning = "") {
  EXPECT_EQ(outcome.rows, expected) << outcome.messages;
  EXPECT_NE(outcome.messages.find(warning), std::string::npos) << outcome.messages;
}

void expect_all_read(const std::vector<std::string>& files, const Rows& expected) {
  for (const auto& file : files) {
    SCOPED_TRACE(file);
    expect_read(square(file), expected);
  }
}

void expect_refused(const Outcome& outcome, const std::string& cause) {
  EXPECT_TRUE(outcome.rows.empty()) << "expected: " << cause;
  EXPECT_TRUE(outcome.messages.starts_with("m.dat: ")) << outcome.messages;
  EXPECT_NE(outcome.messages.find(cause), std::string::npos) << outcome.messages << "\nexpected: " << cause;
}

void expect_all_refused(const std::vector<std::pair<std::string, std::string>>& files_and_causes) {
  for (const auto& [file, cause] : files_and_causes) expect_refused(square(file), cause);
}

TEST(Text, EncodingsSeparatorsAndTitlesChangeNothing) {
  for (int n = 1; n <= 9; ++n) {
    const Rows a = real_part(hermitian(n, n));
    const std::string clean = text(a, printed("%.18e"));
    expect_all_read({clean,
                     "\xef\xbb\xbf" + clean,
                     "\xff\xfe" + widened(clean, 2, false),
                     "\xfe\xff" + widened(clean, 2, true),
                     widened(clean, 2, false),
                     "\xff\xfe\0\0"s + widened(clean, 4, false),
                     widened(clean, 4, true),
                     replaced(clean, "\n", "\r\n"),
                     replaced(clean, "\n", "\r"),
                     replaced(clean, "\n", "\n\n \t\n"),
                     replaced(clean, "\n", " # note\n"),
                     replaced(clean, "e", "D"),
                     replaced(clean, "e", "q"),
                     replaced(clean, "-", "\u2212"),
                     replaced(clean, " ", "\u00a0"),
                     replaced(clean, " ", "\xa0"),
                     replaced(clean, " -", "-"),
                     replaced(text(a, printed("%.6e"), ";", ";\n"), ".", ","),
                     "Matrice \xe9nergie, n = 3\n" + clean,
                     "3 x 3 matrix, eta 0.15\n% more\n! more\n" + clean,
                     "Infrared\n" + clean,
                     "```text\n" + clean + "```\n",
                     clean + "\x1a",
                     clean.substr(0, clean.size() - 1),
                     text(a, printed("%+.4f"), "\t"),
                     text(a, printed("%.4f"), ",", ",\n,,,\n"),
                     text(a, printed("%.4f"), "; "),
                     text(a, printed("\"%.4f\""), ","),
                     replaced(text(a, printed("\"%.4f\""), ";"), ".", ",")},
                    a);
  }
}

TEST(Text, EveryNotationOfComplexNumbers) {
  for (int n = 1; n <= 6; ++n) {
    const Rows a = hermitian(n, n);
    for (const char* pattern :
         {"(%.6e,%.6e)", "( %.4f , %.4f )", "(%.4f\t%.4f)", "\uff08%.4f,%.4f\uff09", " (%.18e%+.18ej)",
          "(%.4f+%.4fj)", "%.4f%+.4fi", "%.4f %+.4fJ", "%.4f + %.4fim", "\"(%.4f,%.4f)\""}) {
      const auto format = printed(pattern);
      expect_all_read({text(a, format), text(a, format, ","), text(a, format, ";"), text(a, format, "\t")},
                      a);
    }
    expect_all_read(
        {text(a, printed("(%.4f,%.4f)"), ""), replaced(text(a, printed("(%.4f;%.4f)")), ".", ",")}, a);
    expect_read(square(text(a, printed("%.4f %.4f"))), a, "pairs");
  }
}

TEST(Text, FortranAndPythonPeculiarities) {
  expect_read(table("0.15-100 -0.25+101 1.5d0 .5 5. 2*7.0\n"), {{0.15e-100, -0.25e101, 1.5, 0.5, 5, 7, 7}});
  expect_read(table("1.5-100.5-2.5\n"), {{1.5, -100.5, -2.5}});
  expect_read(table("0j (1+0j) -2j\n"), {{0, 1, -2i}});
  expect_read(table("(1,2) (3,4)\n"), {{1. + 2i, 3. + 4i}});
  expect_read(table("1,2\n3,4\n"), {{1, 2}, {3, 4}});
  expect_read(table("1,5 2,5\n"), {{1.5, 2.5}});
  expect_read(table("1, 5, -2\n"), {{1, 5, -2}});
  expect_read(table("0.12345678 0.123456789\n0.123456789 12.5"),
              {{0.12345678, 0.123456789}, {0.123456789, 12.5}});
  expect_read(table("1.5 2.25"), {{1.5, 2.25}}, "no line end");
}

TEST(Text, SizesNumberingTrianglesAndWrappedRows) {
  const std::string rows = "4 1 2\n1 5 3\n2 3 6\n";
  expect_all_read({"3\n" + rows, "3 3\n" + rows, "0 1 2\n" + rows, ",0,1,2\n0,4,1,2\n1,1,5,3\n2,2,3,6\n",
                   "4\n1 5\n2 3 6\n", "3\n4\n1 5\n2 3 6\n", "4,1,2\n,5,3\n,,6\n", "4 0 0\n1 5 0\n2 3 6\n",
                   "4 1 2\n0 5 3\n0 0 6\n", "4 1\n2\n1 5\n3\n2 3\n6\n", "4 1 2 1\n5 3 2 3\n6\n",
                   replaced(rows, " ", "\n"), replaced(rows, "\n", " ") + '\n',
                   "1 1 4\n2 1 1\n2 2 5\n3 1 2\n3 2 3\n3 3 6\n",
                   "0 0 4\n0 1 1\n0 2 2\n1 0 1\n1 1 5\n1 2 3\n2 0 2\n2 1 3\n2 2 6\n"},
                  {{4, 1, 2}, {1, 5, 3}, {2, 3, 6}});
  expect_all_read({"2 2\n2 3\n", "2\n2 3\n", "2 2\n2.0\n2.0\n2.0\n3.0\n"}, {{2, 2}, {2, 3}});
}

TEST(Text, AListOfComplexValuesNeedsItsOrder) {
  const Rows a{{1, 2. + 1i}, {2. - 1i, 3}};
  const std::string by_columns = "(1,0) (2,-1) (2,1) (3,0)\n";
  expect_read(square(by_columns), a, "column by column");
  expect_refused(square(replaced(by_columns, " ", "\n")), "--order");
  expect_read(square(replaced(by_columns, " ", "\n"), Role::a, {Order::columns}), a);
  expect_read(square("1.0 0.0\n2.0 1.0\n2.0 -1.0\n3.0 0.0\n", Role::a, {Order::rows}), a);
  expect_read(square("1j\n2j\n2j\n3j\n", Role::b), {{1i, 2i}, {2i, 3i}});
}

TEST(Text, ASmallBufferGivesTheSameValues) {
  const Rows a = hermitian(12, 1);
  for (const char* pattern : {"( %.4f, %.4f)", "%.4f%+.4fj"}) {
    for (const char* gap : {" ", ",", "\t"}) {
      const auto file = replaced("title\r\n" + text(a, printed(pattern), gap, "\r\n"), "-", "\u2212");
      for (Index capacity = 64; capacity < 100; ++capacity) {
        expect_read(attempt(file,
                            [&](Source& source) {
                              Lines lines(source, capacity);
                              return read_text(lines).matrix;
                            }),
                    a);
      }
    }
  }
}

TEST(Text, BadFilesNameThePlaceAndTheCause) {
  expect_all_refused({{"", "empty"},
                      {"\n# nothing\n", "no line of numbers"},
                      {"1 2\r\n\r\n2 nan\r\n", "line 3: value 2 is 'nan'"},
                      {"-Infinity 2\n2 1\n", "line 1: value 1"},
                      {"1 2\n2 1e999\n", "Inf"},
                      {"1.0 2.0 x\n2.0 1.0 0.0\n", "line 1: value 3, 'x'"},
                      {"1 2\n2 ******\n", "Fortran format"},
                      {"1,2,3\n2,,4\n3,4,5\n", "line 2: value 2 is empty"},
                      {"1 2 3\n2 4\n3 4 5\n", "line 2 has 2 values, but line 1 has 3"},
                      {"5 2 3\n2 4 4\n3 4\n", "truncated: line 3"},
                      {"5 2\n2\n", "truncated"},
                      {"5 2 3\n2 4 4\n", "not square: it has 2 rows and 3 columns"},
                      {"(1,0) (2,0)\n(2,0) (3,", "truncated"},
                      {"1.00e+00 2.00e+00\n2.00e+00 3.00", "truncated"},
                      {"1 2 3 4\n2 5 6 7\n", "ambiguous"},
                      {"1,234.5;2.0\n2.0;1.0\n", "ambiguous"},
                      {"1,5;2\n2;1.234\n", "ambiguous"},
                      {"1,5\n", "ambiguous"},
                      {"1.5,(2.5)\n(2.5),1.5\n", "minus sign"},
                      {"#N/A,2\n2,1\n", "line 1: value 1, '#N/A'"},
                      {"1 2\n2 5%\n", "'5%'"},
                      {"1 2\n2 1\nend\n", "line 3"},
                      {"1 1 4\n2 1 1\n2 2 5\n3 1 2\n", "too few"},
                      {"99999999999*0.0\n", "memory"},
                      {"\x20\0\0\0\xf3\x91\x07\xa2\xb3\x84\xf0\x3f"s, "binary"},
                      {"PK\3\4....", ".npz"},
                      {"\x1f\x8b....", "gzip"},
                      {"\xff\xfe\x31\0\x0a"s, "UTF-16"}});
}

TEST(MatrixMarket, EveryFormatAndSymmetry) {
  const std::string banner = "%%MatrixMarket matrix ";
  const std::string lower = "2 2\n1 0\n2 -1\n3 0\n";
  expect_all_read(
      {banner + "array complex hermitian\n% note\n\n" + lower,
       "title\r\n%%MATRIXMARKET MATRIX ARRAY COMPLEX HERMITIAN\r\n" + lower,
       "\xff\xfe" + widened(banner + "array complex hermitian\n" + lower, 2, false),
       banner + "array complex general\n2 2\n1 0\n2 -1\n2 1\n3D0 0\n",
       banner + "coordinate complex hermitian\n2 2 3\n2 2 3 0\n1 2 2 1\n1 1 1 0\n",
       banner + "coordinate complex general\n2 2 5\n1 1 1 0\n2 1 2 -1\n1 2 2 1\n2 2 1 0\n2 2 2 0\n"},
      {{1, 2. + 1i}, {2. - 1i, 3}});
  expect_read(table(banner + "array complex symmetric\n" + lower), {{1, 2. - 1i}, {2. - 1i, 3}});
  expect_read(table(banner + "array integer skew-symmetric\n2 2\n5\n"), {{0, -5}, {5, 0}});
  expect_read(table(banner + "coordinate real skew-symmetric\n2 2 1\n2 1 5\n"), {{0, -5}, {5, 0}});
  expect_read(table(banner + "coordinate real general\n1 2 0\n"), {{0, 0}});
}

TEST(MatrixMarket, BadFilesNameThePlaceAndTheCause) {
  const std::string array = "%%MatrixMarket matrix array real general\n";
  const std::string sparse = "%%MatrixMarket matrix coordinate real symmetric\n";
  expect_all_refused({{array, "sizes is missing"},
                      {array + "2 2\n1\n2\n", "after 2 of 4"},
                      {array + "1 1\n1\n2\n", "line 4: more than"},
                      {array + "1 2\n1\n2\n", "not square"},
                      {array + "1 1\n1 2\n", "line 3: found 2"},
                      {array + "1 1\nNaN\n", "line 3"},
                      {array + "90000 90000\n1\n", "truncated"},
                      {array + "-1 2\n", "number of rows"},
                      {sparse + "900000 900000 1\n1 1 1\n", "memory"},
                      {sparse + "2 2 1\n3 1 1\n", "row index is 3"},
                      {sparse + "2 2 1\n1 0 1\n", "column index is 0"},
                      {sparse + "2 2 2\n1 2 1\n2 1 1\n", "both given"},
                      {sparse + "2 3 0\n", "not square"},
                      {replaced(sparse, "real", "pattern"), "no values"},
                      {replaced(array, "general", "lower"), "'lower'"}});
}

template <class T>
void expect_npy_type(const std::string& code, bool is_complex = false) {
  const std::vector<T> values{1, 2, 3, 4, 5, 100};
  const Rows by_rows = is_complex ? Rows{{1. + 2i, 3. + 4i, 5. + 100i}} : Rows{{1, 2, 3}, {4, 5, 100}};
  const Rows by_columns = is_complex ? by_rows : Rows{{1, 3, 5}, {2, 4, 100}};
  const char* shape = is_complex ? "1, 3" : "2, 3";
  for (const int version : {1, 2, 3}) {
    expect_read(table(npy("=" + code, shape, bytes(values), false, version)), by_rows);
    expect_read(table(npy("<" + code, shape, bytes(values), true, version)), by_columns);
    expect_read(table(npy(">" + code, shape, bytes(values, true), false, version)), by_rows);
  }
}

TEST(Npy, EveryVersionTypeAndOrder) {
  expect_npy_type<float>("f4");
  expect_npy_type<double>("f8");
  expect_npy_type<long double>("f" + std::to_string(sizeof(long double)));
  expect_npy_type<float>("c8", true);
  expect_npy_type<double>("c16", true);
  expect_npy_type<std::int8_t>("i1");
  expect_npy_type<std::int16_t>("i2");
  expect_npy_type<std::uint32_t>("u4");
  expect_npy_type<std::int64_t>("i8");
  expect_read(table(npy("<f2", "1L, 3L", bytes<std::uint16_t>({0x3c00, 0xc100, 0x0001}))),
              {{1, -2.5, 0x1p-24}});
  expect_read(square(npy("<i4", "", bytes<std::int32_t>({-7}))), {{-7}});
  expect_read(square(npy("<f4", "1, 2, 1, 2", bytes<float>({1, 2, 2, 3}))), {{1, 2}, {2, 3}});
}

TEST(Npy, BadFilesNameThePlaceAndTheCause) {
  const std::string good = npy("<f8", "2, 2", bytes<double>({1, 2, 2, 3}));
  for (std::size_t length = 4; length < good.size(); ++length)
    expect_refused(square(good.substr(0, length)), "truncated");
  expect_all_refused(
      {{npy("<f8", "2, 2", bytes<double>({1, 2, NAN, 3})), "row 2, column 1 is NaN"},
       {npy("<f8", "2, 2", bytes<double>({1, 2, HUGE_VAL, 3}), true), "row 1, column 2 is Inf"},
       {npy("<f8", "4,", bytes<double>({1, 2, 2, 3})), "not square"},
       {npy("<f8", "0, 0", ""), "empty"},
       {npy("<c16", "4294967296, 4294967296", "x"), "truncated"},
       {npy("<f8", "-2, 2", ""), "damaged"},
       {npy("|O", "", "x"), "sparse"},
       {npy("<U3", "1, 1", "x"), "'<U3'"},
       {npy("<f8", "1, 1", "", false, 4), "version 4"},
       {replaced(good, "shape", "shove"), "'shove'"}});
}

TEST(Symmetry, SlightIsRepairedAndGrossIsExplained) {
  expect_read(square("1 0.5\n0.500030517578125 1\n"), {{1, 0.5 + 0x1p-16}, {0.5 + 0x1p-16, 1}},
              "3.1e-05 at (2, 1)");
  EXPECT_EQ(square("1 0.5\n0.5 1\n").messages, "");
  expect_read(square("1 0\n2j 1\n"), {{1, -2i}, {2i, 1}}, "lower triangle");
  expect_read(square("1 2j\n0 1\n", Role::b), {{1, 2i}, {2i, 1}}, "upper triangle");
  expect_refused(square("1 2\n3 1\n"), "entry (2, 1) is 3, but entry (1, 2) is 2");
  expect_read(square("1 2\n3 1\n", Role::a, {}, Triangle::upper), {{1, 2}, {2, 1}});
  expect_read(square(npy("<f8", "2, 2", bytes<double>({1, NAN, 2, 3})), Role::a, {}, Triangle::lower),
              {{1, 2}, {2, 3}});
  expect_refused(square("1 2j\n2j 1\n"), "swapped");
  expect_refused(square("9 0.002j\n-0.002j 9\n", Role::b), "swapped");
  expect_refused(square("2 1\n-1 -2\n"), "whole H");
  expect_read(square("2 1j\n1j -2\n", Role::h), {{2, 1i}, {1i, -2}});
  expect_refused(square("2 1\n1 2\n", Role::h), "negate");
  expect_refused(square("2 1\n1 5\n", Role::h), "B missing");
  expect_refused(square("2\n", Role::h), "odd");
}

TEST(Dipoles, ComeInAnyOrientation) {
  const Rows d{{7, 2}, {3, 4}, {5, 6}};
  expect_read(dipoles("7 2\n3 4\n5 6\n", 3), d);
  expect_read(dipoles("7 3 5\n2 4 6\n", 3), d);
  expect_read(dipoles("7 3 5 2 4 6\n", 3, false, {Order::columns}), d);
  expect_read(dipoles(npy("<f4", "2, 1, 3", bytes<float>({7, 2, 3, 4, 5, 6}), true), 3), d);
  expect_read(dipoles(npy("<f4", "3,", bytes<float>({1, 2, 3})), 3), {{1}, {2}, {3}});
  expect_read(dipoles("1 0.5\n2 0.5\n3 0.5\n4 0.5\n", 4), Rows(4, {0.5}), "numbers the rows");
  expect_read(dipoles("7 2\n3 4\n5 6\n", 3, true, {Order::unknown, Pairs::yes}),
              {{7. + 2i}, {3. + 4i}, {5. + 6i}});
  expect_refused(dipoles("7 2\n3 4\n5 6\n", 3, true), "--pairs");
  expect_refused(dipoles("7 3 5 2 4 6\n", 3), "--order");
  expect_refused(dipoles("7,5\n3,25\n5,0\n", 3), "ambiguous");
  expect_refused(dipoles("7 2\n3 4\n", 3), "sizes differ");
}

TEST(Readers, SurviveDamagedFiles) {
  const std::vector<std::string> files{
      text(hermitian(3, 1), printed("(%g,%g)")), "2\n1,5;2*3\n3;4\n",
      npy("<f8", "2, 2", bytes<double>({1, 2, 2, 3})),
      "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1\n2 1 5\n"};
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    std::string file = files[round % files.size()];
    const std::string letters = "0123456789 \n,;()*-.ej\"\xe2\0"s;
    for (int edit = 0; edit <= round % 3; ++edit) {
      const std::size_t at = random() % file.size();
      const std::size_t removed = random() % 3;
      file.replace(at, removed, 1, letters[random() % letters.size()]);
    }
    EXPECT_TRUE(read_anything(file)) << file;
  }
}

}  // namespace
}  // namespace bsda::cli
