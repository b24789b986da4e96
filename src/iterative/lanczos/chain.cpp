#include "iterative/lanczos/chain.hpp"

namespace bsda {
namespace {

// A new vector of so few roundings of its terms is none: the Krylov space is exhausted.
constexpr double exhausting_roundings = 64;
// A step magnifies its rounding errors by about the first over |K v| / |K|, and the second over its safety.
constexpr double growth_per_softness = 0.5, growth_per_risk = 3;

}  // namespace

template <class T>
template <std::size_t Count>
std::array<double, Count> Chain<T>::pass(auto use, Workspace work) const {
  std::array<double, Count> totals{};
  over_tiles<T>(team_->rows(), {totals.data(), 1, Count, 1}, work,
                [&](IndexRange tile, Matrix<double> own, Workspace) {
                  use([=](Matrix<T> m) { return m.row_range(tile.first, tile.count); },
                      [=](Index j) { return own.column(j); });
                });
  team_->sum(totals);
  return totals;
}

template <class T>
void Chain<T>::start(Matrix<T> dipole, int convention, Workspace work) {
  const double factor = common_scale(dipole, *team_);
  const auto [square] = pass<1>(
      [&](auto part, auto sums) {
        add(part(vector(0)), part(dipole), static_cast<R>(factor), 0);
        set_diagonal(part(trail()), 0);
        add_squares(sums(0), part(vector(0)));
      },
      work);
  ChainRecord::Head& head = record_.head() = {};
  head.format = ChainRecord::format, head.convention = convention;
  head.state = square > 0 ? ChainRecord::running : ChainRecord::exhausted;
  if (square > 0) head.unit = 1 / std::sqrt(square), head.length = std::sqrt(square) / factor;
}

template <class T>
void Chain<T>::write_input(Matrix<T> in, R factor, Workspace work) const {
  const Matrix<T> source = needs_metric_ ? vector(cluster_.size()) : metric_image();
  const auto scale =
      static_cast<R>(factor * (needs_metric_ ? unit(cluster_.size()) : 1 / metric_image_norm_));
  over_tiles<T>(team_->rows(), work, [&](IndexRange tile) {
    add(in.row_range(tile.first, tile.count), source.row_range(tile.first, tile.count), scale, 0);
  });
}

// The part of the vectors in a null space of K, as of a Goldstone mode, grows from step to step. The shift
// makes that mode a soft one, which converges before it has swamped the others.
template <class T>
int Chain<T>::choose_scale(Matrix<T> out, Workspace work) {
  // The first balances the shift with the rounding errors, which are a small part of eps / shift. Single
  // precision could not afford that, and takes what just lifts the mode.
  constexpr double shift_part = std::max(1e-10, 4.0 * unit_roundoff<R>);
  const double scale = common_scale(out, *team_);
  if (!std::isfinite(scale)) return BSDA_PRODUCT_NOT_FINITE;
  const auto [square] = pass<1>(
      [&](auto part, auto sums) {
        add(part(metric_image()), part(out), static_cast<R>(scale), 0);
        add_squares(sums(0), part(metric_image()));
      },
      work);
  if (team_->has_failed()) return BSDA_CALLBACK_FAILED;
  record_.head().scale = scale, record_.head().shift = shift_part * std::sqrt(square);
  return BSDA_SUCCESS;
}

template <class T>
int Chain<T>::take_metric(Matrix<T> out, Workspace work) {
  ChainRecord::Head& head = record_.head();
  if (const int info = head.scale == 0 ? choose_scale(out, work) : 0) return info;

  const Index last = cluster_.size();
  const auto scale = static_cast<R>(head.scale), shift = static_cast<R>(head.shift * unit(last));
  slot_ = 1 - slot_;
  const bool tests_form = last == 0 && earlier_.is_kept;
  enum { at_square = largest_cluster, at_trail, at_earlier_metric, at_earlier_image, count };
  const auto sums = pass<count>(
      [&](auto part, auto sum) {
        const Matrix<T> y = part(metric_image()), v = part(vector(last));
        transform(y, part(out), [&](Index i, Index, T, T image) { return scale * image + shift * v(i, 0); });
        for (Index j = 0; j <= last; ++j) add_inner_products(sum(j), part(vector(j)), y);
        add_squares(sum(at_square), y);
        if (!tests_form) return;
        add_inner_products(sum(at_trail), part(trail()), y);
        add_inner_products(sum(at_earlier_metric), part(earlier_metric_image()), v);
        add_inner_products(sum(at_earlier_image), part(earlier_image()), y);
      },
      work);
  if (team_->has_failed()) return BSDA_CALLBACK_FAILED;
  if (!std::isfinite(sums[at_square])) return BSDA_PRODUCT_NOT_FINITE;
  if (sums[at_square] == 0) return end(ChainRecord::exhausted), BSDA_SUCCESS;

  metric_image_norm_ = std::sqrt(sums[at_square]);
  head.metric_norm = std::max(head.metric_norm, metric_image_norm_);
  if (tests_form) {
    // <v', K v> = <K v', v> for the earlier v', which is a multiple of t.
    const double asymmetry = sums[at_trail] / earlier_.trail_factor - sums[at_earlier_metric] * unit(0);
    head.defect = std::max(head.defect, std::abs(asymmetry) / operator_norm());
    earlier_.mixed_product = sums[at_earlier_image] / metric_image_norm_;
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
  const bool is_alone = cluster_.size() == 1, tests_form = is_alone && earlier_.is_kept;
  const auto scale = static_cast<R>(head.scale);
  const double lead = record_.steps() == 0 ? 0 : head.length * cluster_.first_product() / metric_image_norm_;
  const auto [square, form, mixed_product] = pass<3>(
      [&](auto part, auto sum) {
        const Matrix<T> rest = part(out);
        scale_and_shift(rest, scale);
        add_squares(sum(0), rest);
        if (tests_form) add_inner_products(sum(2), part(earlier_metric_image()), rest);
        if (is_alone) copy(part(earlier_image()), rest);
        add(rest, part(trail()), static_cast<R>(-lead));
        add_inner_products(sum(1), part(metric_image()), rest);
      },
      work);
  if (team_->has_failed()) return BSDA_CALLBACK_FAILED;
  if (!std::isfinite(square + form)) return BSDA_PRODUCT_NOT_FINITE;

  image_norm_ = std::max(image_norm_, std::sqrt(square));
  if (tests_form) {
    // <y', M y> = <M y', y> for the unit vectors along K v' and K v.
    const double asymmetry = mixed_product / earlier_.metric_image_norm - earlier_.mixed_product;
    head.defect = std::max(head.defect, std::abs(asymmetry) / operator_norm());
  }
  cluster_.set_last_form(form * metric_image_norm_);
  needs_metric_ = true;
  is_safe_to_close() ? close_cluster(out, std::sqrt(square), work) : look_ahead(out, std::sqrt(square), work);
  return team_->has_failed() ? BSDA_CALLBACK_FAILED : BSDA_SUCCESS;
}

// The rounding errors grow with 1 / safety. A larger cluster has fewer ways left, and takes more.
template <class T>
bool Chain<T>::is_safe_to_close() const {
  const std::array<double, largest_cluster> least{0.1, 0.01, 0.001, std::sqrt(unit_roundoff<R>)};
  return cluster_.safety(record_.head().metric_norm) >= least[cluster_.size() - 1];
}

// The rest loses its part in the cluster, and becomes the next vector. `terms` is the norm that it came from.
template <class T>
void Chain<T>::close_cluster(Matrix<T> rest, double terms, Workspace work) {
  const Cluster::Column inside = cluster_.part_of_image(), dual = cluster_.dual_of_last();
  const bool is_alone = cluster_.size() == 1;
  const auto [square] = pass<1>(
      [&](auto part, auto sum) {
        for (Index j = 0; j < cluster_.size(); ++j) {
          add(part(rest), part(vector(j)), static_cast<R>(-inside[j] * unit(j) / metric_image_norm_));
          add(part(trail()), part(vector(j)), static_cast<R>(dual[j] * unit(j)), j == 0 ? 0 : 1);
        }
        copy(part(vector(0)), part(rest));
        add_squares(sum(0), part(rest));
      },
      work);
  ChainRecord::Head& head = record_.head();

  head.growth = std::max({head.growth, growth_per_softness * head.metric_norm / metric_image_norm_,
                          growth_per_risk / cluster_.safety(head.metric_norm)});
  cluster_.close(record_, head.length, 0);
  const double norm = std::sqrt(square);
  if (!std::isfinite(square + dual[0]) || team_->has_failed()) return end(ChainRecord::broken);
  if (norm <= exhausting_roundings * unit_roundoff<R> * terms) return end(ChainRecord::exhausted);
  head.unit = 1 / norm, head.length = norm * metric_image_norm_;
  earlier_ = {is_alone, metric_image_norm_, dual[0]};
}

// The rest, made orthogonal to the cluster in the ordinary sense, joins it.
template <class T>
void Chain<T>::look_ahead(Matrix<T> rest, double terms, Workspace work) {
  const Index size = cluster_.size();
  Cluster::Column parts{};
  double square = 0;
  for (int round = 0; round < 2; ++round) {  // the second removes the rounding errors of the first
    const auto more = pass<largest_cluster>(
        [&](auto part, auto sum) {
          for (Index j = 0; j < size; ++j) add_inner_products(sum(j), part(vector(j)), part(rest));
        },
        work);
    square = pass<1>(
        [&](auto part, auto sum) {
          for (Index j = 0; j < size; ++j)
            add(part(rest), part(vector(j)), static_cast<R>(-more[j] * unit(j) * unit(j)));
          if (size < largest_cluster) copy(part(vector(size)), part(rest));
          add_squares(sum(0), part(rest));
        },
        work)[0];
    for (Index j = 0; j < size; ++j) parts[j] += more[j];
  }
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
