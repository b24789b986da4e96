// The modes of a definite problem after changes of rank one, in O(n^2) for each.
// In its own modes a problem is diag(d, d). Phases make the change s [ r ; side r ] [ r ; side r ]^T, with a
// real r. So one of A -+ B stays D, and the new values squared are the eigenvalues of D^2 + 2 s D^(1/2) r r^T
// D^(1/2). With its vectors V, the two parts of the new modes are D^(1/2) V W^(-1/2) and D^(-1/2) V W^(1/2).
#pragma once

#include "definite/factored_modes.hpp"
#include "problem/bogoliubov.hpp"

namespace bsda {

// It reads and projects as FactoredModes does.
template <class M>
class UpdatedModes {
 public:
  using T = ScalarOf<M>;
  using R = typename M::Real;
  using S = DoubleOf<T>;

  std::span<R> values;

  // The columns of order n, in entries of S, that this many updates keep and that a product with as many
  // `columns` takes beside them. An update keeps 14 for its secular equation and 4 for its vector.
  static Index workspace_columns(Index updates, Index columns) {
    return 18 * updates + 12 * columns + FactoredModes<M>::panel_columns(2 * columns);
  }

  // Omega gains weights[j] z_j z_j^H for each column in turn, which is its own twin times signs[j]. Nothing
  // unless it stays definite. The result stays in the caller's workspace.
  static std::optional<UpdatedModes> find(const FactoredModes<M>& start, M z, std::span<const double> signs,
                                          std::span<const double> weights, WorkOf<M>& work) {
    const Index n = std::ssize(start.values);
    const Phase phase(work, "updates of rank one");
    UpdatedModes modes(start, work.template array<Update>(z.cols()), take_reals<M>(work, n));
    auto d = work.template array<double>(n);
    std::copy(start.values.begin(), start.values.end(), d.begin());
    const auto rows = work.local().template matrix<S>(z.cols(), 2 * n);
    modes.project_on_start(rows, z, work);
    const bool stays_definite = work.on_every_rank([&](Workspace& local) {
      for (Index j = 0; j < z.cols(); ++j) {
        const auto update = find_update(d, rows.row_range(j, 1), signs[j], weights[j], local);
        if (!update) return false;
        std::construct_at(&modes.updates_[j], *update)
            ->apply(rows.row_range(j + 1, z.cols() - j - 1), Op::none, local);
        d = update->after;
      }
      return true;
    });
    if (!stays_definite) return std::nullopt;
    std::transform(d.begin(), d.end(), modes.values.begin(),
                   [](double value) { return static_cast<R>(value); });
    work.share(modes.values);
    return modes;
  }

  // x = the vectors of the modes from `first` on
  void read(M x, Index first, WorkOf<M> work) const {
    const Index n = std::ssize(values);
    const auto rows = work.local().template matrix<S>(x.cols(), 2 * n),
               y = work.local().template matrix<S>(2 * n, x.cols());
    transform(rows, [=](Index i, Index j, S) { return S(j == first + i ? 1 : 0); });
    for (auto update = updates_.rbegin(); update != updates_.rend(); ++update)
      update->apply(rows, Op::transpose, work.local());
    add(y, transposed(rows), 1, 0);
    start_.expand(x, y, work);
  }

  // c = X^H v, on every rank.
  void project(Matrix<T> c, M v, WorkOf<M> work) const {
    const auto rows = work.local().template matrix<S>(v.cols(), 2 * c.rows());
    project_on_start(rows, v, work);
    for (const Update& update : updates_) update.apply(rows, Op::none, work.local());
    transform(c, [&](Index i, Index j, T) { return T(rows(j, i)); });
    for (Index j = 0; j < c.cols(); ++j) work.share(c.entries(j));
  }

 private:
  struct Update {
    std::span<double> before, after;
    std::span<S> phases;
    double side;
    bool is_reversed;  // V belongs to -D^2, so its columns descend
    Merges<double> v;

    // Each row has an entry for every mode, and then for every twin. Op::none takes products with the old
    // modes to those with the new ones, and Op::transpose takes coefficients of the new modes to those of the
    // old ones.
    void apply(Matrix<S> rows, Op op, Workspace work) const {
      const Index n = std::ssize(before), k = rows.rows();
      if (k == 0) return;
      const auto parts = work.matrix<S>(2 * k, n);
      const auto visit = [&](bool is_old, auto use) {
        for (Index j = 0; j < n; ++j) {
          const double root = is_old ? std::sqrt(before[j]) : 1 / std::sqrt(after[j]);
          const Index place = is_old || !is_reversed ? j : n - 1 - j;
          for (Index i = 0; i < k; ++i)
            use(rows(i, j), rows(i, n + j), parts(i, place), parts(k + i, place), root,
                !is_old          ? S(1)
                : op == Op::none ? conjugate(phases[j])
                                 : phases[j]);
        }
      };
      visit(op == Op::none, [&](S mode, S twin, S& t, S& q, double root, S phase) {
        mode *= phase, twin *= side * conjugate(phase);
        t = (mode + twin) * (root / 2), q = (mode - twin) / (2 * root);
      });
      v.multiply_rows(as_real_rows(parts), op, work);
      visit(op != Op::none, [&](S& mode, S& twin, S t, S q, double root, S phase) {
        mode = (t * root + q / root) * phase, twin = (t * root - q / root) * (side * conjugate(phase));
      });
    }
  };

  UpdatedModes(const FactoredModes<M>& start, std::span<Update> updates, std::span<R> room)
      : values(room), start_(start), updates_(updates) {}

  static std::optional<Update> find_update(std::span<double> d, Matrix<S> g, double side, double weight,
                                           Workspace& work) {
    const Index n = std::ssize(d);
    const double sign = weight < 0 ? -1 : 1;
    const auto phases = work.array<S>(n);
    const auto after = work.array<double>(n), poles = work.array<double>(n), z = work.array<double>(n);
    for (Index j = 0; j < n; ++j) {
      const double r = std::abs(g(0, j));
      phases[j] = r > 0 ? g(0, j) / r : S(1);
      poles[j] = sign * d[j] * d[j], z[j] = r * std::sqrt(2 * std::abs(weight) * d[j]);
    }
    const auto v = Merges<double>::find(Merges<double>::Kind::rank_one, poles, z, after, work);
    if (!v) return std::nullopt;
    if (sign < 0) std::reverse(after.begin(), after.end());
    for (double& value : after) value = std::sqrt(std::max(sign * value, 0.0));
    if (!(after.front() > 0)) return std::nullopt;
    return Update{d, after, phases, side, sign < 0, *v};
  }

  // Row j gets the products of column j with the first modes, and with their twins.
  void project_on_start(Matrix<S> rows, M v, WorkOf<M> work) const {
    const Index n = rows.cols() / 2, k = v.cols();
    const M both = take<M>(work, 2 * n, 2 * k);
    const auto products = work.local().template matrix<S>(n, 2 * k);
    copy(both.columns(0, k), v);
    copy_twins(both.columns(k, k), v);
    start_.project(products, both, work);
    add(rows.columns(0, n), transposed(products.columns(0, k)), 1, 0);
    add(rows.columns(n, n), adjoint(products.columns(k, k)), 1, 0);
  }

  FactoredModes<M> start_;
  std::span<Update> updates_;
};

// The modes of Omega = P - Z Z^H with those in c lifted, from the modes of P. With y = Gamma c, Omega gains
// m (y y^H + y~ y~^H), for an m that outweighs Z. That comes first, so every problem on the way is definite.
template <class M>
std::optional<UpdatedModes<M>> lift_by_updates(const FactoredModes<M>& p, M z,
                                               std::span<const double> z_signs, M c, WorkOf<M>& work) {
  const Index k = c.cols(), count = 2 * k + z.cols();
  const auto signs = work.template array<double>(count), weights = work.template array<double>(count);
  constexpr double safety = 4;  // |Omega| on the span of c is at most the highest mode of P times |c|^2
  const double m = safety * p.values.back() * squared_modulus(frobenius_norm(c, work));
  for (Index j = 0; j < count; ++j) {
    signs[j] = j < k ? 1 : j < 2 * k ? -1 : z_signs[j - 2 * k];
    weights[j] = j < 2 * k ? m / 2 : -1;
  }
  const M columns = take<M>(work, c.rows(), count), sums = columns.columns(0, k),
          differences = columns.columns(k, k);
  copy(differences, c);
  apply_gamma(differences);
  copy_twins(sums, differences);
  add(sums, differences);
  add(differences, sums, -1, 2);
  copy(columns.columns(2 * k, z.cols()), z);
  return UpdatedModes<M>::find(p, columns, signs, weights, work);
}

}  // namespace bsda
