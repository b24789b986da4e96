#include "qr/gram_schmidt.hpp"

#include "problem/bogoliubov.hpp"

namespace bsda {
namespace {

template <class T, class R>
bool append_real(ModeList<T>& list, R w, Vector<R> x) {
  const auto kept = folded<R>(list.metric(), w);
  if (kept != w) make_twin(x);
  return list.append(kept, x, x, false);
}

// x and z belong to wx and to wz, which is about conj(wx).
template <class T, class R>
bool append_pivot(ModeList<T>& list, Vector<R> x, std::complex<R> wx, Vector<R> z, std::complex<R> wz) {
  // What eliminations have left of a vector is less orthogonal the shorter it is: up to this, project again.
  constexpr R orthogonal_length = R(0.5);
  // Bunch and Parlett's test: with this share of x^H Gamma z, one vector is a stable pivot by itself.
  constexpr R single_pivot_share = R(0.5);
  // With this share of it between z and the twin of x, w equals -conj(w) but for rounding.
  constexpr R twin_share = R(0.25);
  for (const Vector<R> v : {x, z}) {
    if (normalize(v) > orthogonal_length) continue;
    list.project_out_neighbours(v, wx);
    normalize(v);
  }
  const Metric metric = list.metric();
  const auto product = gamma_product(metric, x, z);
  const R size = std::abs(product), xx = gamma_product(metric, x, x).real(),
          zz = gamma_product(metric, z, z).real();
  if (std::abs(xx) >= single_pivot_share * size) return append_real(list, wx.real(), x);
  if (std::abs(zz) >= single_pivot_share * size) return append_real(list, wz.real(), z);

  const auto w = (wx + std::conj(wz)) / R(2);
  // A double real eigenvalue with both signs. What this leaves of x and z has the residual Im w / size. Where
  // that is too much they form a weak Jordan block, which ModeList turns to the real axis as a pair.
  const R y = std::abs(w.imag()), negligible = list.negligible_split(w.real());
  const bool can_turn = !metric.has_twins || std::abs(w.real()) > list.tolerances().negligible();
  if (y <= negligible && (y <= size * negligible / 2 || size > single_pivot_share || !can_turn)) {
    add_multiple(x, z, std::copysign(R(1), xx + zz) * std::conj(product) / size);
    return append_real(list, w.real(), x);
  }
  if (w.imag() < 0) std::swap(x, z);
  if (!metric.has_twins) return list.append(folded(metric, w), x, z, false);
  if (w.real() < 0) make_twin(x), make_twin(z);
  const bool imaginary = std::abs(w.real()) <= list.tolerances().negligible() ||
                         std::abs(twin_product(x, z)) >= twin_share * size;
  return list.append({imaginary ? 0 : std::abs(w.real()), std::abs(w.imag())}, x, z, false);
}

// The candidates are sorted by modulus, so the neighbours of each lie in a band. Where the bands are wide,
// new modes wait until a block of them can be eliminated by matrix products.
template <class T>
class GramSchmidt {
 public:
  using R = RealOf<T>;
  using Complex = std::complex<R>;

  GramSchmidt(ModeList<T>& list, Matrix<Complex> vectors, std::span<Complex> values, Workspace work)
      : list_(list),
        vectors_(vectors),
        values_(values),
        partners_(work.array<Partner>(vectors.cols())),
        work_(work),
        eliminated_(list.size()) {
    const auto order = sorted_indices(vectors.cols(), work, [&](Index k) { return std::abs(values[k]); });
    const auto unsorted = work.array<Complex>(vectors.cols());
    std::copy_n(values.begin(), vectors.cols(), unsorted.begin());
    permute_columns(vectors, order, work);
    for (Index k = 0; k < vectors.cols(); ++k) values[k] = unsorted[order[k]];

    Index neighbours = 0;
    in_panels(vectors.cols(), block / 2, work, [&](Index first, Index count, const Workspace&) {
      find_partners(first, count);
      neighbours += count * band(first, first).count;
    });
    in_blocks_ = vectors.cols() > 2 * block && neighbours > vectors.cols() * vectors.cols() / block_speedup;
  }

  void run(R weakest) {
    // A weaker pivot may be a rounding error that a Jordan block has magnified.
    constexpr R doubtful_pivot = R(1e-5);
    const auto x = work_.array<Complex>(vectors_.rows()), z = work_.array<Complex>(vectors_.rows());
    while (list_.room() > 0) {
      const auto is_weaker = [](const Partner& a, const Partner& b) { return a.strength < b.strength; };
      const Index k = std::max_element(partners_.begin(), partners_.end(), is_weaker) - partners_.begin();
      if (!(partners_[k].strength >= weakest)) return;
      if (!renew(k, weakest)) continue;

      const Partner partner = partners_[k];
      if (partner.strength < doubtful_pivot && is_in_jordan_block(k)) {
        partners_[k].strength = 0;
        continue;
      }
      const Complex w = values_[partner.index];
      catch_up(partner.index);
      assign(x, vectors_.entries(k));
      assign(z, vectors_.entries(partner.index));
      if (partner.twin) make_twin(z);
      if (!append_pivot(list_, x, values_[k], z, partner.twin ? -std::conj(w) : w)) partners_[k].strength = 0;
      in_blocks_ ? eliminate_full_block() : eliminate_from_neighbours(k);
    }
  }

 private:
  // Modes that wait. More make faster products, but each pivot has to catch up with them one by one.
  static constexpr Index block = 32;
  // Blocks work on all pairs, not on neighbours alone, and are taken to be this much faster for each.
  static constexpr Index block_speedup = 16;

  struct Partner {
    R strength = 0;  // the modulus of the Gamma-product
    Index index = 0;
    bool twin = false;
  };

  IndexRange band(Index first, Index last) const {
    const auto all = values_.first(vectors_.cols());
    const auto count_below = [&](R bound) {
      return std::partition_point(all.begin(), all.end(), [=](Complex w) { return std::abs(w) < bound; }) -
             all.begin();
    };
    const Index start = std::min<Index>(first, count_below(std::abs(values_[first]) - list_.radius()));
    return {start, std::max<Index>(last + 1, count_below(std::abs(values_[last]) + list_.radius())) - start};
  }

  // The strongest partner of each of these candidates, among its neighbours.
  void find_partners(Index first, Index count) {
    Workspace inner = work_;
    const IndexRange near = band(first, first + count - 1);
    const bool has_twins = list_.metric().has_twins;
    const auto both = inner.matrix<Complex>(vectors_.rows(), has_twins ? 2 * count : count),
               products = inner.matrix<Complex>(near.count, both.cols());
    copy(both.columns(0, count), vectors_.columns(first, count));
    if (has_twins) copy_twins(both.columns(count, count), vectors_.columns(first, count));
    list_.metric().apply(both);
    multiply(products, adjoint(vectors_.columns(near.first, near.count)), both);
    for (Index j = 0; j < count; ++j) {
      Partner best{0, first + j};
      for (Index i = 0; i < near.count; ++i) {
        if (!list_.are_neighbours(values_[first + j], values_[near.first + i])) continue;
        const R plain = squared_modulus(products(i, j)),
                twin = has_twins ? squared_modulus(products(i, count + j)) : 0;
        if (std::max(plain, twin) > best.strength)
          best = {std::max(plain, twin), near.first + i, twin > plain};
      }
      best.strength = std::sqrt(best.strength);
      partners_[first + j] = best;
    }
  }

  // Eliminations weaken a vector, so an old strength is a bound that needs renewing only when it is the
  // largest. True if it has hardly fallen.
  bool renew(Index k, R weakest) {
    // A pivot with this share of its bound is near enough the strongest, and saves a search.
    constexpr R kept_share = R(0.75);
    // A vector this much shorter than the needed product is all but used up, and not worth a search.
    constexpr R used_up_share = R(0.25);
    catch_up(k);
    Partner& partner = partners_[k];
    const R needed = std::max(weakest, kept_share * partner.strength);
    const Vector<R> v = vectors_.entries(k), other = vectors_.entries(partner.index);
    const R product =
        std::abs(partner.twin ? twin_product(other, v) : gamma_product(list_.metric(), other, v));
    if (product >= needed) {
      partner.strength = product;
    } else if (const R size = length(v); size < used_up_share * needed) {
      partner.strength = 2 * size;
    } else {
      find_partners(k, 1);
    }
    return partner.strength >= needed;
  }

  // Whether a second eigenvalue is equal but for rounding, and has a parallel vector. Their Gamma-products
  // are then rounding errors, even if a weak coupling magnifies them.
  bool is_in_jordan_block(Index k) const {
    const auto [first, count] = band(k, k);
    const Vector<R> v = vectors_.entries(k);
    for (Index l = first; l < first + count; ++l) {
      if (l == k || std::abs(values_[l] - values_[k]) > list_.tolerances().noise) continue;
      const Vector<R> other = vectors_.entries(l);
      if (std::abs(sum_of_products<true>(other, v)) > R(parallel_cosine) * length(other) * length(v))
        return true;
    }
    return false;
  }

  void catch_up(Index k) const {
    for (Index j = eliminated_; j < list_.size(); ++j) list_.project_out(vectors_.entries(k), j);
  }

  void eliminate_from_neighbours(Index k) {
    const auto [first, count] = band(k, k);
    for (Index l = first; l < first + count; ++l) {
      if (list_.are_neighbours(values_[k], values_[l])) catch_up(l);
    }
    eliminated_ = list_.size();
  }

  void eliminate_full_block() {
    if (list_.size() - eliminated_ < block) return;
    const auto waiting = list_.modes().part(eliminated_, list_.size() - eliminated_);
    Workspace inner = work_;
    const auto columns = inner.matrix<Complex>(vectors_.rows(), waiting.size());
    transform(columns, waiting.x, [](Index, Index, Complex, T entry) { return entry; });
    in_panels(vectors_.cols(), 2 * block, inner, [&](Index first, Index count, const Workspace& panel) {
      project_out(
          list_.metric(), vectors_.columns(first, count), columns,
          [&](Index j) { return waiting.list[j].sign; }, panel);
    });
    eliminated_ = list_.size();
  }

  ModeList<T>& list_;
  Matrix<Complex> vectors_;
  std::span<Complex> values_;
  std::span<Partner> partners_;
  Workspace work_;
  Index eliminated_;  // the modes before this are gone from the candidates
  bool in_blocks_ = false;
};

}  // namespace

template <class T>
void append_by_gram_schmidt(ModeList<T>& list, Matrix<ComplexOf<T>> vectors, std::span<ComplexOf<T>> values,
                            RealOf<T> weakest, Workspace work) {
  if (!vectors.empty()) GramSchmidt<T>(list, vectors, values, work).run(weakest);
}

#define INSTANTIATE(T)                                                                              \
  template void append_by_gram_schmidt(ModeList<T>&, Matrix<ComplexOf<T>>, std::span<ComplexOf<T>>, \
                                       RealOf<T>, Workspace);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
