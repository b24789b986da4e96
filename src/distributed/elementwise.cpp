#include "distributed/elementwise.hpp"

#include <bit>
#include <numeric>

#include "distributed/scalapack_call.hpp"

extern "C" {
bsda::fortran::Routine psgeadd_, pdgeadd_, pcgeadd_, pzgeadd_;
}

namespace bsda {
namespace {

// Halves a square view until its diagonal parts lie in single blocks. Calls on_diagonal(range) for those, and
// off_diagonal(head, tail) for each pair of halves.
template <class T, class OnDiagonal, class OffDiagonal>
void halve_triangle(Distributed<T> m, IndexRange range, OnDiagonal on_diagonal, OffDiagonal off_diagonal) {
  const Dealing rows = m.row_dealing().part(range.first, range.count);
  const Dealing cols = m.col_dealing().part(range.first, range.count);
  if (rows.is_one_block() && cols.is_one_block()) return on_diagonal(range);
  const Dealing& cut = rows.is_one_block() ? cols : rows;
  const Index blocks = (cut.offset + cut.count + cut.block - 1) / cut.block;
  const IndexRange head{range.first, blocks / 2 * cut.block - cut.offset};
  const IndexRange tail{head.first + head.count, range.count - head.count};
  halve_triangle(m, head, on_diagonal, off_diagonal);
  off_diagonal(head, tail);
  halve_triangle(m, tail, on_diagonal, off_diagonal);
}

template <class T>
Distributed<T> part(Distributed<T> m, IndexRange rows, IndexRange cols) {
  return m.block(rows.first, cols.first, rows.count, cols.count);
}

Op reflection(Symmetry symmetry) { return symmetry == Symmetry::hermitian ? Op::adjoint : Op::transpose; }

// Calls visit(i, j, entry) for this rank's share of the triangle.
template <class T, class Visit>
void for_each_stored(const Triangle<Distributed<T>>& triangle, Visit visit) {
  const bool lower = triangle.uplo == Uplo::lower, hermitian = triangle.symmetry == Symmetry::hermitian;
  triangle.stored.for_each_tile([&](Index row, Index col, Matrix<T> tile) {
    for (Index j = 0; j < tile.cols(); ++j) {
      const Index diagonal = col + j - row;
      const Index end = lower ? tile.rows() : std::min(diagonal, tile.rows());
      for (Index i = lower ? std::max<Index>(diagonal + 1, 0) : 0; i < end; ++i) {
        visit(row + i, col + j, tile(i, j));
      }
      if (diagonal < 0 || diagonal >= tile.rows()) continue;
      visit(col + j, col + j, hermitian ? T(std::real(tile(diagonal, j))) : tile(diagonal, j));
    }
  });
}

template <class T>
std::span<T> storage(Matrix<T> m) {
  return {m.data(), static_cast<std::size_t>(m.empty() ? 0 : m.ld() * (m.cols() - 1) + m.rows())};
}

// Each rank holds some of the lines that `dealing` deals out, and the others of its scope hold the rest. For
// each partner in turn, it packs the lines that go there, and unpacks those that come from there. `lines` has
// them as its columns, and work is done on a few entries of each at a time.
template <class T>
void permute_lines(const Dealing& dealing, Scope scope, Operand<Matrix<T>> lines,
                   std::span<const Index> source, GridWorkspace work) {
  const bool are_columns = lines.op == Op::none;
  // Longer pieces mean fewer messages but larger buffers. Those of a row are strided, and must stay cached.
  constexpr Index column_entries = 64, row_entries = 16;
  const Index few = are_columns ? column_entries : row_entries, most = dealing.most_owned();
  const int ranks = dealing.ranks.size, me = dealing.ranks.position;
  const auto sent = work.array<T>(most * few), received = work.array<T>(most * few);
  // The local lines in the order in which they leave and arrive, and how many do so for each rank.
  const auto leaving = work.array<Index>(most), arriving = work.array<Index>(most);
  const auto counts = work.array<Index>(4 * ranks + 2), sent_ends = counts.first(ranks + 1),
             received_ends = counts.subspan(ranks + 1, ranks + 1), next = counts.last(2 * ranks);
  const auto for_each_move = [&](auto leave, auto arrive) {
    for (Index line = 0; line < dealing.count; ++line) {
      const Index from = dealing.owner(source[line]), to = dealing.owner(line);
      if (from == me) leave(to, dealing.owned_before(source[line]));
      if (to == me) arrive(from, dealing.owned_before(line));
    }
  };
  std::fill(counts.begin(), counts.end(), 0);
  for_each_move([&](Index to, Index) { ++sent_ends[to + 1]; },
                [&](Index from, Index) { ++received_ends[from + 1]; });
  for (const auto ends : {sent_ends, received_ends}) std::partial_sum(ends.begin(), ends.end(), ends.begin());
  for_each_move(
      [&](Index to, Index local) { leaving[sent_ends[to] + next[to]++] = local; },
      [&](Index from, Index local) { arriving[received_ends[from] + next[ranks + from]++] = local; });

  for (Index first = 0; first < lines.rows(); first += few) {
    const Index width = std::min(few, lines.rows() - first), owned = lines.cols();
    const auto for_each_entry = [&](std::span<Index> order, std::span<T> packed, auto move) {
      for (Index l = 0; l < owned; ++l) {
        for (Index k = 0; k < width; ++k)
          move(are_columns ? lines.matrix(first + k, order[l]) : lines.matrix(order[l], first + k),
               packed[l * width + k]);
      }
    };
    const auto share = [&](std::span<T> packed, std::span<Index> ends, int rank) {
      return packed.subspan(ends[rank] * width, (ends[rank + 1] - ends[rank]) * width);
    };
    for_each_entry(leaving, sent, [](T& entry, T& packed) { packed = entry; });
    for (int step = 0; step < ranks; ++step) {
      const int to = (me + step) % ranks, from = (me + ranks - step) % ranks;
      work.grid().exchange(share(sent, sent_ends, to), to, share(received, received_ends, from), from, scope);
    }
    for_each_entry(arriving, received, [](T& entry, T& packed) { entry = packed; });
  }
}

}  // namespace

template <class T>
void copy(Distributed<T> target, Distributed<T> source) {
  source = source.block(0, 0, target.rows(), target.cols());
  target.matches(source) ? copy(target.local(), source.local()) : add(target, source, 1, 0);
}

template <class T>
void add(Distributed<T> c, OperandOf<Distributed<T>> a, Given<T> alpha, Given<T> beta) {
  if (c.empty()) return;
  if (a.op == Op::none && c.matches(a.matrix)) return add(c.local(), a.matrix.local(), alpha, beta);
  scalapack::call(scalapack::pick<T>(psgeadd_, pdgeadd_, pcgeadd_, pzgeadd_), a.op, c.rows(), c.cols(), alpha,
                  a.matrix, beta, c);
}

template <class T>
void copy_strictly_lower(Distributed<T> target, Distributed<T> source) {
  if (target.matches(source)) {
    return transform(target, source, [](Index i, Index j, T old, T value) { return i > j ? value : old; });
  }
  const auto on_diagonal = [&](IndexRange range) {
    for (Index j = range.first, end = j + range.count; j + 1 < end; ++j) {
      copy(target.block(j + 1, j, end - j - 1, 1), source.block(j + 1, j, end - j - 1, 1));
    }
  };
  halve_triangle(target, {0, target.rows()}, on_diagonal, [&](IndexRange head, IndexRange tail) {
    copy(part(target, tail, head), part(source, tail, head));
  });
}

template <class T>
void fill_other_triangle(const Triangle<Distributed<T>>& triangle) {
  const Distributed<T> m = triangle.stored;
  if (m.empty()) return;
  const bool lower = triangle.uplo == Uplo::lower, hermitian = triangle.symmetry == Symmetry::hermitian;
  const auto on_diagonal = [&](IndexRange range) {
    const Matrix<T> tile = part(m, range, range).local();
    transform(tile, [&](Index i, Index j, T value) {
      if (i == j) return hermitian ? T(std::real(value)) : value;
      if ((i > j) == lower) return value;
      return hermitian ? conjugate(tile(j, i)) : tile(j, i);
    });
  };
  halve_triangle(m, {0, m.rows()}, on_diagonal, [&](IndexRange head, IndexRange tail) {
    if (!lower) std::swap(head, tail);
    add(part(m, head, tail), {part(m, tail, head), reflection(triangle.symmetry)}, 1, 0);
  });
}

template <class T>
void mirror(Distributed<T> m, Symmetry symmetry, const GridWorkspace& /*work*/) {
  fill_other_triangle<T>({m, Uplo::lower, symmetry});
}

template <class T>
void permute_rows(Distributed<T> m, std::span<const Index> source, GridWorkspace work) {
  if (m.empty()) return;
  permute_lines<T>(m.row_dealing(), Scope::column, transposed(m.local()), source, work);
}

template <class T>
void permute_columns(Distributed<T> m, std::span<const Index> source, GridWorkspace work) {
  if (m.empty()) return;
  permute_lines<T>(m.col_dealing(), Scope::row, m.local(), source, work);
}

template <class T>
void read_diagonal(Distributed<T> a, std::span<RealOf<T>> values, Index below) {
  values = values.first(a.rows() - below);
  std::fill(values.begin(), values.end(), RealOf<T>(0));
  a.row_range(below, a.rows() - below).for_each_tile([&](Index row, Index col, Matrix<T> tile) {
    for (Index j = std::max(row, col); j < std::min(row + tile.rows(), col + tile.cols()); ++j) {
      values[j] = std::real(tile(j - row, j - col));
    }
  });
  a.grid().sum(values);
}

template <class T>
void squared_column_norms(Distributed<T> m, std::span<RealOf<T>> norms) {
  norms = norms.first(m.cols());
  std::fill(norms.begin(), norms.end(), RealOf<T>(0));
  if (m.empty()) return;
  const Matrix<T> local = m.local();
  m.col_dealing().for_each_block([&](Index j, Index local_j, Index width) {
    squared_column_norms(local.columns(local_j, width), norms.subspan(j, width));
  });
  m.grid().sum(norms);
}

template <class T>
RealOf<T> largest_entry(const Triangle<Distributed<T>>& triangle) {
  // Moduli are ordered as their bit patterns are, with Inf and NaN last.
  const auto bits = [](double part) { return std::bit_cast<Index>(std::abs(part)); };
  Index largest = 0;
  for_each_stored(triangle, [&](Index, Index, T value) {
    largest = std::max({largest, bits(std::real(value)), bits(std::imag(value))});
  });
  return static_cast<RealOf<T>>(std::bit_cast<double>(-triangle.stored.grid().minimum(-largest)));
}

template <class T>
void add_column_sums(const Triangle<Distributed<T>>& triangle, RealOf<T> scale, std::span<RealOf<T>> sums) {
  const Grid& grid = triangle.stored.grid();
  // What the sums hold already must count once.
  if (!grid.is_first()) std::fill(sums.begin(), sums.end(), RealOf<T>(0));
  for_each_stored(triangle, [&](Index i, Index j, T value) {
    const RealOf<T> size = std::sqrt(squared_modulus(scale * value));
    sums[j] += size;
    if (i != j) sums[i] += size;
  });
  grid.sum(sums);
}

template <class T>
void expand(Distributed<T> target, const Triangle<Distributed<T>>& triangle, Index first, RealOf<T> scale) {
  const Index n = target.rows(), width = target.cols(), end = first + width;
  const bool lower = triangle.uplo == Uplo::lower;
  const IndexRange panel{first, width};
  const IndexRange direct = lower ? IndexRange{first, n - first} : IndexRange{0, end};
  const IndexRange reflected = lower ? IndexRange{0, first} : IndexRange{end, n - end};
  copy(target.row_range(direct.first, direct.count), part(triangle.stored, direct, panel));
  add(target.row_range(reflected.first, reflected.count),
      {part(triangle.stored, panel, reflected), reflection(triangle.symmetry)}, 1, 0);
  fill_other_triangle<T>({target.row_range(first, width), triangle.uplo, triangle.symmetry});
  transform(target.local(), [=](Index, Index, T value) { return scale * value; });
}

template <class T>
Matrix<T> gather(Distributed<T> m, GridWorkspace& work) {
  const Matrix<T> whole = work.local().matrix<T>(m.rows(), m.cols());
  const auto entries = storage(whole);
  std::fill(entries.begin(), entries.end(), T(0));
  m.for_each_tile(
      [&](Index i, Index j, Matrix<T> tile) { copy(whole.block(i, j, tile.rows(), tile.cols()), tile); });
  work.grid().sum(entries);
  return whole;
}

template <class T>
void scatter(Distributed<T> target, Matrix<T> whole) {
  if (target.empty()) return;
  target.grid().share(storage(whole));
  target.for_each_tile(
      [&](Index i, Index j, Matrix<T> tile) { copy(tile, whole.block(i, j, tile.rows(), tile.cols())); });
}

#define INSTANTIATE(T)                                                                             \
  template void copy(Distributed<T>, Distributed<T>);                                              \
  template void add(Distributed<T>, OperandOf<Distributed<T>>, T, T);                              \
  template void copy_strictly_lower(Distributed<T>, Distributed<T>);                               \
  template void fill_other_triangle(const Triangle<Distributed<T>>&);                              \
  template void mirror(Distributed<T>, Symmetry, const GridWorkspace&);                            \
  template void permute_rows(Distributed<T>, std::span<const Index>, GridWorkspace);               \
  template void permute_columns(Distributed<T>, std::span<const Index>, GridWorkspace);            \
  template void read_diagonal(Distributed<T>, std::span<RealOf<T>>, Index);                        \
  template void squared_column_norms(Distributed<T>, std::span<RealOf<T>>);                        \
  template RealOf<T> largest_entry(const Triangle<Distributed<T>>&);                               \
  template void add_column_sums(const Triangle<Distributed<T>>&, RealOf<T>, std::span<RealOf<T>>); \
  template void expand(Distributed<T>, const Triangle<Distributed<T>>&, Index, RealOf<T>);         \
  template Matrix<T> gather(Distributed<T>, GridWorkspace&);                                       \
  template void scatter(Distributed<T>, Matrix<T>);
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
