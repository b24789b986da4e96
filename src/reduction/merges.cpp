#include "reduction/merges.hpp"

#include "dense/algebra.hpp"
#include "dense/threads.hpp"
#include "reduction/band/band_kernels.hpp"
#include "reduction/root_panel.hpp"

namespace bsda {

template <class R>
typename Merges<R>::Secular Merges<R>::secular(const Merge& merge) const {
  const auto part = [&](int k) { return secular_[k].subspan(place(merge), merge.active); };
  return {part(0), part(1), part(2), part(3), part(4), kind_ == Kind::bidiagonal};
}

template <class R>
void Merges<R>::rotate(const Merge& merge, Matrix<R> rows, Op op) const {
  for (Index k = 0; k < merge.rotations; ++k) {
    const Rotation turn = rotations_[place(merge) + (op == Op::none ? k : merge.rotations - 1 - k)];
    const double s = op == Op::none ? turn.s : -turn.s;
    for (Index i = 0; i < rows.rows(); ++i) {
      const double x = rows(i, turn.first), y = rows(i, turn.second);
      rows(i, turn.first) = static_cast<R>(turn.c * x - s * y),
              rows(i, turn.second) = static_cast<R>(s * x + turn.c * y);
    }
  }
}

// Multiplies the active columns by op(Y). Within one half of V's own rows, most of them are 0.
template <class R>
void Merges<R>::mix(const Merge& merge, Matrix<R> rows, Op op, std::optional<int> half,
                    Workspace work) const {
  constexpr Index least_threaded_merge = 2 * roots_per_thread;  // enough for two threads
  // With more rows than this, the product with Y outweighs forming its entries.
  constexpr Index many_rows = 128;
  // Columns of Y at a time: many for a fast product, or few so that they are used while in the cache.
  constexpr Index wide_panel = 256, narrow_panel = 32;
  // The poles of about two panels are near each panel, so with fewer roots the series has little to save.
  constexpr Index least_series_roots = 3 * RootPanel<R>::width;
  if (!half && rows.rows() <= bandwidth && merge.active >= least_threaded_merge)
    return mix_few_rows(merge, rows, op, work);
  const auto columns = active(merge);
  const auto is_used = [&](const Active& column) { return !half || column.in_half[*half]; };
  const Index used = std::count_if(columns.begin(), columns.end(), is_used);
  if (used == 0) return;
  const Secular all = secular(merge), part{work.array<double>(used),
                                           work.array<double>(used),
                                           all.origins,
                                           all.offsets,
                                           all.factors,
                                           all.is_squared};
  const auto left = work.matrix<R>(rows.rows(), used);
  for (Index i = 0, count = 0; i < merge.active; ++i) {
    if (!is_used(columns[i])) continue;
    copy(left.column(count), rows.column(columns[i].column));
    part.poles[count] = all.poles[i], part.z[count++] = all.z[i];
  }
  // The series holds a panel of Y and of the product, and about as much for its coefficients and moments.
  const Index series_entries = 2 * (RootPanel<R>::width + 64) * (used + rows.rows() + 128);
  const bool has_room = work.room<R>() >= series_entries;
  if (op == Op::none && merge.active > least_series_roots && rows.rows() > many_rows && has_room)
    return mix_by_series(merge, rows, left, part, work);
  const auto sum = work.matrix<R>(rows.rows(), op == Op::none ? 0 : used);
  in_panels(merge.active, rows.rows() > many_rows ? wide_panel : narrow_panel, work,
            [&](Index first, Index width, Workspace panel) {
              const auto y = panel.matrix<R>(used, width);
              transform(y, [&](Index i, Index j, R) { return static_cast<R>(part.entry(i, first + j)); });
              if (op != Op::none)
                return multiply(sum, left.columns(first, width), transposed(y), 1, first > 0 ? 1 : 0);
              const auto product = panel.matrix<R>(rows.rows(), width);
              multiply(product, left, y);
              for (Index j = 0; j < width; ++j)
                copy(rows.column(columns[first + j].column), product.column(j));
            });
  for (Index j = 0; j < sum.cols(); ++j) copy(rows.column(columns[j].column), sum.column(j));
}

// The active columns become `left` times the rows of Y that `part` has. The distant poles of several panels
// share one product.
template <class R>
void Merges<R>::mix_by_series(const Merge& merge, Matrix<R> rows, Matrix<R> left, const Secular& part,
                              Workspace work) const {
  constexpr Index width = RootPanel<R>::width, terms = RootPanel<R>::terms;
  const auto columns = active(merge);
  constexpr Index panels_per_product = 6;  // their terms together are no wider than one panel
  const auto poles = secular(merge).poles;
  in_panels(merge.active, panels_per_product * width, work, [&](Index start, Index count, Workspace inner) {
    const auto for_each_panel = [&](auto use) {
      in_panels(count, width, inner, [&](Index offset, Index size, Workspace panel) {
        const IndexRange roots{start + offset, size};
        use(RootPanel<R>(part, poles[roots.first], roots), roots, offset / width * terms, panel);
      });
    };
    const auto coefficients = inner.matrix<R>(left.cols(), (count + width - 1) / width * terms),
               moments = inner.matrix<R>(rows.rows(), coefficients.cols());
    for_each_panel([&](const RootPanel<R>& panel, IndexRange, Index first_term, const Workspace&) {
      panel.fill_coefficients(coefficients.columns(first_term, terms));
    });
    multiply(moments, left, coefficients);
    for_each_panel([&](const RootPanel<R>& panel, IndexRange roots, Index first_term, Workspace scratch) {
      const IndexRange near = panel.near();
      const auto y = scratch.matrix<R>(near.count, roots.count),
                 polynomials = scratch.matrix<R>(terms, roots.count),
                 product = scratch.matrix<R>(rows.rows(), roots.count);
      transform(y, [&](Index i, Index j, R) {
        return static_cast<R>(part.entry(near.first + i, roots.first + j));
      });
      panel.fill_polynomials(polynomials);
      multiply(product, moments.columns(first_term, terms), polynomials);
      multiply(product, left.columns(near.first, near.count), y, 1, 1);
      for (Index j = 0; j < roots.count; ++j)
        copy(rows.column(columns[roots.first + j].column), product.column(j));
    });
  });
}

// Here the entries of Y cost as much as their product. The threads form and use them block by block.
template <class R>
void Merges<R>::mix_few_rows(const Merge& merge, Matrix<R> rows, Op op, Workspace work) const {
  constexpr Index block = product_block, step = narrow_step<R>;
  const Index k = merge.active, threads = std::min(k / roots_per_thread, allowed_threads());
  const auto columns = active(merge);
  const Secular all = secular(merge);
  const auto add_product = band_kernels<R>(widest_vector_bytes).add_product;
  const Matrix<R> given(work.array<R>(step * k).data(), step, k, step),
      sums(work.array<R>(step * k).data(), step, k, step);
  const auto blocks = work.array<R>(threads * block * block);
  set_diagonal(given, 0), set_diagonal(sums, 0);
  for (Index j = 0; j < k; ++j) copy(given.block(0, j, rows.rows(), 1), rows.column(columns[j].column));
  on_threads(threads, [&](Share share) {
    const auto [start, count] = share.of(0, k);
    for (Index out = start; out < start + count; out += block) {
      for (Index in = 0; in < k; in += block) {
        IndexRange down{in, std::min(block, k - in)}, across{out, std::min(block, start + count - out)};
        const Index depth = down.count, height = across.count;
        if (op != Op::none) std::swap(down, across);
        const Matrix<R> y(&blocks[share.rank * block * block], down.count, across.count, block);
        transform(y, [=](Index i, Index j, R) {
          return static_cast<R>(all.entry(down.first + i, across.first + j));
        });
        add_product(&sums(0, out), 1, y.data(), op == Op::none ? block : 1, op == Op::none ? 1 : block,
                    height, depth, &given(0, in), rows.rows(), {});
      }
    }
  });
  for (Index j = 0; j < k; ++j) copy(rows.column(columns[j].column), sums.block(0, j, rows.rows(), 1));
}

template <class R>
void Merges<R>::form(Matrix<R> v, Workspace work) const {
  const Phase phase(work, "vectors of the merges", gemm_flops<R>(2.0 / 3, v.cols()));
  share_panels(v, work, [&](Index first, Index width, const Workspace&) {
    for (Index j = first; j < first + width; ++j) std::fill_n(&v(0, j), v.rows(), R(0)), v(j, j) = 1;
  });
  for (const Merge& merge : merges_) {
    rotate(merge, v.row_range(merge.first, merge.end - merge.first), Op::none);
    mix(merge, v.row_range(merge.first, merge.middle - merge.first), Op::none, 0, work);
    mix(merge, v.row_range(merge.middle, merge.end - merge.middle), Op::none, 1, work);
  }
  permute_columns(v, order_, work);
}

template <class R>
void Merges<R>::multiply_rows(Matrix<R> rows, Op op, Workspace work) const {
  const Phase phase(work, "vectors of the merges");
  if (op == Op::none) {
    for (const Merge& merge : merges_) rotate(merge, rows, op), mix(merge, rows, op, {}, work);
    return permute_columns(rows, order_, work);
  }
  const auto places = work.array<Index>(rows.cols());
  for (Index j = 0; j < rows.cols(); ++j) places[order_[j]] = j;
  permute_columns(rows, places, work);
  for (auto merge = merges_.rbegin(); merge != merges_.rend(); ++merge)
    mix(*merge, rows, op, {}, work), rotate(*merge, rows, op);
}

#define INSTANTIATE(R) template class Merges<R>;
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
