// The residuals of Ritz modes, in one pass over the basis.
#pragma once

#include "subspace/mode_residual.hpp"
#include "subspace/ritz.hpp"

namespace bsda {

// Adds |c + i d|^2 and |c - i d|^2, up to a common factor, for column j and its partner d.
template <class T>
void add_squares_of_pair(Halves<T> c, const Mode<double>& mode, Index j, double sign,
                         std::span<double> sums) {
  using Wide = std::complex<double>;
  const Index k = mode.partner(j);
  for (Index i = 0; i < c.u.rows(); ++i) {
    const Wide u(c.u(i, j)), v(c.v(i, j)), iu = sign * turned(Wide(c.u(i, k))), iv = turned(Wide(c.v(i, k)));
    sums[0] += std::norm(u + iv) + std::norm(v + iu);
    sums[1] += std::norm(u - iv) + std::norm(v - iu);
  }
}

// Writes the halves of Omega c - w Gamma c to r, and |H x - w x| / |x| to `norms`. For a mode that is not
// real, that is the larger value of its two eigenvectors. Pairs must be whole.
template <class T>
void measure_residuals(const Basis<T>& basis, const RitzModes& modes, Halves<T> r, std::span<double> norms,
                       Team& team, Workspace work) {
  const Index count = modes.size();
  const auto sums = take_zeros(work, 4, count);  // two for the residuals, and two for the vectors
  const auto on_tile = [&](IndexRange tile, Halves<T> c, Halves<T> image, Matrix<double> own) {
    const Halves<T> out = r.at(tile);
    write_residuals<T>(out, c, image, modes.list);
    for (Index j = 0; j < count; j += modes.list[j].width()) {
      const Mode<double>& mode = modes.list[j];
      if (mode.is_real()) {
        add_squares(own.column(j), out.u.column(j)), add_squares(own.column(j), out.v.column(j));
        continue;
      }
      transform(c.v.columns(j, mode.width()), [](Index, Index, T v) { return turned(v); });
      const double sign = mode.is_imaginary() ? -1 : 1;
      add_squares_of_pair(out, mode, j, sign, own.entries(j).first(2));
      add_squares_of_pair(c, mode, j, sign, own.entries(j).last(2));
    }
  };
  basis.for_each_tile(modes.columns, sums, std::ref(on_tile), work);
  team.sum(sums);
  for (Index j = 0; j < count; j += modes.list[j].width()) {
    const Mode<double>& mode = modes.list[j];
    const double square = mode.is_real() ? sums(0, j) / (2 * mode.condition)
                                         : std::max(sums(0, j) / sums(2, j), sums(1, j) / sums(3, j));
    norms[j] = norms[mode.partner(j)] = std::isnan(square) ? HUGE_VAL : std::sqrt(square);
  }
}

}  // namespace bsda
