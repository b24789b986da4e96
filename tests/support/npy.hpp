// Streams a .npy file of version 1 with little-endian floating-point numbers. Throws on anything else.
#pragma once

#include <fstream>
#include <functional>

#include "support/dense.hpp"

namespace support {

using Visitor = std::function<void(std::int64_t row, std::int64_t col, Complex value)>;

class NpyFile {
 public:
  explicit NpyFile(const std::string& path);

  void visit(const Visitor& visitor) { single_ ? read<float>(visitor) : read<double>(visitor); }

  bsda_int rows = 0, cols = 0;
  bool real = false;

 private:
  template <class R>
  void read(const Visitor& visitor);
  [[noreturn]] void fail(const char* what) const;

  std::string path_;
  std::ifstream in_;
  bool by_columns_ = false, single_ = false;
};

Matrix load_npy(const std::string& path);

}  // namespace support
