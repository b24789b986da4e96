// A column has the coefficients z = (a + i b) / sqrt(2), or z = [ a ; b ] / sqrt(2) in a real problem. Then
// z^H omega z and z^H gamma z are its two forms, and its twin has -b for b.
#include "subspace/ritz.hpp"

#include "direct/dense_problem.hpp"
#include "direct/method_list.hpp"

namespace bsda {
namespace {

using Complex = std::complex<double>;

// An eigenvalue of gamma below this belongs to a direction without a partner. Taking it for 0 changes a
// residual by as much, relative to the mode's energy.
constexpr double least_overlap = 1e-13;

// Rounding can make a zero mode imaginary, or give it the wrong sign. So eigenvalues between -noise and 0
// change their sign. Returns how far the lowest lies below 0.
double mend_zero_modes(Matrix<double> omega, double noise, Workspace work) {
  const Index m = omega.rows();
  const auto vectors = copy_of(omega, work);
  if (factor_cholesky(vectors, Uplo::lower)) return 0;
  const auto values = work.array<double>(m);
  copy(vectors, omega);
  if (!hermitian_eigen(vectors, values, work)) return 0;
  for (Index j = 0; j < m && values[j] < 0; ++j) {
    if (values[j] > -noise)
      multiply(omega, vectors.column(j), transposed(vectors.column(j)), -2 * values[j], 1);
  }
  return std::max(-values[0], 0.0);
}

// Any error can turn two equal modes of opposite signs into a conjugate pair. Its columns are those modes.
template <class D>
void mend_split_levels(Modes<Matrix<D>> modes, double noise, Workspace work) {
  const auto squares = work.array<double>(modes.size());
  squared_column_norms(modes.x, squares);
  for (Index j = 0; j + 1 < modes.size(); ++j) {
    Mode<double>&first = modes.list[j], &second = modes.list[j + 1];
    if (!first.is_paired() || first.im < 0 || first.sign * second.sign >= 0) continue;
    const auto [least, most] = std::minmax(squares[j], squares[j + 1]);
    if (first.im * std::sqrt(most / least) <= noise) first.im = second.im = 0;
  }
  sort_modes(modes, work);
}

template <class D>
class SmallProblem {
 public:
  // In bytes. The dense solver's share also serves the eigensolvers before it.
  static Index workspace(Index capacity) {
    constexpr Index squares = 5;  // omega, gamma, the directions, the blocks with x, and z
    return sizeof(D) * (squares * Workspace::entries_for<D>(2 * capacity, 2 * capacity) +
                        local_workspace<D>(capacity, true).value_or(0));
  }

  SmallProblem(const Projection& projection, RitzNoise noise, Workspace& work)
      : noise_(noise), rows_a_(projection.plus.rows()), rows_b_(projection.minus.rows()) {
    const Index m = is_complex<D> ? rows_a_ : rows_a_ + rows_b_;
    omega_ = work.matrix<D>(m, m), gamma_ = work.matrix<D>(m, m);
    set_diagonal(omega_, 0), set_diagonal(gamma_, 0);
    const auto place = [&](Matrix<double> block, Index first) {
      Workspace inner = work;
      const auto mended = copy_of(block, inner);
      depth_ = std::max(depth_, mend_zero_modes(mended, noise.omega, inner));
      transform(omega_.block(first, first, block.rows(), block.rows()), mended,
                [](Index, Index, D, double entry) { return D(entry); });
    };
    place(projection.plus, 0);
    if constexpr (is_complex<D>) {
      transform(gamma_, projection.overlap, [](Index, Index, D, double entry) { return D(0, -entry); });
    } else {
      place(projection.minus, rows_a_);
      add(gamma_.block(rows_a_, 0, rows_b_, rows_a_), transposed(projection.overlap), 1, 0);
    }
  }

  std::optional<RitzModes> solve(const RitzModes& room, Workspace work) {
    const auto positive = positive_directions(work);
    if (!positive) return std::nullopt;
    const Index m = omega_.rows(), n = positive->cols();
    if (n == 0) return RitzModes{room.list.first(0), room.columns.columns(0, 0)};

    // In the basis of these directions and their twins, the problem has the form of H.
    const auto both = work.matrix<D>(m, 2 * n), blocks = work.matrix<D>(n, 2 * n),
               x = work.matrix<D>(2 * n, n);
    const auto z = work.matrix<D>(m, n);
    copy(both.columns(0, n), *positive);
    transform(both.columns(n, n), *positive,
              [&](Index i, Index, D, D entry) { return i < rows_a_ ? conjugate(entry) : -entry; });
    multiply(z, omega_, *positive);
    multiply(blocks, adjoint(z), both);
    char fault = 0;
    const auto problem = scaled_problem<Matrix<D>>(
        {blocks.columns(0, n)}, {blocks.columns(n, n), Uplo::lower, Symmetry::symmetric}, fault, work);
    const RitzModes modes{room.list.first(n), room.columns.columns(0, n), depth_};
    bsda_report report{};
    if (!problem || !has_result(solve_dense_problem(*problem, {x, modes.list}, true, report, work)))
      return {};
    unscale_values(modes.list, problem->scale);

    multiply(z, both, x, std::sqrt(2.0));
    mend_split_levels<D>({z, modes.list}, noise_.imaginary, work);
    transform(modes.columns.u,
              [&](Index i, Index j, double) { return i < rows_a_ ? std::real(z(i, j)) : 0; });
    transform(modes.columns.v, [&](Index i, Index j, double) {
      return i >= rows_b_ ? 0 : is_complex<D> ? std::imag(z(i, j)) : std::real(z(rows_a_ + i, j));
    });
    return modes;
  }

 private:
  // Directions with z^H gamma z = I that span, with their twins, all modes of finite energy.
  std::optional<Matrix<D>> positive_directions(Workspace work) const {
    const Index m = gamma_.rows();
    const auto overlaps = work.array<double>(m);
    if (!hermitian_eigen(gamma_, overlaps, work)) return std::nullopt;
    const Index n =
        std::min(is_complex<D> ? m / 2 : std::min(rows_a_, rows_b_),
                 std::count_if(overlaps.begin(), overlaps.end(), [](double s) { return s > least_overlap; }));
    const auto positive = gamma_.columns(m - n, n);
    scale_columns(positive, [&](Index j) { return 1 / std::sqrt(overlaps[m - n + j]); });
    if (!eliminate(gamma_.columns(n, m - 2 * n), positive, work)) return std::nullopt;
    return positive;
  }

  // Makes the columns omega-orthogonal to the directions without a partner, which gives the Schur complement.
  // Dropping those directions would spoil converged modes.
  bool eliminate(Matrix<D> lonely, Matrix<D> columns, Workspace work) const {
    const Index count = lonely.cols();
    if (count == 0) return true;
    const auto image = work.matrix<D>(lonely.rows(), count), form = work.matrix<D>(count, count);
    const auto coupling = work.matrix<D>(count, columns.cols()),
               parts = work.matrix<D>(count, columns.cols());
    const auto values = work.array<double>(count);
    multiply(image, omega_, lonely);
    multiply(form, adjoint(lonely), image);
    multiply(coupling, adjoint(image), columns);
    if (!hermitian_eigen(form, values, work)) return false;
    multiply(parts, adjoint(form), coupling);
    const double null = least_overlap * largest_entry(image);
    scale_rows(parts, [&](Index i) { return std::abs(values[i]) > null ? 1 / values[i] : 0; });
    multiply(coupling, form, parts);
    multiply(columns, lonely, coupling, -1, 1);
    return true;
  }

  RitzNoise noise_;
  Index rows_a_, rows_b_;
  Matrix<D> omega_, gamma_;
  double depth_ = 0;
};

void share(const RitzModes& modes, Team& team, Workspace work) {
  const auto values = take_packed<double>(work, 3, modes.size());
  for (Index j = 0; j < modes.size(); ++j)
    values(0, j) = modes.list[j].re, values(1, j) = modes.list[j].im, values(2, j) = modes.list[j].sign;
  for (const auto part : {values, modes.columns.u, modes.columns.v}) team.share(part);
  for (Index j = 0; j < modes.size(); ++j) {
    modes.list[j] = {values(0, j), values(1, j), static_cast<int>(values(2, j))};
    modes.list[j].condition = squared_norm(modes.columns, j);
  }
}

}  // namespace

Index ritz_workspace(Index capacity, bool is_complex) {
  return is_complex ? SmallProblem<Complex>::workspace(capacity) : SmallProblem<double>::workspace(capacity);
}

std::optional<RitzModes> solve_projection(const Projection& projection, bool is_complex, RitzNoise noise,
                                          const RitzModes& room, Team& team, Workspace work) {
  Workspace inner = work;
  const auto own = is_complex ? SmallProblem<Complex>(projection, noise, inner).solve(room, inner)
                              : SmallProblem<double>(projection, noise, inner).solve(room, inner);
  const Index size = team.shared(own ? own->size() : -1);
  if (size < 0) return std::nullopt;
  RitzModes modes{room.list.first(size), room.columns.columns(0, size), own ? own->depth : 0};
  team.share({&modes.depth, 1});
  share(modes, team, work);
  return modes;
}

}  // namespace bsda
