// A column-major matrix for reference computations, and the little of .npy that testing-data uses.
#pragma once

#include <complex>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "dense/scalar.hpp"

namespace bsda::spectra_test {

struct Dense {
  Index rows = 0, cols = 0;
  std::vector<std::complex<double>> v = std::vector<std::complex<double>>(rows * cols);
  bool is_complex = false;

  std::complex<double>& operator()(Index i, Index j) { return v[i + j * rows]; }
  std::complex<double> operator()(Index i, Index j) const { return v[i + j * rows]; }
};

inline Dense load_npy(const std::string& path) {
  std::ifstream file;
  file.exceptions(std::ios::failbit);
  file.open(path, std::ios::binary);
  std::string header;
  std::getline(file.ignore(10), header);
  Index rows = 0, cols = 0;
  char comma = 0;
  std::istringstream(header.substr(header.find('(') + 1)) >> rows >> comma >> cols;

  Dense matrix{rows, cols};
  matrix.is_complex = header.find("c16") != std::string::npos;
  const bool by_columns = header.find("True") != std::string::npos;
  for (Index k = 0; k < rows * cols; ++k) {
    auto& entry = by_columns ? matrix.v[k] : matrix(k / cols, k % cols);
    file.read(reinterpret_cast<char*>(&entry), matrix.is_complex ? 16 : 8);
  }
  return matrix;
}

}  // namespace bsda::spectra_test
