#include "qr/resolvent.hpp"

#include "qr/hessenberg.hpp"

namespace bsda {

template <class S>
void Resolvent<S>::change_basis(Op op, Vector<R> y) const {
  const Index m = std::ssize(y);
  if constexpr (is_complex<S>) {
    apply_hessenberg_basis(hessenberg_, tau_, op == Op::none ? op : Op::adjoint,
                           Matrix<S>(y.data(), m, 1, m));
  } else {
    const Matrix<R> parts(reinterpret_cast<R*>(&buffers_(0, 3)), m, 2, m);
    for (Index i = 0; i < m; ++i) parts(i, 0) = y[i].real(), parts(i, 1) = y[i].imag();
    apply_hessenberg_basis(hessenberg_, tau_, op, parts);
    for (Index i = 0; i < m; ++i) y[i] = {parts(i, 0), parts(i, 1)};
  }
}

// x = i P^T Q^H x / sqrt(2), with J M = P K P^T. Without twins, x = P^H x.
template <class S>
void Resolvent<S>::enter_basis(Vector<R> x) const {
  for (std::size_t k = 0, n = x.size() / 2; metric_.has_twins && k < n; ++k) {
    const Complex sum = x[k] + x[n + k], difference = x[n + k] - x[k];
    x[k] = Complex(0, 0.5) * sum;
    x[n + k] = difference / R(2);
  }
  change_basis(Op::transpose, x);
}

template <class S>
void Resolvent<S>::leave_basis(Vector<R> y) const {
  change_basis(Op::none, y);
  if (metric_.has_twins) leave_real_form(y);
}

// H - w I = -i Q (J M - i w I) Q^H
template <class S>
void Resolvent<S>::apply(Complex w, Vector<R> x) const {
  const Vector<R> y = buffers_.entries(0);
  enter_basis(x);
  assign(y, x);
  scale(x, turned(w));
  for (Index j = 0, m = std::ssize(y); j < m; ++j) {
    for (Index i = 0; i < std::min(j + 2, m); ++i) x[i] -= hessenberg_(i, j) * y[j];
  }
  if (!metric_.has_twins) scale(x, -1);
  leave_basis(x);
}

template <class S>
void Resolvent<S>::move_along_chain(Complex w, Vector<R> x, Vector<R> next, R allowed) const {
  constexpr R shortest_step = R(1e-7);  // a shorter one would only cost accuracy
  // With a part along x, the step could cancel x, which would magnify the residual.
  for (int pass = 0; pass < 2; ++pass) {
    add_multiple(next, x, -sum_of_products<true>(x, next));
    normalize(next);
  }
  const Vector<R> image = buffers_.entries(5);
  assign(image, next);
  apply(w, image);
  const R step = allowed / std::max(length(image), allowed);
  if (step > shortest_step) add_multiple(x, next, step);
  normalize(x);
}

// (H - w I)^-1 = i Q (J M - i w I)^-1 Q^H
template <class S>
RealOf<S> Resolvent<S>::solve(Complex w, Vector<R> x) const {
  enter_basis(x);
  const R factor = Hessenberg<S>{hessenberg_, std::ssize(x), smallest_pivot_, buffers_}.solve(turned(w), x);
  leave_basis(x);
  return factor;
}

// (H - w I)^H = Gamma (H - conj(w) I) Gamma
template <class S>
RealOf<S> Resolvent<S>::inverse_iterate(Complex w, Vector<R> x) const {
  normalize(x);
  scale(metric_.lower(x), -1);
  solve(std::conj(w), x);
  scale(metric_.lower(x), -1);
  normalize(x);
  const R factor = solve(w, x);
  return factor / normalize(x);
}

#define INSTANTIATE(S) template class Resolvent<S>;
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
