#include "qr/gram_schmidt.hpp"

namespace bsda {
namespace {

template <class R>
struct Partner {
  R strength = 0;  // the modulus of the Gamma-product
  Index index = 0;
  bool twin = false;
};

template <class T, class R = RealOf<T>>
Partner<R> strongest_partner(const ModeList<T>& list, Matrix<ComplexOf<T>> vectors,
                             std::span<ComplexOf<T>> values, Index k) {
  Partner<R> best;
  for (Index l = 0; l < vectors.cols(); ++l) {
    if (!list.are_neighbours(values[k], values[l])) continue;
    const R plain = std::abs(gamma_product(vectors.entries(l), vectors.entries(k)));
    const R twin = std::abs(twin_product(vectors.entries(l), vectors.entries(k)));
    if (std::max(plain, twin) > best.strength) best = {std::max(plain, twin), l, twin > plain};
  }
  return best;
}

template <class T, class R>
bool append_real(ModeList<T>& list, R w, Vector<R> x) {
  if (w < 0) make_twin(x);
  return list.append(std::abs(w), x, x, false);
}

// x and z belong to wx and to wz, which is about conj(wx).
template <class T, class R>
bool append_pivot(ModeList<T>& list, Vector<R> x, std::complex<R> wx, Vector<R> z, std::complex<R> wz) {
  for (const Vector<R> v : {x, z}) {
    // What eliminations have left of a vector is less orthogonal the shorter it is.
    if (normalize(v) > R(0.5)) continue;
    list.project_out_neighbours(v, wx);
    normalize(v);
  }
  const auto product = gamma_product(x, z);
  const R size = std::abs(product), xx = gamma_product(x, x).real(), zz = gamma_product(z, z).real();
  if (std::abs(xx) >= size / 2) return append_real(list, wx.real(), x);
  if (std::abs(zz) >= size / 2) return append_real(list, wz.real(), z);

  const auto w = (wx + std::conj(wz)) / R(2);
  if (std::abs(w.imag()) <= list.tolerances().noise) {  // a double real eigenvalue with both signs
    add_with_twin(x, z, std::copysign(R(1), xx + zz) * std::conj(product) / size);
    return append_real(list, w.real(), x);
  }
  if (w.imag() < 0) std::swap(x, z);
  if (w.real() < 0) make_twin(x), make_twin(z);
  const bool imaginary =
      std::abs(w.real()) <= list.tolerances().noise || std::abs(twin_product(x, z)) >= size / 4;
  return list.append({imaginary ? 0 : std::abs(w.real()), std::abs(w.imag())}, x, z, false);
}

}  // namespace

template <class T>
void select_modes(ModeList<T>& list, Matrix<ComplexOf<T>> vectors, std::span<ComplexOf<T>> values,
                  RealOf<T> weakest, Workspace work) {
  using R = RealOf<T>;
  const auto x = work.array<ComplexOf<T>>(vectors.rows()), z = work.array<ComplexOf<T>>(vectors.rows());
  // Eliminations weaken a vector, so an old strength is a bound that needs renewing only when it is the
  // largest.
  const auto strengths = work.array<R>(vectors.cols());
  for (Index k = 0; k < vectors.cols(); ++k)
    strengths[k] = strongest_partner(list, vectors, values, k).strength;

  while (list.room() > 0) {
    const Index k = std::max_element(strengths.begin(), strengths.end()) - strengths.begin();
    if (!(strengths[k] >= weakest)) return;
    const Partner<R> partner = strongest_partner(list, vectors, values, k);
    const bool was_current = partner.strength >= std::max(weakest, strengths[k] * 3 / 4);
    strengths[k] = partner.strength;
    if (!was_current) continue;

    assign(x, vectors.entries(k));
    assign(z, vectors.entries(partner.index));
    if (partner.twin) make_twin(z);
    const Index first = list.size();
    if (!append_pivot(list, x, values[k], z,
                      partner.twin ? -std::conj(values[partner.index]) : values[partner.index])) {
      strengths[k] = 0;
    }
    for (Index j = first; j < list.size(); ++j) {
      for (Index l = 0; l < vectors.cols(); ++l) {
        if (list.are_neighbours(values[k], values[l])) list.project_out(vectors.entries(l), j);
      }
    }
  }
}

#define INSTANTIATE(T)                                                                               \
  template void select_modes(ModeList<T>&, Matrix<ComplexOf<T>>, std::span<ComplexOf<T>>, RealOf<T>, \
                             Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
