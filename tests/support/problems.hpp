// Test problems: stored ones, and seeded families with every kind of spectrum.
#pragma once

#include <functional>
#include <random>

#include "support/npy.hpp"
#include "support/recipe.hpp"

namespace support {

struct Problem {
  Matrix a, b;  // whole, Hermitian and symmetric

  bsda_int order() const { return a.rows; }
  bool is_real() const;
  Matrix hamiltonian() const;
};

Matrix scaled(Complex factor, const Matrix& m);
Matrix diagonal(bsda_int n, double value);
Problem from_lower_triangles(const Matrix& a, const Matrix& b);

// The problem that the lower triangles of A.npy and B.npy in the folder define.
Problem load_problem(const std::string& folder);

// The problem as a driver of precision T sees it.
template <class T>
Problem rounded(const Problem& problem) {
  return {convert<Complex>(convert<T>(problem.a)), convert<Complex>(convert<T>(problem.b))};
}

// Small blocks with known eigenvalues.
Problem mode(double a, double b = 0);                           // +-sqrt(a^2 - b^2)
Problem quadruple(double re, double im);                        // +-re +- i im
Problem jordan(double value, int size, double coupling = 0.3);  // a Jordan block at each of +-value
Problem imaginary_jordan(double im);                            // a Jordan block of size 2 at each of +-i im
Problem antiferromagnet(bsda_int n,
                        double anisotropy);  // a ring, with the gap sqrt(anisotropy (4 + anisotropy))
Problem direct_sum(const std::vector<Problem>& blocks);

class Generator {
 public:
  Generator(std::uint64_t seed, bool real) : engine_(seed), real_(real) {}

  double uniform(double low, double high);
  int integer(int low, int high);  // both included
  Matrix normal(bsda_int rows, bsda_int cols);
  Matrix unitary(bsda_int n);

  Problem gaussian(bsda_int n);
  Problem gapped(bsda_int n, double coupling = 0.03);  // definite, from 0.2 to 1.5 as in a solid
  Problem unstable(bsda_int n, int modes = 3);         // gapped, with a few imaginary pairs
  Problem inverted(bsda_int n, int modes = 3);         // gapped, with a few transitions that run downwards

  // Definite, with transitions from 0.3 to `top` in any order and a kernel that is small beside them.
  Problem molecule(bsda_int n, double top);

  // Gives each transition a phase, or a sign if the generator is real. That keeps the spectrum and the
  // grading.
  Problem with_phases(const Problem& problem);

  // Mixes a problem by a random Bogoliubov transformation, which keeps its spectrum.
  Problem disguise(const Problem& problem, double boost = 0.3);

  // Those of the blocks that fit order n, filled up with stable modes in [0.3, 2] and disguised.
  Problem among_stable(bsda_int n, const std::vector<Problem>& blocks, double boost = 0.3);

 private:
  std::mt19937_64 engine_;
  bool real_;
};

// A molecule whose transitions span four decades. The lowest `count` run downwards, and give two directions
// each.
Problem steep_with_negative_modes(Generator& random, bsda_int n, bsda_int count);

// Moves all but the first `keep` transitions up by about `height`, as a level shift does.
Problem level_shifted(Problem problem, bsda_int keep, double height, Generator& random);

// So many Goldstone modes and proper zero modes among stable ones, disguised.
Problem with_zero_modes(Generator& random, bsda_int n, bsda_int goldstone, bsda_int proper);

// Bosons that hop, and are made in pairs with random signs: defective, and far from definite.
Problem chain(Generator& random, bsda_int n);

// A ring whose spins all point one way. It has B = 0, and one proper zero mode.
Problem ferromagnet(bsda_int n);

struct Family {
  const char* name;
  std::function<Problem(Generator&, bsda_int n)> make;
  bool is_graded = false;  // its diagonal dominates, and may span many decades
};

const std::vector<Family>& families();

// Throws for an unknown name.
const Family& family_named(const std::string& name);

Problem generate(const std::string& family, bsda_int n, std::uint64_t seed, bool real);

// A problem of a random order, times a random factor.
struct Sample {
  Problem problem;
  double factor;
};
Sample sample(const Family& family, Generator& random, int max_order, int max_exponent10);

}  // namespace support
