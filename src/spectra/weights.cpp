#include "spectra/weights.hpp"

namespace bsda::spectra {
namespace {

template <class T>
auto widen(T value) {
  return std::conditional_t<is_complex<T>, Wide, double>(value);
}

bool is_imaginary(Wide w) { return w.real() == 0 && w.imag() != 0; }

// An eigenvector is a function of the row, because a real driver's complex ones are stored nowhere.
template <class T>
class WeightBuilder {
 public:
  WeightBuilder(const Eigenpairs<T>& pairs, const Dipoles<T>& dipoles, Strided<ComplexOf<T>> left,
                Strided<ComplexOf<T>> right)
      : pairs_(pairs),
        dipoles_(dipoles),
        left_(left),
        right_(right),
        n_(dipoles.d.rows),
        m_(pairs.w.size()) {}

  WeightStatus build() {
    if (!has_every_partner()) return WeightStatus::missing_partner;
    for (Index j = 0; j < m_; ++j) {
      const Wide w = pairs_.w[j];
      if (w.imag() == 0) {
        weigh_real(j);
      } else if (is_imaginary(w)) {
        weigh_imaginary(j);
      } else {
        weigh_conjugate_pair(j++);
      }
    }
    return defective_ ? WeightStatus::defective : WeightStatus::reliable;
  }

 private:
  static constexpr bool packed = !is_complex<T>;

  bool has_every_partner() const {
    for (Index j = 0; j < m_; ++j) {
      const Wide w = pairs_.w[j];
      if (is_imaginary(w)) {
        if (!packed && pairs_.x.cols < 2 * m_) return false;
      } else if (w.imag() != 0) {
        if (w.imag() < 0 || ++j == m_ || pairs_.w[j] != std::conj(w)) return false;
      }
    }
    return true;
  }

  auto stored(Index j) const {
    return [x = pairs_.x, j](Index i) { return widen(x(i, j)); };
  }

  static auto conjugated(auto x) {
    return [x](Index i) { return conjugate(x(i)); };
  }

  void weigh_real(Index j) {
    if (pairs_.isgn[j] == 0) return give_up(j);
    const auto x = stored(j);
    const double product = std::real(gamma_product(x, x));
    if (!check_condition(product, squared_norm(x))) return give_up(j);
    for (Index k = 0; k < left_.cols; ++k) {
      const Wide along = project(x, k);
      store(j, k, std::conj(along), along / product);
    }
  }

  // The partner belongs to -w.
  void weigh_imaginary(Index j) {
    if constexpr (packed) {
      // x = (c + Pi c)/2 + i (c - Pi c)/2, up to a factor.
      const auto x = [c = stored(j), n = n_](Index i) {
        const double swapped = c(i < n ? i + n : i - n);
        return Wide(c(i) + swapped, c(i) - swapped);
      };
      weigh(j, x, conjugated(x));
    } else {
      weigh(j, stored(j), stored(m_ + j));
    }
  }

  void weigh_conjugate_pair(Index j) {
    if constexpr (packed) {
      const auto x = [re = stored(j), im = stored(j + 1)](Index i) { return Wide(re(i), im(i)); };
      weigh(j, x, conjugated(x));
    } else {
      weigh(j, stored(j), stored(j + 1));
    }
  }

  // With p the eigenvector for conj(w), the left one is Gamma p, and f = (u^H x)(p^H u) / (p^H Gamma x).
  void weigh(Index j, auto x, auto partner) {
    const Wide product = gamma_product(partner, x);
    const double norms = std::sqrt(squared_norm(x) * squared_norm(partner));
    const bool is_usable = check_condition(std::abs(product), norms);
    for (Index k = 0; k < left_.cols; ++k) {
      const Wide along = project(x, k), across = project(partner, k),
                 right = is_usable ? across / product : 0;
      store(j, k, std::conj(along), right);
      if (is_imaginary(pairs_.w[j])) continue;
      right_.data == nullptr ? store(j + 1, k, along, std::conj(right))
                             : store(j + 1, k, std::conj(across), is_usable ? along / std::conj(product) : 0);
    }
  }

  // The real parts of the weights of an imaginary eigenvalue cancel within its eigenspace, so they are
  // dropped.
  void store(Index j, Index k, Wide left, Wide right) {
    if (right_.data != nullptr) {
      left_(j, k) = ComplexOf<T>(left), right_(j, k) = ComplexOf<T>(right);
      return;
    }
    const Wide w = pairs_.w[j], f = left * right;
    left_(j, k) = ComplexOf<T>(Wide(is_imaginary(w) ? 0 : f.real(), w.imag() == 0 ? 0 : f.imag()));
  }

  // Near a Jordan block, weights of the size of the condition number c = norms / |product| cancel, and each
  // has a relative error of up to eps c^2. So the sum may have no correct digit from c = eps^(-1/3) on.
  // Returns whether the product is more than rounding noise.
  bool check_condition(double product, double norms) {
    constexpr double eps = unit_roundoff<T>;
    const double least_reliable_product = std::cbrt(eps) * norms;
    if (std::abs(product) <= least_reliable_product) defective_ = true;
    return std::abs(product) > eps * norms;
  }

  void give_up(Index j) {
    defective_ = true;
    for (Index k = 0; k < left_.cols; ++k) store(j, k, conjugate(project(stored(j), k)), 0);
  }

  // y^H Gamma x
  auto gamma_product(auto y, auto x) const {
    decltype(x(0)) sum = 0;
    for (Index i = 0; i < n_; ++i) sum += conjugate(y(i)) * x(i) - conjugate(y(n_ + i)) * x(n_ + i);
    return sum;
  }

  double squared_norm(auto x) const {
    double sum = 0;
    for (Index i = 0; i < n_; ++i) sum += squared_modulus(x(i)) + squared_modulus(x(n_ + i));
    return sum;
  }

  // x^H u for dipole k
  auto project(auto x, Index k) const {
    decltype(x(0)) upper = 0, lower = 0;
    for (Index i = 0; i < n_; ++i) {
      const auto d = widen(dipoles_.d(i, k));
      upper += conjugate(x(i)) * d;
      lower += x(n_ + i) * d;
    }
    return upper + dipoles_.sign * conjugate(lower);
  }

  Eigenpairs<T> pairs_;
  Dipoles<T> dipoles_;
  Strided<ComplexOf<T>> left_, right_;
  Index n_, m_;
  bool defective_ = false;
};

}  // namespace

template <class T>
WeightStatus transition_amplitudes(const Eigenpairs<T>& pairs, const Dipoles<T>& dipoles,
                                   Strided<ComplexOf<T>> left, Strided<ComplexOf<T>> right) {
  return WeightBuilder<T>(pairs, dipoles, left, right).build();
}

#define BSDA_INSTANTIATE(T)                                                            \
  template WeightStatus transition_amplitudes(const Eigenpairs<T>&, const Dipoles<T>&, \
                                              Strided<ComplexOf<T>>, Strided<ComplexOf<T>>);
BSDA_FOR_SCALARS(BSDA_INSTANTIATE)

}  // namespace bsda::spectra
