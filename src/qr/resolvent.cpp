#include "qr/resolvent.hpp"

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

// Rotations from the right make K - shift I triangular, last column first. Each finished column serves the
// back substitution at once, so only one is stored.
template <class S>
RealOf<S> Resolvent<S>::solve_hessenberg(Complex shift, Vector<R> y) const {
  constexpr R largest_entry = 1 / unit_roundoff<R>;  // beyond it y is scaled down, well before it overflows
  const Index last = std::ssize(y) - 1;
  const Vector<R> column = buffers_.entries(0), cosines = buffers_.entries(1), sines = buffers_.entries(2);
  R factor = 1;
  const auto divide = [&](Index k, Complex pivot) {
    y[k] /= std::abs(pivot) < smallest_pivot_ ? smallest_pivot_ : pivot;
    if (const R size = std::abs(y[k]); size > largest_entry) scale(y, 1 / size), factor /= size;
  };
  assign(column, hessenberg_.entries(last));
  column[last] -= shift;
  for (Index k = last; k > 0; --k) {
    const R below = std::real(hessenberg_(k, k - 1)), pivot = std::hypot(below, std::abs(column[k]));
    const bool rotate = pivot > smallest_pivot_ * unit_roundoff<R>;
    const Complex c = rotate ? column[k] / pivot : 1;
    const R s = rotate ? below / pivot : 0;
    cosines[k] = c, sines[k] = s;
    divide(k, pivot);
    const Complex along_column = y[k] * std::conj(c), along_next = y[k] * s;
    for (Index i = 0; i < k; ++i) {
      y[i] -= along_column * column[i] + along_next * hessenberg_(i, k - 1);
      column[i] = c * hessenberg_(i, k - 1) - s * column[i];
    }
    y[k - 1] += along_next * shift;
    column[k - 1] -= c * shift;
  }
  divide(0, column[0]);
  for (Index k = 1; k <= last; ++k) {
    const Complex previous = y[k - 1];
    y[k - 1] = cosines[k] * previous + sines[k] * y[k];
    y[k] = std::conj(cosines[k]) * y[k] - sines[k] * previous;
  }
  return factor;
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
  const R factor = solve_hessenberg(turned(w), x);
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
