// Functions of the frequency, as sums over the eigenvalues.
#pragma once

#include <algorithm>
#include <array>
#include <numbers>

#include "spectra/views.hpp"

namespace bsda::spectra {

// A line of area 1 at 0. The width is the standard deviation, or the half width at half maximum.
struct Line {
  bool gaussian;
  double width;

  double operator()(double offset) const {
    using namespace std::numbers;
    const double t = offset / width;
    if (!gaussian) return inv_pi / (1 + t * t) / width;
    constexpr double underflow = 39;  // exp(-39^2 / 2) = 0
    return std::abs(t) > underflow ? 0 : inv_sqrtpi / sqrt2 * std::exp(-t * t / 2) / width;
  }
};

// 1 / z, by the slower scaled division only where |z|^2 leaves the range of double.
inline Wide reciprocal(Wide z) {
  // Between these, the square and its reciprocal are normal numbers, with room to spare.
  constexpr double least_square = 1e-290, largest_square = 1e290;
  const double square = squared_modulus(z);
  return square > least_square && square < largest_square ? std::conj(z) * (1 / square) : 1.0 / z;
}

// out(i, k) = sum over j < m of kernel(i, j) weight(j, k). Several columns share each kernel value.
template <class Out>
void sum_over_eigenvalues(Index m, auto kernel, auto weight, Strided<Out> out) {
  constexpr Index block = 8;  // trades evaluations of the kernel against sums that stay in registers
  for (Index first = 0; first < out.cols; first += block) {
    const Index count = std::min(block, out.cols - first);
    for (Index i = 0; i < out.rows; ++i) {
      std::array<decltype(kernel(i, i)), block> sums{};
      for (Index j = 0; j < m; ++j) {
        const auto value = kernel(i, j);
        for (Index k = 0; k < count; ++k) sums[k] += value * weight(j, first + k);
      }
      for (Index k = 0; k < count; ++k) out(i, first + k) = static_cast<Out>(sums[k]);
    }
  }
}

// dos = 1/(2n) sum_j line(omega - Re w_j) + line(omega + Re w_j)
template <class Real>
void density_of_states(Index n, Poles<Real> w, Line line, const Real* omega, Strided<Real> dos) {
  const auto both_signs = [&](Index i, Index j) {
    return line(omega[i] - w[j].real()) + line(omega[i] + w[j].real());
  };
  const auto share = [n](Index, Index) { return 0.5 / static_cast<double>(n); };
  sum_over_eigenvalues(w.size(), both_signs, share, dos);
}

// s = sum_j Re f_j line(omega - Re w_j)
template <class Real>
void absorption(Poles<Real> w, Strided<const std::complex<Real>> f, Line line, const Real* omega,
                Strided<Real> s) {
  const auto resonance = [&](Index i, Index j) { return line(omega[i] - w[j].real()); };
  const auto weight = [&](Index j, Index k) { return f(j, k).real(); };
  sum_over_eigenvalues(w.size(), resonance, weight, s);
}

// r = sum_j f_j 2 w_j / ((w_j - z)(w_j + z)). As a product, the two poles do not cancel for |z| >> |w_j|.
template <class Real>
void response(Poles<Real> w, Strided<const std::complex<Real>> f, const std::complex<Real>* z,
              Strided<std::complex<Real>> r) {
  const auto pole_pair = [&](Index i, Index j) {
    return w[j] == 0.0 ? 0 : 2.0 * (w[j] * reciprocal(w[j] - Wide(z[i]))) * reciprocal(w[j] + Wide(z[i]));
  };
  const auto weight = [&](Index j, Index k) { return Wide(f(j, k)); };
  sum_over_eigenvalues(w.size(), pole_pair, weight, r);
}

template <class Real>
struct Residues {
  Strided<const std::complex<Real>> left, right, p1, p2;  // the last two may be empty
};

// r(i, column(k, l)) = sum_j (w_j (f + f') + z (f - f')) / ((w_j - z)(w_j + z)) - p1 / z - p2 / z^2, where
// f = left(j, k) right(j, l), and f' has k and l exchanged. A term without a residue has no pole.
template <class Real>
void response_tensor(Poles<Real> w, const Residues<Real>& residues, const std::complex<Real>* z, auto column,
                     Strided<std::complex<Real>> r) {
  const auto left = residues.left, right = residues.right, p1 = residues.p1, p2 = residues.p2;
  for (Index i = 0; i < r.rows; ++i) {
    const Wide at(z[i]);
    const auto zero_modes = [&](Index k, Index l) {
      const auto over_z = [&](Wide p) { return p == 0.0 ? p : p * reciprocal(at); };
      return p1.rows == 0 ? 0 : over_z(Wide(p1(k, l)) + over_z(Wide(p2(k, l))));
    };
    for (Index k = 0; k < left.cols; ++k) {
      for (Index l = 0; l <= k; ++l) {
        Wide even = 0, odd = 0;
        for (Index j = 0; j < w.size(); ++j) {
          const Wide f = Wide(left(j, k)) * Wide(right(j, l)),
                     mirrored = Wide(left(j, l)) * Wide(right(j, k));
          const Wide below = reciprocal(w[j] - at), above = reciprocal(w[j] + at);
          if (f + mirrored != 0.0 && w[j] != 0.0) even += (f + mirrored) * (w[j] * below) * above;
          if (k != l && f != mirrored) odd += (f - mirrored) * (at * below) * above;
        }
        r(i, column(k, l)) = std::complex<Real>(even + odd - zero_modes(k, l));
        r(i, column(l, k)) = std::complex<Real>(even - odd - zero_modes(l, k));
      }
    }
  }
}

}  // namespace bsda::spectra
