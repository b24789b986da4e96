// The search space is an orthonormal n x m matrix V, which stands for [ V ; 0 ] and its twin. So the
// projected problem has the form of H, and no mode with x^H Omega x < 0 that H has not. V starts with D^-1 g,
// which gives it as many as H has, and keeps them at every restart. So none can be missed.
#include "lift/search.hpp"

#include <utility>

#include "completion/refinement.hpp"
#include "problem/vectors.hpp"
#include "qr/qr_solver.hpp"

namespace bsda {
namespace {

using Complex = std::complex<double>;

Index useful_space(Index n, Index modes) { return std::min(n, std::max<Index>(64, 4 * modes + 16)); }

// V, and beside it either the projected problem with the QR algorithm, or the vectors of the modes.
Index entries_for_space(Index n, Index space, Index modes) {
  const Index projected =
      5 * space * space + std::max((n + 64) * space, 8 * space * space + 1024 * space + 8192);
  return (n + 16) * space + std::max(projected, 4 * space * space + (n + 16) * (8 * modes + 64));
}

// Whether a mode is too near a Jordan block for its columns to stand for its span.
template <class S>
bool is_poor(const Mode<double>& mode, Matrix<S> columns) {
  return mode.is_defective() || squared_modulus(length(columns.entries(0))) > 16;
}

// c = op(g) v for complex columns. A real g multiplies their two parts, which lie like the rows of a matrix.
template <class S>
void multiply_complex(Matrix<Complex> c, Matrix<S> g, Op op, Matrix<Complex> v) {
  for (Index l = 0; l < v.cols(); ++l) {
    if constexpr (is_complex<S>) {
      multiply(c.column(l), {g, op}, v.column(l));
    } else {
      const auto parts = [l](Matrix<Complex> m) {
        return Matrix<S>(reinterpret_cast<S*>(&m(0, l)), 2, m.rows(), 2);
      };
      multiply(parts(c), parts(v), {g, op == Op::none ? Op::transpose : Op::none});
    }
  }
}

template <class S>
class Search {
 public:
  Search(const LowRankProblem<S>& problem, Matrix<S> space)
      : problem_(problem), n_(space.rows()), space_(space) {}

  Index run(Matrix<S> found, double accuracy, Workspace work) {
    constexpr int max_rounds = 24;
    const auto d = problem_.d;
    for (const double shift : {0.0, d[n_ / 2]}) {
      Workspace inner = work;
      const auto start = copy_of(problem_.g, inner);
      scale_rows(start, [&](Index i) { return 1 / (d[i] + shift); });
      extend(start, inner);
    }
    double previous = std::numeric_limits<double>::infinity();
    for (int round = 1;; ++round) {
      Workspace inner = work;
      Modes<Matrix<S>> ritz{inner.matrix<S>(2 * size_, size_), inner.array<Mode<double>>(size_)};
      const Index count = project_and_pick(ritz, found, previous < 1e-3 && accuracy < 1e-12, inner);
      if (count == 0) return 0;
      const auto residual = inner.matrix<S>(2 * n_, count);
      const double error = invariance_error(found.columns(0, count), residual, inner);
      const bool at_rounding_level = error < 1e-12 && error > previous / 4;
      if (error <= accuracy || at_rounding_level || size_ == n_) return count;
      if (round == max_rounds) return error < std::sqrt(accuracy) ? count : 0;
      const double previous_error = std::exchange(previous, error);

      // Near the end the corrected vectors alone span the space, which makes it smaller and more accurate.
      // Poor ones get one such try.
      bool replace = error < 1e-4;
      for (Index j = 0; j < count; ++j)
        replace &= !ritz.list[j].is_defective() &&
                   !(previous_error < 1e-4 && is_poor(ritz.list[j], ritz.x.column(j)));
      const auto steps = inner.matrix<S>(n_, 4 * count + 8);
      const Index new_columns =
          take_steps(ritz.head(count), residual, std::min(accuracy, error / 16), replace, steps, inner);
      if (replace && new_columns == steps.cols()) replace = false;  // some did not fit
      if (replace) {
        size_ = 0;
      } else if (size_ + new_columns > space_.cols() && space_.cols() < n_) {
        size_ = 0;
        for (const auto half : {found.top(), found.bottom()}) {
          const auto kept = residual.top();
          copy(kept, half.columns(0, count));
          if (half.data() != found.data()) conjugate_entries(kept);
          extend(kept, inner);
        }
      }
      extend(steps.columns(0, new_columns), inner);
    }
  }

 private:
  Matrix<S> basis() const { return space_.columns(0, size_); }

  // Adds what is new in the columns of the block, as far as there is room.
  void extend(Matrix<S> block, Workspace work) {
    const auto overlaps = work.matrix<S>(space_.cols(), block.cols());
    const auto orthogonalize = [&](Matrix<S> columns, Matrix<S> known) {
      if (known.empty()) return;
      const auto c = overlaps.block(0, 0, known.cols(), columns.cols());
      multiply(c, adjoint(known), columns);
      multiply(columns, known, c, -1, 1);
    };
    const auto normalize_column = [](Matrix<S> column) {
      const double size = length(column.entries(0));
      if (size > 0) scale_and_shift(column, 1 / size);
      return size;
    };
    for (Index j = 0; j < block.cols(); ++j) normalize_column(block.column(j));
    // The first pass drops what is left of a dependent column, and the second removes the first one's errors.
    for (const double least : {1e-14, 0.1}) {
      orthogonalize(block, basis());
      Index kept = 0;
      for (Index j = 0; j < block.cols() && size_ + kept < space_.cols(); ++j) {
        const auto column = block.column(j);
        const double before = length(column.entries(0));
        orthogonalize(column, block.columns(0, kept));
        if (length(column.entries(0)) < before / 2) orthogonalize(column, block.columns(0, kept));
        if (!(normalize_column(column) > least)) continue;
        if (kept++ != j) copy(block.column(kept - 1), column);
      }
      block = block.columns(0, kept);
    }
    copy(space_.columns(size_, block.cols()), block);
    size_ += block.cols();
  }

  // x = [ V 0 ; 0 conj(V) ] y
  void expand(Matrix<S> x, Matrix<S> y, Workspace work) const {
    const auto lower = copy_of(y.bottom(), work);
    conjugate_entries(lower);
    multiply(x.top(), basis(), y.top());
    multiply(x.bottom(), basis(), lower);
    conjugate_entries(x.bottom());
  }

  // Solves the projected problem. Its wanted modes come first in `ritz`, and `found` gets a basis of their
  // span. To `polish` it removes the errors of the QR algorithm, which the lift would pass on to the bulk.
  Index project_and_pick(Modes<Matrix<S>> ritz, Matrix<S> found, bool polish, Workspace work) const {
    constexpr double cancellation = 1e-3;
    const Index m = size_;
    const auto bare = work.matrix<S>(m, m), a = work.matrix<S>(m, m), b = work.matrix<S>(m, m);
    std::optional<Problem<Matrix<S>>> small;
    {
      Workspace inner = work;
      {
        Workspace held = inner;
        const auto weighted = copy_of(basis(), held), h = held.matrix<S>(m, problem_.g.cols());
        scale_rows(weighted, [&](Index i) { return problem_.d[i]; });
        multiply(bare, adjoint(basis()), weighted);
        multiply(h, adjoint(basis()), problem_.g);
        const auto signed_h = copy_of(h, held);
        scale_columns(signed_h, [&](Index j) { return problem_.signs[j]; });
        copy(a, bare);
        multiply(a, h, adjoint(h), -1, 1);
        multiply(b, signed_h, transposed(h), -1);
      }
      char fault = 0;
      small = scaled_problem<Matrix<S>>({a}, {b, Uplo::lower, Symmetry::symmetric}, fault, inner);
      if (!small || solve_by_qr(*small, ritz, 0, inner) == Quality::no_result) return 0;
      for (Mode<double>& mode : ritz.list) mode.re /= small->scale, mode.im /= small->scale;
    }

    const auto energies = work.array<double>(m);
    std::fill(energies.begin(), energies.end(), 0.0);
    for (const Op op : {Op::none, Op::transpose}) {
      Workspace inner = work;
      const auto half = op == Op::none ? ritz.x.top() : ritz.x.bottom(), image = inner.matrix<S>(m, m);
      multiply(image, {bare, op}, half);
      for (Index j = 0; j < m; ++j)
        energies[j] += sum_of_products<true>(half.entries(j), image.entries(j)).real();
    }
    const auto is_stable = [&](Index j) {
      const Mode<double> mode = ritz.list[j];
      return mode.is_real() && mode.sign > 0 && mode.re > cancellation * energies[j];
    };
    const auto order = sorted_indices(m, work, is_stable);
    const Index count =
        std::partition_point(order.begin(), order.end(), std::not_fn(is_stable)) - order.begin();
    if (count == 0 || count > found.cols()) return 0;
    permute_modes(ritz, order, work);
    const auto picked = work.matrix<S>(2 * m, count);
    copy(picked, ritz.x.columns(0, count));
    bool serve_as_basis = true;
    for (Index j = 0; j < count; ++j) {
      serve_as_basis &= !is_poor(ritz.list[j], picked.column(j));
      if (ritz.list[j].sign < 0) copy_twins(picked.column(j), ritz.x.column(j));
    }
    if (!serve_as_basis && !complement_basis(picked, ritz.part(count, m - count), work)) return 0;
    if (polish && count < m) {
      const auto stable = ritz.part(count, m - count);
      for (Mode<double>& mode : stable.list) mode.re *= small->scale;
      refine_along_core(*small, stable, picked, work);
      if (!complement_basis(picked, stable, work)) return 0;
    }
    expand(found.columns(0, count), picked, work);
    return count;
  }

  // y = H x. Returns the size of the terms in it.
  double apply(Matrix<S> y, Matrix<S> x, Workspace work) const {
    const auto g = problem_.g, t = work.matrix<S>(g.cols(), x.cols());
    const auto weigh = [&] { scale_rows(t, [&](Index j) { return problem_.signs[j]; }); };
    multiply(t, transposed(g), x.bottom());
    weigh();
    multiply(t, adjoint(g), x.top(), 1, 1);
    multiply(y.top(), g, t);
    weigh();
    conjugate_entries(t);
    multiply(y.bottom(), g, t);
    conjugate_entries(y.bottom());
    const double low_rank = frobenius_norm(y, work);
    transform(y, x, [&](Index i, Index, S sum, S entry) {
      return i < n_ ? problem_.d[i] * entry - sum : sum - problem_.d[i - n_] * entry;
    });
    return low_rank + frobenius_norm(y, work);
  }

  // `residual` gets what H maps out of the span of c and its twins. Returns its relative size.
  double invariance_error(Matrix<S> c, Matrix<S> residual, Workspace work) const {
    const double size = apply(residual, c, work);
    project_out(residual, c, work);
    return frobenius_norm(residual, work) / size;
  }

  // v = (K + c K^2 + ...) v up to this power of K = (H - w I)^-1, by Woodbury's formula with G = [ g ;
  // conj(g) signs ] and the diagonal D - w Gamma.
  bool solve_shifted(Complex w, Matrix<Complex> v, Complex c, int power, Workspace work) const {
    const Index k = problem_.g.cols();
    const auto inverse = work.array<Complex>(2 * n_);
    for (Index i = 0; i < 2 * n_; ++i) {
      const Complex pole = problem_.d[i % n_] - (i < n_ ? w : -w);
      inverse[i] = 1.0 / (pole != 0.0 ? pole : 1e-16 * w);
    }
    const auto g = problem_.g;
    const auto sign = [&](Index j) { return problem_.signs[j]; };

    // I - G^H (D - w Gamma)^-1 G. The lower half of G gives the transpose of what g would.
    const auto capacitance = work.matrix<Complex>(k, k), t = work.matrix<Complex>(k, v.cols());
    const auto upper = weighted_gram(inverse.first(n_), work);
    const auto lower = w.real() == 0 ? work.matrix<Complex>(k, k) : weighted_gram(inverse.last(n_), work);
    if (w.real() == 0) add(lower, adjoint(upper), 1, 0);
    transform(capacitance, [&](Index i, Index j, Complex) {
      return double(i == j) - upper(i, j) - sign(i) * sign(j) * lower(j, i);
    });
    const auto lu = factor_lu(capacitance, work);
    if (lu.singular) return false;

    const auto given = copy_of(v, work);
    const auto sum = work.matrix<Complex>(2 * n_, v.cols()), signed_t = work.matrix<Complex>(k, v.cols());
    for (int pass = 0; pass < power; ++pass) {
      if (pass > 0) add(v, given, 1, c);
      scale_rows(v, [&](Index i) { return i < n_ ? inverse[i] : -inverse[i]; });
      multiply_complex(t, g, Op::adjoint, v.top());
      multiply_complex(signed_t, g, Op::transpose, v.bottom());
      transform(t, signed_t, [&](Index i, Index, Complex x, Complex y) { return x + sign(i) * y; });
      solve(lu, t);
      transform(signed_t, t, [&](Index i, Index, Complex, Complex x) { return sign(i) * std::conj(x); });
      multiply_complex(sum.top(), g, Op::none, t);
      multiply_complex(sum.bottom(), g, Op::none, signed_t);
      transform(v, sum, [&](Index i, Index, Complex x, Complex y) {
        return x + inverse[i] * (i < n_ ? y : std::conj(y));
      });
    }
    return std::isfinite(frobenius_norm(v, work));
  }

  // g^H diag(weights) g. A real g takes the two parts of the weights in turn.
  Matrix<Complex> weighted_gram(std::span<Complex> weights, Workspace& work) const {
    const auto g = problem_.g;
    const auto gram = work.matrix<Complex>(g.cols(), g.cols());
    Workspace inner = work;
    const auto weighted = inner.matrix<S>(n_, g.cols()), part = inner.matrix<S>(g.cols(), g.cols());
    set_diagonal(gram, 0);
    for (const Complex turn : {Complex(1), Complex(0, 1)}) {
      if (turn != 1.0 && (is_complex<S> || weights[0].imag() == 0)) break;
      transform(weighted, g,
                [&](Index i, Index, S, S entry) { return narrow<S>(weights[i] * std::conj(turn)) * entry; });
      multiply(part, adjoint(g), weighted);
      transform(gram, part, [&](Index, Index, Complex sum, S entry) { return sum + turn * entry; });
    }
    return gram;
  }

  // Inverse iteration for each mode, with a shift s just beside w. Starting from H x - w x gives the
  // correction to x, which keeps its digits when it is small. Both halves of that, or of the corrected x,
  // become columns of `steps`.
  Index take_steps(Modes<Matrix<S>> ritz, Matrix<S> residual, double converged, bool whole_vectors,
                   Matrix<S> steps, Workspace work) const {
    constexpr double offset = 1e-6;
    const auto columns = work.matrix<S>(2 * n_, 2), images = work.matrix<S>(2 * n_, 2);
    const auto vectors = work.matrix<Complex>(2 * n_, 4);
    const Vector<double> x = vectors.entries(2), z = vectors.entries(3);
    Index count = 0;
    const auto append = [&](auto entry) {
      if (count < steps.cols()) transform(steps.column(count++), [&](Index i, Index, S) { return entry(i); });
    };
    for (Index j = 0; j < ritz.size(); j += ritz.list[j].width()) {
      const Mode<double> mode = ritz.list[j];
      const auto c = columns.columns(0, mode.width()), image = images.columns(0, mode.width());
      expand(c, ritz.x.columns(j, mode.width()), work);
      const double size = apply(image, c, work) / frobenius_norm(c, work);
      // A real problem needs no z, and neither does a real eigenvalue.
      const Index sides = is_complex<S> && !mode.is_real() ? 2 : 1;
      const bool poor = is_poor(mode, c);
      for (Index side = 0; side < sides; ++side) {
        const auto v = vectors.columns(0, poor ? 2 : 1);
        const Complex w = side == 0 ? mode.value() : std::conj(mode.value());
        unpack(image, mode, 0, x, z);
        assign(v.entries(0), (side == 0) != mode.is_imaginary() ? x : z);  // the twin of H c is -H c~
        unpack(c, mode, 0, x, z);
        add_multiple(v.entries(0), side == 0 ? x : z, -w);
        if (!poor && !whole_vectors && length(v.entries(0)) <= converged * size * length(x)) continue;
        if (poor) {  // the eigenvectors miss the rest of a Jordan chain, which shows in the residual of the
                     // span
          std::fill(v.entries(1).begin(), v.entries(1).end(), 0.0);
          for (Index l = 0; l < residual.cols(); ++l) {
            add_with_twin(v.entries(1), residual.entries(l), scrambled(l, j, side),
                          scrambled(l, j, side + 2));
          }
        }
        const Complex shift = w + offset * size * (mode.is_imaginary() ? Complex(0, 1) : 1);
        // More steps with one shift pay where the eigenvalue is far nearer to it than the others are.
        const bool isolated = length(v.entries(0)) < 1e-3 * size * length(x) || mode.is_imaginary();
        const auto append_halves = [&](Vector<double> u, bool is_own_twin) {
          for (Index half = 0; half < (is_own_twin ? 1 : 2); ++half) {
            const auto entry = [&](Index i) { return half == 0 ? u[i] : std::conj(u[n_ + i]); };
            append([&](Index i) { return narrow<S>(entry(i)); });
            if (!is_complex<S> && !mode.is_real()) append([&](Index i) { return entry(i).imag(); });
          }
        };
        for (int link = 0; link < (poor ? 2 : 1); ++link) {  // of the chain
          if (!solve_shifted(shift, v, w - shift, isolated && !poor ? 3 : 1, work)) break;
          if (link == 0) {
            if (whole_vectors) add_multiple(v.entries(0), side == 0 ? x : z, -1);
            append_halves(v.entries(0), mode.is_imaginary());
          }
          if (poor) append_halves(v.entries(1), false);
        }
      }
    }
    return count;
  }

  const LowRankProblem<S>& problem_;
  Index n_;
  Matrix<S> space_;
  Index size_ = 0;
};

}  // namespace

Index search_workspace(Index n, Index modes) { return entries_for_space(n, useful_space(n, modes), modes); }

template <class S>
Index search_unstable_modes(const LowRankProblem<S>& problem, Matrix<S> found, double accuracy,
                            Workspace work) {
  const Index n = problem.g.rows(), modes = found.cols();
  const Phase phase(work, "search for unstable modes");
  Index space = useful_space(n, modes);
  while (space > 0 && entries_for_space(n, space, modes) > work.room<S>()) --space;
  if (space < std::min(n, 2 * problem.g.cols())) return 0;
  const auto basis = work.matrix<S>(n, space);
  try {
    return Search<S>(problem, basis).run(found, accuracy, work);
  } catch (const WorkspaceExhausted&) {  // this runs on one rank, and the others wait for an answer
    return 0;
  }
}

template Index search_unstable_modes(const LowRankProblem<double>&, Matrix<double>, double, Workspace);
template Index search_unstable_modes(const LowRankProblem<Complex>&, Matrix<Complex>, double, Workspace);

}  // namespace bsda
