// Solves with H - w I in O(n^2) for any w, from the Hessenberg form of the real matrix J M.
#pragma once

#include <utility>

#include "problem/problem.hpp"
#include "problem/vectors.hpp"

namespace bsda {

// k = J M, whose eigenvalues are i w.
template <class T>
void load_hamiltonian(const Problem<Matrix<T>>& problem, Matrix<RealOf<T>> k, Workspace work) {
  load_real_form(problem, k, work);
  for (Index j = 0; j < k.cols(); ++j) {
    const auto column = k.entries(j);
    for (Index i = 0, n = problem.order(); i < n; ++i)
      column[n + i] = -std::exchange(column[i], column[n + i]);
  }
}

// x = sqrt(2) Q y, in place: from the coordinates of the real form to those of H.
template <class R>
void leave_real_form(Vector<R> y) {
  for (std::size_t k = 0, n = y.size() / 2; k < n; ++k) {
    const std::complex<R> turned(-y[n + k].imag(), y[n + k].real());
    y[n + k] = y[k] + turned;
    y[k] -= turned;
  }
}

template <class R>
class Resolvent {
 public:
  using Complex = std::complex<R>;

  // Keeps 4 n^2 + O(n) reals of the caller's workspace.
  template <class T>
  Resolvent(const Problem<Matrix<T>>& problem, Workspace& work)
      : hessenberg_(work.matrix<R>(2 * problem.order(), 2 * problem.order())),
        tau_(work.array<R>(2 * problem.order())),
        buffers_(work.matrix<Complex>(2 * problem.order(), 5)),
        smallest_pivot_(unit_roundoff<R> * problem.tolerances.norm) {
    load_hamiltonian(problem, hessenberg_, work);
    reduce_to_hessenberg(hessenberg_, tau_, work);
  }

  // x = s (H - w I)^-1 x. Returns s, which is below 1 only to avoid overflow.
  R solve(Complex w, Vector<R> x) const;

  // Moves x towards the unit vector that makes |(H - w I) x| least, and returns that norm. One solve is not
  // enough: at a defective eigenvalue it would move a good x away.
  R inverse_iterate(Complex w, Vector<R> x) const;

  // x = (H - w I) x
  void apply(Complex w, Vector<R> x) const;

 private:
  void enter_basis(Vector<R> x) const;
  void change_basis(Op op, Vector<R> y) const;
  R solve_hessenberg(Complex shift, Vector<R> y) const;

  Matrix<R> hessenberg_;
  std::span<R> tau_;
  Matrix<Complex> buffers_;
  R smallest_pivot_;
};

}  // namespace bsda
