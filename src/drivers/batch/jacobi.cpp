#include "drivers/batch/jacobi.hpp"

#include "reduction/simd.hpp"

namespace bsda {
namespace {

// Vectors go by reference, since these functions have no instruction set of their own before they are
// inlined.
template <class T, Index Bytes>
struct LaneKernels {
  using R = RealOf<T>;
  using V = Simd<R, Bytes>;
  using Vector = typename V::Vector;
  static constexpr Index lanes = V::lanes, parts = LaneMatrix<T>::parts;

  struct Number {
    Vector re, im;
  };

  // It maps the entries (u, v) of two columns to (c u - sign conj(s) v, c v + s u).
  struct Rotation {
    Vector c;
    Number s, signed_s;
  };

  BSDA_INLINED R* entry(LaneMatrix<T> m, Index i, Index j) {
    return m.data + (i + j * m.rows) * parts * lanes;
  }

  BSDA_INLINED void read(Number& z, const R* place, R conjugation = 1) {
    z.re = V::at(place);
    if constexpr (is_complex<T>) z.im = V::at(place + lanes) * conjugation;
  }

  BSDA_INLINED void write(R* place, const Number& z, R conjugation = 1) {
    V::at(place) = z.re;
    if constexpr (is_complex<T>) V::at(place + lanes) = z.im * conjugation;
  }

  // sum += a b, or conj(a) b if Conjugation is -1
  template <int Conjugation>
  BSDA_INLINED void add_product(Number& sum, const Number& a, const Number& b) {
    sum.re += a.re * b.re;
    if constexpr (is_complex<T>) {
      sum.re -= R(Conjugation) * a.im * b.im;
      sum.im += a.re * b.im, sum.im += R(Conjugation) * a.im * b.re;
    }
  }

  BSDA_INLINED void add_square(Vector& sum, const Number& z) {
    sum += z.re * z.re;
    if constexpr (is_complex<T>) sum += z.im * z.im;
  }

  BSDA_INLINED void take_root(Vector& v) {
    R values[lanes];
    V::at(values) = v;
    for (R& value : values) value = std::sqrt(value);
    v = V::at(values);
  }

  // An entry is stored as its conjugate where its parameter is -1.
  template <int First, int Second>
  BSDA_INLINED void rotate(const Rotation& r, R* first, R* second) {
    Number u{}, v{};
    read(u, first, First), read(v, second, Second);
    Number new_u{r.c * u.re, r.c * u.im}, new_v{r.c * v.re, r.c * v.im};
    add_product<-1>(new_u, r.signed_s, v), add_product<1>(new_v, r.s, u);
    write(first, new_u, First), write(second, new_v, Second);
  }

  // Clears entry (p, q) of the upper triangle, in the lanes where it is not negligible. Returns whether there
  // were any. With g that entry and s = c kappa g, kappa is the small root of 1 - d kappa - sign |g|^2
  // kappa^2.
  BSDA_INLINED bool clear_entry(LaneMatrix<T> m, LaneMatrix<T> x, Index p, Index q, R sign) {
    constexpr R negligible = unit_roundoff<R> * unit_roundoff<R>;
    Vector &a = V::at(entry(m, p, p)), &b = V::at(entry(m, q, q)), square = {};
    Number g{};
    read(g, entry(m, p, q));
    add_square(square, g);
    const auto is_needed = (square > negligible * a * b) & (a > 0) & (b > 0);
    auto any = is_needed[0];
    for (Index k = 1; k < lanes; ++k) any |= is_needed[k];
    if (any == 0) return false;

    const Vector zero = {}, d = sign * b - a;
    Vector root = d * d + 4 * sign * square;
    take_root(root);
    const Vector kappa = is_needed ? 2 / (d < 0 ? d - root : d + root) : zero, change = kappa * square;
    Vector secant = 1 + sign * kappa * change;
    take_root(secant);
    const Vector c = 1 / secant, factor = c * kappa;
    const Rotation r{c, {factor * g.re, factor * g.im}, {-sign * factor * g.re, -sign * factor * g.im}};
    a -= sign * change, b += change;
    write(entry(m, p, q), {is_needed ? zero : g.re, is_needed ? zero : g.im});
    for (Index k = 0; k < p; ++k) rotate<1, 1>(r, entry(m, k, p), entry(m, k, q));
    for (Index k = p + 1; k < q; ++k) rotate<-1, 1>(r, entry(m, p, k), entry(m, k, q));
    for (Index k = q + 1; k < m.rows; ++k) rotate<-1, -1>(r, entry(m, p, k), entry(m, q, k));
    for (Index k = 0; k < m.rows; ++k) rotate<1, 1>(r, entry(x, k, p), entry(x, k, q));
    return true;
  }

  BSDA_INLINED void diagonalize(LaneMatrix<T> omega, Index positive, LaneMatrix<T> m, LaneMatrix<T> x) {
    constexpr int most_sweeps = 20;  // it converges quadratically, in about eight
    const Index n = m.rows;
    std::copy_n(omega.data, n * n * parts * lanes, m.data);
    std::fill_n(x.data, n * n * parts * lanes, R(0));
    for (Index j = 0; j < n; ++j) V::at(entry(x, j, j)) += 1;
    bool has_rotated = true;
    for (int sweep = 0; has_rotated && sweep < most_sweeps; ++sweep) {
      has_rotated = false;
      for (Index p = 0; p < n; ++p) {
        for (Index q = p + 1; q < n; ++q)
          has_rotated |= clear_entry(m, x, p, q, (p < positive) == (q < positive) ? 1 : -1);
      }
    }
  }

  BSDA_INLINED void measure(LaneMatrix<T> omega, Index positive, LaneMatrix<T> m, LaneMatrix<T> x,
                            R* residuals, R* skews) {
    const Index n = m.rows;
    const auto gamma = [=](Index i) { return R(i < positive ? 1 : -1); };
    Vector weights[largest_jacobi_order], residual = {}, skew = {};
    Number column[largest_jacobi_order] = {}, signed_column[largest_jacobi_order] = {}, other{};
    for (Index j = 0; j < n; ++j) {
      Vector length = {}, errors = {};
      for (Index i = 0; i < n; ++i) {
        read(column[i], entry(x, i, j));
        signed_column[i] = {gamma(i) * column[i].re, gamma(i) * column[i].im};
        add_square(length, column[i]);
      }
      weights[j] = 1 / length;
      const Vector minus_w = -gamma(j) * V::at(entry(m, j, j));
      for (Index i = 0; i < n; ++i) {
        Number sum{minus_w * signed_column[i].re, minus_w * signed_column[i].im};
        for (Index k = 0; k < n; ++k) read(other, entry(omega, k, i)), add_product<-1>(sum, other, column[k]);
        add_square(errors, sum);
      }
      residual += errors * weights[j];
      for (Index i = 0; i <= j; ++i) {
        Number sum{};
        sum.re -= i == j ? gamma(j) : 0;
        for (Index k = 0; k < n; ++k)
          read(other, entry(x, k, i)), add_product<-1>(sum, other, signed_column[k]);
        add_square(skew, {sum.re * weights[i] * weights[j], sum.im * weights[i] * weights[j]});
      }
    }
    V::at(residuals) = residual, V::at(skews) = skew;
  }
};

}  // namespace

template <class T>
JacobiKernels<T> jacobi_kernels(Index max_bytes) {
  return for_widest_vectors(max_bytes, []<class Set>(Set) {
    using K = LaneKernels<T, Set::bytes>;
    return JacobiKernels<T>{K::lanes, Set::template call<K::diagonalize>, Set::template call<K::measure>};
  });
}

#define INSTANTIATE(T) template JacobiKernels<T> jacobi_kernels<T>(Index);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
