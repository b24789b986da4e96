// The second stage across ranks.
// The band passes from each to the next, so that each keeps a share of the reflectors.
#pragma once

#include "distributed/workspace.hpp"
#include "reduction/band/band_chase.hpp"

namespace bsda {

template <class R>
class GridChase {
 public:
  // Every rank gets the subdiagonal of the result. Keeps 0.56 n^2 of the caller's workspace.
  GridChase(Distributed<R> a, std::span<R> below, GridWorkspace& work)
      : n_(a.rows()), parts_(own_parts * work.grid().size()) {
    for (Index k = 0; k < parts_; ++k)
      part_size_ = std::max(part_size_, BandChase<R>::stored_groups(n_, sweeps(k)));
    storage_ = work.array<Group>(own_parts * part_size_);

    const Grid& grid = work.grid();
    const Phase phase(work, "band to tridiagonal", 6.0 * n_ * n_ * bandwidth);
    GridWorkspace inner = work;
    const Band<R> band(n_, Parity::skew, inner.local());
    a.for_each_tile([&](Index i, Index j, Matrix<R> tile) { band.load(i, j, tile); });
    grid.sum(band.storage);
    const std::span<R> nothing;
    // Taken here, since no rank may run out while the next one waits.
    const auto scratch = inner.array<Index>(3 * n_ + 64);
    if (!grid.is_first()) grid.exchange(nothing, 0, band.storage, grid.rank() - 1, Scope::all);
    for (Index k = own_parts * grid.rank(); k < own_parts * (grid.rank() + 1); ++k) {
      Workspace local(scratch.data(), static_cast<Index>(scratch.size_bytes()));
      const BandChase<R> chase = part(k, own_storage(k), local);
      chase.run(band, local);
    }
    if (grid.rank() + 1 < grid.size()) grid.exchange(band.storage, grid.rank() + 1, nothing, 0, Scope::all);
    band.read_subdiagonal(below);
    grid.share(below, grid.size() - 1);
  }

  // c = op(Q) c, for the whole columns that each rank holds.
  void apply_basis(Matrix<R> c, Op op, GridWorkspace work) const {
    const Phase phase(work, "back-transformation of the band", 2.0 * n_ * n_ * c.cols());
    const auto buffer = work.array<Group>(part_size_);
    for (Index turn = 0; turn < parts_; ++turn) {
      const Index k = op == Op::none ? parts_ - 1 - turn : turn, owner = k / own_parts;
      const auto groups = (owner == work.grid().rank() ? own_storage(k) : buffer)
                              .first(BandChase<R>::stored_groups(n_, sweeps(k)));
      if (groups.empty()) continue;
      work.grid().share(groups, owner);
      work.on_every_rank([&](Workspace local) {
        const BandChase<R> chase = part(k, groups, local);
        return chase.apply_basis(c, op, local), true;
      });
    }
  }

  // The entries of the workspace that apply_basis puts to use.
  Index useful_room() const { return part_size_ * Index{sizeof(Group) / sizeof(R)} + 128 * (n_ + 128); }

 private:
  using Group = ReflectorGroup<R>;
  static constexpr Index own_parts = 4;  // more make the buffer for one part smaller, but take more messages

  // Later sweeps are shorter, and all parts have about as many reflectors.
  IndexRange sweeps(Index k) const {
    const Index all = BandChase<R>::sweep_groups(n_);
    const auto first = [&](Index l) {
      return all - std::llround(all * std::sqrt(1 - static_cast<double>(l) / parts_));
    };
    return {first(k), first(k + 1) - first(k)};
  }

  std::span<Group> own_storage(Index k) const {
    return storage_.subspan(k % own_parts * part_size_, part_size_);
  }
  BandChase<R> part(Index k, std::span<Group> groups, Workspace& work) const {
    return {n_, sweeps(k), groups, work};
  }

  Index n_, parts_, part_size_ = 0;
  std::span<Group> storage_;
};

}  // namespace bsda
