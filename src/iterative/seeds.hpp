// The solver's own start: unit vectors at the lowest entries of the diagonal, each with a random admixture.
// They depend on the numbers of the rows, and not on how the processes share them.
#pragma once

#include <bit>

#include "iterative/plan.hpp"

namespace bsda {

template <class T>
class Seeds {
 public:
  using R = RealOf<T>;

  // Modes below `above` can use up seeds, so there are some to spare.
  static Index most(const Plan& plan) { return 4 * (plan.wanted + plan.guards); }

  // Workspace: 4 most(plan) integers, and one more of them meanwhile.
  Seeds(const Operator<T>& op, const Plan& plan, Index order, double above, double tol, Team& team,
        Workspace& work)
      : op_(op), above_(above), ranked_(work.array<Key>(std::min(most(plan), order))) {
    rank(order, team, work);
    // A level whose rounding errors reach tol is kept out of the basis, unless it is wanted.
    constexpr double safety = 100;
    const double far = std::max(tol / (safety * unit_roundoff<R>), safety * height_at(plan.wanted - 1));
    while (height_at(std::ssize(ranked_) - 1) > far) ranked_ = ranked_.first(ranked_.size() - 1);
    scale_ = height_at(std::min(2 * (plan.wanted + plan.guards), std::ssize(ranked_) - 1));
    double squares = 0;
    for (Index i = 0; i < op.rows(); ++i) squares += squared_modulus(weight(i));
    noise_ =
        admixture / std::sqrt(team.total(squares) * (is_complex<T> ? 2 : 1) * mean_square);
  }

  // How far above `above` the seeds' part of the diagonal reaches.
  double scale() const { return scale_; }
  Index left() const { return std::ssize(ranked_) - used_; }

  // Writes the next seeds, with y = 0.
  void fill(Halves<T> c) {
    for (Index i = 0; i < op_.rows(); ++i) c.v(i, 0) = noise_ * weight(i);
    transform(c.u, [&](Index i, Index j, T) {
      const Index row = op_.offset + i, seed = used_ + j;
      const ComplexOf<T> random(scrambled(row, seed, 0), is_complex<T> ? scrambled(row, seed, 1) : 0);
      return std::real(c.v(i, 0)) * narrow<T>(random) + R(row == ranked_[seed][1] ? 1 : 0);
    });
    copy(c.v, c.u);
    used_ += c.u.cols();
  }

 private:
  // Without it, a mode of a symmetry that the unit vectors lack is never found.
  static constexpr double admixture = 0.1;
  static constexpr double mean_square = 1.0 / 3;  // of scrambled()
  // An entry below `above` counts as this many times its distance, since its mode is less likely to be
  // wanted.
  static constexpr double penalty_below = 4;

  using Key = std::array<Index, 2>;  // the bits of a height, which order like its value, and the row

  double height(Index i) const {
    const double distance = std::abs(double{op_.diagonal[i]}) - above_;
    return distance >= 0 ? distance : -penalty_below * distance;
  }
  double height_at(Index rank) const { return std::bit_cast<double>(ranked_[rank][0]); }

  // It falls so fast that high levels add little to the images.
  double weight(Index i) const {
    const double h = height(i), ratio = h > 0 ? h / scale_ : 0;
    return 1 / (1 + squared_modulus(ratio * ratio));
  }

  // Finds the lowest keys of all processes bit by bit, from the counts of keys below a trial.
  void rank(Index order, Team& team, Workspace work) {
    const auto own = work.array<Key>(std::min(std::ssize(ranked_), op_.rows()));
    const auto key = [&](Index i) { return Key{std::bit_cast<Index>(height(i)), op_.offset + i}; };
    for (Index i = 0; i < std::ssize(own); ++i) own[i] = key(i);
    std::make_heap(own.begin(), own.end());
    for (Index i = std::ssize(own); i < op_.rows(); ++i) {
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
  double scale_ = 0, noise_ = 0;
  Index used_ = 0;
};

}  // namespace bsda
