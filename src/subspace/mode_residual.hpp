// Omega c - w Gamma c on one tile, for columns that are packed as in Mode.
#pragma once

#include "problem/modes.hpp"
#include "subspace/basis.hpp"

namespace bsda {

// Takes a tile as Basis::for_each_tile gives it, and writes the halves. `out` may be `image`.
template <class T>
void write_residuals(Halves<T> out, Halves<T> c, Halves<T> image, std::span<const Mode<double>> list) {
  for (Index j = 0; j < std::ssize(list); ++j) {
    const Mode<double>& mode = list[j];
    // The partner of an imaginary mode has the halves -u and v.
    const RealOf<T> re = mode.re, im = mode.im, signed_im = mode.is_imaginary() ? -im : im;
    const Index k = mode.partner(j);
    transform(out.u.column(j), image.u.column(j),
              [&](Index i, Index, T, T entry) { return entry - turned(re * c.v(i, j) - im * c.v(i, k)); });
    transform(out.v.column(j), image.v.column(j), [&](Index i, Index, T, T entry) {
      return turned(entry) - re * c.u(i, j) + signed_im * c.u(i, k);
    });
  }
}

// |(Omega - D) c| / |c| for these columns together, where D is the caller's diagonal.
template <class T>
double measure_kernel(const Basis<T>& basis, std::span<const RealOf<T>> diagonal, Coefficients columns,
                      Team& team, Workspace work) {
  const auto scale = static_cast<RealOf<T>>(basis.scale());
  const auto squares = take_zeros(work, 2, 1);
  const auto on_tile = [&](IndexRange tile, Halves<T> c, Halves<T> image, Matrix<double> own) {
    for (const auto& [vectors, images] : {std::pair(c.u, image.u), std::pair(c.v, image.v)}) {
      transform(images, vectors, [&](Index i, Index, T entry, T vector) {
        return entry - scale * diagonal[tile.first + i] * vector;
      });
      for (Index j = 0; j < images.cols(); ++j)
        add_squares(own.top(), images.column(j)), add_squares(own.bottom(), vectors.column(j));
    }
  };
  basis.for_each_tile(columns, squares, std::ref(on_tile), work);
  team.sum(squares);
  return std::sqrt(squares(0, 0) / squares(1, 0));
}

}  // namespace bsda
