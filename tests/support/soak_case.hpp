// One case of the soak: every driver on a seeded problem, held to all that the manual promises.
#pragma once

#include "support/own_scale.hpp"

namespace support {

struct SoakCase {
  std::string faults;  // a line for each driver that has one
  bsda_report doubling;
};

// The precision is number % 4, in the order S, D, C, Z.
SoakCase run_soak_case(const Family& family, long number, int max_order);

}  // namespace support
