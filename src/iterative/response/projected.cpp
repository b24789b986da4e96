#include "iterative/response/projected.hpp"

namespace bsda {

Index ProjectedResponse::workspace(Index capacity, Index dipoles) {
  constexpr Index squares = 4;   // the basis, K, S and O
  constexpr Index panels = 192;  // LAPACK's blocks, and the vectors
  constexpr Index lapack_factor = 8192;
  const Index m = 2 * capacity;
  return Index{sizeof(double)} * (squares * Workspace::entries_for<double>(m, m) + lapack_factor +
                                  Workspace::entries_for<double>(m, 3 * dipoles + panels));
}

ProjectedResponse::ProjectedResponse(const Projection& projection, bool is_complex, Coefficients sources,
                                     bool is_in_v, double energy, Workspace& work)
    : is_complex_(is_complex),
      is_in_v_(is_in_v),
      rows_a_(projection.plus.rows()),
      rows_b_(projection.minus.rows()) {
  const Index m = is_complex ? rows_a_ : rows_a_ + rows_b_, dipoles = sources.u.cols();
  basis_ = work.matrix<double>(m, m), reduced_.k = work.matrix<double>(m, m);
  entry_ = take_zeros(work, m, dipoles), exit_ = take_zeros(work, m, dipoles);
  reduced_.buffers = work.matrix<Complex>(m, 3);
  solution_ = work.array<Complex>(m), parts_ = work.matrix<double>(m, 6);

  Workspace inner = work;
  const auto s = take_zeros(inner, m, m), o = take_zeros(inner, m, m);
  copy(s.block(0, 0, rows_a_, rows_a_), projection.plus);
  if (is_complex) {
    copy(o, projection.overlap);
  } else {
    copy(s.block(rows_a_, rows_a_, rows_b_, rows_b_), projection.minus);
    add(o.block(0, rows_a_, rows_a_, rows_b_), projection.overlap, -1, 0);
    add(o.block(rows_a_, 0, rows_b_, rows_a_), transposed(projection.overlap), 1, 0);
  }
  is_in_v ? copy(exit_.row_range(m - rows_b_, rows_b_), sources.v.row_range(0, rows_b_))
          : copy(exit_.row_range(0, rows_a_), sources.u.row_range(0, rows_a_));
  if (!reduce_definite(s, o, energy, inner)) reduce_shifted(s, o, energy, inner);
  reduced_.smallest_pivot = unit_roundoff<double> / energy;
}

// With S = U^T U, the matrix U^-T O U^-1 is skew. So K is tridiagonal, and a solve takes O(m).
bool ProjectedResponse::reduce_definite(Matrix<double> s, Matrix<double> o, double energy, Workspace work) {
  constexpr double least_part = 1e-4;  // of the energy: K has the errors of its largest eigenvalue
  const auto k = reduced_.k;
  copy(basis_, s);
  if (!factor_cholesky(basis_, Uplo::upper) ||
      !(least_eigenvalue(
            basis_, [](Index) { return 1.0; }, work) > least_part * energy))
    return false;
  copy(s, basis_);
  const Triangular<Matrix<double>> transpose{s, Uplo::upper, Op::transpose};
  solve_triangular(transpose, o);
  add(k, transposed(o), -1, 0);
  solve_triangular(transpose, k);
  solve_triangular(transpose, exit_);
  copy(entry_, exit_);
  reduce(work);
  solve_triangular({s, Uplo::upper}, basis_);
  reduced_.reach = 1;
  return true;
}

// S + i z O = (S - shift O)(I + (i z + shift) K). The first factor is singular if i shift is an eigenvalue.
void ProjectedResponse::reduce_shifted(Matrix<double> s, Matrix<double> o, double energy, Workspace work) {
  constexpr double largest_inverse = 1e3;                  // times the energy
  constexpr std::array parts_of_energy{0.83, 0.47, 1.41};  // no frequency that a user would choose
  for (const double part : parts_of_energy) {
    Workspace inner = work;
    shift_ = part * energy;
    copy(basis_, s), add(basis_, o, -shift_);
    for (Index j = 0; j < s.rows(); ++j)
      basis_(j, j) += unit_roundoff<double> * energy;  // S and O may share a null vector
    const auto lu = factor_lu(basis_, inner);
    if (part != parts_of_energy.back() && !(inverse_norm(lu, inner) * energy < largest_inverse)) continue;
    copy(reduced_.k, o), copy(entry_, exit_);
    bsda::solve(lu, reduced_.k), bsda::solve(lu, entry_);
    break;
  }
  reduce(work);
  reduced_.reach = s.rows();
}

// K becomes a Hessenberg matrix.
void ProjectedResponse::reduce(Workspace work) {
  const auto tau = work.array<double>(basis_.rows());
  reduce_to_hessenberg(reduced_.k, tau, work);
  form_hessenberg_basis(reduced_.k, tau, basis_, work);
  for (const auto side : {entry_, exit_}) {
    Workspace inner = work;
    multiply(side, transposed(basis_), copy_of(side, inner));
  }
}

Vector<double> ProjectedResponse::solve_reduced(Complex z, Index dipole) const {
  const Complex factor = turned(z) + shift_;
  assign(solution_, entry_.entries(dipole));
  // Below this, K changes nothing.
  if (std::abs(factor) > unit_roundoff<double> * reduced_.smallest_pivot * unit_roundoff<double>)
    scale(solution_, 1.0 / (factor * reduced_.solve(-1.0 / factor, solution_)));
  return solution_;
}

// The real and the imaginary part of y.
void ProjectedResponse::solve(Complex z, Index dipole, Matrix<double> parts) const {
  const auto y = solve_reduced(z, dipole);
  const auto reduced = parts_.columns(0, 2);
  transform(reduced, [&](Index i, Index j, double) { return j == 0 ? y[i].real() : y[i].imag(); });
  multiply(parts, basis_, reduced);
}

void ProjectedResponse::write_tensor(Complex z, Matrix<Complex> tensor) const {
  for (Index l = 0; l < tensor.cols(); ++l) {
    const auto y = solve_reduced(z, l);
    for (Index k = 0; k < tensor.rows(); ++k)
      tensor(k, l) = 2.0 * std::inner_product(y.begin(), y.end(), exit_.entries(k).begin(), Complex(0));
  }
}

void ProjectedResponse::write_columns(Complex z, Index dipole, Coefficients columns) const {
  const Mode<double> mode = mode_of_frequency(z);
  const auto forward = parts_.columns(2, 2), backward = parts_.columns(4, 2);
  solve(mode.value(), dipole, forward);
  if (is_complex_) solve(-mode.value(), dipole, backward);
  const auto y = [](Matrix<double> parts, Index i) { return Complex(parts(i, 0), parts(i, 1)); };
  // The halves of u are 2 d and 0, or 0 and 2 d.
  const Complex source = is_in_v_ ? Complex(0, is_complex_ ? 2 : -2) : 2;
  const auto a_of = [&](Index i) {
    return is_complex_ ? (source * y(forward, i) + std::conj(source) * y(backward, i)) / 2.0
                       : source * y(forward, i);
  };
  const auto b_of = [&](Index i) {
    return is_complex_ ? unturned(source * y(forward, i) - std::conj(source) * y(backward, i)) / 2.0
                       : turned(source * y(forward, rows_a_ + i));
  };
  // The half without the dipole is odd in z. Its zeros must be exact, or they would enter the basis.
  const auto part = [&](Complex value, Index j, bool is_odd) {
    if (!is_odd || mode.re != 0) return j == 0 ? value.real() : value.imag();
    return mode.im == 0 ? 0 : is_in_v_ ? -value.imag() : value.imag();
  };
  transform(columns.u,
            [&](Index i, Index j, double) { return i < rows_a_ ? part(a_of(i), j, is_in_v_) : 0; });
  transform(columns.v,
            [&](Index i, Index j, double) { return i < rows_b_ ? part(b_of(i), j, !is_in_v_) : 0; });
}

}  // namespace bsda
