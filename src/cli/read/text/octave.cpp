#include "cli/read/text/octave.hpp"

#include <charconv>

namespace bsda::cli {
namespace {

bool mentions(const std::string& text, std::string_view word) { return text.find(word) != std::string::npos; }

// 0 unless it is a whole number from 1 to `most`.
Index index_from(Complex value, Index most) {
  return value == std::floor(value.real()) && value.real() >= 1 && value.real() <= double(most)
             ? Index(value.real())
             : 0;
}

Matrix from_triplets(const Source& source, const OctaveHeader& header, const Matrix& values) {
  source.require_memory(double(header.rows) * double(header.cols) * double(values.parts()) * sizeof(double),
                        "the header promises " + describe({header.rows, header.cols}) + " entries");
  Matrix matrix = Matrix::zeros(header.rows, header.cols, values.is_complex);
  for (Index k = 0; k < values.count(); k += 3) {
    const Index i = index_from(values.get(k), header.rows), j = index_from(values.get(k + 1), header.cols);
    if (i == 0 || j == 0) source.fail("entry ", k / 3 + 1, " of the sparse matrix lies outside it");
    matrix.set(i - 1, j - 1, values.get(k + 2));
  }
  return matrix;
}

}  // namespace

void OctaveHeader::note(const std::string& key, const std::string& value) {
  std::int32_t count = 0;
  std::from_chars(value.data(), value.data() + value.size(), count);
  if (key == "type") type = value;
  for (const auto& [name, field] :
       {std::pair("rows", &rows), {"columns", &cols}, {"ndims", &axes}, {"nnz", &nonzeros}}) {
    if (key == name) *field = std::max(count, 0);
  }
}

bool OctaveHeader::is_foreign() const {
  for (const auto word : {"string", "range", "cell", "struct", "bool", "permutation", "function", "null"}) {
    if (mentions(type, word)) return true;
  }
  return false;
}

Matrix diagonal_matrix(const Source& source, const Matrix& values) {
  const Index n = values.count();
  source.require_memory(double(n) * double(values.values.size()) * sizeof(double),
                        "the diagonal fills a matrix");
  Matrix matrix = Matrix::zeros(n, n, values.is_complex);
  for (Index k = 0; k < n; ++k) matrix.set(k, k, values.get(k));
  return matrix;
}

void shape_as_saved(const Source& source, const OctaveHeader& header, const std::vector<LineRun>& runs,
                    Table& table) {
  Matrix& matrix = table.matrix;
  const auto require = [&](bool holds, const Axes& shape) {
    if (!holds)
      source.fail("the header promises a ", header.type, " of ", describe(shape), ", but its ",
                  counted(matrix.count(), "value"), " do not make one. Is the file truncated?");
  };
  const Axes stated{header.rows, header.cols};
  const auto has_lines = [&](Index lines, Index length) {
    return runs.size() == 1 && runs[0].lines == lines && runs[0].length == length;
  };
  matrix.reshape(1, matrix.count());
  table.origin = Origin::described;
  if (header.type.ends_with("scalar")) return require(matrix.count() == 1, {1, 1});
  if (header.axes > 0) {  // a line with the lengths, then the entries in Fortran's order
    Axes axes;
    double entries = 1;
    for (Index k = 0; k < std::min({header.axes, matrix.count(), Index{8}}); ++k) {
      axes.push_back(index_from(matrix.get(k), INT32_MAX));
      entries *= double(axes.back());
    }
    require(std::ssize(axes) == header.axes && entries > 0 && entries == double(matrix.count() - header.axes),
            axes);
    matrix.crop(0, header.axes, 1, Index(entries));
    matrix.reshape(axes[0], Index(entries) / axes[0]);
    if (axes.size() > 2) matrix = in_c_order(matrix, axes), table.axes = axes;
    matrix.by_columns = axes.size() <= 2;
  } else if (mentions(header.type, "sparse")) {
    require(header.cols > 0 && (header.nonzeros == 0 ? runs.empty() : has_lines(header.nonzeros, 3)), stated);
    matrix = from_triplets(source, header, matrix);
  } else if (mentions(header.type, "diagonal")) {
    require(header.rows == header.cols && matrix.count() == header.rows, stated);
    matrix = diagonal_matrix(source, matrix);
  } else {
    require(has_lines(header.rows, header.cols), stated);
    matrix.reshape(header.rows, header.cols);
  }
}

}  // namespace bsda::cli
