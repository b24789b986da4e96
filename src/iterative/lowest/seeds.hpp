// The solver's own start: unit vectors at the lowest entries of the diagonal, each with a random admixture.
// They depend on the numbers of the rows, and not on how the processes share them.
#pragma once

#include <bit>

#include "iterative/lowest/plan.hpp"
#include "subspace/tiles.hpp"

namespace bsda {

template <class T>
class Seeds {
 public:
  using R = RealOf<T>;

  // Modes below `above` can use up seeds, so there are some to spare.
  static Index most(const Plan& plan) { return 4 * (plan.wanted + plan.guards); }

  // Workspace: two integers for each of most(plan), and three more meanwhile.
  Seeds(const Operator<T>& op, const Plan& plan, Index order, double above, double tol, Team& team,
        Workspace& work)
      : op_(op), above_(above), ranked_(work.array<Key>(std::min(most(plan), order))) {
    rank(order, team, work);
    // A level whose rounding errors reach tol is kept out of the basis, unless it is wanted.
    constexpr double safety = 100;
    const double far = std::max(tol / (safety * unit_roundoff<R>), safety * height_at(plan.wanted - 1));
    while (height_at(std::ssize(ranked_) - 1) > far) ranked_ = ranked_.first(ranked_.size() - 1);
    for (Index r = 0; r <= 2 * (plan.wanted + plan.guards) && r < std::ssize(ranked_); ++r) {
      if (std::isfinite(height_at(r))) scale_ = height_at(r);
    }
    std::array<double, 2> sums{};  // of the squared weights, and of those times the squared relative heights
    for (Index i = 0; i < op.rows; ++i) {
      const double w = weight(i);
      sums[0] += w * w;
      if (w > 0 && scale_ > 0) sums[1] += squared_modulus(w * (height(i) - height_at(0)) / scale_);
    }
    team.sum(sums);
    if (sums[0] == 0) return;
    noise_ = admixture / std::sqrt(sums[0] * (is_complex<T> ? 2 : 1) * mean_square);
    admixed_residual_ = admixture * scale_ * std::sqrt(sums[1] / sums[0]);
  }

  // How far above `above` the seeds' part of the diagonal reaches.
  double scale() const { return scale_; }
  // What the admixture adds to the residual of a seed.
  double admixed_residual() const { return admixed_residual_; }
  // A mode that the unit vectors lack enters the residuals by its share of the admixture, times its distance
  // from the modes found. It shows before they are this small, unless both of those are tiny.
  double revealing_residual(double kernel_size) const {
    constexpr double share_times_distance = 2e-4;  // at 1e-3, one in 500 such modes is missed
    return share_times_distance * (admixed_residual_ + admixture * kernel_size);
  }
  // After so many, the unit vectors repeat with other admixtures.
  Index count() const { return std::ssize(ranked_); }
  // The diagonal promises at least so many modes from `above` on.
  Index count_above() const {
    return std::count_if(ranked_.begin(), ranked_.end(), [](const Key& key) { return key[0] < below; });
  }

  // Writes the next seeds, with y = 0.
  void fill(Halves<T> c, Workspace work) {
    over_tiles<T>(op_.rows, work, [&](IndexRange tile) {
      const auto [u, v] = c.at(tile);
      for (Index i = 0; i < tile.count; ++i) v(i, 0) = noise_ * weight(tile.first + i);
      transform(u, [&, v = v](Index i, Index j, T) {
        const Index row = op_.offset + tile.first + i, seed = used_ + j;
        const ComplexOf<T> random(scrambled(row, seed, 0), is_complex<T> ? scrambled(row, seed, 1) : 0);
        return std::real(v(i, 0)) * narrow<T>(random) + R(row == ranked_[seed % count()][1] ? 1 : 0);
      });
      copy(v, u);
    });
    used_ += c.u.cols();
  }

 private:
  // Without it, a mode of a symmetry that the unit vectors lack is never found.
  static constexpr double admixture = 0.1;
  static constexpr double mean_square = 1.0 / 3;  // of scrambled()

  // The bits of a distance from `above`, which order like its value, and the row. Entries below come last.
  using Key = std::array<Index, 2>;
  static constexpr Index below = Index{1} << 62;

  Key key(Index i) const {
    const double distance = std::abs(double{op_.diagonal[i]}) - above_;
    return {std::bit_cast<Index>(std::abs(distance)) / 2 + (distance < 0 ? below : 0), op_.offset + i};
  }
  static double height_of(const Key& key) {
    return key[0] < below ? std::bit_cast<double>(2 * key[0]) : HUGE_VAL;
  }
  double height(Index i) const { return height_of(key(i)); }
  double height_at(Index rank) const { return height_of(ranked_[rank]); }

  // It falls so fast that high levels add little to the images.
  double weight(Index i) const {
    const double h = height(i), ratio = h > 0 ? h / scale_ : 0;
    return 1 / (1 + squared_modulus(ratio * ratio));
  }

  // Finds the lowest keys of all processes bit by bit, from the counts of keys below a trial.
  void rank(Index order, Team& team, Workspace work) {
    const auto own = work.array<Key>(std::min(std::ssize(ranked_), op_.rows));
    for (Index i = 0; i < std::ssize(own); ++i) own[i] = key(i);
    std::make_heap(own.begin(), own.end());
    for (Index i = std::ssize(own); i < op_.rows; ++i) {
      if (key(i) > own.front()) continue;
      std::pop_heap(own.begin(), own.end());
      own.back() = key(i);
      std::push_heap(own.begin(), own.end());
    }
    std::sort_heap(own.begin(), own.end());

    const auto counts = work.array<double>(std::ssize(ranked_));
    std::fill(ranked_.begin(), ranked_.end(), Key{});
    const std::array<int, 2> widths{std::numeric_limits<Index>::digits, std::ilogb(double(order)) + 1};
    for (const int field : {0, 1}) {
      for (Index bit = Index{1} << (widths[field] - 1); bit > 0; bit /= 2) {
        for (std::size_t r = 0; r < ranked_.size(); ++r) {
          ranked_[r][field] += bit;
          counts[r] = std::lower_bound(own.begin(), own.end(), ranked_[r]) - own.begin();
        }
        team.sum(counts);
        for (std::size_t r = 0; r < ranked_.size(); ++r) ranked_[r][field] -= counts[r] > r ? bit : 0;
      }
    }
  }

  const Operator<T>& op_;
  double above_;
  std::span<Key> ranked_;
  double scale_ = 0, noise_ = 0, admixed_residual_ = 0;
  Index used_ = 0;
};

}  // namespace bsda
