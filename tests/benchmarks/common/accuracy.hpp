// How accurate eigenpairs are, measured in double precision on a sample of them.
#pragma once

#include "common/storage.hpp"

namespace bsda::bench {

struct Sample {
  Storage storage;
  std::vector<Complex> spectrum;  // all that the solver found
  std::vector<Index> columns;     // the places of the chosen eigenpairs in the solver's output
  std::vector<Complex> w;
  Matrix<Complex> x;
  bool coupled = true;  // false if the eigenpairs are those of the problem with B = 0
};

// Chooses among the n eigenvalues of largest real part: all up to n = 128, else a few runs of neighbours,
// since that is where orthogonality is lost. The caller fills in x.
Sample choose_sample(const std::vector<Complex>& w, Index n);

struct Accuracy {
  double residual = NAN;       // max |H x - w x|_2 / (|H|_1 |x|_2)
  double orthogonality = NAN;  // max |x^H Gamma y| / (|x|_2 |y|_2), for y neither x nor its partner
};

// What the contract allows.
inline double residual_bound(Index n, double roundoff) { return 30 * 2 * n * roundoff; }

// H is streamed, and never held.
Accuracy measure_accuracy(const Source& source, const Sample& sample);

}  // namespace bsda::bench
