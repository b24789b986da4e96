#include "iterative/lanczos/chain.hpp"

#include "iterative/response/estimate.hpp"

namespace bsda {
namespace {

// A new vector of so few roundings of its terms is none: the Krylov space is exhausted.
constexpr double exhausting_roundings = 8;

}  // namespace

template <class T>
template <std::size_t Count>
std::array<double, Count> Chain<T>::pass(auto use, Workspace work) const {
  std::array<double, Count> totals{};
  over_tiles<T>(team_->rows(), {totals.data(), 1, Count, 1}, work, [&](IndexRange tile, Matrix<double> own, Workspace) {
    use([=](Matrix<T> m) { return m.row_range(tile.first, tile.count); }, [=](Index j) { return own.column(j); });
  });
  team_->sum(totals);
  return totals;
}

template <class T>
void Chain<T>::start(Matrix<T> dipole, int convention, Workspace work) {
  const double factor = common_scale(dipole, *team_);
  const auto [square] = pass<1>([&](auto part, auto sums) {
    add(part(vector(0)), part(dipole), static_cast<R>(factor), 0);
    set_diagonal(part(trail()), 0);
    add_squares(sums(0), part(vector(0)));
  }, work);
  ChainRecord::Head& head = record_.head() = {};
  head.format = ChainRecord::format, head.convention = convention;
  head.state = square > 0 ? ChainRecord::running : ChainRecord::exhausted;
  if (square > 0) head.unit = 1 / std::sqrt(square), head.length = std::sqrt(square) / factor;
}

template <class T>
void Chain<T>::write_input(Matrix<T> in, R factor, Workspace work) const {
  const Matrix<T> source = needs_metric_ ? vector(cluster_.size()) : metric_image();
  const auto scale = static_cast<R>(factor * (needs_metric_ ? unit(cluster_.size()) : 1 / metric_image_norm_));
  over_tiles<T>(team_->rows(), work, [&](IndexRange tile) {
    add(in.row_range(tile.first, tile.count), source.row_range(tile.first, tile.count), scale, 0);
  });
}

// The part of the vectors in a null space of K, as of a Goldstone mode, grows from step to step. The shift
// makes that mode a soft one, which converges before it has swamped the others.
template <class T>
int Chain<T>::choose_scale(Matrix<T> out, Workspace work) {
  const double roundings = knob("SHIFT", 4);
  const double scale = common_scale(out, *team_);
  if (!std::isfinite(scale)) return BSDA_PRODUCT_NOT_FINITE;
  const auto [square] = pass<1>([&](auto part, auto sums) {
    add(part(metric_image()), part(out), static_cast<R>(scale), 0);
    add_squares(sums(0), part(metric_image()));
  }, work);
  if (team_->has_failed()) return BSDA_CALLBACK_FAILED;
  record_.head().scale = scale, record_.head().shift = roundings * unit_roundoff<R> * std::sqrt(square);
  return BSDA_SUCCESS;
}

template <class T>
int Chain<T>::take_metric(Matrix<T> out, Workspace work) {
  ChainRecord::Head& head = record_.head();
  if (const int info = head.scale == 0 ? choose_scale(out, work) : 0) return info;
  const Index last = cluster_.size();
  const auto scale = static_cast<R>(head.scale), shift = static_cast<R>(head.shift * unit(last));
  slot_ = 1 - slot_;
  constexpr Index at_square = largest_cluster, at_trail = largest_cluster + 1;
  const auto sums = pass<largest_cluster + 2>([&](auto part, auto sum) {
    const Matrix<T> y = part(metric_image()), v = part(vector(last));
    transform(y, part(out), [&](Index i, Index, T, T image) { return scale * image + shift * v(i, 0); });
    for (Index j = 0; j <= last; ++j) add_inner_products(sum(j), part(vector(j)), y);
    add_squares(sum(at_square), y);
    add_inner_products(sum(at_trail), part(trail()), y);
  }, work);
  if (team_->has_failed()) return BSDA_CALLBACK_FAILED;
  if (!std::isfinite(sums[at_square])) return BSDA_PRODUCT_NOT_FINITE;
  if (sums[at_square] == 0) return end(ChainRecord::exhausted), BSDA_SUCCESS;

  metric_image_norm_ = std::sqrt(sums[at_square]);
  head.metric_norm = std::max(head.metric_norm, metric_image_norm_);
  // [t, v] = 0 if K is symmetric.
  if (last == 0 && closing_.terms > 0) {
    const double largest = head.metric_norm * closing_.trail_norm * closing_.terms;
    head.defect = std::max(head.defect, std::abs(sums[at_trail]) * head.length / largest);
  }
  Cluster::Column products{};
  for (Index j = 0; j <= last; ++j) products[j] = sums[j] * unit(j);
  needs_metric_ = false;
  return cluster_.add(products, metric_image_norm_, *team_, work) ? BSDA_SUCCESS : BSDA_NO_CONVERGENCE;
}

// `out` becomes the rest of M K v / |K v| outside the cluster before.
template <class T>
int Chain<T>::take_image(Matrix<T> out, Workspace work) {
  ChainRecord::Head& head = record_.head();
  const bool tests_form = cluster_.size() == 1 && closing_.terms > 0;
  const auto scale = static_cast<R>(head.scale);
  const double lead = record_.steps() == 0 ? 0 : head.length * cluster_.first_product() / metric_image_norm_;
  const auto [square, form, asymmetry] = pass<3>([&](auto part, auto sum) {
    const Matrix<T> rest = part(out);
    scale_and_shift(rest, scale);
    add_squares(sum(0), rest);
    add(rest, part(trail()), static_cast<R>(-lead));
    add_inner_products(sum(1), part(metric_image()), rest);
    if (tests_form) add_inner_products(sum(2), part(earlier_metric_image()), rest);
  }, work);
  if (team_->has_failed()) return BSDA_CALLBACK_FAILED;
  if (!std::isfinite(square + form)) return BSDA_PRODUCT_NOT_FINITE;

  image_norm_ = std::max(image_norm_, std::sqrt(square));
  const double terms = image_norm_ + std::abs(lead) * closing_.trail_norm;
  // The rest is orthogonal to the cluster before if M is symmetric.
  if (tests_form && terms > 0) head.defect = std::max(head.defect, std::abs(asymmetry) / closing_.metric_image_norm / terms);
  cluster_.set_last_form(form * metric_image_norm_);
  needs_metric_ = true;
  is_safe_to_close() ? close_cluster(out, std::sqrt(square), work) : look_ahead(out, std::sqrt(square), work);
  return team_->has_failed() ? BSDA_CALLBACK_FAILED : BSDA_SUCCESS;
}

// The rounding errors grow by the square of 1 / safety. A larger cluster has fewer ways left, and takes more.
template <class T>
bool Chain<T>::is_safe_to_close() const {
  constexpr std::array<double, largest_cluster> powers{1. / 4, 1. / 3, 1. / 2};
  return cluster_.safety(record_.head().metric_norm) >= std::pow(unit_roundoff<R>, powers[cluster_.size() - 1]);
}

// The rest loses its part in the cluster, and becomes the next vector. `terms` is the norm that it came from.
template <class T>
void Chain<T>::close_cluster(Matrix<T> rest, double terms, Workspace work) {
  const Cluster::Column inside = cluster_.part_of_image(), dual = cluster_.dual_of_last();
  const auto [square, trail_square] = pass<2>([&](auto part, auto sum) {
    for (Index j = 0; j < cluster_.size(); ++j) {
      add(part(rest), part(vector(j)), static_cast<R>(-inside[j] * unit(j) / metric_image_norm_));
      add(part(trail()), part(vector(j)), static_cast<R>(dual[j] * unit(j)), j == 0 ? 0 : 1);
    }
    copy(part(vector(0)), part(rest));
    add_squares(sum(0), part(rest)), add_squares(sum(1), part(trail()));
  }, work);
  ChainRecord::Head& head = record_.head();
  cluster_.close(record_, head.length, 0);
  const double norm = std::sqrt(square);
  if (!std::isfinite(square + trail_square) || team_->has_failed()) return end(ChainRecord::broken);
  if (norm <= exhausting_roundings * unit_roundoff<R> * terms) return end(ChainRecord::exhausted);
  head.unit = 1 / norm, head.length = norm * metric_image_norm_;
  closing_ = {metric_image_norm_, std::sqrt(trail_square), (image_norm_ + norm) * metric_image_norm_};
}

// The rest, made orthogonal to the cluster in the ordinary sense, joins it.
template <class T>
void Chain<T>::look_ahead(Matrix<T> rest, double terms, Workspace work) {
  const Index size = cluster_.size();
  auto parts = pass<largest_cluster>([&](auto part, auto sum) {
    for (Index j = 0; j < size; ++j) add_inner_products(sum(j), part(vector(j)), part(rest));
  }, work);
  const auto [square] = pass<1>([&](auto part, auto sum) {
    for (Index j = 0; j < size; ++j) add(part(rest), part(vector(j)), static_cast<R>(-parts[j] * unit(j) * unit(j)));
    if (size < largest_cluster) copy(part(vector(size)), part(rest));
    add_squares(sum(0), part(rest));
  }, work);
  if (team_->has_failed()) return;
  const double norm = std::sqrt(square);
  if (norm <= exhausting_roundings * unit_roundoff<R> * terms) return end(ChainRecord::exhausted);
  if (size == largest_cluster) return end(ChainRecord::broken);
  for (Index j = 0; j < size; ++j) parts[j] *= unit(j) * metric_image_norm_;
  parts[size] = norm * metric_image_norm_, units_[size] = 1 / norm;
  cluster_.set_expansion(parts);
}

// An exhausted space is invariant, so its open cluster counts as it is.
template <class T>
void Chain<T>::end(double state) {
  if (state == ChainRecord::exhausted) cluster_.close(record_, record_.head().length, unit_roundoff<R>);
  cluster_ = {};
  record_.head().state = state;
}

#define INSTANTIATE(T) template class Chain<T>;
BSDA_FOR_SCALARS(INSTANTIATE)

}  // namespace bsda
