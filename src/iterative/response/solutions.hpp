// Some solutions of the projected equation, and the passes over the basis that give their long vectors.
#pragma once

#include "iterative/response/projected.hpp"
#include "iterative/response/sources.hpp"
#include "subspace/mode_residual.hpp"

namespace bsda {

// Of one solution x and its residual r, as means over z and conj(z).
struct SolutionNorms {
  double weighted;  // r^H |D - z|^-1 r, with the diagonal D: the tensor's error, if D were Omega
  double residual;  // |r|^2
  double square;    // |x|^2
  double level;     // the size of Omega where x lies
};

// Frequencies and norms belong to basis.scale() H.
template <class T>
class Solutions {
 public:
  using R = RealOf<T>;
  using Complex = std::complex<double>;

  Solutions(const Basis<T>& basis, const Sources<T>& sources, const ProjectedResponse& projected,
            Index columns, Team& team, Workspace& work)
      : basis_(basis),
        sources_(sources),
        projected_(projected),
        team_(team),
        columns_(basis.take_coefficients(columns, work)),
        modes_(work.array<Mode<double>>(columns)),
        entries_(work.array<Entry>(columns)) {}

  Index count() const { return count_; }
  std::span<const Mode<double>> modes() const { return modes_.first(width_); }
  Coefficients columns() const { return columns_.columns(0, width_); }

  void clear() { count_ = width_ = 0; }
  bool has_room_for(Complex z) const { return width_ + mode_of_frequency(z).width() <= std::ssize(modes_); }

  void add(Complex z, Index dipole) {
    const Mode<double> mode = mode_of_frequency(z);
    const Coefficients own = columns_.columns(width_, mode.width());
    projected_.write_columns(z, dipole, own);
    modes_[width_] = mode;
    if (mode.is_paired()) modes_[width_ + 1] = {mode.re, -mode.im};
    entries_[count_++] = {width_, dipole, z.imag() < 0 ? -1.0 : 1.0};
    width_ += mode.width();
  }

  // Gives all processes the same columns, and shrinks each solution so that neither x nor z x can overflow.
  void finish(double energy) {
    team_.share(columns().u), team_.share(columns().v);
    for (Entry& entry : entries_.first(count_)) {
      const Mode<double>& mode = modes_[entry.column];
      const Coefficients own = columns_.columns(entry.column, mode.width());
      entry.factor = scale_for(std::max(largest_entry(own.u), largest_entry(own.v)) *
                               std::max(1.0, std::abs(mode.value()) / energy));
      scale_and_shift(own.u, entry.factor), scale_and_shift(own.v, entry.factor);
    }
  }

  // gap(diagonal entry, z) stands for |D - z|.
  void measure(std::span<const R> diagonal, auto gap, std::span<SolutionNorms> norms, Workspace work) const {
    const auto sums = take_zeros(work, 2, count_);
    const auto on_tile = [&](IndexRange tile, Halves<T> c, Halves<T> r, Matrix<double> own) {
      form_residuals(tile, c, r, r);
      for (Index s = 0; s < count_; ++s) {
        const Mode<double>& mode = modes_[entries_[s].column];
        double weighted = 0, residual = 0;
        for (Index j = entries_[s].column; j < entries_[s].column + mode.width(); ++j) {
          for (Index i = 0; i < tile.count; ++i) {
            const double entry = basis_.scale() * diagonal[tile.first + i];
            const double x = std::norm(Complex(r.u(i, j) + r.v(i, j))),
                         y = std::norm(Complex(r.u(i, j) - r.v(i, j)));
            weighted += x / gap(entry, mode.value()) + y / gap(-entry, mode.value());
            residual += x + y;
          }
        }
        own(0, s) += weighted / 4, own(1, s) += residual / 4;
      }
    };
    basis_.for_each_tile(columns(), sums, std::ref(on_tile), work);
    team_.sum(sums);
    for (Index s = 0; s < count_; ++s) {
      const auto unshrunk = [&](double value) { return value / entries_[s].factor / entries_[s].factor; };
      norms[s] = {unshrunk(sums(0, s)), unshrunk(sums(1, s)), unshrunk(square_of(s)), level_of(s)};
    }
  }

  // Writes the halves of the residuals. With an exact operator they are orthogonal to the basis. Returns the
  // largest norm of a part that is not, over that of its solution.
  double write_residuals_to(Halves<T> out, double energy, Workspace work) const {
    constexpr double roundings = 32;  // in z x, which is no fault of the operator
    constexpr double least_part =
        1e-4;  // of a usual |x|^2: a basis that misses the dipole leaves x at its rounding errors
    const auto on_tile = [&](IndexRange tile, Halves<T> c, Halves<T> image, Matrix<double>) {
      form_residuals(tile, c, image, out.at(tile));
    };
    basis_.for_each_tile(columns(), {}, std::ref(on_tile), work);
    const Coefficients inside = basis_.take_coefficients(width_, work);
    basis_.write_coordinates(out, inside, work);
    double defect = 0;
    for (Index s = 0; s < count_; ++s) {
      const double frequency = std::abs(modes_[entries_[s].column].value()),
                   reach = entries_[s].factor / (energy + frequency);
      const double square = std::max(square_of(s), least_part * sources_.squared_norm() * reach * reach);
      if (square > 0)
        defect = std::max(
            defect, std::sqrt(square_of(s, inside) / square) - roundings * unit_roundoff<R> * frequency);
    }
    return defect;
  }

  // Writes [ x ; y ] for H itself and the caller's dipoles: solution s goes to the column that target(s)
  // gives.
  void write_vectors(auto target, Workspace work) const {
    const auto on_tile = [&](IndexRange tile, Halves<T> c, Halves<T>, Matrix<double>) {
      transform(c.v, [](Index, Index, T v) { return turned(v); });
      for (Index s = 0; s < count_; ++s) {
        const Matrix<ComplexOf<T>> x = target(s);
        const double unit = basis_.scale() / sources_.factor() / entries_[s].factor / 2;
        for (Index i = 0; i < tile.count; ++i) {
          const auto [real, imaginary] = parts_at(c, i, s);
          const Complex turn(0, entries_[s].side);
          const Complex upper = real.u + real.v + turn * (imaginary.u + imaginary.v);
          const Complex lower = std::conj(real.u - real.v) + turn * std::conj(imaginary.u - imaginary.v);
          x.top()(tile.first + i, 0) = ComplexOf<T>(unit * upper);
          x.bottom()(tile.first + i, 0) = ComplexOf<T>(unit * lower);
        }
      }
    };
    basis_.for_each_tile(columns(), {}, std::ref(on_tile), work);
  }

 private:
  struct Entry {
    Index column, dipole;
    double side;  // the sign of Im z
    double factor = 1;
  };
  struct Point {
    Complex u, v;
  };

  void form_residuals(IndexRange tile, Halves<T> c, Halves<T> image, Halves<T> out) const {
    write_residuals<T>(out, c, image, modes());
    for (const Entry& entry : entries_.first(count_))
      sources_.add_to(out.columns(entry.column, 1), tile, entry.dipole, -2 * entry.factor);
  }

  // Row i of the columns c and d in x = c + i d.
  std::array<Point, 2> parts_at(Halves<T> c, Index i, Index s) const {
    const Index j = entries_[s].column;
    const Point first{c.u(i, j), c.v(i, j)};
    if (modes_[j].is_paired()) return {first, Point{c.u(i, j + 1), c.v(i, j + 1)}};
    if (modes_[j].is_real()) return {first, Point{}};
    if (sources_.is_in_v()) return {Point{0, first.v}, Point{-first.u, 0}};
    return {Point{first.u, 0}, Point{0, first.v}};
  }

  double square_of(Index s, Coefficients c) const {
    const Index j = entries_[s].column;
    return squared_norm(c, j) + (modes_[j].is_paired() ? squared_norm(c, j + 1) : 0);
  }
  double square_of(Index s) const { return square_of(s, columns_); }

  double level_of(Index s) const {
    const Projection projection = basis_.projection();
    const Index first = entries_[s].column;
    double sum = 0;
    for (Index j = first; j < first + modes_[first].width(); ++j) {
      for (Index i = 0; i < projection.plus.rows(); ++i)
        sum += std::norm(projection.plus(i, i) * columns_.u(i, j));
      for (Index i = 0; i < projection.minus.rows(); ++i)
        sum += std::norm(projection.minus(i, i) * columns_.v(i, j));
    }
    return sum > 0 ? std::sqrt(sum / (2 * square_of(s))) : 0;
  }

  const Basis<T>& basis_;
  const Sources<T>& sources_;
  const ProjectedResponse& projected_;
  Team& team_;
  Coefficients columns_;
  std::span<Mode<double>> modes_;
  std::span<Entry> entries_;
  Index count_ = 0, width_ = 0;
};

}  // namespace bsda
