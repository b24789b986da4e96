#include "subspace/basis.hpp"

#include "problem/problem.hpp"

namespace bsda {
namespace {

// The columns of one side. Those of a complex basis serve both halves.
template <class T>
constexpr Index side_columns(Index capacity) {
  return is_complex<T> ? 2 * capacity : capacity;
}

// Gram matrices cannot tell a smaller squared part from rounding errors.
template <class R>
constexpr double least_novelty = 1000 * unit_roundoff<R>;

// A round of orthogonalisation that keeps this squared part of every vector needs no other after it.
constexpr double safe_novelty = 0.25;

// Two rounds are enough, unless the first has taken rounding errors for a new direction.
constexpr int most_rounds = 4;

template <class R>
Matrix<R> rounded(Matrix<double> m, Workspace& work) {
  const auto result = work.matrix<R>(m.rows(), m.cols());
  transform(result, m, [](Index, Index, R, double entry) { return static_cast<R>(entry); });
  return result;
}

// target = vectors coefficients, for a target among the vectors.
template <class T>
void combine_in_place(Matrix<T> target, Matrix<T> vectors, Matrix<RealOf<T>> coefficients, Workspace work) {
  const auto result = work.matrix<T>(target.rows(), target.cols());
  combine(result, vectors, coefficients);
  copy(target, result);
}

// m = left^T m right, in the leading block of m.
void change_basis(Matrix<double> m, Matrix<double> left, Matrix<double> right, Workspace work) {
  const auto half = work.matrix<double>(left.rows(), right.cols());
  multiply(half, m.block(0, 0, left.rows(), right.rows()), right);
  multiply(m.block(0, 0, left.cols(), right.cols()), transposed(left), half);
}

// Stores the last columns of a matrix with m^T = sign m. Returns how far they are from that symmetry.
double store_last_columns(Matrix<double> m, Matrix<double> columns, double sign) {
  const Index old = columns.rows() - columns.cols();
  double defect = 0;
  for (Index j = 0; j < columns.cols(); ++j) {
    for (Index i = 0; i <= old + j; ++i) {
      const double mirrored = i < old ? columns(i, j) : sign * columns(old + j, i - old);
      defect = std::max(defect, std::abs(columns(i, j) - mirrored));
      m(i, old + j) = (columns(i, j) + mirrored) / 2;
      m(old + j, i) = sign * m(i, old + j);
    }
  }
  return defect;
}

}  // namespace

template <class T>
Basis<T>::Basis(Team& team, Index capacity, Workspace& work) : team_(team) {
  const Index columns = side_columns<T>(capacity);
  for (Side& side : sides_) {
    side.vectors = {team.rows(), columns, work};
    side.images = {team.rows(), columns, work};
    side.omega = work.matrix<double>(columns, columns);
  }
  overlap_ = work.matrix<double>(columns, columns);
}

template <class T>
Index Basis<T>::kept_workspace(Index rows, Index capacity) {
  const Index columns = side_columns<T>(capacity);
  return Index{side_count} * 2 * Workspace::entries_for<T>(rows * columns, 1) +
         Index{side_count + 1} * Workspace::entries_for<T, double>(columns, columns);
}

template <class T>
Index Basis<T>::passing_workspace(Index rows, Index capacity, Index block) {
  constexpr Index small_matrices = 8;  // shrink() takes the most
  const Index columns = side_columns<T>(capacity);
  // A thread holds a rotated tile, or two blocks of columns and images, and its sums.
  const Index per_thread =
      2 * Workspace::entries_for<T>(std::min(rows, tile_rows<T>), std::max(capacity, 4 * block)) +
      Workspace::entries_for<T, double>(2 * columns + 1, 4 * block);
  return most_tile_threads<T>(rows) * per_thread +
         small_matrices * Workspace::entries_for<T, double>(columns, columns);
}

template <class T>
Index Basis<T>::room() const {
  return (p().omega.cols() - std::max(p().size, q().size)) / side_columns<T>(1);
}

template <class T>
Projection Basis<T>::projection() const {
  return {p().omega.block(0, 0, p().size, p().size), q().omega.block(0, 0, q().size, q().size),
          overlap_.block(0, 0, p().size, q().size)};
}

template <class T>
Coefficients Basis<T>::take_coefficients(Index columns, Workspace& work) const {
  return {take_zeros(work, overlap_.rows(), columns), take_zeros(work, overlap_.rows(), columns)};
}

template <class T>
Coefficients Basis<T>::present(Coefficients all) const {
  return {all.u.row_range(0, p().size), all.v.row_range(0, q().size)};
}

template <class T>
void Basis<T>::write_partners(Coefficients partners, Coefficients c) const {
  multiply(present(partners).u, projection().overlap, present(c).v);
  multiply(present(partners).v, transposed(projection().overlap), present(c).u);
}

template <class T>
int Basis<T>::extend(Halves<T> columns, Products<T>& products, Workspace work) {
  append(columns, work);
  return settle_pending(products, work);
}

template <class T>
int Basis<T>::renew(Products<T>& products, Workspace work) {
  const Index width = side_columns<T>(products.block());
  std::array<Index, side_count> sizes{};
  for (std::size_t s = 0; s < side_count; ++s) sizes[s] = std::exchange(sides_[s].size, 0);
  for (Index first = 0; first < std::max(sizes.front(), sizes.back()); first += width) {
    for (std::size_t s = 0; s < side_count; ++s)
      sides_[s].pending = std::clamp<Index>(sizes[s] - first, 0, width);
    if (const int info = settle_pending(products, work)) return info;
  }
  return BSDA_SUCCESS;
}

template <class T>
int Basis<T>::settle_pending(Products<T>& products, Workspace work) {
  for (Side& side : sides_) orthonormalize_pending(side, work);
  if (team_.has_failed()) return BSDA_CALLBACK_FAILED;
  if (p().pending + q().pending == 0) return BSDA_SUCCESS;
  if (const int info = apply_to_pending(products, work)) return info;
  const bool is_finite = project_pending(work);
  for (Side& side : sides_) side.size += std::exchange(side.pending, 0);
  return team_.has_failed() ? BSDA_CALLBACK_FAILED : is_finite ? BSDA_SUCCESS : BSDA_PRODUCT_NOT_FINITE;
}

// The columns become pending vectors, with entries of about 1.
template <class T>
void Basis<T>::append(Halves<T> columns, Workspace work) {
  const auto sizes = take_zeros(work, 2, columns.u.cols());
  over_tiles<T>(team_.rows(), sizes, work, [&](IndexRange tile, Matrix<double> own, Workspace) {
    const Halves<T> c = columns.at(tile);
    transform(own, [&](Index half, Index j, double sum) {
      return sum + largest_entry((half == 0 ? c.u : c.v).column(j));
    });
  });
  team_.sum(sizes);
  // Calls use(half, j, side, place) for the halves that are not 0. Returns the pending counts.
  const auto for_each_half = [&](auto use) {
    std::array<Index, side_count> counts{};
    for (Index j = 0; j < sizes.cols(); ++j) {
      for (const Index half : {0, 1}) {
        const std::size_t s = half % side_count;
        if (sizes(half, j) > 0 && std::isfinite(sizes(half, j)))
          use(half, j, sides_[s], sides_[s].size + counts[s]++);
      }
    }
    return counts;
  };
  over_tiles<T>(team_.rows(), work, [&](IndexRange tile) {
    for_each_half([&](Index half, Index j, const Side& side, Index place) {
      const R factor = scale_for(static_cast<R>(sizes(half, j)));
      const Matrix<T> target = side.vectors.at(tile, place, 1);
      const Halves<T> source = columns.columns(j, 1).at(tile);
      half == 0 ? transform(target, source.u, [=](Index, Index, T, T u) { return factor * u; })
                : transform(target, source.v, [=](Index, Index, T, T v) { return factor * unturned(v); });
    });
  });
  const auto counts = for_each_half([](auto...) {});
  for (std::size_t s = 0; s < side_count; ++s) sides_[s].pending = counts[s];
}

// Each pass over the basis applies the mix of one round, and sums the Gram matrix for the next.
template <class T>
void Basis<T>::orthonormalize_pending(Side& side, Workspace work) {
  const auto mix_buffer = work.matrix<R>(side.size + side.pending, side.pending);
  Matrix<R> mix;
  bool is_last = false;
  for (int round = 1; side.pending > 0; ++round) {
    Workspace inner = work;
    const Index all = side.size + side.pending;
    const auto gram = take_zeros(inner, all, side.pending), exact_mix = take_zeros(inner, all, side.pending);
    over_tiles<T>(team_.rows(), gram, inner, [&](IndexRange tile, Matrix<double> own, Workspace buffer) {
      const Matrix<T> pending = side.vectors.at(tile, side.size, side.pending);
      if (!mix.empty()) combine_in_place(pending, side.vectors.at(tile, 0, mix.rows()), mix, buffer);
      if (!is_last) add_inner_products(own, side.vectors.at(tile, 0, all), pending);
    });
    if (is_last) return;
    team_.sum(gram);
    const double least = round < most_rounds ? least_novelty<R> : safe_novelty;
    const Novelty novelty = orthonormalizing_mix(gram, exact_mix, least, inner);
    team_.share(exact_mix);
    is_last = !team_.any(novelty.least < safe_novelty);
    side.pending = team_.shared(novelty.kept);
    mix = mix_buffer.block(0, 0, all, side.pending);
    transform(mix, exact_mix, [](Index, Index, R, double entry) { return static_cast<R>(entry); });
  }
}

// A complex vector p can go as u or as v, since K (i p) = i M p.
template <class T>
int Basis<T>::apply_to_pending(Products<T>& products, Workspace work) {
  const Index mv = is_complex<T> ? p().pending / 2 : q().pending, mu = p().pending - (is_complex<T> ? mv : 0);
  const Index first_u = p().size, first_v = q().size + q().pending - mv;
  const Halves<T> in = products.inputs(mu, mv);
  over_tiles<T>(team_.rows(), work, [&](IndexRange tile) {
    copy(in.at(tile).u, p().vectors.at(tile, first_u, mu));
    transform(in.at(tile).v, q().vectors.at(tile, first_v, mv),
              [](Index, Index, T, T v) { return turned(v); });
  });
  const auto out = products.apply(mu, mv);
  if (!out) return BSDA_CALLBACK_FAILED;
  if (scale_ == 0) {
    const double largest = team_.total(double{largest_entry(out->u)} + largest_entry(out->v));
    if (!std::isfinite(largest)) return BSDA_PRODUCT_NOT_FINITE;
    scale_ = scale_for(static_cast<R>(largest));
  }
  const auto factor = static_cast<R>(scale_);
  over_tiles<T>(team_.rows(), work, [&](IndexRange tile) {
    transform(p().images.at(tile, first_u, mu), out->at(tile).u,
              [=](Index, Index, T, T u) { return factor * u; });
    transform(q().images.at(tile, first_v, mv), out->at(tile).v,
              [=](Index, Index, T, T v) { return factor * unturned(v); });
  });
  return BSDA_SUCCESS;
}

// Extends the projections. False if an image holds NaN or Inf.
template <class T>
bool Basis<T>::project_pending(Workspace work) {
  for (std::size_t s = 0; s < side_count; ++s) {
    const Side &side = sides_[s], &other = sides_[side_count - 1 - s];
    Workspace inner = work;
    // The side's vectors times its new images, and times the new vectors of the other half.
    const Index all = side.size + side.pending;
    const auto sums = take_zeros(inner, all, side.pending + other.pending);
    over_tiles<T>(team_.rows(), sums, inner, [&](IndexRange tile, Matrix<double> own, Workspace buffer) {
      const auto right = buffer.matrix<T>(tile.count, sums.cols());
      copy(right.columns(0, side.pending), side.images.at(tile, side.size, side.pending));
      transform(right.columns(side.pending, other.pending), other.vectors.at(tile, other.size, other.pending),
                [](Index, Index, T, T v) { return turned(v); });
      add_inner_products(own, side.vectors.at(tile, 0, all), right);
    });
    team_.sum(sums);
    if (!std::isfinite(largest_entry(sums))) return false;
    asymmetry_ = std::max(asymmetry_, store_last_columns(side.omega, sums.columns(0, side.pending), 1));
    const auto overlaps = sums.columns(side.pending, other.pending);
    if constexpr (is_complex<T>) {
      store_last_columns(overlap_, overlaps, -1);
    } else if (s == 0) {
      copy(overlap_.block(0, other.size, all, other.pending), overlaps);
    } else {
      add(overlap_.block(other.size, 0, other.pending, all), transposed(overlaps), 1, 0);
    }
  }
  return true;
}

template <class T>
void Basis<T>::shrink(Coefficients kept, Workspace work) {
  // Two steps' vectors of a mode may differ by little more than rounding, and that difference is worth
  // keeping.
  constexpr double least_part = 100 * unit_roundoff<double>;
  const Coefficients old = present(kept);
  const Index count = kept.u.cols();
  std::array<Matrix<double>, side_count> rotations;
  for (std::size_t s = 0; s < side_count; ++s) {
    const auto span = take_packed<double>(work, sides_[s].size, side_columns<T>(count));
    transform(span, [&](Index i, Index j, double) {
      const Index half = is_complex<T> ? j % 2 : Index(s);
      return (half == 0 ? old.u : old.v)(i, j / side_columns<T>(1));
    });
    rotations[s] = span.columns(0, team_.shared(orthonormal_span(span, least_part, work).cols()));
    team_.share(rotations[s]);
    // The projections must change by the very numbers that change the vectors.
    transform(rotations[s], [](Index, Index, double entry) { return static_cast<R>(entry); });
  }
  change_basis(overlap_, rotations.front(), rotations.back(), work);
  for (const Index half : {0, 1}) {
    Workspace inner = work;
    const auto all = half == 0 ? kept.u : kept.v, rotation = half == 0 ? rotations.front() : rotations.back();
    const auto before = copy_of(all.row_range(0, rotation.rows()), inner);
    set_diagonal(all, 0);
    multiply(all.row_range(0, rotation.cols()), transposed(rotation), before);
  }
  for (std::size_t s = 0; s < side_count; ++s) rotate(sides_[s], rotations[s], work);
}

template <class T>
void Basis<T>::rotate(Side& side, Matrix<double> rotation, Workspace work) {
  change_basis(side.omega, rotation, rotation, work);
  const auto mix = rounded<R>(rotation, work);
  over_tiles<T>(team_.rows(), {}, work, [&](IndexRange tile, Matrix<double>, Workspace buffer) {
    for (const Tiled<T>& m : {side.vectors, side.images})
      combine_in_place(m.at(tile, 0, mix.cols()), m.at(tile, 0, mix.rows()), mix, buffer);
  });
  side.size = mix.cols();
}

template <class T>
void Basis<T>::for_each_tile(Coefficients c, Matrix<double> sums, const TileUser& use, Workspace work) const {
  const auto a = rounded<R>(present(c).u, work), b = rounded<R>(present(c).v, work);
  over_tiles<T>(team_.rows(), sums, work, [&](IndexRange tile, Matrix<double> own, Workspace buffer) {
    const auto expand = [&](const Tiled<T>& left, const Tiled<T>& right) {
      const Halves<T> result{buffer.matrix<T>(tile.count, a.cols()), buffer.matrix<T>(tile.count, a.cols())};
      combine(result.u, left.at(tile, 0, a.rows()), a);
      combine(result.v, right.at(tile, 0, b.rows()), b);
      return result;
    };
    use(tile, expand(p().vectors, q().vectors), expand(p().images, q().images), own);
  });
}

// The coefficients of u and of v, and in the last row |u|^2 + |v|^2.
template <class T>
Matrix<double> Basis<T>::inner_products_with(Halves<T> columns, Workspace& work) const {
  const Index last = p().size + q().size;
  const auto sums = take_zeros(work, last + 1, columns.u.cols());
  over_tiles<T>(team_.rows(), sums, work, [&](IndexRange tile, Matrix<double> own, Workspace buffer) {
    const Matrix<T> u = columns.at(tile).u, v = buffer.matrix<T>(tile.count, u.cols());
    transform(v, columns.at(tile).v, [](Index, Index, T, T entry) { return unturned(entry); });
    add_inner_products(own.row_range(0, p().size), p().vectors.at(tile, 0, p().size), u);
    add_inner_products(own.row_range(p().size, q().size), q().vectors.at(tile, 0, q().size), v);
    add_squares(own.row_range(last, 1), u), add_squares(own.row_range(last, 1), v);
  });
  team_.sum(sums);
  return sums;
}

template <class T>
void Basis<T>::write_coordinates(Halves<T> columns, Coefficients c, Workspace work) const {
  const auto sums = inner_products_with(columns, work);
  copy(present(c), {sums.row_range(0, p().size), sums.row_range(p().size, q().size)});
}

template <class T>
void Basis<T>::measure_part_inside(Halves<T> columns, std::span<double> parts, Workspace work) const {
  const auto sums = inner_products_with(columns, work);
  const Index last = sums.rows() - 1;
  for (Index j = 0; j < sums.cols(); ++j) {
    const auto inside = sums.entries(j).first(last);
    parts[j] = dot(inside, inside) / sums(last, j);
  }
}

template <class T>
std::optional<double> Basis<T>::measure_noise(Products<T>& products, Workspace work) const {
  const auto write = [&](Matrix<T> in, R factor) {
    over_tiles<T>(team_.rows(), work, [&](IndexRange tile) {
      add(in.row_range(tile.first, tile.count), (p().size > 0 ? p() : q()).vectors.at(tile, 0, 1), factor, 0);
    });
  };
  // The last column of the scratch lies beyond what a call for one vector touches.
  return products.measure_noise(write, scale_, products.scratch().v.column(2 * products.block() - 1));
}

#define INSTANTIATE(T) template class Basis<T>;
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
