#include "support/own_scale.hpp"

#include <algorithm>
#include <sstream>
#include <utility>

namespace support {
namespace {

using Int = bsda_int;
using Long = std::complex<long double>;

// y -= a x, without the checked product of std::complex.
void subtract_multiple(Long* y, const Long* x, Long a, Int count) {
  for (Int i = 0; i < count; ++i) {
    y[i] -= Long(a.real() * x[i].real() - a.imag() * x[i].imag(),
                 a.real() * x[i].imag() + a.imag() * x[i].real());
  }
}

// Gauss-Jordan elimination on the columns, with pivoting.
Dense<Long> inverse(const Dense<Long>& m) {
  const Int n = m.rows;
  auto both = tabulate<Long>(2 * n, n, [&](Int i, Int j) { return i < n ? m(i, j) : Long(i - n == j); });
  for (Int k = 0; k < n; ++k) {
    Int pivot = k;
    for (Int j = k; j < n; ++j) pivot = std::norm(both(k, j)) > std::norm(both(k, pivot)) ? j : pivot;
    if (pivot != k) std::swap_ranges(&both(0, k), &both(0, k) + 2 * n, &both(0, pivot));
    const Long factor = 1.0L / both(k, k);
    for (Int i = k; i < 2 * n; ++i) both(i, k) *= factor;
    for (Int j = 0; j < n; ++j) {
      if (j != k) subtract_multiple(&both(k, j), &both(k, k), both(k, j), 2 * n - k);
    }
  }
  return tabulate<Long>(n, n, [&](Int i, Int j) { return both(n + i, j); });
}

}  // namespace

Int verdict_of(const Result& result, double accuracy, std::optional<double> mu) {
  Int verdict = -1;
  bsda_dbsstb(mu ? 'V' : 'A', &result.report, accuracy, mu.value_or(0), &verdict);
  return verdict;
}

OwnScale::OwnScale(const Problem& problem, double eps)
    : OwnScale(problem.hamiltonian(), problem.order(), true, eps) {}

OwnScale::OwnScale(const GeneralProblem& problem, double eps)
    : OwnScale(problem.hamiltonian(), problem.a.rows, false, eps) {}

// The scale of a row is about its diagonal entry, if that dominates. An empty row gets the least of the
// others.
OwnScale::OwnScale(const Matrix& h, Int positive, bool has_twins, double eps)
    : h_(h), positive_(positive), has_twins_(has_twins), eps_(eps), scales_(h.rows) {
  const double norm = one_norm(h);
  unit_ = norm > 0 ? std::ldexp(1.0, std::ilogb(norm)) : 1;
  for (Complex& entry : h_.entries) entry /= unit_;
  double least = 1;
  for (Int j = 0; j < h.rows; ++j) {
    for (Int i = 0; i < h.rows; ++i) {
      const double size = std::abs(h_(i, j));
      if (size > 0) scales_[j] += size * (size / std::max(size, std::abs(h_(i, i))));
    }
    if (scales_[j] > 0) least = std::min(least, scales_[j]);
  }
  // The manual promises nothing below this.
  const double resolution = eps > 1e-10 ? 1e-17 : 1e-150;
  for (double& scale : scales_) scale = std::max({scale, least, resolution});
}

// (H - z I)^-1, with each row and column scaled to about 1 meanwhile.
Matrix OwnScale::resolvent(Complex z) const {
  std::vector<long double> weights;
  for (const double scale : scales_) weights.push_back(1 / std::sqrt(scale + std::abs(z)));
  const Dense<Long> scaled = inverse(tabulate<Long>(h_.rows, h_.rows, [&](Int i, Int j) {
    return (Long(h_(i, j)) - Long(i == j ? z : 0)) * (weights[i] * weights[j]);
  }));
  return tabulate(h_.rows, h_.rows,
                  [&](Int i, Int j) { return Complex(scaled(i, j) * (weights[i] * weights[j])); });
}

// The eigenvalues of the resolvent give those of H whose modulus is about that of z, to nearly all digits.
void OwnScale::find_references() const {
  constexpr double step = 300;
  const double least = *std::min_element(scales_.begin(), scales_.end());
  bool is_last = false;
  for (int level = 0; !is_last; ++level) {
    const double top = 2 * std::pow(step, -level);
    is_last = top / step < least;
    const Complex z = std::polar(top / 10, 0.9);
    const Eigensystem system = eigensystem(resolvent(z));
    for (Int k = 0; k < h_.rows; ++k) {
      const Complex value = z + 1.0 / system.values[k];
      if (!(std::abs(value) <= top) || (!is_last && std::abs(value) <= top / step)) continue;
      Complex overlap = 0;
      double left = 0, right = 0;
      for (Int i = 0; i < h_.rows; ++i) {
        overlap += std::conj(system.left(i, k)) * system.right(i, k);
        left += scales_[i] * std::norm(system.left(i, k)),
            right += scales_[i] * std::norm(system.right(i, k));
      }
      references_.push_back({value, std::max(std::abs(value), std::sqrt(left * right) / std::abs(overlap)),
                             1 / std::abs(overlap), level});
    }
  }
  // The well determined ones choose their matches first.
  std::sort(references_.begin(), references_.end(), [](const Reference& a, const Reference& b) {
    return std::pair(a.level, a.sensitivity) < std::pair(b.level, b.sensitivity);
  });
}

double OwnScale::worst_condition() const {
  if (references_.empty()) find_references();
  double worst = 1;
  for (const Reference& reference : references_) worst = std::max(worst, reference.condition);
  return worst;
}

std::string OwnScale::low_end_faults(const Result& result) const {
  if (references_.empty()) find_references();
  const double promise = eps_ > 1e-10 ? 1e-4 : 1e-11;
  std::vector<Complex> found, unused;
  for (const Complex w : result.w) {
    found.push_back(w / unit_);
    if (has_twins_) found.push_back(-w / unit_);
  }
  int level = -1;
  for (const Reference& reference : references_) {
    if (std::exchange(level, reference.level) != reference.level) unused = found;
    const auto distance = [&](Complex w) { return std::abs(w - reference.value); };
    const auto nearest = std::min_element(unused.begin(), unused.end(),
                                          [&](Complex u, Complex v) { return distance(u) < distance(v); });
    // An error e moves a Jordan pair by its root, where ZGEEV's own errors give a sensitivity of about 1e8.
    const bool is_split = reference.sensitivity * std::sqrt(promise) > std::abs(reference.value);
    const double limit =
        is_split ? std::max(promise, 1e-8) * reference.sensitivity : promise * reference.sensitivity;
    if (!(distance(*nearest) <= limit)) {
      std::ostringstream text;
      text << "the eigenvalue " << reference.value << " |H| is off by "
           << distance(*nearest) / reference.sensitivity << " at its own scale; ";
      return text.str();
    }
    unused.erase(nearest);
  }
  return "";
}

// Omega, with this part of the scales added to its diagonal.
bool OwnScale::is_definite_with(double part) const {
  const Int n = h_.rows;
  auto m = tabulate<Long>(n, n, [&](Int i, Int j) {
    return Long(i < positive_ ? h_(i, j) : -h_(i, j)) + Long(i == j ? part * scales_[i] : 0);
  });
  for (Int k = 0; k < n; ++k) {
    if (!(m(k, k).real() > 0)) return false;
    for (Int j = k + 1; j < n; ++j)
      subtract_multiple(&m(j, j), &m(j, k), std::conj(m(j, k)) / m(k, k).real(), n - j);
  }
  return true;
}

std::string OwnScale::verdict_faults(const Result& result) const {
  if (!verdicts_) {
    // Rounding the entries may change the scaled Omega by the first, and no solver may blur more than the
    // second.
    const double rounding = eps_, blur = 400 * std::sqrt(h_.rows) * eps_;
    verdicts_ = is_definite_with(-blur)       ? std::pair(BSDA_STABLE, BSDA_STABLE)
                : is_definite_with(-rounding) ? std::pair(BSDA_STABLE, BSDA_MARGINAL)
                : is_definite_with(rounding)  ? std::pair(BSDA_MARGINAL, BSDA_MARGINAL)
                : is_definite_with(blur)      ? std::pair(BSDA_MARGINAL, BSDA_UNSTABLE)
                                              : std::pair(BSDA_UNSTABLE, BSDA_UNSTABLE);
  }
  const Int verdict = verdict_of(result);
  if (verdict_of(result, 0, std::nullopt) > verdict) return "no mu is as good as 0; ";
  if (verdict >= verdicts_->first && verdict <= verdicts_->second) return "";
  return "the verdict is " + std::to_string(verdict) + ", not " + std::to_string(verdicts_->first) + " to " +
         std::to_string(verdicts_->second) + "; ";
}

double OwnScale::low_response_error(const Matrix& d, char conv, const Transitions& t) const {
  const Complex z = *std::min_element(scales_.begin(), scales_.end()) * Complex(1.3, 0.7);
  const double sign = conv == 'C' ? -1 : 1;
  const Matrix exact = product(doubled(d, sign), product(resolvent(z), doubled(d, -sign)), 'C');
  const Matrix found = t.response(z * unit_);
  const double floor = 1e-6 * one_norm(d) / std::abs(z);  // for H = 0, whose response may vanish
  return found.entries.empty() ? INFINITY
                               : one_norm(combination(unit_, found, -1, exact)) / (one_norm(exact) + floor);
}

}  // namespace support
