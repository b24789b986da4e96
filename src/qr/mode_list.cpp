#include "qr/mode_list.hpp"

#include <array>
#include <numbers>
#include <tuple>

#include "problem/own_scale.hpp"

namespace bsda {
namespace {

// The factor of modulus 1 that makes `square` positive when it is applied twice.
template <class R>
std::complex<R> half_turn_back(std::complex<R> square) {
  return std::polar(R(1), -std::arg(square) / 2);
}

// How well the real or the imaginary part of x would serve as a column.
template <class R, class Part>
R merit(Metric metric, Vector<R> x, Part part, bool defective) {
  R upper = 0, lower = 0;
  for (const auto entry : metric.upper(x)) upper += part(entry) * part(entry);
  for (const auto entry : metric.lower(x)) lower += part(entry) * part(entry);
  return defective ? upper + lower : std::abs(upper - lower);
}

// A real H maps real and imaginary parts separately. Keeps the better one, and tells if it is the imaginary
// one.
template <class R>
bool keep_better_part(Metric metric, Vector<R> x, bool defective) {
  const auto real = [](std::complex<R> v) { return v.real(); };
  const auto imaginary = [](std::complex<R> v) { return v.imag(); };
  const bool second = merit(metric, x, imaginary, defective) > merit(metric, x, real, defective);
  for (auto& entry : x) entry = second ? entry.imag() : entry.real();
  return second;
}

template <class T, class R>
void pack_real(Metric metric, Vector<R> x, bool defective) {
  if constexpr (!is_complex<T>) {
    scale(x, half_turn_back(sum_of_products<false>(x, x)));
    keep_better_part(metric, x, defective);
  }
}

// An imaginary eigenvalue has an eigenvector that is its own twin: (x + x~) / 2, or the same of -i x.
template <class T, class R>
void pack_imaginary(Metric metric, Vector<R> x, Vector<R> z, bool defective) {
  constexpr std::complex<R> i(0, 1);
  for (const auto v : {x, z}) scale(v, half_turn_back(sum_of_products<false>(top(v), bottom(v))));
  if (!defective) {
    // Between such vectors the Gamma-product is imaginary. These are the four that can be had, up to sign.
    const auto plain = gamma_product(metric, x, z), twisted = twin_product(x, z);
    const std::array sizes{std::abs((plain + twisted).imag()), std::abs((plain - twisted).real()),
                           std::abs((plain + twisted).real()), std::abs((plain - twisted).imag())};
    const auto best = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
    if (best % 2 == 1) scale(x, -i);
    if (best >= 2) scale(z, -i);
  }
  for (const auto v : {x, z}) {
    add_with_twin(v, v, 0, 1);
    normalize(v);
  }
  const auto eighth_turn = std::polar(R(1), std::numbers::pi_v<R> / 4);
  scale(x, std::conj(eighth_turn));
  add_multiple(x, z, eighth_turn);
  if constexpr (!is_complex<T>) {
    if (keep_better_part(metric, x, defective)) make_twin(x);
  }
}

// Turns both phases, by opposite angles, until x^H Gamma z > 0.
template <class R>
void align(Metric metric, Vector<R> x, Vector<R> z) {
  const auto turn = half_turn_back(gamma_product(metric, x, z));
  scale(x, std::conj(turn) / length(x));
  scale(z, turn / length(z));
}

// Replaces x by x + conj(z) or x - conj(z), and z by the conjugate of that, as a real H allows.
template <class R>
void make_conjugates(Metric metric, Vector<R> x, Vector<R> z, bool defective) {
  for (std::size_t k = 0; k < x.size(); ++k) {
    std::tie(x[k], z[k]) = std::pair(x[k] + std::conj(z[k]), x[k] - std::conj(z[k]));
  }
  const auto weight = [&](Vector<R> v) {
    return defective ? length(v)
                     : std::abs(sum_of_products<false>(metric.upper(v), metric.upper(v)) -
                                sum_of_products<false>(metric.lower(v), metric.lower(v)));
  };
  if (weight(z) > weight(x)) assign(x, z);
  std::transform(x.begin(), x.end(), z.begin(), conjugate<std::complex<R>>);
}

template <class T, class R>
void pack_pair(Metric metric, Vector<R> x, Vector<R> z, bool defective) {
  constexpr int twin_passes = 4;  // each removes the twins to first order only
  align(metric, x, z);
  if constexpr (!is_complex<T>) make_conjugates(metric, x, z, defective);
  // Near the imaginary axis x and z pick up their twins. Taking out only those leaves the residuals small.
  for (int pass = 0; metric.has_twins && !defective && pass < twin_passes; ++pass) {
    const auto error = twin_product(x, z), product = gamma_product(metric, x, z);
    add_with_twin(x, x, 0, -error / (R(2) * product));
    add_with_twin(z, z, 0, error / (R(2) * std::conj(product)));
  }
  align(metric, x, z);
  for (std::size_t k = 0; k < x.size(); ++k) {
    std::tie(x[k], z[k]) = std::pair(x[k] + z[k], (z[k] - x[k]) * std::complex<R>(0, 1));
  }
}

// Rounding splits a Goldstone mode along either axis. On the imaginary one H c = y c~, and c~ is nearly +-c.
// If so, to within `negligible`, this turns c into an equally good vector for the real eigenvalue y.
template <class R>
bool turn_to_real_axis(Vector<R> c, R y, R negligible) {
  const std::size_t n = c.size() / 2;
  const R side = sum_of_products<false>(top(c), bottom(c)).real() < 0 ? -1 : 1;
  R squares = 0;
  for (std::size_t k = 0; k < n; ++k) squares += 2 * squared_modulus(c[k] - side * std::conj(c[n + k]));
  if (!(y * std::sqrt(squares) <= negligible * length(c))) return false;
  if (side < 0) make_twin(c);
  return true;
}

// The same for a pair, whose columns have H c = a c - y d and H d = a d + y c. If d is nearly s c, with s =
// +-1, they are as good for the real eigenvalues a - s y and a + s y. Returns s, or 0.
template <class R>
R side_on_real_axis(Vector<R> c, Vector<R> d, R y, R negligible) {
  const R side = sum_of_products<true>(c, d).real() < 0 ? -1 : 1;
  R squares = 0;
  for (std::size_t k = 0; k < c.size(); ++k) squares += squared_modulus(d[k] - side * c[k]);
  return y * std::sqrt(squares) <= negligible * length(c) ? side : 0;
}

// Whether the eigenvectors for w and -w are nearly parallel, for the columns of a quadruple.
template <class R>
bool is_split_from_zero(Vector<R> c, Vector<R> d) {
  const auto overlap = sum_of_products<false>(top(c), bottom(c)) + sum_of_products<false>(top(d), bottom(d));
  return 2 * std::abs(overlap) >
         R(parallel_cosine) * (squared_modulus(length(c)) + squared_modulus(length(d)));
}

// Eigenvalues further apart than this many |H|_1 / rows have Gamma-products, of about eps |H| over their gap,
// well inside the contract's rows eps.
constexpr int radius_in_spacings = 8;
// The same with the largest eigenvalue for |H|_1. It is wider, since that may lie below |H|_2.
constexpr int narrow_radius_in_spacings = 16;
// Added to both, so that eigenvalues which differ by rounding alone are always neighbours.
constexpr int radius_in_noise = 16;

}  // namespace

template <class T>
ModeList<T>::ModeList(Modes<Matrix<T>> storage, const Tolerances<R>& tolerances, Metric metric)
    : storage_(storage),
      tolerances_(tolerances),
      metric_(metric),
      radius_(radius_in_spacings * tolerances.norm / storage.x.rows() + radius_in_noise * tolerances.noise) {}

template <class T>
void ModeList<T>::narrow_neighbourhoods(std::span<Complex> values) {
  constexpr Index largest_unnarrowed = 64;  // so few modes save too little to be worth the risk
  if (storage_.size() <= largest_unnarrowed) return;
  R largest = 0;
  for (const Complex w : values) largest = std::max(largest, std::abs(w));
  radius_ = std::min(
      radius_, narrow_radius_in_spacings * largest / vector_length() + radius_in_noise * tolerances_.noise);
}

// Away from 0, the change must not cost an eigenvalue its promised digits, unless rounding surely did.
template <class T>
auto ModeList<T>::negligible_split(R centre) const -> R {
  const R negligible = tolerances_.negligible(), size = std::abs(centre);
  return size <= negligible
             ? negligible
             : std::min(negligible, std::max(tolerances_.rounding, promised_error<R> * size) / 2);
}

template <class T>
void ModeList<T>::project_out(Vector<R> v, Index j) const {
  const auto c = storage_.x.entries(j);
  const R sign = storage_.list[j].sign;
  const Complex along = -sign * gamma_product(metric_, c, v);
  metric_.has_twins ? add_with_twin(v, c, along, sign * twin_product(c, v)) : add_multiple(v, c, along);
}

template <class T>
void ModeList<T>::project_out_neighbours(Vector<R> v, Complex w) const {
  for (Index j = 0; j < size_; ++j) {
    if (!storage_.list[j].is_defective() && are_neighbours(w, storage_.list[j].value())) project_out(v, j);
  }
}

template <class T>
void ModeList<T>::pack(Complex w, Vector<R> x, Vector<R> z, bool defective) const {
  if (w.imag() == 0) return pack_real<T>(metric_, x, defective);
  if (w.real() == 0 && metric_.has_twins) return pack_imaginary<T>(metric_, x, z, defective);
  pack_pair<T>(metric_, x, z, defective);
}

template <class T>
bool ModeList<T>::store(Index j, Complex w, Vector<R> x, Vector<R> z, bool defective) {
  const auto store_column = [&](Index k, Vector<R> v, Complex value) {
    const R gamma = defective ? 1 : gamma_product(metric_, v, v).real();
    if (!(std::abs(gamma) > unit_roundoff<R> * squared_modulus(length(v)))) return false;
    Mode<R>& mode = storage_.list[k];
    mode = {value.real(), value.imag(), defective ? 0 : gamma > 0 ? 1 : -1, metric_.has_twins};
    if (mode.has_twin && mode.sign < 0 && mode.is_real() && mode.re <= tolerances_.negligible()) {
      make_twin(v);  // of the two vectors for +-0, return the positive one
      mode = {0, 0, 1};
    }
    const R factor = 1 / std::sqrt(std::abs(gamma));
    for (Index i = 0; i < std::ssize(v); ++i) storage_.x(i, k) = narrow<T>(factor * v[i]);
    return true;
  };
  const Mode<R> kind{w.real(), w.imag(), 1, metric_.has_twins};
  Complex second = std::conj(w);
  if (!kind.is_real() && !defective) {
    // A Jordan block that rounding has split is ill conditioned. Below this, a tiny mode is taken as genuine.
    constexpr R least_split_condition = 100;
    const R condition = squared_modulus(length(x)) / std::abs(gamma_product(metric_, x, x).real());
    const R y = w.imag(), negligible = tolerances_.negligible();
    const bool may_turn = kind.is_paired() && (!metric_.has_twins || w.real() > 2 * y);
    if (kind.is_imaginary() && turn_to_real_axis(x, y, negligible)) {
      w = y;
    } else if (const R side = may_turn ? side_on_real_axis(x, z, y, negligible_split(w.real())) : 0;
               side != 0) {
      second = w.real() + side * y, w = w.real() - side * y;
    } else if (condition > least_split_condition &&
               (metric_.has_twins ? std::abs(w) : y) <= tolerances_.rounding * condition &&
               (!metric_.has_twins || kind.is_imaginary() || is_split_from_zero(x, z))) {
      return false;  // a Jordan block at 0, or without twins on the real axis, for all that rounding can tell
    }
  }
  if (!store_column(j, x, w)) return false;
  if (!kind.is_paired()) return true;
  if (!defective) project_out(z, j);
  return store_column(j + 1, z, second);
}

template <class T>
bool ModeList<T>::append(Complex w, Vector<R> x, Vector<R> z, bool defective) {
  const Index width = Mode<R>{w.real(), w.imag(), 1, metric_.has_twins}.width();
  if (width > room()) return false;
  pack(w, x, z, defective);
  if (!store(size_, w, x, z, defective)) return false;
  size_ += width;
  return true;
}

#define INSTANTIATE(T) template class ModeList<T>;
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
