// The projected problem has the form of H, and no mode with x^H Omega x < 0 that H has not. The space starts
// with D^-1 g, which gives it as many as H has, and keeps them at every restart. So none can be missed.
#include "lift/search/search.hpp"

#include <utility>

#include "completion/refinement.hpp"
#include "lift/search/corrections.hpp"
#include "qr/qr_solver.hpp"

namespace bsda {
namespace {

// The steps of one round: two halves of up to two vectors for each mode, and some for Jordan chains.
Index most_steps(Index modes) { return 4 * modes + 8; }

// The space holds the steps of one round with a margin, and enough for several rounds of a few modes.
Index useful_space(Index n, Index modes) { return std::min(n, std::max<Index>(64, most_steps(modes) + 8)); }

// V, and beside it either the projected problem with the QR algorithm, or the vectors of the modes.
Index entries_for_space(Index n, Index space, Index modes) {
  const Index projected =
      5 * space * space + std::max((n + 64) * space, 8 * space * space + 1024 * space + 8192);
  return (n + 16) * space + std::max(projected, 4 * space * space + (n + 16) * (8 * modes + 64));
}

template <class S>
class Search {
 public:
  Search(const LowRankProblem<S>& problem, Matrix<S> space, double accuracy)
      : problem_(problem), h_(problem), n_(space.rows()), space_(space), accuracy_(accuracy) {}

  Index run(Matrix<S> found, Workspace work) {
    start(work);
    for (int round = 1;; ++round) {
      Workspace inner = work;
      const Index m = space_.size();
      const Modes<Matrix<S>> ritz{inner.matrix<S>(2 * m, m), inner.array<Mode<double>>(m)};
      const Index count = project_and_pick(ritz, found, inner);
      if (count == 0) return 0;
      const auto residual = inner.matrix<S>(2 * n_, count);
      previous_error_ = std::exchange(error_, h_.invariance_error(found.columns(0, count), residual, inner));
      if (has_converged()) return count;
      // The completion's Newton step squares an error.
      if (round == max_rounds) return error_ < std::sqrt(accuracy_) ? count : 0;
      improve_space(ritz.head(count), found.columns(0, count), residual, inner);
    }
  }

 private:
  // Convergence is at least quadratic once it has set in, so a search that takes this long has stalled.
  static constexpr int max_rounds = 24;
  // Below this, rounding errors may be what is left, and an error that no longer falls fourfold is final.
  static constexpr double rounding_level = 1e-12;
  // From this error on the next round may be the last, so its result is polished.
  static constexpr double nearly_converged = 1e-3;
  // From this error on the corrected vectors alone span the space, which makes it smaller and more accurate.
  static constexpr double self_sufficient = 1e-4;
  // A mode whose energy is this small a part of its diagonal's would spoil Cholesky, and is lifted too.
  static constexpr double cancelled_energy = 1e-3;

  void start(Workspace work) {
    const auto d = problem_.d;
    for (const double shift : {0.0, d[n_ / 2]}) {
      Workspace inner = work;
      const auto block = copy_of(problem_.g, inner);
      scale_rows(block, [&](Index i) { return 1 / (d[i] + shift); });
      space_.extend(block, inner);
    }
  }

  bool has_converged() const {
    return error_ <= accuracy_ || (error_ < rounding_level && error_ > previous_error_ / 4) ||
           space_.is_complete();
  }

  // Poor vectors get one try at spanning the space.
  bool may_replace_space(Modes<Matrix<S>> ritz) const {
    bool may = error_ < self_sufficient;
    for (Index j = 0; j < ritz.size(); ++j) {
      may &= !ritz.list[j].is_defective() &&
             !(previous_error_ < self_sufficient && is_poor(ritz.list[j], ritz.x.column(j)));
    }
    return may;
  }

  // `residual` is destroyed.
  void improve_space(Modes<Matrix<S>> ritz, Matrix<S> found, Matrix<S> residual, Workspace work) {
    constexpr double lead = 16;  // a mode this far ahead of the span's error waits for the others
    const bool replace = may_replace_space(ritz);
    const auto steps = work.matrix<S>(n_, most_steps(ritz.size()));
    const Index count =
        Corrections<S>(h_, {residual, std::min(accuracy_, error_ / lead), replace}, steps, work)
            .find(space_, ritz);
    const bool all_fit = count < steps.cols();
    if (replace && all_fit) {
      space_.clear();
    } else if (!space_.has_room_for(count)) {
      space_.restart_from(found, residual.top(), work);
    }
    space_.extend(steps.columns(0, count), work);
  }

  // Solves the projected problem. Its wanted modes come first in `ritz`, and `found` gets a basis of their
  // span. Returns their number.
  Index project_and_pick(Modes<Matrix<S>> ritz, Matrix<S> found, Workspace work) const {
    const Index m = space_.size();
    const auto bare = work.matrix<S>(m, m), a = work.matrix<S>(m, m), b = work.matrix<S>(m, m);
    project(bare, a, b, work);
    char fault = 0;
    const auto small = scaled_problem<Matrix<S>>({a}, {b, Uplo::lower, Symmetry::symmetric}, fault, work);
    if (!small || solve_by_qr(*small, ritz, 0, work) == Quality::no_result) return 0;
    for (Mode<double>& mode : ritz.list) mode.re /= small->scale, mode.im /= small->scale;

    const Index count = put_unstable_first(ritz, bare, work);
    if (count == 0 || count > found.cols()) return 0;
    const auto picked = work.matrix<S>(2 * m, count);
    if (!find_basis(picked, ritz, work)) return 0;
    const bool may_be_last = error_ < nearly_converged && accuracy_ < rounding_level;
    if (may_be_last && count < m && !polish(*small, picked, ritz.part(count, m - count), work)) return 0;
    space_.expand(found.columns(0, count), picked, work);
    return count;
  }

  // The blocks of the projected problem, and bare = V^H D V.
  void project(Matrix<S> bare, Matrix<S> a, Matrix<S> b, Workspace work) const {
    const auto v = space_.basis();
    const auto weighted = copy_of(v, work), h = work.matrix<S>(v.cols(), problem_.g.cols());
    scale_rows(weighted, [&](Index i) { return problem_.d[i]; });
    multiply(bare, adjoint(v), weighted);
    multiply(h, adjoint(v), problem_.g);
    const auto signed_h = copy_of(h, work);
    scale_columns(signed_h, [&](Index j) { return problem_.signs[j]; });
    copy(a, bare);
    multiply(a, h, adjoint(h), -1, 1);
    multiply(b, signed_h, transposed(h), -1);
  }

  // Returns their number.
  static Index put_unstable_first(Modes<Matrix<S>> ritz, Matrix<S> bare, Workspace work) {
    const Index m = ritz.size();
    const auto energies = work.array<double>(m);
    const auto image = work.matrix<S>(m, m);
    std::fill(energies.begin(), energies.end(), 0.0);
    for (const Op op : {Op::none, Op::transpose}) {
      const auto half = op == Op::none ? ritz.x.top() : ritz.x.bottom();
      multiply(image, {bare, op}, half);
      for (Index j = 0; j < m; ++j)
        energies[j] += sum_of_products<true>(half.entries(j), image.entries(j)).real();
    }
    const auto is_stable = [&](Index j) {
      const Mode<double> mode = ritz.list[j];
      return mode.is_real() && mode.sign > 0 && mode.re > cancelled_energy * energies[j];
    };
    const auto order = sorted_indices(m, work, is_stable);
    const Index count =
        std::partition_point(order.begin(), order.end(), std::not_fn(is_stable)) - order.begin();
    permute_modes(ritz, order, work);
    return count;
  }

  // A Bogoliubov basis for the first modes: their own columns, or else the complement of the others.
  static bool find_basis(Matrix<S> basis, Modes<Matrix<S>> ritz, Workspace work) {
    const Index count = basis.cols();
    copy(basis, ritz.x.columns(0, count));
    bool columns_serve = true;
    for (Index j = 0; j < count; ++j) {
      columns_serve &= !is_poor(ritz.list[j], basis.column(j));
      if (ritz.list[j].sign < 0) copy_twins(basis.column(j), ritz.x.column(j));
    }
    return columns_serve || complement_basis(basis, ritz.part(count, ritz.size() - count), work);
  }

  // Removes the errors of the QR algorithm from the basis, which the lift would pass on to the bulk.
  static bool polish(const Problem<Matrix<S>>& small, Matrix<S> basis, Modes<Matrix<S>> stable,
                     Workspace work) {
    for (Mode<double>& mode : stable.list) mode.re *= small.scale;
    refine_along_core(small, stable, basis, work);
    return complement_basis(basis, stable, work);
  }

  const LowRankProblem<S>& problem_;
  LowRankOperator<S> h_;
  Index n_;
  SearchSpace<S> space_;
  double accuracy_;
  double error_ = HUGE_VAL, previous_error_ = HUGE_VAL;  // of the span, in the last two rounds
};

}  // namespace

Index search_workspace(Index n, Index modes) { return entries_for_space(n, useful_space(n, modes), modes); }

template <class S>
Index search_unstable_modes(const LowRankProblem<S>& problem, Matrix<S> found, double accuracy,
                            Workspace work) {
  const Index n = problem.g.rows(), modes = found.cols();
  const Phase phase(work, "search for unstable modes");
  Index space = useful_space(n, modes);
  while (space > 0 && entries_for_space(n, space, modes) > work.room<S>()) --space;
  if (space < std::min(n, 2 * problem.g.cols())) return 0;
  const auto basis = work.matrix<S>(n, space);
  return Search<S>(problem, basis, accuracy).run(found, work);
}

#define INSTANTIATE(S) \
  template Index search_unstable_modes(const LowRankProblem<S>&, Matrix<S>, double, Workspace);
INSTANTIATE(double)
INSTANTIATE(std::complex<double>)

}  // namespace bsda
