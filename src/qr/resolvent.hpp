// Solves with H - w I in O(n^2) for any w, from a Hessenberg form.
#pragma once

#include <utility>

#include "problem/general_problem.hpp"
#include "problem/vectors.hpp"

namespace bsda {

// In units of the noise. A shift this far off an eigenvalue amplifies all of a degenerate eigenspace alike.
constexpr double inverse_iteration_offset = 0.25;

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

// Without twins, k = H.
template <class T>
void load_hamiltonian(const GeneralProblem<T>& problem, Matrix<T> k, Workspace /*work*/) {
  load(problem, k);
  problem.metric().apply(k);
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

// S is the type of that k.
template <class S>
class Resolvent {
 public:
  using R = RealOf<S>;
  using Complex = std::complex<R>;

  // Keeps the size of k, and a few vectors, of the caller's workspace.
  template <class P>
  Resolvent(const P& problem, Workspace& work)
      : metric_(problem.metric()),
        tau_(work.array<S>((P::has_twins ? 2 : 1) * problem.order())),
        hessenberg_(work.matrix<S>(std::ssize(tau_), std::ssize(tau_))),
        buffers_(work.matrix<Complex>(std::ssize(tau_), 6)),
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

  // Adds to the unit eigenvector x as much of the direction `next` as keeps its residual about `allowed`. The
  // weaker the coupling of a Jordan block, the further x may so move along its chain. `next` is destroyed.
  void move_along_chain(Complex w, Vector<R> x, Vector<R> next, R allowed) const;

 private:
  void enter_basis(Vector<R> x) const;
  void leave_basis(Vector<R> y) const;
  Complex turned(Complex w) const { return metric_.has_twins ? Complex(0, 1) * w : w; }
  void change_basis(Op op, Vector<R> y) const;

  Metric metric_;
  std::span<S> tau_;
  Matrix<S> hessenberg_;
  Matrix<Complex> buffers_;
  R smallest_pivot_;
};

template <class P, class T>
using ResolventOf = Resolvent<std::conditional_t<P::has_twins, RealOf<T>, T>>;

}  // namespace bsda
