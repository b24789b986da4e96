// Builds modes (see modes.hpp) from single eigenvectors, which need not show the structure exactly.
#pragma once

#include "problem/problem.hpp"
#include "problem/vectors.hpp"

namespace bsda {

// Eigenvectors with a larger cosine count as parallel, as those of a Jordan block that rounding has split.
constexpr double parallel_cosine = 0.9;

template <class T>
class ModeList {
 public:
  using R = RealOf<T>;
  using Complex = std::complex<R>;

  ModeList(Modes<Matrix<T>> storage, const Tolerances<R>& tolerances, Metric metric);

  Index size() const { return size_; }
  Index room() const { return storage_.size() - size_; }
  Index vector_length() const { return storage_.x.rows(); }
  Modes<Matrix<T>> modes() const { return storage_.head(size_); }
  // The largest change of H by which a conjugate pair about this centre is made real.
  R negligible_split(R centre) const;

  R radius() const { return radius_; }
  const Tolerances<R>& tolerances() const { return tolerances_; }
  Metric metric() const { return metric_; }

  // Eigenvectors with small residuals are Gamma-orthogonal by themselves, unless their eigenvalues are this
  // close.
  bool are_neighbours(Complex v, Complex w) const {
    return squared_modulus(folded(metric_, v) - folded(metric_, w)) <= radius_ * radius_;
  }

  // Rounding errors scale with |H|_2, which for a large dense H lies far below |H|_1 and mostly near the
  // largest eigenvalue. This trusts that, and so saves most of the work. The accuracy check tells if it was
  // wrong.
  void narrow_neighbourhoods(std::span<Complex> values);

  // Makes v Gamma-orthogonal to column j and any twin of it.
  void project_out(Vector<R> v, Index j) const;

  // The same for every neighbour of w that is not defective.
  void project_out_neighbours(Vector<R> v, Complex w) const;

  // Turns x and z, the eigenvectors for w and conj(w), into the columns of a mode: x, and z for a conjugate
  // pair. w is folded, and its zeros say which kind of mode is meant. A real w needs
  // no z.
  void pack(Complex w, Vector<R> x, Vector<R> z, bool defective) const;

  // Writes packed columns at j, Gamma-normalised unless they are defective. False if Gamma all but vanishes
  // on them.
  bool store(Index j, Complex w, Vector<R> x, Vector<R> z, bool defective);

  // Packs and stores at the end. False if that fails, or there is no room.
  bool append(Complex w, Vector<R> x, Vector<R> z, bool defective);

 private:
  Modes<Matrix<T>> storage_;
  Tolerances<R> tolerances_;
  Metric metric_;
  R radius_;
  Index size_ = 0;
};

}  // namespace bsda
