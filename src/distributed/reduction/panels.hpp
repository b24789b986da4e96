// Narrow matrices that go with the local rows or columns of a distributed one.
// With them a product is one call of the local BLAS, and a sum along one side of the grid.
#pragma once

#include "dense/algebra.hpp"
#include "distributed/elementwise.hpp"

namespace bsda {

// A matrix with this rank's share of the rows, and no gaps between its columns.
template <class R>
Matrix<R> take_panel(const Dealing& rows, Index cols, GridWorkspace& work) {
  return {work.array<R>(rows.most_owned() * cols).data(), rows.owned(), cols,
          std::max<Index>(rows.owned(), 1)};
}

template <class R>
std::span<R> entries_of(Matrix<R> panel) {
  return {panel.data(), static_cast<std::size_t>(panel.rows() * panel.cols())};
}

// The panel gets all columns of this rank's rows of m.
template <class R>
void spread_along_rows(Matrix<R> panel, Distributed<R> m) {
  const Dealing& cols = m.col_dealing();
  for (Index first = 0, width = 0; first < m.cols(); first += width) {
    width = std::min(cols.block - (cols.offset + first) % cols.block, m.cols() - first);
    const Matrix<R> part = panel.columns(first, width);
    if (cols.owner(first) == cols.ranks.position) copy(part, m.columns(first, width).local());
    m.grid().share(entries_of(part), cols.owner(first), Scope::row);
  }
}

// Calls visit(local row, local column, length) for each piece of the diagonal of m that this rank owns.
template <class R, class Visit>
void for_each_diagonal_piece(Distributed<R> m, Visit visit) {
  const Dealing &rows = m.row_dealing(), &cols = m.col_dealing();
  cols.for_each_block([&](Index j, Index local_j, Index width) {
    rows.part(j, width).for_each_block(
        [&](Index i, Index, Index length) { visit(rows.owned_before(j + i), local_j + i, length); });
  });
}

// From the panel for the rows of the square m to that for its columns.
template <class R>
void turn_panel(Matrix<R> for_columns, Matrix<R> for_rows, Distributed<R> m) {
  set_diagonal(for_columns, 0);
  for_each_diagonal_piece(m, [&](Index i, Index j, Index length) {
    copy(for_columns.row_range(j, length), for_rows.row_range(i, length));
  });
  m.grid().sum(entries_of(for_columns), Scope::column);
}

// The factors that a ScaLAPACK routine has left beside its reflectors, one for each index of `along`. Every
// rank gets all of them. `across` is the other side of the grid.
template <class R>
void gather_factors(std::span<R> tau, std::span<R> local, const Dealing& along, GridAxis across,
                    const Grid& grid) {
  tau = tau.first(along.count);
  std::fill(tau.begin(), tau.end(), R(0));
  along.for_each_block([&](Index j, Index local_j, Index width) {
    if (across.position == 0 && width > 0) std::copy_n(&local[along.skipped() + local_j], width, &tau[j]);
  });
  grid.sum(tau);
}

// Calls use(columns) with whole columns of z, which the ranks of each column of the grid share out. All ranks
// make the same number of calls, and as few as the workspace allows. `reserve` entries of it are left for the
// use.
template <class R, class Use>
void in_whole_columns(Distributed<R> z, Index reserve, GridWorkspace work, Use use) {
  const Dealing& rows = z.row_dealing();
  const int ranks = rows.ranks.size, me = rows.ranks.position;
  if (ranks == 1) return use(z.local(), work);
  const Index most = z.col_dealing().most_owned();
  const Index width =
      std::clamp<Index>((work.local().room<R>() - reserve) / (z.rows() + 2 * rows.most_owned() + 32), 1,
                        (most + ranks - 1) / ranks);
  const Matrix<R> whole = work.local().matrix<R>(z.rows(), width), local = z.local();
  const auto buffers = work.array<R>(2 * rows.most_owned() * width);
  for (Index first = 0; first < most; first += ranks * width) {
    const auto columns_of = [&](int rank) {
      const Index start = std::min(first + rank * width, local.cols());
      return local.columns(start, std::min(width, local.cols() - start));
    };
    const Matrix<R> mine = whole.columns(0, columns_of(me).cols());
    const auto trade = [&](bool collects) {
      for (int step = 0; step < ranks; ++step) {
        const int user = (me + step) % ranks, owner = (me + ranks - step) % ranks;
        const Dealing theirs = rows.seen_by(owner);
        const Matrix<R> lent(buffers.data(), local.rows(), columns_of(user).cols(), local.rows());
        const Matrix<R> borrowed(buffers.last(buffers.size() / 2).data(), theirs.owned(), mine.cols(),
                                 theirs.owned());
        if (collects) {
          copy(lent, columns_of(user));
          z.grid().exchange(entries_of(lent), user, entries_of(borrowed), owner, Scope::column);
        }
        theirs.for_each_block([&](Index i, Index local_i, Index height) {
          const Matrix<R> place = mine.row_range(i, height), packed = borrowed.row_range(local_i, height);
          collects ? copy(place, packed) : copy(packed, place);
        });
        if (!collects) {
          z.grid().exchange(entries_of(borrowed), owner, entries_of(lent), user, Scope::column);
          copy(columns_of(user), lent);
        }
      }
    };
    trade(true);
    use(mine, work);
    trade(false);
  }
}

}  // namespace bsda
