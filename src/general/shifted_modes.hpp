// The Cholesky method of the general form, after Colpa (1978).
// With Omega - m Gamma = U^H U, the Hermitian U Gamma U^H has the eigenpairs (v, z). Then H has the
// eigenvalue v + m, with the sign of v and the vector Gamma U^H z / sqrt(|v|). Unlike U^-1 z, that stays
// accurate for all other modes where one v is near 0.
#pragma once

#include "definite/cholesky.hpp"
#include "general/shift.hpp"

namespace bsda {

// Omega, whole and by descending modulus of its diagonal: see sorted_form.hpp.
template <class T>
struct SortedOmega {
  using R = RealOf<T>;

  Matrix<T> m;
  std::span<Index> source, place;
  std::span<R> gamma, diagonal;

  SortedOmega(const GeneralProblem<T>& problem, Workspace& work)
      : m(work.matrix<T>(problem.order(), problem.order())),
        place(work.array<Index>(m.rows())),
        gamma(work.array<R>(m.rows())),
        diagonal(work.array<R>(m.rows())) {
    const Phase phase(work, "sorted form");
    load(problem, m);
    read_diagonal(m, diagonal);
    source = sorted_indices(m.rows(), work, [&](Index i) { return -std::abs(diagonal[i]); });
    for (Index i = 0; i < m.rows(); ++i)
      place[source[i]] = i, gamma[i] = source[i] < problem.b.rows() ? 1 : -1;
    permute_rows(m, source, work);
    permute_columns(m, source, work);
    read_diagonal(m, diagonal);
  }

  // L L^H in the lower triangle. Returns the order of the leading block that is definite.
  Index factor(const Workspace& work) const {
    const Phase phase(work, "Cholesky", gemm_flops<T>(1.0 / 6, m.rows()));
    return factor_leading_cholesky(m);
  }

  // Where that stopped at row j, this x has the least energy of all with x(j) = 1 and none beyond. Returns
  // its energy and its Gamma-norm.
  std::pair<R, R> failed_direction(Index j, Workspace work) const {
    const auto x = copy_of(m.block(0, j, j, 1), work), l = m.block(0, 0, j, j);
    solve_triangular({l, Uplo::lower}, x);
    const R energy = diagonal[j] - squared_modulus(frobenius_norm(x, work));
    solve_triangular({l, Uplo::lower, Op::adjoint}, x);
    R norm = gamma[j];
    for (Index i = 0; i < j; ++i) norm += gamma[i] * squared_modulus(x(i, 0));
    return {energy, norm};
  }
};

template <class T>
class ShiftedModes {
 public:
  using R = RealOf<T>;

  std::span<R> values;  // v, ascending

  // From the factor in omega. Keeps n^2 reals of the caller's workspace.
  static std::optional<ShiftedModes> find(const SortedOmega<T>& omega, const EigenHints& hints,
                                          Workspace& work) {
    const Matrix<T> m = omega.m;
    const auto values = work.array<R>(m.rows()), pivots = work.array<R>(m.rows());
    read_diagonal(m, pivots);
    {
      // The product replaces L, and for a while the diagonal of U.
      const Phase phase(work, "Hermitian matrix", gemm_flops<T>(1.0 / 6, m.rows()));
      mirror(m, Symmetry::hermitian, work);
      const auto apply_gamma_from = [&](Index first, Matrix<T> v, const Workspace&) {
        scale_rows(v, [&](Index i) { return omega.gamma[first + i]; });
        return v;
      };
      form_congruence(m, work, apply_gamma_from, [&](Index first, Matrix<T> panel) {
        copy_strictly_lower(m.block(first, first, panel.rows(), panel.cols()), panel);
        for (Index j = 0; j < panel.cols(); ++j) m(first + j, first + j) = std::real(panel(j, j));
      });
    }
    const auto basis = hermitian_eigenbasis(m, values, hints, work);
    if (!basis) return std::nullopt;
    for (Index j = 0; j < m.rows(); ++j) m(j, j) = pivots[j];
    return ShiftedModes(values, omega, *basis);
  }

  // The same from a problem. Its diagonal first grows by the relative amount `nudge`.
  static std::optional<ShiftedModes> find(const GeneralProblem<T>& problem, const EigenHints& hints, R nudge,
                                          Workspace& work) {
    const SortedOmega<T> omega(problem, work);
    for (Index j = 0; j < problem.order(); ++j) omega.m(j, j) *= 1 + nudge;
    return omega.factor(work) == problem.order() ? find(omega, hints, work) : std::nullopt;
  }

  // The largest |v| over the least.
  R spread() const {
    const auto [least, largest] =
        std::minmax_element(values.begin(), values.end(), [](R u, R v) { return std::abs(u) < std::abs(v); });
    return std::abs(*largest / *least);
  }

  // The eigenvalues of `given`, where these are the modes of `shifted`.
  void read_values(std::span<Mode<R>> list, const GeneralProblem<T>& shifted,
                   const GeneralProblem<T>& given) const {
    const R sign = shifted.scale / given.scale;
    std::transform(values.begin(), values.end(), list.begin(), [&](R value) {
      return Mode<R>{sign * (value + shifted.shift), 0, value < 0 ? -1 : 1, false};
    });
  }

  // x = the vectors of the modes from `first` on
  void read(Matrix<T> x, Index first, Workspace work) const {
    basis_.read(x, first, work);
    for (Index j = 0; j < x.cols(); ++j) scale_and_shift(x.column(j), weight(first + j));
    assemble(x, work);
  }

  // x = X c, which destroys c
  void expand(Matrix<T> x, Matrix<T> c, Workspace work) const {
    scale_rows(c, [&](Index j) { return weight(j); });
    basis_.expand(x, c, work);
    assemble(x, work);
  }

  // c = X^H v
  void project(Matrix<T> c, Matrix<T> v, Workspace work) const {
    const auto y = copy_of(v, work);
    permute_rows(y, omega_.source, work);
    scale_rows(y, [&](Index i) { return omega_.gamma[i]; });
    multiply_triangular({omega_.m, Uplo::upper}, y);
    basis_.project(c, y, work);
    scale_rows(c, [&](Index j) { return weight(j); });
  }

 private:
  ShiftedModes(std::span<R> found, const SortedOmega<T>& omega, const Eigenbasis<T>& basis)
      : values(found), omega_(omega), basis_(basis) {}

  R weight(Index j) const { return values[j] == 0 ? 0 : 1 / std::sqrt(std::abs(values[j])); }

  void assemble(Matrix<T> x, Workspace work) const {
    const Phase phase(work, "eigenvectors of H", flops_per_fma<T> / 2 * x.rows() * x.rows() * x.cols());
    multiply_triangular(adjoint_of_upper(omega_.m), x);
    scale_rows(x, [&](Index i) { return omega_.gamma[i]; });
    permute_rows(x, omega_.place, work);
  }

  SortedOmega<T> omega_;
  Eigenbasis<T> basis_;
};

}  // namespace bsda
