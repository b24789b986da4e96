#include "qr/qr_solver.hpp"

#include "problem/check.hpp"
#include "problem/conditioning.hpp"
#include "qr/defective_modes.hpp"
#include "qr/gram_schmidt.hpp"
#include "qr/inverse_iteration.hpp"

namespace bsda {
namespace {

// The complex vector that xGEEV packed at column j, for an eigenvalue with this imaginary part.
template <class R>
void unpack_eigenvector(Matrix<R> packed, Index j, R im, Vector<R> v) {
  const Index first = im < 0 ? j - 1 : j;
  for (Index i = 0; i < packed.rows(); ++i) {
    v[i] = {packed(i, first), im > 0 ? packed(i, first + 1) : im < 0 ? -packed(i, first + 1) : 0};
  }
}

// Each further try shifts the matrix. That gives other rounding errors, and ends the stall that QR may meet
// at eigenvalues far below |H|.
template <class R>
R shift_of(int variant, const Tolerances<R>& tolerances) {
  constexpr int shifts_per_norm = 29;  // a small shift hardly adds to |H|, and a prime avoids round values
  return tolerances.norm * R(variant) / shifts_per_norm;
}

// A real matrix similar to H or to i H: H itself if that is real, and otherwise J M.
template <class T>
void load_real_matrix(const Problem<Matrix<T>>& problem, Matrix<RealOf<T>> k, Workspace work) {
  if constexpr (is_complex<T>) {
    load_hamiltonian(problem, k, work);
  } else {
    const Index n = problem.order();
    load(problem, k.block(0, 0, n, n), k.block(0, n, n, n));
    add(k.block(n, 0, n, n), k.block(0, n, n, n), -1, 0);
    add(k.block(n, n, n, n), k.block(0, 0, n, n), -1, 0);
  }
}

// Columns of order m = 2n that LAPACK and Gram-Schmidt need beside the buffer.
Index spare_columns(Index m) { return std::min<Index>(4 * m + 24, 200); }

// However little room there is, so that the windows advance.
constexpr Index narrowest_window = 16;

// Finds all 2n eigenvalues, and takes modes from the eigenvectors of those with Re w >= 0. x is the list's
// storage.
template <class T>
bool append_from_qr(const Problem<Matrix<T>>& problem, ModeList<T>& list, Matrix<T> x,
                    std::span<ComplexOf<T>> all_values, int variant, Workspace work) {
  using R = RealOf<T>;
  using Complex = std::complex<R>;
  // An eigenvalue with |Im w| above this many |Re w| may belong on the imaginary axis, and stays a candidate.
  constexpr int axis_slope = 1024;
  const Index m = 2 * problem.order();
  const auto values = work.array<Complex>(m), v = work.array<Complex>(m), found = work.array<Complex>(m);

  // One buffer holds first the real matrix and its eigenvectors, then up to m complex vectors. These fill it
  // from the front, and so never reach a real column before it has been read. Where there is no room for
  // that, the real matrix lies in x, and the complex vectors pass through a window.
  const bool is_tight = is_complex<T> && m > 2 * narrowest_window && !qr_fits<R>(problem.order(), work);
  const auto own = work.matrix<R>(m, is_tight ? m : 0);
  const auto candidates = work.matrix<Complex>(
      m, is_tight ? std::clamp<Index>(work.room<Complex>() / (m + 16) - spare_columns(m), narrowest_window, m)
                  : m);
  const Matrix<R> both(reinterpret_cast<R*>(is_tight ? static_cast<void*>(x.data()) : candidates.data()), m,
                       2 * m, is_tight ? x.ld() : candidates.ld());
  const auto hamiltonian = both.columns(0, m), packed = is_tight ? own : both.columns(m, m);
  const R shift = shift_of(variant, problem.tolerances);
  load_real_matrix(problem, hamiltonian, work);
  scale_and_shift(hamiltonian, 1, shift);
  if (!general_eigen(hamiltonian, found, packed, work)) return false;

  const Phase phase(work, "finish");
  std::transform(found.begin(), found.end(), all_values.begin(),
                 [=](Complex z) { return is_complex<T> ? Complex(z.imag(), shift - z.real()) : z - shift; });
  if (variant == 0) list.narrow_neighbourhoods(all_values);
  // J M shows the imaginary axis exactly. In H, rounding moves both of +-w to one side of it.
  const auto is_left_out = [&](Index j) {
    return all_values[j].real() <
           (is_complex<T> ? 0 : -problem.tolerances.noise - std::abs(all_values[j].imag()) / axis_slope);
  };
  const auto order = sorted_indices(
      m, work, [&](Index j) { return std::pair(is_left_out(j), is_tight ? std::abs(all_values[j]) : 0); });
  const Index total =
      std::partition_point(order.begin(), order.end(), std::not_fn(is_left_out)) - order.begin();
  for (Index first = 0, count = 0; first + count < total;) {
    first += count * 3 / 4;  // windows overlap by a quarter, so that partners meet in one
    count = std::min(candidates.cols(), total - first);
    for (Index k = 0; k < count; ++k) {
      const Index j = order[first + k];
      unpack_eigenvector(packed, j, found[j].imag(), v);
      if constexpr (is_complex<T>) leave_real_form(v);
      normalize(v);
      list.project_out_neighbours(v, values[k] = all_values[j]);
      assign(candidates.entries(k), v);
    }
    append_by_gram_schmidt(list, candidates.columns(0, count), values, weakest_pivot(problem.tolerances),
                           work);
  }
  return true;
}

// Without twins every eigenvector is a candidate. Those of a real H share its buffer, as above.
template <class T>
bool append_from_qr(const GeneralProblem<T>& problem, ModeList<T>& list, Matrix<T> /*x*/,
                    std::span<ComplexOf<T>> all_values, int variant, Workspace work) {
  using R = RealOf<T>;
  const Index m = problem.order();
  const auto values = work.array<ComplexOf<T>>(m), v = work.array<ComplexOf<T>>(m);
  const auto buffer = work.matrix<T>(m, 2 * m), hamiltonian = buffer.columns(0, m),
             packed = buffer.columns(m, m);
  const Matrix<ComplexOf<T>> candidates(reinterpret_cast<ComplexOf<T>*>(buffer.data()), m, m, buffer.ld());
  const R shift = shift_of(variant, problem.tolerances);
  load_hamiltonian(problem, hamiltonian, work);
  scale_and_shift(hamiltonian, 1, shift);
  if (!general_eigen(hamiltonian, values, packed, work)) return false;

  const Phase phase(work, "finish");
  for (Index j = 0; j < m; ++j) {
    if constexpr (is_complex<T>) {
      assign(v, packed.entries(j));
    } else {
      unpack_eigenvector(packed, j, values[j].imag(), v);
    }
    normalize(v);
    assign(candidates.entries(j), v);
    all_values[j] = values[j] -= shift;
  }
  if (variant == 0) list.narrow_neighbourhoods(all_values);
  append_by_gram_schmidt(list, candidates, values, weakest_pivot(problem.tolerances), work);
  return true;
}

}  // namespace

template <class P, class T>
Quality solve_by_qr(const P& problem, Modes<Matrix<T>> modes, int variant, Workspace work) {
  using R = RealOf<T>;
  const auto values = work.array<ComplexOf<T>>(modes.x.rows());
  const auto ratios = work.array<R>(problem.order());
  ModeList<T> list(modes, problem.tolerances, problem.metric());
  if (!append_from_qr(problem, list, modes.x, values, variant, work)) return Quality::no_result;
  if (list.room() == 0 && residual_ratios(problem, modes, ratios, mending_ratio, work) <= mending_ratio) {
    return Quality::sound;
  }

  const Phase phase(work, "finish");
  const ResolventOf<P, T> resolvent(problem, work);
  append_missing_modes(problem, list, values, resolvent, work);
  if (list.room() > 0) return Quality::no_result;
  for (Index first = 0, count = 0; first < modes.size(); first += count) {
    count = std::min(modes.size() - first, std::min(modes.size() / 2 + 1, Workspace::panel_width()));
    if (modes.list[first + count - 1].partner(0) > 0) ++count;
    exact_residual_ratios(problem, modes.part(first, count), ratios.subspan(first, count), work);
  }
  return mend_by_inverse_iteration(problem, list, ratios, resolvent, variant == 0, work) ? Quality::sound
                                                                                         : Quality::doubtful;
}

template <class R>
bool qr_fits(Index n, const Workspace& work) {
  return work.room<std::complex<R>>() >= (2 * n + 16) * (2 * n + spare_columns(2 * n));
}

template <class T>
Index ritz_modes_by_qr(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, Workspace work) {
  using R = RealOf<T>;
  const Matrix<T> basis = modes.x;
  const Index p = modes.size();
  const auto values = work.array<ComplexOf<T>>(p);
  const auto candidates = work.matrix<ComplexOf<T>>(basis.rows(), p);
  {
    Workspace inner = work;
    const Matrix<T> image(reinterpret_cast<T*>(candidates.data()), basis.rows(), p, candidates.ld());
    const auto reduced = inner.matrix<T>(p, p);
    {
      const Phase phase(work, "projection", gemm_flops<T>(9, p));
      copy(image, basis);
      orthonormalize(image, p, inner);
      copy(basis, image);
      apply_omega(problem, image, basis, inner);
      products_with(reduced, basis, image, -1);
    }
    const auto vectors = inner.matrix<T>(p, p);
    if (!general_eigen(reduced, values, vectors, inner)) return 0;
    multiply(image, basis, vectors);
    if constexpr (!is_complex<T>) {
      copy(basis, image);
      for (Index j = 0; j < p; ++j) unpack_eigenvector(basis, j, values[j].imag(), candidates.entries(j));
    }
  }
  const Phase phase(work, "finish");
  // A Jordan block that rounding has split has pivots of about sqrt(eps), and belongs in the core.
  constexpr int jordan_margin = 10;
  const R weakest =
      std::max(1 / R(largest_bulk_condition(problem.order())), jordan_margin * std::sqrt(unit_roundoff<R>));
  ModeList<T> list(modes, problem.tolerances, problem.metric());
  list.narrow_neighbourhoods(values);
  append_by_gram_schmidt(list, candidates, values, weakest, work);
  return list.size();
}

#define INSTANTIATE(T)                                                                       \
  template Quality solve_by_qr(const Problem<Matrix<T>>&, Modes<Matrix<T>>, int, Workspace); \
  template Quality solve_by_qr(const GeneralProblem<T>&, Modes<Matrix<T>>, int, Workspace);  \
  template Index ritz_modes_by_qr(const Problem<Matrix<T>>&, Modes<Matrix<T>>, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)
template bool qr_fits<float>(Index, const Workspace&);
template bool qr_fits<double>(Index, const Workspace&);

}  // namespace bsda
