// The right-hand sides u = [ d ; +-conj(d) ] of the response equation.
// One half of each is 2 d, and the other 0.
#pragma once

#include "subspace/operator.hpp"
#include "subspace/tiles.hpp"

namespace bsda {

// The solver sees all dipoles times one power of two, which makes their largest entry about 1.
template <class T>
class Sources {
 public:
  using R = RealOf<T>;

  Sources(Matrix<T> d, bool is_in_v, std::span<const R> diagonal, Team& team) : d_(d), is_in_v_(is_in_v) {
    factor_ = common_scale(d, team);
    std::array<double, 3> sums{};
    for (Index l = 0; l < d.cols(); ++l) {
      for (Index i = 0; i < d.rows(); ++i) {
        const double weight = std::norm(std::complex<double>(d(i, l)) * factor_);
        sums[0] += weight;
        if (diagonal[i] != 0) sums[1] += weight, sums[2] += weight * std::log(std::abs(double{diagonal[i]}));
      }
    }
    team.sum(sums);
    squared_norm_ = 2 * sums[0], energy_ = sums[1] > 0 ? std::exp(sums[2] / sums[1]) : 0;
  }

  Index count() const { return d_.cols(); }
  bool is_in_v() const { return is_in_v_; }
  double factor() const { return factor_; }
  // Of all u together.
  double squared_norm() const { return squared_norm_; }
  // The geometric mean of the diagonal where the dipoles are, or 0.
  double energy() const { return energy_; }

  // Adds `times` d to its half of one column of a tile.
  void add_to(Halves<T> column, IndexRange tile, Index dipole, double times) const {
    const R scale = static_cast<R>(factor_), rest = static_cast<R>(times);
    transform(is_in_v_ ? column.v : column.u, d_.block(tile.first, dipole, tile.count, 1),
              [=](Index, Index, T entry, T d) { return entry + rest * (scale * d); });
  }

  // Column j becomes (d, 0) or (0, d) for dipole(j), or 0 if that is negative.
  void fill(Halves<T> columns, auto dipole, Workspace work) const {
    over_tiles<T>(d_.rows(), work, [&](IndexRange tile) {
      set_diagonal(columns.at(tile).u, 0), set_diagonal(columns.at(tile).v, 0);
      for (Index j = 0; j < columns.u.cols(); ++j) {
        if (dipole(j) >= 0) add_to(columns.at(tile).columns(j, 1), tile, dipole(j), 1);
      }
    });
  }

 private:
  Matrix<T> d_;
  bool is_in_v_;
  double factor_, squared_norm_, energy_;
};

}  // namespace bsda
