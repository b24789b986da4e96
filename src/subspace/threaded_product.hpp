// The operator's product for a large stored problem, on the library's own threads.
// With so few columns, multiply_stored spends most of its time on copying the triangles. This reads them
// once, and takes half the flops, but needs a workspace.
#pragma once

#include "dense/threads.hpp"
#include "problem/problem.hpp"
#include "reduction/band/band_kernels.hpp"
#include "subspace/operator.hpp"

namespace bsda {

// M and K are real symmetric maps, whose tiles are formed in the cache. In a complex problem M acts on the
// real and imaginary parts side by side, and K v = -i M (i v). A and B must have the same triangle stored.
template <class T>
class ThreadedProduct {
 public:
  using R = RealOf<T>;

  // Workspace: 72 n for each thread and as much again, and 30,000 for each thread.
  ThreadedProduct(const Problem<Matrix<T>>& problem, Workspace& work)
      : problem_(problem),
        n_(problem.order()),
        size_(parts * n_ * step),
        threads_(std::clamp<Index>(n_ / rows_per_thread, 1, allowed_threads())),
        kernels_(band_kernels<R>(widest_vector_bytes)),
        x_(work.array<R>(size_).data()),
        sums_(work.array<R>(threads_ * size_).data()),
        scratch_(work.array<R>(threads_ * scratch_size).data()) {
    std::fill_n(x_, size_, R(0));
  }

  int operator()(Halves<T> in, Halves<T> out) const {
    on_threads(threads_, [&](Share share) {
      for (Index first = 0; first < std::max(in.u.cols(), in.v.cols()); first += panel_width) {
        const auto panel = [&](Matrix<T> m) {
          return m.columns(first, std::clamp<Index>(m.cols() - first, 0, panel_width));
        };
        multiply_panel(share, {panel(in.u), panel(in.v)}, {panel(out.u), panel(out.v)});
      }
    });
    return 0;
  }

 private:
  static constexpr Index parts = is_complex<T> ? 2 : 1, step = narrow_step<R>, panel_width = bandwidth / 2;
  static constexpr Index tile = product_block / parts, packed_size = product_block * product_block;
  static constexpr Index scratch_size = 4 * packed_size;  // tiles of M and K, and diagonal ones of A and B
  static constexpr Index rows_per_thread = 512;           // each thread has sums for all rows

  // The narrow matrices are stored by rows. The columns of v follow those of u, at once if M serves both.
  void multiply_panel(Share share, Halves<T> in, Halves<T> out) const {
    const auto [first, count] = share.of(0, n_);
    const Index offset = is_complex<T> ? in.u.cols() : panel_width;
    const auto for_each_entry = [&, first = first, count = count](Halves<T> c, auto use) {
      for (Index i = first; i < first + count; ++i) {
        for (Index j = 0; j < c.u.cols(); ++j) use(c.u(i, j), T(1), parts * i * step + j);
        for (Index j = 0; j < c.v.cols(); ++j)
          use(c.v(i, j), is_complex<T> ? narrow<T>({0, 1}) : T(1), parts * i * step + offset + j);
      }
    };
    for_each_entry(in, [&](T entry, T unit, Index place) {
      x_[place] = std::real(unit * entry);
      if constexpr (is_complex<T>) x_[place + step] = std::imag(unit * entry);
    });
    std::fill_n(sums_ + share.rank * size_, size_, R(0));
    share.wait_for_all();
    for (Index col = share.rank * tile; col < n_; col += share.size * tile)
      add_tiles(share.rank, col, {is_complex<T> ? offset + in.v.cols() : in.u.cols(), in.v.cols()});
    share.wait_for_all();
    for_each_entry(out, [&](T& entry, T unit, Index place) {
      T sum = 0;
      for (const R* y = sums_ + place; y < sums_ + share.size * size_; y += size_)
        sum += narrow<T>({y[0], y[(parts - 1) * step]});
      entry = conjugate(unit) * sum;
    });
    share.wait_for_all();
  }

  // The stored tiles of one block column. Each serves as itself and as its transpose.
  void add_tiles(Index thread, Index col, std::array<Index, 2> widths) const {
    R *packed = scratch_ + thread * scratch_size, *y = sums_ + thread * size_;
    const Index cols = std::min(tile, n_ - col);
    const bool is_lower = problem_.a.uplo == Uplo::lower;
    const Index end = is_lower ? n_ : col + cols;
    const auto stored = [&](const Triangle<Matrix<T>>& m, Index row) {
      return m.stored.block(row, col, std::clamp<Index>(end - row, 0, tile), row < end ? cols : 0);
    };
    for (Index row = is_lower ? col : 0; row < end; row += tile) {
      std::array<Triangle<Matrix<T>>, 2> blocks{problem_.a, problem_.b};
      for (Index k = 0; k < 2; ++k) {
        blocks[k].stored = stored(blocks[k], row);
        if (row != col) continue;
        const Matrix<T> whole(reinterpret_cast<T*>(packed + (2 + k) * packed_size), cols, cols, tile);
        expand(whole, blocks[k], 0, 1);
        blocks[k] = {whole};
      }
      pack(packed, blocks[0], blocks[1]);
      const Index height = parts * blocks[0].stored.rows(), depth = parts * cols;
      for (Index map = 0; map < 2 / parts; ++map) {
        const R* m = packed + map * packed_size;
        const Index down = parts * row * step + map * panel_width,
                    across = parts * col * step + map * panel_width;
        const auto next = [&](const auto& block) {
          return map == 0 ? as_real_rows(stored(block, row + tile)) : Matrix<R>{};
        };
        kernels_.add_product(y + down, 1, m, 1, product_block, height, depth, x_ + across, widths[map],
                             next(problem_.a));
        if (row == col) continue;
        kernels_.add_product(y + across, 1, m, product_block, 1, depth, height, x_ + down, widths[map],
                             next(problem_.b));
      }
    }
  }

  void pack(R* packed, const Triangle<Matrix<T>>& a, const Triangle<Matrix<T>>& b) const {
    const R scale = problem_.scale, a_scale = a.conjugated ? -scale : scale,
            b_scale = b.conjugated ? -scale : scale;
    for (Index j = 0; j < a.stored.cols(); ++j) {
      R *first = packed + parts * j * product_block,
        *second = first + (is_complex<T> ? product_block : packed_size);
      const T *a_column = &a.stored(0, j), *b_column = &b.stored(0, j);
      for (Index i = 0; i < a.stored.rows(); ++i) {
        const R ar = scale * std::real(a_column[i]), br = scale * std::real(b_column[i]);
        first[parts * i] = ar + br, second[parts * i + parts - 1] = ar - br;
        if constexpr (is_complex<T>) {
          const R ai = a_scale * a_column[i].imag(), bi = b_scale * b_column[i].imag();
          first[2 * i + 1] = ai + bi, second[2 * i] = bi - ai;
        }
      }
    }
  }

  Problem<Matrix<T>> problem_;
  Index n_, size_, threads_;
  BandKernels<R> kernels_;
  R *x_, *sums_, *scratch_;
};

}  // namespace bsda
