// The projected response equation, reduced once for all frequencies. It works in double precision for any T.
// In either kind of problem it reads (S + i z O) y = g, with a real symmetric S and a real skew O:
//
//   complex   S = plus,               O = overlap,                       y = a + i b
//   real      S = diag(plus, minus),  O = [ 0 -overlap ; overlap^T 0 ],  y = [ a ; -i b ]
#pragma once

#include "problem/modes.hpp"
#include "qr/hessenberg.hpp"
#include "subspace/basis.hpp"

namespace bsda {

// The columns for a frequency z are the real and the imaginary part of the solution x(z): x(z) = c + i d, and
// x(conj z) = c - i d. They are packed as those of this mode. An imaginary z leaves each of c and d one half,
// so those share a column.
inline Mode<double> mode_of_frequency(std::complex<double> z) { return {z.real(), std::abs(z.imag())}; }

class ProjectedResponse {
 public:
  using Complex = std::complex<double>;

  // In bytes.
  static Index workspace(Index capacity, Index dipoles);

  // `sources` holds the coordinates of the dipoles, which lie in the half v if `is_in_v`, and otherwise in u.
  // `energy` is the size of the frequencies and of the lowest modes. It keeps a part of the workspace.
  ProjectedResponse(const Projection& projection, bool is_complex, Coefficients sources, bool is_in_v,
                    double energy, Workspace& work);

  // tensor(k, l) = u_k^H (H - z)^-1 Gamma u_l
  void write_tensor(Complex z, Matrix<Complex> tensor) const;

  // The one or two columns of a dipole at a frequency.
  void write_columns(Complex z, Index dipole, Coefficients columns) const;

 private:
  bool reduce_definite(Matrix<double> s, Matrix<double> o, double energy, Workspace work);
  void reduce_shifted(Matrix<double> s, Matrix<double> o, double energy, Workspace work);
  void reduce(Workspace work);
  Vector<double> solve_reduced(Complex z, Index dipole) const;
  void solve(Complex z, Index dipole, Matrix<double> parts) const;

  bool is_complex_, is_in_v_;
  Index rows_a_, rows_b_;
  // y = basis (I + (i z + shift) K)^-1 entry, and the tensor is 2 g^T y = 2 exit^T (...)^-1 entry.
  Matrix<double> basis_, entry_, exit_;
  Hessenberg<double> reduced_{};
  double shift_ = 0;
  Vector<double> solution_;
  Matrix<double> parts_;
};

}  // namespace bsda
