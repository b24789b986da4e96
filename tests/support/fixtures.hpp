// What the GoogleTest programs share.
#pragma once

#include <gtest/gtest.h>

#include "support/contract.hpp"

namespace support {

using Precisions = testing::Types<float, double, std::complex<float>, std::complex<double>>;

inline Problem stored(const std::string& name) { return load_problem(BSDA_TESTING_DATA "/" + name); }

template <class T>
Problem generated(const std::string& family, bsda_int n, std::uint64_t seed = 1) {
  return generate(family, n, seed, !is_complex<T>);
}

// "" if the result meets the contract in precision T.
template <class T = Complex>
std::string faults(const Problem& problem, const Result& result) {
  return Contract::in_precision<T>(problem).faults(result);
}

template <class T = Complex>
std::string faults(const GeneralProblem& problem, const Result& result) {
  return Contract::in_precision<T>(problem).faults(result);
}

inline double distance(const Matrix& a, const Matrix& b) { return one_norm(combination(1, a, -1, b)); }

// ABINIT's n positive eigenvalues of GaAs_128.
inline std::vector<double> abinit_energies() {
  std::vector<double> energies;
  for (const auto& row : load_table(BSDA_TESTING_DATA "/GaAs_128/abinit_energies.txt")) {
    if (row[0] > 0) energies.push_back(row[0]);
  }
  return energies;
}

}  // namespace support
