#include "common/accuracy.hpp"

#include <numeric>

namespace bsda::bench {
namespace {

// Unlike std::max, this keeps a NaN.
double worse(double a, double b) { return std::isnan(a) || a > b ? a : b; }

// Unlike operator*, this has no test for NaN, so that its loops vectorise.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// r += H x, for r and x stored by rows. Returns |H|_1.
double add_product(const Source& source, bool coupled, Matrix<Complex> r, Matrix<Complex> x) {
  const Index n = source.n;
  std::vector<double> sums(n);
  const auto add_block = [&](Block block, Index offset) {
    source.visit(block, [&](Index i, Index j, Complex value) {
      sums[j] += std::abs(value);
      for (Index k = 0; k < x.rows(); ++k) {
        r(k, i) += times(value, x(k, j + offset));
        r(k, n + i) -= times(std::conj(value), x(k, j + n - offset));
      }
    });
  };
  add_block(Block::a, 0);
  if (coupled) add_block(Block::b, n);
  return std::max(*std::max_element(sums.begin(), sums.end()), std::numeric_limits<double>::min());
}

}  // namespace

Sample choose_sample(const std::vector<Complex>& w, Index n) {
  constexpr Index largest_whole = 128, runs = 8, run_length = 8;
  std::vector<Index> order(w.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index i, Index j) { return w[i].real() < w[j].real(); });
  const Index count = std::min(n, std::ssize(w));
  const auto candidates = std::span(order).last(count);

  Sample sample;
  sample.spectrum = w;
  if (n <= largest_whole || count <= runs * run_length) {
    sample.columns.assign(candidates.begin(), candidates.end());
  } else {
    for (Index k = 0; k < runs * run_length; ++k) {
      sample.columns.push_back(
          candidates[(count - run_length) * (k / run_length) / (runs - 1) + k % run_length]);
    }
  }
  for (const Index j : sample.columns) sample.w.push_back(w[j]);
  sample.x = sample.storage.matrix<Complex>(2 * n, std::ssize(sample.w));
  return sample;
}

Accuracy measure_accuracy(const Source& source, const Sample& sample) {
  const Index n = source.n, count = sample.x.cols();
  const auto& w = sample.w;
  Storage storage;
  const auto x = storage.matrix<Complex>(count, 2 * n), r = storage.matrix<Complex>(count, 2 * n);
  for (Index k = 0; k < count; ++k) {
    double square = 0;
    for (const Complex entry : sample.x.entries(k)) square += std::norm(entry);
    for (Index i = 0; i < 2 * n; ++i) {
      x(k, i) = sample.x(i, k) / std::sqrt(square);
      r(k, i) = -w[k] * x(k, i);
    }
  }
  const double norm = add_product(source, sample.coupled, r, x);
  const double tolerance = norm * std::sqrt(unit_roundoff<double>);

  Accuracy accuracy{0, 0};
  for (Index k = 0; k < count; ++k) {
    double square = 0;
    std::vector<Complex> overlaps(k);
    for (Index i = 0; i < 2 * n; ++i) {
      square += std::norm(r(k, i) / norm);
      const Complex left = std::conj(i < n ? x(k, i) : -x(k, i));
      for (Index l = 0; l < k; ++l) overlaps[l] += left * x(l, i);
    }
    accuracy.residual = worse(accuracy.residual, std::sqrt(square));
    for (Index l = 0; l < k; ++l) {
      const bool partners = std::abs(w[k].imag()) > tolerance && std::abs(w[k] - std::conj(w[l])) < tolerance;
      if (!partners) accuracy.orthogonality = worse(accuracy.orthogonality, std::abs(overlaps[l]));
    }
  }
  return accuracy;
}

}  // namespace bsda::bench
