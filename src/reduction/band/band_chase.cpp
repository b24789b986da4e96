#include "reduction/band/band_chase.hpp"

#include <atomic>
#include <thread>

#include "dense/elementwise.hpp"
#include "dense/threads.hpp"

namespace bsda {
namespace {

// Adds reflector number k to a group, by T(:k, k) = -tau T(:k, :k) V(:, :k)^T v.
template <class R>
void join_group(ReflectorGroup<R>& group, Index k, const BandReflector<R>& h) {
  R overlaps[ReflectorGroup<R>::size] = {};
  for (Index i = 0; i < bandwidth; ++i) {
    for (Index l = 0; l < ReflectorGroup<R>::size; ++l) overlaps[l] += group.v[k + i][l] * h.v[i];
  }
  for (Index i = 0; i < bandwidth; ++i) group.v[k + i][k] = h.v[i];
  for (Index l = 0; l < k; ++l) {
    for (Index i = 0; i <= l; ++i) group.t[i][k] -= h.tau * group.t[i][l] * overlaps[l];
  }
  group.t[k][k] = h.tau;
}

}  // namespace

template <class R>
Index BandChase<R>::stored_groups(Index n, IndexRange groups) {
  Index total = 0;
  for (Index k = groups.first; k < groups.first + groups.count; ++k) total += steps(n, k * Group::size);
  return total;
}

template <class R>
BandChase<R>::BandChase(Index n, IndexRange groups, std::span<Group> storage, Workspace& work,
                        Index max_vector_bytes)
    : n_(n),
      groups_(groups),
      kernels_(band_kernels<R>(max_vector_bytes)),
      first_of_step_(work.array<Index>(steps(0) + 1)),
      storage_(storage) {
  first_of_step_[0] = 0;
  for (Index step = 0; step < steps(0); ++step) {
    const Index reaching = sweep_groups(n) - step * bandwidth / Group::size - groups.first;
    first_of_step_[step + 1] = first_of_step_[step] + std::clamp<Index>(reaching, 0, groups.count);
  }
}

// Threads take the groups of sweeps in turn, and each sweep stays behind the one before. So the result does
// not depend on the threads at all, and a group finds the band in its own cache.
template <class R>
void BandChase<R>::run(const Band<R>& band, Workspace work) const {
  const Phase phase(work, "band to tridiagonal",
                    12.0 * bandwidth * bandwidth * Group::size * first_of_step_.back());
  // For each group, the steps that its last sweep has done, on a cache line of their own.
  using Progress = std::atomic<Index>;
  constexpr Index spacing = cache_line_bytes / sizeof(Progress);
  auto* done = reinterpret_cast<Progress*>(work.array<Index>(spacing * groups_.count).data());
  std::uninitialized_value_construct_n(done, spacing * groups_.count);

  // A thread stays several steps behind the one before, so on shorter sweeps it would mostly wait.
  constexpr Index rows_per_thread = 8 * bandwidth;
  on_threads(std::clamp<Index>(n_ / rows_per_thread, 1, allowed_threads()), [&](Share share) {
    for (Index number = share.rank; number < groups_.count; number += share.size) {
      const Index first = first_sweep(number), count = std::min(Group::size, n_ - 1 - first);
      BandReflector<R> h[Group::size] = {};
      for (Index lead = 0; lead < steps(first) + count - 1; ++lead) {
        while (number > 0 && done[spacing * (number - 1)].load(std::memory_order_acquire) <
                                 std::min(lead + 2, steps(first - 1))) {
          std::this_thread::yield();
        }
        for (Index k = 0; k < count && k <= lead; ++k) {
          const Index sweep = first + k, step = lead - k;
          if (step >= steps(sweep)) continue;
          if (step == 0) kernels_.clear_column(band.entries, sweep + 1, sweep, &h[k]);
          if (k == 0) group(number, step) = {};
          join_group(group(number, step), k, h[k]);
          kernels_.chase(band.entries, band.parity, sweep + 1 + step * bandwidth, &h[k]);
          if (k + 1 == count) done[spacing * number].store(step + 1, std::memory_order_release);
        }
      }
    }
  });
}

// Late sweeps act first. Within a batch of sweeps the steps may go in ascending order, since a reflector
// overlaps only those of earlier sweeps at its own step and the next.
template <class R>
void BandChase<R>::apply_to_strips(R* strips, Index count, Index strip_size) const {
  constexpr Index batch = 8;  // groups that stay in the L1 cache, with their rows
  // Deflation ends many eigenvectors with zeros, which the sweeps that lie within those leave alone.
  Index rows = 0;
  for (const R* strip = strips; strip < strips + count * strip_size; strip += strip_size) {
    Index end = strip_size;
    while (end > 0 && strip[end - 1] == 0) --end;
    rows = std::max(rows, (end + kernels_.strip_width - 1) / kernels_.strip_width);
  }
  for (Index first = (groups_.count - 1) / batch * batch; first >= 0; first -= batch) {
    if (first_sweep(first) + 1 >= rows) continue;
    for (Index step = 0; step < steps(first_sweep(first)); ++step) {
      const Index available = first_of_step_[step + 1] - first_of_step_[step] - first;
      const Index top = first_sweep(first) + 1 + step * bandwidth;
      for (Index s = 0; s < count; ++s) {
        kernels_.apply_groups(&group(first, step), std::min(batch, available),
                              strips + s * strip_size + top * kernels_.strip_width);
      }
    }
  }
}

// Early sweeps act first. The kernel takes an upper triangular T, so (I - V T V^T)^T enters it with the
// columns of V in reverse order.
template <class R>
void BandChase<R>::apply_transpose_to_strip(R* strip) const {
  constexpr Index last = Group::size - 1;
  for (Index number = 0; number < groups_.count; ++number) {
    for (Index step = steps(first_sweep(number)) - 1; step >= 0; --step) {
      const Group& stored = group(number, step);
      Group turned;
      for (Index k = 0; k <= last; ++k) {
        for (Index i = 0; i < Group::rows; ++i) turned.v[i][k] = stored.v[i][last - k];
        for (Index l = 0; l <= last; ++l) turned.t[k][l] = stored.t[last - l][last - k];
      }
      kernels_.apply_groups(&turned, 1,
                            strip + (first_sweep(number) + 1 + step * bandwidth) * kernels_.strip_width);
    }
  }
}

// Threads transpose a few strips of columns at a time, with rows of zeros for the groups that overhang.
template <class R>
void BandChase<R>::apply_basis(Matrix<R> c, Op op, Workspace work) const {
  if (c.empty() || groups_.count == 0) return;
  const Index n = c.rows(), width = kernels_.strip_width, strips = (c.cols() + width - 1) / width;
  const Phase phase(work, "back-transformation of the band",
                    4.0 * bandwidth * Group::size * first_of_step_.back() * c.cols());
  const Index strip_size = (n + Group::rows) * width,
              affordable = std::max<Index>(work.room<R>() / strip_size, 1);
  const Index threads = std::min({allowed_threads(), strips, affordable});
  constexpr Index most_strips = 4;  // they share each fetch of the reflectors, but each takes a buffer
  const Index at_once =
      op == Op::none ? std::min({most_strips, affordable / threads, (strips + threads - 1) / threads}) : 1;
  const auto buffers = work.array<R>(threads * at_once * strip_size);
  std::atomic<Index> next = 0;  // the strips differ in their cost
  on_threads(threads, [&](Share share) {
    R* buffer = &buffers[share.rank * at_once * strip_size];
    for (Index first = next.fetch_add(at_once); first < strips; first = next.fetch_add(at_once)) {
      const Index count = std::min(at_once, strips - first);
      const auto for_each_strip = [&](auto use) {
        for (Index s = 0; s < count; ++s) {
          const Index col = (first + s) * width, k = std::min(width, c.cols() - col);
          use(Matrix<R>(buffer + s * strip_size, k, n, width), c.columns(col, k));
        }
      };
      std::fill_n(buffer, count * strip_size, R(0));
      for_each_strip([](Matrix<R> strip, Matrix<R> columns) { add(strip, transposed(columns), 1, 0); });
      op == Op::none ? apply_to_strips(buffer, count, strip_size) : apply_transpose_to_strip(buffer);
      for_each_strip([](Matrix<R> strip, Matrix<R> columns) { add(columns, transposed(strip), 1, 0); });
    }
  });
}

#define INSTANTIATE(R) template class BandChase<R>;
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
