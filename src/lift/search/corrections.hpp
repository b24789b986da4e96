// New directions for the search space, by inverse iteration on the Ritz vectors.
#pragma once

#include "lift/search/low_rank_operator.hpp"
#include "lift/search/search_space.hpp"

namespace bsda {

// Whether a mode is too near a Jordan block for its columns to stand for its span.
template <class S>
bool is_poor(const Mode<double>& mode, Matrix<S> columns) {
  constexpr double largest_basis_condition = 16;  // the lift passes a basis's errors on, times this
  return mode.is_defective() || squared_modulus(length(columns.entries(0))) > largest_basis_condition;
}

// Each mode takes a step with a shift s just beside w. Starting from H x - w x gives the correction to x,
// which keeps its digits when it is small. Both halves of that, or of the corrected x, become columns of
// `steps`.
template <class S>
class Corrections {
 public:
  using Complex = std::complex<double>;

  struct Rules {
    Matrix<S> span_residual;  // what H maps out of the span of all the modes
    double converged;         // a mode with a relative residual up to this takes no step
    bool whole_vectors;       // the steps are the corrected vectors, and every mode takes one
  };

  Corrections(const LowRankOperator<S>& h, const Rules& rules, Matrix<S> steps, Workspace work)
      : h_(h),
        rules_(rules),
        steps_(steps),
        n_(steps.rows()),
        columns_(work.matrix<S>(2 * n_, 2)),
        images_(work.matrix<S>(2 * n_, 2)),
        vectors_(work.matrix<Complex>(2 * n_, 4)),
        work_(work) {}

  // Returns the number of steps. Those that do not fit are left out.
  Index find(const SearchSpace<S>& space, Modes<Matrix<S>> ritz) {
    for (Index j = 0; j < ritz.size(); j += ritz.list[j].width()) {
      const Mode<double> mode = ritz.list[j];
      const auto c = columns_.columns(0, mode.width());
      space.expand(c, ritz.x.columns(j, mode.width()), work_);
      const double size = h_.apply(images_.columns(0, mode.width()), c, work_) / frobenius_norm(c, work_);
      // A real problem needs no vector for conj(w), and neither does a real eigenvalue.
      const Index sides = is_complex<S> && !mode.is_real() ? 2 : 1;
      for (Index side = 0; side < sides; ++side) correct({mode, j, side, size, is_poor(mode, c)});
    }
    return count_;
  }

 private:
  // Relative to the size of H on the vector: far enough from w for the solve, and near enough to converge.
  static constexpr double shift_offset = 1e-6;
  // Below this relative residual, w is far nearer to the shift than other eigenvalues are.
  static constexpr double isolated_residual = 1e-3;
  // More steps with one factorisation pay there.
  static constexpr int isolated_steps = 3;

  // One eigenvector of the mode that starts in column `index`: that for w, or on side 1 for conj(w).
  struct Eigenvector {
    Mode<double> mode;
    Index index, side;
    double size;  // of the terms in H x, relative to x
    bool is_poor;

    Complex value() const { return side == 0 ? mode.value() : std::conj(mode.value()); }
  };

  Vector<double> residual() const { return vectors_.entries(0); }
  Vector<double> chain() const { return vectors_.entries(1); }
  Vector<double> vector(Index side) const { return vectors_.entries(2 + side); }

  void correct(const Eigenvector& e) {
    form_residual(e);
    const double error = length(residual()), norm = length(vector(0));
    if (e.is_poor) return follow_chain(e);
    if (!rules_.whole_vectors && error <= rules_.converged * e.size * norm) return;
    const bool is_isolated = error < isolated_residual * e.size * norm || e.mode.is_imaginary();
    if (step(e, 1, is_isolated ? isolated_steps : 1)) append_correction(e);
  }

  // Forms both vectors of the mode, and H x - w x.
  void form_residual(const Eigenvector& e) {
    unpack(images_, e.mode, 0, vector(0), vector(1));
    assign(residual(), vector(e.mode.is_imaginary() ? 1 - e.side : e.side));  // the twin of H c is -H c~
    unpack(columns_, e.mode, 0, vector(0), vector(1));
    add_multiple(residual(), vector(e.side), -e.value());
  }

  // The eigenvectors miss the rest of a Jordan chain, which shows in the residual of the span. Two steps on a
  // random mixture of that give two links.
  void follow_chain(const Eigenvector& e) {
    std::fill(chain().begin(), chain().end(), 0.0);
    for (Index l = 0; l < rules_.span_residual.cols(); ++l) {
      add_with_twin(chain(), rules_.span_residual.entries(l), scrambled(l, e.index, e.side),
                    scrambled(l, e.index, e.side + 2));
    }
    if (!step(e, 2, 1)) return;
    append_correction(e);
    append_halves(chain(), e.mode, false);
    if (step(e, 2, 1)) append_halves(chain(), e.mode, false);
  }

  // Inverse iteration on the residual, and with two columns on the chain too.
  bool step(const Eigenvector& e, Index columns, int power) {
    const Complex w = e.value(),
                  shift = w + shift_offset * e.size * (e.mode.is_imaginary() ? Complex(0, 1) : 1);
    return h_.solve_shifted(shift, vectors_.columns(0, columns), w - shift, power, work_);
  }

  void append_correction(const Eigenvector& e) {
    if (rules_.whole_vectors) add_multiple(residual(), vector(e.side), -1);
    append_halves(residual(), e.mode, e.mode.is_imaginary());
  }

  // A real space takes the real and the imaginary part of each half.
  void append_halves(Vector<double> u, const Mode<double>& mode, bool is_own_twin) {
    const auto append = [&](auto entry) {
      if (count_ < steps_.cols())
        transform(steps_.column(count_++), [&](Index i, Index, S) { return entry(i); });
    };
    for (Index half = 0; half < (is_own_twin ? 1 : 2); ++half) {
      const auto entry = [&](Index i) { return half == 0 ? u[i] : std::conj(u[n_ + i]); };
      append([&](Index i) { return narrow<S>(entry(i)); });
      if (!is_complex<S> && !mode.is_real()) append([&](Index i) { return entry(i).imag(); });
    }
  }

  const LowRankOperator<S>& h_;
  Rules rules_;
  Matrix<S> steps_;
  Index n_, count_ = 0;
  Matrix<S> columns_, images_;  // of the current mode
  Matrix<Complex> vectors_;
  Workspace work_;
};

}  // namespace bsda
