// The header of a NumPy .npy file, versions 1.0 to 3.0.
#pragma once

#include <string>
#include <vector>

#include "cli/read/source.hpp"

namespace bsda::cli {

struct NpyHeader {
  std::string descr;  // such as "<c16"
  bool fortran_order = false;
  std::vector<Index> shape;
};

// Leaves the source at the first byte of the data.
NpyHeader read_npy_header(Source& source);

}  // namespace bsda::cli
