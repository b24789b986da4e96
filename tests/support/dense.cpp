#include "support/dense.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>
#include <stdexcept>

using support::Complex;
using Int = const bsda_int*;

extern "C" {
void zgemm_(const char*, const char*, Int, Int, Int, const Complex*, const Complex*, Int, const Complex*, Int,
            const Complex*, Complex*, Int, std::size_t, std::size_t);
void zgeqrf_(Int, Int, Complex*, Int, Complex*, Complex*, Int, bsda_int*);
void zungqr_(Int, Int, Int, Complex*, Int, const Complex*, Complex*, Int, bsda_int*);
void zgesv_(Int, Int, Complex*, Int, bsda_int*, Complex*, Int, bsda_int*);
void zgesvd_(const char*, const char*, Int, Int, Complex*, Int, double*, Complex*, Int, Complex*, Int,
             Complex*, Int, double*, bsda_int*, std::size_t, std::size_t);
void zgeev_(const char*, const char*, Int, Complex*, Int, Complex*, Complex*, Int, Complex*, Int, Complex*,
            Int, double*, bsda_int*, std::size_t, std::size_t);
}

namespace support {
namespace {

void require(bool condition, const std::string& message) {
  if (!condition) throw std::runtime_error(message);
}

}  // namespace

Matrix product(const Matrix& a, const Matrix& b, char op_a, char op_b) {
  Matrix c(op_a == 'N' ? a.rows : a.cols, op_b == 'N' ? b.cols : b.rows);
  const bsda_int inner = op_a == 'N' ? a.cols : a.rows;
  const Complex one = 1, zero = 0;
  if (c.entries.empty() || inner == 0) return c;
  zgemm_(&op_a, &op_b, &c.rows, &c.cols, &inner, &one, a.data(), &a.rows, b.data(), &b.rows, &zero, c.data(),
         &c.rows, 1, 1);
  return c;
}

Matrix combination(Complex alpha, const Matrix& a, Complex beta, const Matrix& b) {
  return tabulate(a.rows, a.cols, [&](bsda_int i, bsda_int j) { return alpha * a(i, j) + beta * b(i, j); });
}

Matrix conjugate(const Matrix& m) {
  return tabulate(m.rows, m.cols, [&](bsda_int i, bsda_int j) { return std::conj(m(i, j)); });
}

double one_norm(const Matrix& m) {
  double largest = 0;
  for (bsda_int j = 0; j < m.cols; ++j) {
    double sum = 0;
    for (bsda_int i = 0; i < m.rows; ++i) sum += std::abs(m(i, j));
    if (std::isnan(sum)) return sum;
    largest = std::max(largest, sum);
  }
  return largest;
}

double column_norm(const Matrix& m, bsda_int j) {
  double sum = 0;
  for (bsda_int i = 0; i < m.rows; ++i) sum += std::norm(m(i, j));
  return std::sqrt(sum);
}

Matrix orthonormal_basis(Matrix m) {
  const bsda_int length = 64 * m.cols + 1;
  std::vector<Complex> tau(m.cols), work(length);
  bsda_int info = 0;
  zgeqrf_(&m.rows, &m.cols, m.data(), &m.rows, tau.data(), work.data(), &length, &info);
  zungqr_(&m.rows, &m.cols, &m.cols, m.data(), &m.rows, tau.data(), work.data(), &length, &info);
  return m;
}

std::vector<double> singular_values(const Matrix& m) {
  const bsda_int length = 64 * (m.rows + m.cols), one = 1;
  std::vector<Complex> padded = m.entries, work(length);
  padded.resize(padded.size() + m.rows);  // OpenBLAS 0.3.21 reads a column past the matrix
  std::vector<double> values(std::min(m.rows, m.cols)), reals(5 * values.size());
  bsda_int info = 0;
  zgesvd_("N", "N", &m.rows, &m.cols, padded.data(), &m.rows, values.data(), nullptr, &one, nullptr, &one,
          work.data(), &length, reals.data(), &info, 1, 1);
  require(info == 0, "ZGESVD failed");
  return values;
}

Matrix solve_linear(Matrix a, Matrix b) {
  std::vector<bsda_int> pivots(a.rows);
  bsda_int info = 0;
  zgesv_(&a.rows, &b.cols, a.data(), &a.rows, pivots.data(), b.data(), &b.rows, &info);
  require(info == 0, "ZGESV failed");
  return b;
}

Eigensystem eigensystem(Matrix m) {
  const bsda_int n = m.rows, length = 130 * n;
  Eigensystem result{std::vector<Complex>(n), Matrix(n, n), Matrix(n, n)};
  std::vector<Complex> work(length);
  std::vector<double> reals(2 * n);
  bsda_int info = 0;
  zgeev_("V", "V", &n, m.data(), &n, result.values.data(), result.left.data(), &n, result.right.data(), &n,
         work.data(), &length, reals.data(), &info, 1, 1);
  require(info == 0, "ZGEEV failed");
  return result;
}

std::vector<std::vector<double>> load_table(const std::string& path) {
  std::ifstream in(path);
  require(in.good(), "cannot read " + path);
  std::vector<std::vector<double>> rows;
  for (std::string line; std::getline(in, line);) {
    std::istringstream words(line);
    std::vector<double> row(std::istream_iterator<double>(words), {});
    if (!row.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace support
