// What the user says about files that leave a doubt.
#pragma once

#include "cli/read/matrix.hpp"

namespace bsda::cli {

enum class Order { unknown, rows, columns };
enum class Pairs { unknown, yes, no };
enum class Packed { unknown, upper, lower };
enum class Stored { unknown, float32, float64, complex64, complex128 };
enum class Endian { unknown, little, big };

struct LayoutHints {
  Order order = Order::unknown;  // of the values in text, a dump or HDF5
  Pairs pairs = Pairs::unknown;  // whether neighbouring real numbers are re and im
  Packed packed = Packed::unknown;
  Stored type = Stored::unknown;
  Endian endian = Endian::unknown;
  Index size = 0;
  Order dipole_order = Order::unknown;
  std::vector<Index> dipole_columns{};  // from 1
  bool ignores_titles = false;

  // What the files so far have shown. A hint that none has used is refused.
  mutable struct {
    bool order = false, pairs = false, packed = false, dump = false, dipole_order = false;
    bool order_turned_lines = false;  // --order columns has changed a matrix that could be read without it
    Stored type = Stored::unknown;    // of the last dump
  } used{};
};

}  // namespace bsda::cli
