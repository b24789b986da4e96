// Products and shifted solves with the H of a problem that is diagonal but for a part of low rank.
#pragma once

#include "lift/search/search.hpp"
#include "problem/bogoliubov.hpp"

namespace bsda {

// c = op(g) v for complex columns. A real g multiplies their two parts, which lie like the rows of a matrix.
template <class S>
void multiply_complex(Matrix<std::complex<double>> c, Matrix<S> g, Op op, Matrix<std::complex<double>> v) {
  for (Index l = 0; l < v.cols(); ++l) {
    if constexpr (is_complex<S>) {
      multiply(c.column(l), {g, op}, v.column(l));
    } else {
      const auto parts = [l](Matrix<std::complex<double>> m) {
        return Matrix<S>(reinterpret_cast<S*>(&m(0, l)), 2, m.rows(), 2);
      };
      multiply(parts(c), parts(v), {g, op == Op::none ? Op::transpose : Op::none});
    }
  }
}

template <class S>
class LowRankOperator {
 public:
  using Complex = std::complex<double>;

  explicit LowRankOperator(const LowRankProblem<S>& problem) : problem_(problem), n_(problem.g.rows()) {}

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
    constexpr double least_pole = 1e-16;  // relative to w: what rounding makes of an exact 0
    const Index k = problem_.g.cols();
    const auto inverse = work.array<Complex>(2 * n_);
    for (Index i = 0; i < 2 * n_; ++i) {
      const Complex pole = problem_.d[i % n_] - (i < n_ ? w : -w);
      inverse[i] = 1.0 / (pole != 0.0 ? pole : least_pole * w);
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

 private:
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

  const LowRankProblem<S>& problem_;
  Index n_;
};

}  // namespace bsda
