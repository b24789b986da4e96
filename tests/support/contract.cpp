#include "support/contract.hpp"

#include <algorithm>

namespace support {
namespace {

using Int = bsda_int;
constexpr double threshold = 30;

void raise(double& worst, double value) { worst = std::isnan(value) ? HUGE_VAL : std::max(worst, value); }

// Order, half plane and pairing, all exact.
std::string structure_faults(const Result& result, bool has_twins) {
  const auto& w = result.w;
  for (std::size_t j = 0; j < w.size(); ++j) {
    if ((has_twins && w[j].real() < 0) || !std::isfinite(std::abs(w[j])))
      return "an eigenvalue is outside the half plane; ";
    if (j > 0 && w[j].real() < w[j - 1].real()) return "real parts do not ascend; ";
    if (w[j].imag() < 0) return "a negative imaginary part stands alone; ";
    if ((has_twins && w[j].real() == 0) || w[j].imag() == 0) continue;
    if (++j == w.size() || w[j] != std::conj(w[j - 1]))
      return "an eigenvalue is not followed by its conjugate; ";
  }
  for (std::size_t j = 0; j < result.isgn.size(); ++j) {
    if (std::abs(result.isgn[j]) > (w[j].imag() == 0 ? 1 : 0)) return "a sign is out of place; ";
  }
  return "";
}

// Kuhn's augmenting paths: gives value k a reference eigenvalue among those that it fits.
bool find_match(std::size_t k, const std::vector<std::vector<int>>& fits, std::vector<int>& owner,
                std::vector<bool>& seen) {
  for (const int i : fits[k]) {
    if (seen[i]) continue;
    seen[i] = true;
    if (owner[i] < 0 || find_match(owner[i], fits, owner, seen)) {
      owner[i] = static_cast<int>(k);
      return true;
    }
  }
  return false;
}

}  // namespace

Matrix unpack_real_vectors(const Matrix& packed, const std::vector<Complex>& w, bool has_twins) {
  constexpr Complex i(0, 1);
  return tabulate(packed.rows, packed.cols, [&](Int row, Int j) {
    const Complex value = w[j % w.size()], c = packed(row, j),
                  swapped = packed((row + packed.rows / 2) % packed.rows, j);
    if (value.imag() == 0) return c;
    if (has_twins && value.real() == 0) return (c + swapped + i * (c - swapped)) / 2.0;
    return value.imag() > 0 ? c + i * packed(row, std::min(j + 1, packed.cols - 1))
                            : packed(row, std::max<Int>(j - 1, 0)) - i * c;
  });
}

Contract::Contract(const Problem& problem, double eps)
    : Contract(problem.hamiltonian(), problem.order(), true, eps) {}

Contract::Contract(const GeneralProblem& problem, double eps)
    : Contract(problem.hamiltonian(), problem.a.rows, false, eps) {}

Matrix Contract::times_gamma(const Matrix& x) const {
  return tabulate(x.rows, x.cols, [&](Int i, Int j) { return i < positive_ ? x(i, j) : -x(i, j); });
}

Contract::Contract(Matrix h, Int positive, bool has_twins, double eps)
    : h_(std::move(h)),
      positive_(positive),
      has_twins_(has_twins),
      norm_(one_norm(h_)),
      unit_(h_.rows * eps) {
  if (norm_ == 0) norm_ = 1;
  for (Complex& entry : h_.entries) entry /= norm_;
}

Ratios Contract::ratios(const Result& result) const {
  const Matrix& x = result.x;
  const Int count = static_cast<Int>(result.w.size());
  const auto side = [&](Int j) { return j < count ? 1 : -1; };
  const auto sign = [&](Int j) { return side(j) * result.isgn[j % count]; };
  const Matrix image = product(h_, x), gram = product(x, times_gamma(x), 'C');
  const Matrix residual = tabulate(x.rows, x.cols, [&](Int i, Int j) {
    return image(i, j) - x(i, j) * (result.w[j % count] / (norm_ * side(j)));
  });
  std::vector<double> size(x.cols);
  for (Int j = 0; j < x.cols; ++j) size[j] = column_norm(x, j);

  Ratios worst;
  for (Int j = 0; j < x.cols; ++j) {
    raise(worst.residual, column_norm(residual, j) / size[j] / unit_);
    if (sign(j) == 0) raise(worst.unit_norm, std::abs(size[j] - 1) / unit_);
    for (Int i = 0; i < x.cols && sign(j) != 0; ++i) {
      const double error = std::abs(gram(i, j) - Complex(i == j ? sign(j) : 0));
      if (sign(i) != 0) raise(worst.orthonormality, error / std::pow(size[i] * size[j], 2) / unit_);
    }
  }
  return worst;
}

// Each eigenvalue needs one of ZGEEV's for itself, within what the condition number allows. Where that one is
// well conditioned, real and away from 0, ours must be real and have a sign.
std::string Contract::spectrum_faults(const Result& result) const {
  const std::size_t count = result.w.size(), all = has_twins_ ? 2 * count : count;
  const Matrix gamma_right = times_gamma(reference_->right);
  // ZGEEV itself spreads a Jordan block of size k by eps^(1/k). Beyond k = 4 that shows in its condition
  // numbers. So does a problem that was rounded to single precision, at the same power of its eps.
  const double long_chain = std::pow(1e11, std::log(unit_ / h_.rows) / std::log(unit_roundoff<double>));
  const auto chained =
      std::count_if(conditions_.begin(), conditions_.end(), [=](double c) { return c > long_chain; });
  // With twins, modes of both signs meet at 0. Without, they may meet anywhere.
  const auto is_apart = [&](Int i, double distance) {
    const auto& values = reference_->values;
    if (has_twins_) return std::abs(values[i].real()) > distance;
    return std::count_if(values.begin(), values.end(),
                         [&](Complex w) { return std::abs(w - values[i]) <= distance; }) == 1;
  };
  // A defective eigenvalue may have some eigenvectors outside its chains, and those need no sign.
  const auto is_in_chain = [&](Int i) {
    for (Int k = 0; k < h_.rows; ++k) {
      const double distance = std::abs(reference_->values[k] - reference_->values[i]);
      if (conditions_[k] * std::sqrt(unit_) > 1 &&
          distance <= std::min(unit_ * conditions_[k], std::pow(unit_, 0.25)))
        return true;
    }
    return false;
  };
  const auto reach = [&](Int i) {
    const double root = conditions_[i] > long_chain ? 1.0 / std::max<std::ptrdiff_t>(chained, 4) : 0.25;
    return std::min(threshold * unit_ * conditions_[i], std::pow(threshold * unit_, root));
  };
  std::vector<std::vector<int>> fits(all);
  for (Int i = 0; i < h_.rows; ++i) {
    // Within the reach of a long chain, a backward error can trade an eigenvalue for any of the chain's.
    double tolerance = reach(i);
    for (Int k = 0; k < h_.rows && chained > 4; ++k) {
      if (conditions_[k] > long_chain && std::abs(reference_->values[k] - reference_->values[i]) <= reach(k))
        tolerance = std::max(tolerance, reach(k));
    }
    Complex sign = 0;
    for (Int k = 0; k < h_.rows; ++k) sign += std::conj(reference_->right(k, i)) * gamma_right(k, i);
    const bool is_plain = std::abs(sign) > 0.05 && is_apart(i, 100 * tolerance) && !is_in_chain(i);
    for (std::size_t k = 0; k < all; ++k) {
      const Complex w = result.w[k % count] / (k < count ? norm_ : -norm_);
      const bool has_sign = w.imag() == 0 && (result.isgn.empty() || result.isgn[k % count] != 0);
      if (std::abs(w - reference_->values[i]) <= tolerance && (has_sign || !is_plain)) fits[k].push_back(i);
    }
  }
  std::vector<int> owner(h_.rows, -1);
  for (std::size_t k = 0; k < all; ++k) {
    std::vector<bool> seen(h_.rows);
    if (!find_match(k, fits, owner, seen))
      return "eigenvalue " + std::to_string(k % count + 1) + " does not match ZGEEV's; ";
  }
  return "";
}

// Far from a defective matrix, the columns are independent and each has one Gamma-partner.
std::string Contract::basis_faults(const Result& result) const {
  if (result.x.cols == 0 || may_be_defective_ ||
      *std::max_element(conditions_.begin(), conditions_.end()) >= 1e3)
    return "";
  // A matrix is not far from defective if rounding its entries may have split a Jordan block.
  for (Int i = 0; i < h_.rows; ++i) {
    const auto is_merged = [&](Complex w) {
      return std::abs(w - reference_->values[i]) < unit_ / h_.rows * conditions_[i];
    };
    if (conditions_[i] > 100 &&
        std::count_if(reference_->values.begin(), reference_->values.end(), is_merged) > 1)
      return "";
  }
  Matrix x = result.x;
  for (Int j = 0; j < x.cols; ++j) {
    const double size = column_norm(x, j);
    for (Int i = 0; i < x.rows; ++i) x(i, j) /= size;
  }
  if (singular_values(x).back() < 1e-6) return "the eigenvectors are dependent; ";
  const Matrix gram = product(x, times_gamma(x), 'C');
  for (Int j = 0; j < x.cols; ++j) {
    const auto partners =
        std::count_if(&gram(0, j), &gram(0, j) + x.cols, [](Complex g) { return std::abs(g) > 0.01; });
    if (partners > 1) return "a column has several Gamma-partners; ";
  }
  return "";
}

std::string Contract::faults(const Result& result) const {
  if (result.info != 0) return "INFO = " + std::to_string(result.info);
  std::string found = structure_faults(result, has_twins_);
  if (!found.empty() || result.w.empty()) return found;
  const Ratios worst = ratios(result);
  for (const auto& [name, ratio] :
       {std::pair("residual", worst.residual), std::pair("orthonormality", worst.orthonormality),
        std::pair("unit norm", worst.unit_norm)}) {
    if (!(ratio < threshold)) found += name + (" ratio " + std::to_string(ratio)) + "; ";
  }
  if (!found.empty()) return found;

  if (!reference_) {
    reference_ = eigensystem(h_);
    const Matrix overlaps = product(reference_->left, reference_->right, 'C');
    for (Int i = 0; i < h_.rows; ++i) conditions_.push_back(1 / std::max(std::abs(overlaps(i, i)), 1e-300));
  }
  return spectrum_faults(result) + basis_faults(result);
}

}  // namespace support
