#include "reduction/tridiagonalize.hpp"

#include "reduction/rank_update.hpp"
#include "reduction/reflectors.hpp"

namespace bsda {
namespace {

// A wider panel makes the update of the rest faster, but adds to the work for each of its columns.
constexpr Index panel_width = 32, depth = 2 * panel_width;
constexpr Index max_threads = 64;       // bounds the workspace, of which each thread takes a column
constexpr Index rows_per_thread = 192;  // with fewer, the barriers cost more than a thread gains

// With s the parity, each reflector I - tau v v^T changes A by -(w v^T + s v w^T). A panel of these changes
// is held back as columns v_0, w_0, v_1, w_1, ..., and reaches the rest of A in one product. All threads run
// every method, each on its share of the rows or columns.
template <class R>
class Reduction {
 public:
  Reduction(Matrix<R> a, Parity parity, Index threads, const ReductionKernels<R>& kernels, Workspace& work)
      : a_(a),
        n_(a.rows()),
        parity_(parity),
        kernels_(kernels),
        panel_(work.matrix<R>(n_, depth)),
        products_(work.matrix<R>(n_, threads)),
        projections_(work.matrix<R>(depth, threads)),
        squares_(work.array<double>(threads)),
        overlaps_(work.array<R>(threads)),
        update_(n_, depth, kernels, work) {}

  void run(Share share, std::span<R> below, std::span<R> tau) const {
    for (Index start = 0; start < n_; start += panel_width) {
      const Index end = std::min(start + panel_width, n_);
      for (Index j = start; j < end; ++j) {
        const Index k = 2 * (j - start);
        update_column(share, j, k);
        if (j + 1 == n_) return;
        const Reflector<R> reflector = form_reflector(share, j, k);
        if (share.rank == 0) below[j] = reflector.beta, tau[j] = reflector.tau;
        form_partner(share, j, k, reflector.tau);
      }
      update_rest(share, end);
    }
  }

 private:
  R sign() const { return static_cast<R>(parity_); }

  template <class Number>
  static Number total(std::span<Number> parts, Share share) {
    Number sum = 0;
    for (Index t = 0; t < share.size; ++t) sum += parts[t];
    return sum;
  }

  // y -= sum of w (v . x) + s v (w . x) over the panel, given the products with x in the panel's order.
  void subtract_pending(Index first, Index count, Index k, const R* products, R* y) const {
    R weights[depth];
    for (Index c = 0; c < k; c += 2) weights[c] = sign() * products[c + 1], weights[c + 1] = products[c];
    kernels_.subtract_combination(panel_.block(first, 0, count, k), weights, y + first);
  }

  // Brings column j up to date, and sums the squares below its subdiagonal entry.
  void update_column(Share share, Index j, Index k) const {
    R row[depth];
    for (Index c = 0; c < k; ++c) row[c] = panel_(j, c);
    const auto [first, count] = share.of(parity_ == Parity::skew ? j + 1 : j, n_);
    subtract_pending(first, count, k, row, &a_(0, j));
    double sum = 0;
    for (Index i = std::max(first, j + 2); i < first + count; ++i) sum += double{a_(i, j)} * a_(i, j);
    squares_[share.rank] = sum;
    share.wait_for_all();
  }

  // The reflector that maps column j to beta e_1.
  Reflector<R> form_reflector(Share share, Index j, Index k) const {
    const Reflector<R> reflector(a_(j + 1, j), total(squares_, share));
    const auto [first, count] = share.of(j + 2, n_);
    for (Index i = first; i < first + count; ++i) panel_(i, k) = a_(i, j) *= reflector.factor;
    if (share.rank == 0) panel_(j + 1, k) = 1;
    share.wait_for_all();
    return reflector;
  }

  // w = tau A v, less tau (w . v) v / 2 for a symmetric A.
  void form_partner(Share share, Index j, Index k, R tau) const {
    const R* v = &panel_(0, k);
    R* w = &panel_(0, k + 1);
    const auto [first, count] = share.of(j + 1, n_);
    std::fill(&products_(j + 1, share.rank), &products_(0, share.rank) + n_, R(0));
    // Passes alternate in direction, so that each starts on the columns that the last one left in the cache.
    kernels_.multiply_vector(a_, parity_, j + 1, v, &products_(0, share.rank), share, j % 2 == 1);
    kernels_.project(panel_.block(first, 0, count, k), v + first, &projections_(0, share.rank));
    share.wait_for_all();

    R projection[depth] = {};
    std::fill_n(w + first, count, R(0));
    for (Index t = 0; t < share.size; ++t) {
      for (Index c = 0; c < k; ++c) projection[c] += projections_(c, t);
      for (Index i = first; i < first + count; ++i) w[i] += products_(i, t);
    }
    subtract_pending(first, count, k, projection, w);
    for (Index i = first; i < first + count; ++i) w[i] *= tau;
    if (parity_ == Parity::symmetric) {
      kernels_.project(panel_.block(first, k + 1, count, 1), v + first, &overlaps_[share.rank]);
      share.wait_for_all();
      const R shift = tau * total(overlaps_, share) / 2;
      for (Index i = first; i < first + count; ++i) w[i] -= shift * v[i];
    }
    share.wait_for_all();
  }

  void update_rest(Share share, Index first) const {
    update_.subtract(
        share, a_, parity_, first, [&](Index i, Index c) { return panel_(i, c); },
        [&](Index i, Index c) { return c % 2 == 0 ? sign() * panel_(i, c + 1) : panel_(i, c - 1); });
  }

  Matrix<R> a_;
  Index n_;
  Parity parity_;
  ReductionKernels<R> kernels_;
  Matrix<R> panel_;
  Matrix<R> products_, projections_;  // each thread's part of A v, and of the panel's products with v
  std::span<double> squares_;
  std::span<R> overlaps_;
  RankUpdate<R> update_;
};

// The same one reflector at a time, for a matrix so small that panels and kernels cost more than they save.
template <class R>
void reduce_unblocked(Matrix<R> a, Parity parity, std::span<R> below, std::span<R> tau) {
  const Index n = a.rows();
  const R sign = static_cast<R>(parity);
  const bool has_diagonal = parity == Parity::symmetric;
  for (Index j = 0; j + 1 < n; ++j) {
    double squares = 0;
    for (Index i = j + 2; i < n; ++i) squares += double{a(i, j)} * a(i, j);
    const Reflector<R> h(a(j + 1, j), squares);
    below[j] = h.beta, tau[j] = h.tau;
    R v[largest_unblocked], w[largest_unblocked] = {}, overlap = 0;
    v[j + 1] = 1;
    for (Index i = j + 2; i < n; ++i) v[i] = a(i, j) *= h.factor;
    for (Index c = j + 1; c < n; ++c) {
      R sum = has_diagonal ? a(c, c) * v[c] : 0;
      for (Index i = c + 1; i < n; ++i) w[i] += a(i, c) * v[c], sum += a(i, c) * v[i];
      w[c] = h.tau * (w[c] + sign * sum);
      overlap += w[c] * v[c];
    }
    for (Index i = j + 1; has_diagonal && i < n; ++i) w[i] -= h.tau * overlap / 2 * v[i];
    for (Index c = j + 1; c < n; ++c) {
      for (Index i = has_diagonal ? c : c + 1; i < n; ++i) a(i, c) -= w[i] * v[c] + sign * v[i] * w[c];
    }
  }
}

}  // namespace

template <class R>
void tridiagonalize(Matrix<R> a, Parity parity, std::span<R> below, std::span<R> tau, Workspace work,
                    Index max_vector_bytes) {
  if (a.rows() <= largest_unblocked) return reduce_unblocked(a, parity, below, tau);
  const Index threads =
      std::clamp<Index>(a.rows() / rows_per_thread, 1, std::min(allowed_threads(), max_threads));
  const Reduction<R> reduction(a, parity, threads, reduction_kernels<R>(max_vector_bytes), work);
  on_threads(threads, [&](Share share) { reduction.run(share, below, tau); });
}

#define INSTANTIATE(R) \
  template void tridiagonalize(Matrix<R>, Parity, std::span<R>, std::span<R>, Workspace, Index);
BSDA_FOR_REALS(INSTANTIATE)

}  // namespace bsda
