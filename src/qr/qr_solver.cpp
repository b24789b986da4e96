#include "qr/qr_solver.hpp"

#include "problem/check.hpp"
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

// Finds all 2n eigenvalues, and takes modes from the eigenvectors of those with Re w >= 0.
template <class T>
bool append_from_qr(const Problem<Matrix<T>>& problem, ModeList<T>& list, std::span<ComplexOf<T>> all_values,
                    int variant, Workspace work) {
  using R = RealOf<T>;
  using Complex = std::complex<R>;
  const Index m = 2 * problem.order();
  const auto values = work.array<Complex>(m), v = work.array<Complex>(m);

  // One buffer holds first the real matrix and its eigenvectors, then up to m complex vectors. These fill it
  // from the front, and so never reach a real column before it has been read.
  const auto candidates = work.matrix<Complex>(m, m);
  const Matrix<R> both(reinterpret_cast<R*>(candidates.data()), m, 2 * m, candidates.ld());
  const auto hamiltonian = both.columns(0, m), packed = both.columns(m, m);
  const R stretch = 1 + R(variant) / 7;
  load_real_matrix(problem, hamiltonian, work);
  scale_and_shift(hamiltonian, stretch);
  if (!general_eigen(hamiltonian, all_values, packed, work)) return false;

  const Phase phase(work, "finish");
  Index count = 0;
  for (Index j = 0; j < m; ++j) {
    const Complex found = all_values[j];
    const Complex w = all_values[j] =
        (is_complex<T> ? Complex(found.imag(), -found.real()) : found) / stretch;
    // J M shows the imaginary axis exactly. In H, rounding moves both of +-w to one side of it.
    if (w.real() < (is_complex<T> ? 0 : -problem.tolerances.noise - std::abs(w.imag()) / 1024)) continue;
    unpack_eigenvector(packed, j, found.imag(), v);
    if constexpr (is_complex<T>) leave_real_form(v);
    normalize(v);
    assign(candidates.entries(count), v);
    values[count++] = w;
  }
  if (variant == 0) list.narrow_neighbourhoods(all_values);
  append_by_gram_schmidt(list, candidates.columns(0, count), values, weakest_pivot(problem.tolerances), work);
  return true;
}

}  // namespace

template <class T>
Quality solve_by_qr(const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes, int variant, Workspace work) {
  using R = RealOf<T>;
  const auto values = work.array<ComplexOf<T>>(2 * problem.order());
  const auto ratios = work.array<R>(problem.order());
  ModeList<T> list(modes, problem.tolerances);
  if (!append_from_qr(problem, list, values, variant, work)) return Quality::no_result;
  if (list.room() == 0 && residual_ratios(problem, modes, ratios, mending_ratio, work) <= mending_ratio) {
    return Quality::sound;
  }

  const Phase phase(work, "finish");
  const Resolvent<R> resolvent(problem, work);
  append_missing_modes(problem, list, values, resolvent, work);
  if (list.room() > 0) return Quality::no_result;
  for (Index first = 0, count = 0; first < modes.size();
       first += count) {  // in two parts, to fit the workspace
    count = std::min(modes.size() - first, modes.size() / 2 + 1);
    if (modes.list[first + count - 1].partner(0) > 0) ++count;
    exact_residual_ratios(problem, modes.part(first, count), ratios.subspan(first, count), work);
  }
  return mend_by_inverse_iteration(problem, list, ratios, resolvent, work) ? Quality::sound
                                                                           : Quality::doubtful;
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
      const Phase phase(work, "projection", products<T>(9, p));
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
  // Worse conditioned modes would make the basis of their complement, the core, inaccurate.
  const Phase phase(work, "finish");
  const R weakest = std::max(1 / R(8 * problem.order()), 10 * std::sqrt(unit_roundoff<R>));
  ModeList<T> list(modes, problem.tolerances);
  list.narrow_neighbourhoods(values);
  append_by_gram_schmidt(list, candidates, values, weakest, work);
  return list.size();
}

#define INSTANTIATE(T)                                                                       \
  template Quality solve_by_qr(const Problem<Matrix<T>>&, Modes<Matrix<T>>, int, Workspace); \
  template Index ritz_modes_by_qr(const Problem<Matrix<T>>&, Modes<Matrix<T>>, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
