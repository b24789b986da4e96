#include "qr/defective_modes.hpp"

#include <array>

#include "qr/gram_schmidt.hpp"

namespace bsda {
namespace {

template <class P, class T>
class MissingModes {
 public:
  using R = RealOf<T>;
  using Complex = std::complex<R>;

  MissingModes(const P& problem, ModeList<T>& list, std::span<Complex> values,
               const ResolventOf<P, T>& resolvent, Workspace work)
      : problem_(problem),
        list_(list),
        values_(values),
        resolvent_(resolvent),
        noise_(list.tolerances().noise),
        vectors_(work.matrix<Complex>(list.vector_length(), 5)),
        work_(work) {}

  void append_all() {
    while (list_.room() > 0) {
      strike_new_modes();
      const Index before = list_.size();
      append_from_fresh_vectors(values_.front());
      if (list_.size() == before) append_defective_cluster(values_.front());
      if (list_.size() == before) return;
    }
  }

 private:
  // Each column accounts for a value, and its twin for another.
  void strike_new_modes() {
    for (; struck_ < list_.size(); ++struck_) {
      for (int twin = 0; twin <= int{P::has_twins}; ++twin) {
        const Complex w = R(1 - 2 * twin) * list_.modes().list[struck_].value();
        *std::min_element(values_.begin(), values_.end(), closer_to(w)) = values_.back();
        values_ = values_.first(values_.size() - 1);
      }
    }
  }

  static auto closer_to(Complex w) {
    return [w](Complex u, Complex v) { return squared_modulus(u - w) < squared_modulus(v - w); };
  }

  // The shift lies on either side of w in turn, which gives a weak Jordan block one vector of each sign.
  void append_from_fresh_vectors(Complex w) {
    // A unit vector that keeps less after the projection is mostly made of modes that are already known.
    constexpr R least_remainder = R(0.01);
    std::array<Complex, 2> values{w, std::conj(w)};
    const R distance = noise_ * R(inverse_iteration_offset);
    const Complex offset(list_.size() % 2 == 0 ? distance / 2 : -distance / 2, distance);
    for (Index k = 0; k < 2; ++k) {
      const Vector<R> v = vectors_.entries(k);
      fill_random(v, ++seed_);
      list_.project_out_neighbours(v, w);
      const auto comes_out_new = [&] {
        resolvent_.inverse_iterate(values[k] + offset, v);
        list_.project_out_neighbours(v, w);
        return normalize(v) >= least_remainder;
      };
      if (comes_out_new()) continue;
      // In a large eigenspace the first step may leave little that is new. A second one keeps that part.
      if (!comes_out_new()) return;
    }
    append_by_gram_schmidt(list_, vectors_.columns(0, 2), values, weakest_pivot(list_.tolerances()), work_);
  }

  // Whether w is an eigenvalue of a matrix within rounding errors of H.
  bool is_pseudo_eigenvalue(Complex w) {
    fill_random(vectors_.entries(0), ++seed_);
    return resolvent_.inverse_iterate(w, vectors_.entries(0)) <= noise_;
  }

  // Two points, since one may hit an eigenvalue that has nothing to do with u and v.
  bool are_connected(Complex u, Complex v) {
    constexpr R golden_section = R(0.382);  // far from the simple fractions of an evenly spaced spectrum
    return std::abs(u - v) <= noise_ ||
           (is_pseudo_eigenvalue(u + (v - u) * R(0.5)) && is_pseudo_eigenvalue(u + (v - u) * golden_section));
  }

  // Moves the values connected to w to the front, and counts them.
  Index gather_cluster(Complex w) {
    // Distances within this factor share one test, since each test costs solves of O(n^2).
    constexpr R shared_reach = R(1.3);
    std::sort(values_.begin(), values_.end(), closer_to(w));
    Index count = 1;
    for (R reach = 0; count < std::ssize(values_); ++count) {
      const R distance = std::abs(values_[count] - w);
      if (distance <= reach) continue;
      if (!are_connected(w, values_[count])) break;
      reach = shared_reach * distance;
    }
    return count;
  }

  void append_defective_cluster(Complex w) {
    constexpr Index largest_unblocked_cluster = 8;  // beyond it, matrix products beat one vector at a time
    Index count = gather_cluster(w);
    bool on_real_axis = are_connected(w, std::conj(w)),
         on_imaginary_axis = P::has_twins && are_connected(w, -std::conj(w));
    if (list_.room() == 1 && !on_real_axis && !on_imaginary_axis) {
      (!P::has_twins || std::abs(w.imag()) < std::abs(w.real()) ? on_real_axis : on_imaginary_axis) = true;
    }
    const auto snapped = [&](Complex v) {
      return folded(list_.metric(), Complex(on_imaginary_axis ? 0 : v.real(), on_real_axis ? 0 : v.imag()));
    };
    Complex centre = snapped(std::accumulate(values_.begin(), values_.begin() + count, Complex{}) / R(count));
    if (!is_pseudo_eigenvalue(centre)) centre = snapped(w), count = 1;
    if (P::has_twins && centre == Complex{}) count = std::max<Index>(count / 2, 1);

    const Index first = list_.size();
    const Vector<R> x = vectors_.entries(0), z = vectors_.entries(1);
    if (centre.imag() == 0 && count > largest_unblocked_cluster) append_from_range(centre.real(), count);
    for (Index k = list_.size() - first; k < count && list_.room() > 0; ++k) {
      find_vector(centre, first, x, false);
      if (is_complex<T> && centre.imag() != 0) {
        find_vector(std::conj(centre), first, z, true);
      } else {
        std::transform(x.begin(), x.end(), z.begin(), conjugate<Complex>);
      }
      if (!list_.append(centre, x, z, true)) return;
    }
  }

  // The first try of find_vector for up to `count` vectors, a block at a time.
  void append_from_range(R w, Index count) {
    const Index first = list_.size();
    constexpr Index block = 32;  // trades the speed of the products against workspace
    const auto apply_shifted = [&](Matrix<T> image, Matrix<T> v, const Workspace& work) {
      apply_omega(problem_, image, v, work);
      list_.metric().apply(image);
      add(image, v, -w);
    };
    for (Index done = 0; done == list_.size() - first && done < count && list_.room() > 0;) {
      Workspace inner = work_;
      const Index width = std::min<Index>({block, count - done, list_.room()});
      const auto known = list_.modes().x.columns(first, done);
      const auto v = inner.matrix<T>(known.rows(), width), other = inner.matrix<T>(known.rows(), width),
                 overlaps = inner.matrix<T>(done, width);
      fill_random(other, ++seed_);
      apply_shifted(v, other, inner);
      for (int pass = 0; pass < 2; ++pass) {
        multiply(overlaps, adjoint(known), v);
        if (done > 0) multiply(v, known, overlaps, -1, 1);
        orthonormalize(v, width, inner);
      }
      apply_shifted(other, v, inner);
      for (Index j = 0; j < width && length(other.entries(j)) <= noise_; ++j) {
        assign(vectors_.entries(0), v.entries(j));
        list_.append(w, vectors_.entries(0), vectors_.entries(1), true);
      }
      done += width;
    }
  }

  // An eigenvector for w, as far from those of the modes from `first` on as rounding allows.
  void find_vector(Complex w, Index first, Vector<R> v, bool conjugate_side) {
    const auto orthogonalize = [&](Vector<R> u) {
      for (Index j = first; j < list_.size(); j += list_.modes().list[j].width()) {
        unpack(list_.modes().x, list_.modes().list[j], j, vectors_.entries(2), vectors_.entries(3));
        const Vector<R> known = vectors_.entries(conjugate_side ? 3 : 2);
        normalize(known);
        add_multiple(u, known, -sum_of_products<true>(known, u));
      }
      return normalize(u) > 0;
    };
    const auto residual = [&](Vector<R> u) {
      assign(vectors_.entries(2), u);
      resolvent_.apply(w, vectors_.entries(2));
      return length(vectors_.entries(2));
    };
    const auto is_new_eigenvector = [&] { return orthogonalize(v) && residual(v) <= noise_; };
    // Inverse iteration favours the few directions that rounding has made most singular. Where the problem is
    // all blocks of size 2, as a core of Goldstone modes is, H - w I itself maps onto the whole eigenspace.
    fill_random(v, ++seed_);
    resolvent_.apply(w, v);
    if (is_new_eigenvector()) return;
    for (int pass = 0; pass < 2 && first < list_.size(); ++pass) {
      if (pass == 0) fill_random(v, ++seed_);
      orthogonalize(v);
      resolvent_.inverse_iterate(w, v);
      if (is_new_eigenvector()) return;
    }
    fill_random(v, ++seed_);
    resolvent_.inverse_iterate(w, v);
    resolvent_.inverse_iterate(w, v);
    if (first == list_.size()) return;

    // The eigenspace is used up.
    const Vector<R> next = vectors_.entries(4);
    assign(next, v);
    resolvent_.solve(w, next);
    if (orthogonalize(next)) resolvent_.move_along_chain(w, v, next, list_.tolerances().negligible());
  }

  const P& problem_;
  ModeList<T>& list_;
  std::span<Complex> values_;
  const ResolventOf<P, T>& resolvent_;
  R noise_;
  Matrix<Complex> vectors_;
  Workspace work_;
  Index struck_ = 0, seed_ = 8;
};

}  // namespace

template <class P, class T>
void append_missing_modes(const P& problem, ModeList<T>& list, std::span<ComplexOf<T>> values,
                          const ResolventOf<P, T>& resolvent, Workspace work) {
  MissingModes<P, T>(problem, list, values, resolvent, work).append_all();
}

#define INSTANTIATE_FOR(T, P)                                                         \
  template void append_missing_modes(const P&, ModeList<T>&, std::span<ComplexOf<T>>, \
                                     const ResolventOf<P, T>&, Workspace);
#define INSTANTIATE(T) INSTANTIATE_FOR(T, Problem<Matrix<T>>) INSTANTIATE_FOR(T, GeneralProblem<T>)
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
