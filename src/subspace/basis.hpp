// The subspace: orthonormal vectors, their images, and the projections of Omega and Gamma.
// A column has the halves u = P a and v = i Q b, with real coefficients a and b. A complex problem has one
// basis, P = Q, which is orthonormal in Re(p^H q). A real one has two real bases, and no factor i.
#pragma once

#include "subspace/products.hpp"
#include "subspace/small_algebra.hpp"
#include "subspace/tiles.hpp"

namespace bsda {

// The coefficients a and b of some columns, as `u` and `v`.
using Coefficients = Halves<double>;

// |c|^2 for column j. The basis is orthonormal, so it needs no sum over the processes.
inline double squared_norm(Coefficients c, Index j) {
  return (dot(c.u.entries(j), c.u.entries(j)) + dot(c.v.entries(j), c.v.entries(j))) / 2;
}

// The projected forms: Re(u^H M u) = a^T plus a, Re(v^H K v) = b^T minus b, and Re(u^H v) = a^T overlap b.
struct Projection {
  Matrix<double> plus, minus, overlap;
};

// The factor of v.
template <class T>
T turned(T value) {
  if constexpr (is_complex<T>) return {-value.imag(), value.real()};
  return value;
}

template <class T>
T unturned(T value) {
  return is_complex<T> ? -turned(value) : value;
}

template <class T>
class Basis {
 public:
  using R = RealOf<T>;

  // It has room for the halves of `capacity` columns, and takes four vectors for each.
  Basis(Team& team, Index capacity, Workspace& work);

  // The entries of T that it takes for good, and that any operation takes meanwhile.
  static Index kept_workspace(Index rows, Index capacity);
  static Index passing_workspace(Index rows, Index capacity, Index block);

  // How many more columns it can take.
  Index room() const;
  Projection projection() const;
  Coefficients take_coefficients(Index columns, Workspace& work) const;
  // The projections of Gamma c.
  void write_partners(Coefficients partners, Coefficients c) const;

  // The images are those of scale() H, with entries of about 1 at first.
  double scale() const { return scale_; }
  // The most by which p^H M q has differed from q^H M p.
  double asymmetry() const { return asymmetry_; }

  // Adds what is new in these columns, at most one block, and applies the operator to that. They may lie in
  // the scratch of `products`. Returns INFO.
  int extend(Halves<T> columns, Products<T>& products, Workspace work);

  // Applies the operator to every vector again, which ends the drift of the images. Returns INFO.
  int renew(Products<T>& products, Workspace work);

  // Keeps the span of these columns alone. They become the coefficients in the new basis.
  void shrink(Coefficients kept, Workspace work);

  // Calls use(tile, c, image, sums) for each tile of these columns, as over_tiles does. It gets P a and Q b,
  // and their images, all without the factor i, and may overwrite them. At most two blocks of columns fit.
  using TileUser = std::function<void(IndexRange tile, Halves<T> c, Halves<T> image, Matrix<double> sums)>;
  void for_each_tile(Coefficients c, Matrix<double> sums, const TileUser& use, Workspace work) const;

  // The coefficients of the part of each column that lies in the subspace. They must be 0 on entry.
  void write_coordinates(Halves<T> columns, Coefficients c, Workspace work) const;

  // The squared norm of the part of each column that lies in the subspace, over that of the column.
  void measure_part_inside(Halves<T> columns, std::span<double> parts, Workspace work) const;

  // Products::measure_noise for a vector of the basis.
  std::optional<double> measure_noise(Products<T>& products, Workspace work) const;

 private:
  static constexpr std::size_t side_count = is_complex<T> ? 1 : 2;

  struct Side {
    Tiled<T> vectors, images;
    Matrix<double> omega;
    Index size = 0, pending = 0;  // pending vectors follow the others, and have no images yet
  };

  Side& p() { return sides_.front(); }
  Side& q() { return sides_.back(); }
  const Side& p() const { return sides_.front(); }
  const Side& q() const { return sides_.back(); }

  // The rows of `all` that belong to the present vectors.
  Coefficients present(Coefficients all) const;

  Matrix<double> inner_products_with(Halves<T> columns, Workspace& work) const;
  void append(Halves<T> columns, Workspace work);
  int settle_pending(Products<T>& products, Workspace work);
  void orthonormalize_pending(Side& side, Workspace work);
  int apply_to_pending(Products<T>& products, Workspace work);
  bool project_pending(Workspace work);
  void rotate(Side& side, Matrix<double> rotation, Workspace work);

  Team& team_;
  std::array<Side, side_count> sides_;
  Matrix<double> overlap_;
  double scale_ = 0, asymmetry_ = 0;
};

}  // namespace bsda
