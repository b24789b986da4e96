// Advances the recurrences of several dipoles together.
// Half of them wait for M while the others wait for K, so that each column of a call serves two.
#pragma once

#include "iterative/lanczos/chain.hpp"
#include "subspace/defect.hpp"

namespace bsda {

template <class T>
class Lanczos {
 public:
  static Index block_for(Index dipoles, const Limits& limits) {
    const Index half = (dipoles + 1) / 2;
    return limits.block > 0 ? std::min(limits.block, half) : half;
  }

  // In entries of T: what it keeps, and what a step takes meanwhile.
  static Index kept_workspace(Index rows, Index dipoles, Index block) {
    constexpr Index numbers_per_dipole = 4, lists = 4;
    return 2 * Workspace::entries_for<T>(std::max<Index>(rows, 1) * 2 * block, 1) +
           Workspace::entries_for<T>(rows, Chain<T>::own_vectors * dipoles) +
           Workspace::entries_for<T, Chain<T>>(dipoles, 1) +
           Workspace::entries_for<T, double>(numbers_per_dipole * dipoles, lists);
  }

  // Dipole k has the columns 2 k and 2 k + 1 of `state`, and column k of `records`.
  Lanczos(const Operator<T>& op, bool is_in_v, Matrix<T> state, Matrix<double> records, Index block,
          Team& team, Workspace& work)
      : is_in_v_(is_in_v), products_(op, team, block, work), chains_(work.array<Chain<T>>(records.cols())) {
    constexpr Index width = Chain<T>::own_vectors;
    const auto own = work.matrix<T>(op.rows, width * records.cols());
    for (Index k = 0; k < records.cols(); ++k)
      chains_[k] = {state.columns(2 * k, 2), ChainRecord(&records(0, k)), own.columns(width * k, width),
                    team};
  }

  std::span<Chain<T>> chains() const { return chains_; }
  const Products<T>& products() const { return products_; }

  // One call of the operator, for those of the active chains that are furthest behind. Returns INFO.
  int advance(std::span<Index> active, Workspace work) {
    // Those that wait for K come first.
    const auto key = [&](Index k) {
      return std::tuple(!chains_[k].needs_metric(), chains_[k].steps_begun(), k);
    };
    std::sort(active.begin(), active.end(), [&](Index k, Index l) { return key(k) < key(l); });
    const Index waiting =
        std::count_if(active.begin(), active.end(), [&](Index k) { return chains_[k].needs_metric(); });
    const Index block = std::min(products_.block(), (std::ssize(active) + 1) / 2);
    const auto for_metric = active.first(std::min(waiting, block));
    const auto for_image = active.subspan(waiting, std::min(std::ssize(active) - waiting, block));
    const auto in_u = is_in_v_ ? for_metric : for_image, in_v = is_in_v_ ? for_image : for_metric;

    const Index mu = std::ssize(in_u), mv = std::ssize(in_v);
    const auto column = [=](Halves<T> c, Index j) { return j < mu ? c.u.column(j) : c.v.column(j - mu); };
    const auto chain = [&](Index j) -> Chain<T>& { return chains_[j < mu ? in_u[j] : in_v[j - mu]]; };
    for (Index j = 0; j < mu + mv; ++j) chain(j).write_input(column(products_.inputs(mu, mv), j), 1, work);
    const auto out = products_.apply(mu, mv);
    if (!out) return BSDA_CALLBACK_FAILED;
    for (Index j = 0; j < mu + mv; ++j) {
      if (const int info = chain(j).take_product(column(*out, j), work)) return info;
    }
    return BSDA_SUCCESS;
  }

  // Why a chain that waits for K has its defect: BSDA_NOISE_LIMIT or BSDA_WRONG_FORM. It takes two calls.
  int cause_of_defect_in(const Chain<T>& chain, Workspace work) {
    const ChainRecord::Head& head = chain.record().head();
    const auto write = [&](Matrix<T> in, RealOf<T> factor) { chain.write_input(in, factor, work); };
    const auto noise = products_.measure_noise(write, head.scale, chain.spare());
    if (!noise) return BSDA_CALLBACK_FAILED;
    return cause_of_defect<RealOf<T>>(head.defect, *noise / chain.operator_norm(), 1);
  }

 private:
  bool is_in_v_;
  Products<T> products_;
  std::span<Chain<T>> chains_;
};

}  // namespace bsda
