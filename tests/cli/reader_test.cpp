// The readers: every way to save a matrix gives that matrix, and every bad file names its fault.
#include "cli/reading.hpp"
#include "fuzz/read_anything.hpp"

namespace bsda::cli {
namespace {

using namespace samples;
using namespace std::string_literals;
using namespace std::complex_literals;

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
                     join(n, " x ", n, " matrix, eta 0.15\n% more\n! more\n", clean),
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

TEST(Text, OrderIsObeyedWhateverTheLinesLookLike) {
  for (int n = 2; n <= 7; ++n) {
    const Rows a = hermitian(n, n);
    for (const char* pattern : {"(%.4f,%.4f)", "%.4f %.4f"}) {
      expect_read(square(text(transposed(a), printed(pattern)), Role::a, {Order::columns}), a);
      expect_read(square(text(a, printed(pattern)), Role::a, {Order::rows}), a);
      expect_refused(square("Stored column by column\n" + text(a, printed(pattern))), "--order");
    }
  }
}

TEST(Text, ATitleWithAFactorOrAShapeIsHonouredOrRefused) {
  const std::string rows = "4.0 1.0\n1.0 5.0\n";
  const Rows a{{4, 1}, {1, 5}};
  expect_all_read(
      {"A =\n\n   2.5e-01 *\n\n16.0 4.0\n4.0 20.0\n", "Common scale factor is 2\n2 0.5\n0.5 2.5\n",
       "A =\n 2.0e+00  *\n Column 1:\n2.0\n0.5\n Column 2:\n0.5\n2.5\n", "2\u00d72 Matrix{Float64}:\n" + rows,
       "H2O 6-31G* on a 4x4 grid, scale factor 1\n------\n" + rows + "======\n", "# shape (2, 2)\n" + rows},
      a);
  expect_read(square("Diagonal matrix\n1\n2\n2\n4\n"),
              {{1, 0, 0, 0}, {0, 2, 0, 0}, {0, 0, 2, 0}, {0, 0, 0, 4}});
  for (const std::string title :
       {"# scale factor = 1e-3", "Kernel (x 1000)", "% in units of 0.5", "values times 10^3",
        "! multiplied by 2", "# 1.0e+03 *", "3 x 3 matrix", "# shape: (4, 1)", "# rows: 1\n# columns: 4"}) {
    expect_refused(square(title + '\n' + rows), "--titles ignore");
    expect_read(square(title + '\n' + rows, Role::a, {.ignores_titles = true}), a);
  }
  expect_all_refused({{rows + "# x 1000\n", "factor"},
                      {"2 8\n" + replaced("1 0 0 0 0 2 0 0 0 0 3 0 0 0 0 4 ", " ", ".0\n"), "2 x 8"},
                      {"Column 1\n4.0\n1.0\nColumn 3\n1.0\n5.0\n", "column 3 follows"},
                      {"%%MatrixMarket matrix array real general\n% scaled by 10\n1 1\n1\n", "factor"}});
}

TEST(Text, OctavesTypes) {
  const auto saved = [](const std::string& type, const std::string& rest) {
    return "# name: note\n# type: string\n# elements: 1\n# length: 3\n1 2\n\n# name: A\n# type: " + type +
           '\n' + rest;
  };
  const std::string shape = "# rows: 2\n# columns: 2\n";
  expect_all_read(
      {saved("matrix", shape + "4 0\n0 5\n"), saved("complex diagonal matrix", shape + "(4,0)\n(5,0)\n"),
       saved("sparse matrix", "# nnz: 2\n" + shape + "1 1 4\n2 2 5\n"),
       saved("int32 matrix", "# ndims: 2\n2 2\n4\n0\n0\n5\n"),
       saved("matrix", "# ndims: 4\n1 2 1 2\n4\n0\n0\n5\n")},
      {{4, 0}, {0, 5}});
  expect_all_refused(
      {{saved("matrix", shape + "4 0\n"), "truncated"},
       {saved("permutation matrix", "# size: 4\n1\n2\n2\n4\n"), "permutation"},
       {saved("sparse matrix", "# nnz: 1\n# rows: 900000\n# columns: 900000\n1 1 4\n"), "memory"}});
}

TEST(Text, BlocksTrianglesSizesAndIndicesAtEveryOrder) {
  for (int n = 2; n <= 16; ++n) {
    SCOPED_TRACE(n);
    const Rows z = hermitian(n, n), a = real_part(z);
    const auto real = printed(" %.4f"), pair = printed(" %.4f %.4f");
    for (const int width : {2, 5, 6}) {
      for (const bool is_triangle : {false, true}) {
        std::string blocks;
        for (int first = 0; first < n; first += width) {
          for (int j = first; j < std::min(first + width, n); ++j) blocks += join(' ', j + 1);
          for (int i = is_triangle ? first : 0; i < n; ++i) {
            blocks += join('\n', i + 1);
            for (int j = first; j < std::min(first + width, is_triangle ? i + 1 : n); ++j)
              blocks += real(a[i][j]);
          }
          blocks += '\n';
        }
        expect_read(square(blocks), a);
        if (n > 2 * width)
          expect_refused(square(blocks.substr(0, blocks.rfind('\n', blocks.size() - 2) + 1)), "truncated");
      }
    }
    std::string triangle, upper, lower, indexed;
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j <= i; ++j)
        triangle += pair(z[i][j]) + (j == i ? "\n" : ""), upper += printed(" (%.4f,%.4f)")(z[j][i]);
      for (int j = i; j < n; ++j) lower += real(a[j][i]) + '\n';
      const int virtuals = n % 2 == 0 ? 2 : n;
      for (int j = 0; j < n; ++j)
        indexed += join(i / virtuals + 1, ' ', i % virtuals + 20, ' ', j / virtuals + 1, ' ',
                        j % virtuals + 20, pair(z[i][j]), '\n');
    }
    expect_all_read({triangle, indexed, join(n, text(transposed(z), printed(" (%.4f,%.4f)"), "", ""), '\n')},
                    z);
    expect_all_read({join(n, text(a, real, "", ""), '\n'), join(n, ' ', n, text(a, real, "", ""), '\n')}, a);
    expect_read(square(upper + '\n', Role::a, {.packed = Packed::upper}), z);
    expect_read(square(lower, Role::a, {.pairs = Pairs::no, .packed = Packed::lower}), a);
    expect_read(square(lower, Role::a, {Order::rows, Pairs::no, Packed::upper}), a);
    expect_refused(square(lower), "--packed");
  }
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
                              return read_text(lines).at(0).load().matrix;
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
  expect_refused(dipoles("7 3 5 2 4 6\n", 3), "--dipole-order");
  expect_refused(dipoles("7,5\n3,25\n5,0\n", 3), "ambiguous");
  expect_refused(dipoles("7 2\n3 4\n", 3), "sizes differ");
}

TEST(Dipoles, DoubtfulColumnsGetAQuestion) {
  const std::string numbered = "1 0.5 3 0.25\n1 -0.5 4 0.75\n", zeros = "0.5 0 0.25 0\n-0.5 0 0.75 0\n";
  const Rows d{{0.5, 0.25}, {-0.5, 0.75}};
  expect_refused(dipoles(numbered, 2), "--dipole-columns 2,4");
  expect_read(dipoles(numbered, 2, false, {.dipole_columns = {2, 4}}), d);
  expect_refused(dipoles(numbered, 2, false, {.dipole_columns = {5}}), "there are 4");
  expect_refused(dipoles("1 5 0.5\n2 5 0.5\n3 5 0.5\n4 5 0.5\n", 4), "columns 1,2");
  expect_refused(dipoles(zeros, 2), "--pairs");
  expect_read(dipoles(zeros, 2, false, {.pairs = Pairs::yes}), d);
  expect_read(dipoles("0.5 0 0\n0.25 0 0\n", 2), {{0.5, 0, 0}, {0.25, 0, 0}});
}

TEST(Readers, RareFaultsAreNamed) {
  expect_all_refused(
      {{npy("<f8", "2, 3, 5", std::string(240, '\0')), "not a square matrix"},
       {"1 1 2 1 0.5\n1 2 2 1 0.5\n1 3 2 1 0.5\n1 4 2 1 0.5\n1 5 2 1 0.5\n1 6 2 1 0.5\n",
        "the same orbitals"},
       {"1 2 0.5\n2 1 0.5\n3 3 1.5\n1 1 2.5\n2 2 3.5\n3 1 0.5\n", "neither the matrix nor a triangle"},
       {"%%MatrixMarket matrix array complex general\n1 1\n(1,2)\n", "two plain numbers"}});
  expect_refused(dipoles(npy("<f8", "2, 1, 2", bytes<double>({1, 2, 3, 4})), 2), "ambiguous layout");
}

TEST(Readers, SurviveDamagedFiles) {
  const std::vector<std::string> files{
      text(hermitian(3, 1), printed("(%g,%g)")),
      "2\n1,5;2*3\n3;4\n",
      npy("<f8", "2, 2", bytes<double>({1, 2, 2, 3})),
      record(bytes<std::int32_t>({2})) + record(bytes<double>({1, 2, 2, 3})),
      "1 2\n1 4.5\n2 1.5 2.5\n",
      "# name: A\n# type: sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n1 1 4\n",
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
