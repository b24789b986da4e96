// Bases [ C, C~ ] with C^H Gamma C = I and C~^H Gamma C = 0. In such a basis H keeps its form.
#pragma once

#include "problem/modes.hpp"
#include "problem/problem.hpp"

namespace bsda {

// target = Pi conj(source)
template <class M>
void copy_twins(M target, M source) {
  copy(target.top(), source.bottom());
  copy(target.bottom(), source.top());
  conjugate_entries(target);
}

// target += Pi conj(source), which is destroyed.
template <class M>
void add_twins(M target, M source) {
  conjugate_entries(source);
  add(target.top(), source.bottom());
  add(target.bottom(), source.top());
}

// c = x^H [ I 0 ; 0 sign I ] y: with sign = -1, the Gamma-products of the columns.
template <class M>
void products_with(M c, M x, M y, ScalarOf<M> sign) {
  twin_metric(x).inner_products(c, x, y, sign);
}

// The same for the twins of x.
template <class M>
void products_with_twins(M c, M x, M y, ScalarOf<M> sign) {
  multiply(c, transposed(x.bottom()), y.top());
  multiply(c, transposed(x.top()), y.bottom(), sign, 1);
}

// Makes y Gamma-orthogonal to the columns of x, whose signs are sign(j), and to any twins of theirs.
// Workspace: (rows + columns of x) (columns of y).
template <class M, class Sign>
void project_out(Metric metric, M y, M x, Sign sign, WorkOf<M> work) {
  if (x.empty()) return;
  using R = typename M::Real;
  const M c = take<M>(work, x.cols(), y.cols());
  metric.inner_products(c, x, y);
  transform(c, [&](Index i, Index, ScalarOf<M> value) { return R(sign(i)) * value; });
  multiply(y, x, c, -1, 1);
  if (!metric.has_twins) return;
  const M along_twins = take<M>(work, y.rows(), y.cols());
  products_with_twins(c, x, y, -1);
  transform(c, [&](Index i, Index, ScalarOf<M> value) { return R(sign(i)) * conjugate(value); });
  multiply(along_twins, x, c);
  add_twins(y, along_twins);
}

// The same for a Bogoliubov basis.
template <class M>
void project_out(M y, M c, WorkOf<M> work) {
  project_out(
      twin_metric(y), y, c, [](Index) { return 1; }, work);
}

// An orthonormal basis for all that is Gamma-orthogonal to the modes and any twins of theirs.
template <class M>
void orthonormal_complement(Metric metric, M basis, Modes<M> modes, WorkOf<M> work) {
  fill_random(basis, 2);
  for (int pass = 0; pass < 2; ++pass) {  // the second removes what the first one's conditioning left
    in_panels(basis.cols(), (basis.cols() + 1) / 2, work,
              [&](Index first, Index width, const WorkOf<M>& inner) {
                project_out(
                    metric, basis.columns(first, width), modes.x, [&](Index j) { return modes.list[j].sign; },
                    inner);
              });
    orthonormalize(basis, basis.cols(), work);
  }
}

// c becomes the Bogoliubov basis of least norm for all that is Gamma-orthogonal to the modes and their twins.
// With N an orthonormal basis of that space, the eigenvalues of N^H Gamma N come in pairs +-g with twin
// vectors, so the positive half is the answer. Workspace: 4 n r + 12 r^2 or 7 n r, for r columns in c.
template <class M>
bool complement_basis(M c, Modes<M> modes, WorkOf<M> work) {
  const Index r = c.cols();
  const Phase phase(work, "basis of the core");
  const M basis = take<M>(work, c.rows(), 2 * r);
  orthonormal_complement(twin_metric(c), basis, modes, work);
  const M gram = take<M>(work, 2 * r, 2 * r);
  const auto values = take_reals<M>(work, 2 * r);
  twin_metric(basis).gram(gram, basis);
  if (!hermitian_eigen(gram, values, work, {{r, r}}) || !(values[r] > 0 && values[r - 1] < 0)) return false;
  multiply(c, basis, gram.columns(0, r));
  scale_columns(c, [&](Index j) { return 1 / std::sqrt(values[r + j]); });
  return true;
}

// The problem in the basis [ c, c~ ], whole on every rank. Its blocks stay in the caller's workspace.
template <class M>
Problem<Matrix<ScalarOf<M>>> project_problem(const Problem<M>& problem, M c, WorkOf<M>& work) {
  const M a = take<M>(work, c.cols(), c.cols()), b = take<M>(work, c.cols(), c.cols());
  {
    WorkOf<M> inner = work;
    const M image = take<M>(inner, c.rows(), c.cols());
    apply_omega(problem, image, c, inner);
    products_with(a, c, image, 1);
    products_with_twins(b, c, image, 1);
    conjugate_entries(b);
  }
  return {{gather(a, work)}, {gather(b, work), Uplo::lower, Symmetry::symmetric}, 1, problem.tolerances};
}

// c = [ c, c~ ] y, for a y with at most as many columns, which is destroyed.
template <class M>
void expand_from_basis(M c, M y, WorkOf<M> work) {
  conjugate_entries(y.bottom());
  in_panels(c.rows() / 2, work.panel_width(), work, [&](Index first, Index count, WorkOf<M> inner) {
    const M upper = c.top().row_range(first, count), lower = c.bottom().row_range(first, count);
    const M rows = take<M>(inner, 2 * count, c.cols()), twins = take<M>(inner, 2 * count, y.cols());
    copy(rows.top(), upper);
    copy(rows.bottom(), lower);
    multiply(twins, rows, y.bottom());
    conjugate_entries(twins);
    for (const auto& [target, own, other] :
         {std::tuple(upper, rows.top(), twins.bottom()), std::tuple(lower, rows.bottom(), twins.top())}) {
      multiply(other, own, y.top(), 1, 1);
      copy(target.columns(0, y.cols()), other);
    }
  });
}

}  // namespace bsda
