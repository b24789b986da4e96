// The long vectors of one dipole's recurrence. A step takes two products: y = K v, and then M y.
#pragma once

#include "iterative/lanczos/cluster.hpp"
#include "subspace/tiles.hpp"

namespace bsda {

template <class T>
class Chain {
 public:
  using R = RealOf<T>;

  // Two images, and the later vectors of a cluster.
  static constexpr Index own_vectors = 2 + largest_cluster - 1;

  // `state` has two columns, from which a run can go on: the next vector, and the combination t of the last
  // cluster that the next one must lose. They and the record change only when a cluster closes.
  Chain(Matrix<T> state, ChainRecord record, Matrix<T> own, Team& team)
      : state_(state), own_(own), record_(record), team_(&team) {}

  void start(Matrix<T> dipole, int convention, Workspace work);

  const ChainRecord& record() const { return record_; }
  // Those of an open cluster count too.
  Index steps_begun() const { return record_.steps() + cluster_.size(); }
  bool needs_metric() const { return needs_metric_; }
  bool is_between_clusters() const { return cluster_.size() == 0; }

  // Writes the unit vector for its next product, times the factor.
  void write_input(Matrix<T> in, R factor, Workspace work) const;
  // Takes that product, and may overwrite it. Returns INFO.
  int take_product(Matrix<T> out, Workspace work) {
    return needs_metric_ ? take_metric(out, work) : take_image(out, work);
  }

  // Of M and K, as far as they have shown.
  double operator_norm() const { return std::max(record_.head().metric_norm, image_norm_); }
  // While the chain waits for K, this vector is free.
  Matrix<T> spare() const { return earlier_metric_image(); }

 private:
  Matrix<T> vector(Index j) const { return j == 0 ? state_.column(0) : own_.column(1 + j); }
  double unit(Index j) const { return j == 0 ? record_.head().unit : units_[j]; }
  Matrix<T> trail() const { return state_.column(1); }
  Matrix<T> metric_image() const { return own_.column(slot_); }
  Matrix<T> earlier_metric_image() const { return own_.column(1 - slot_); }

  // M y of the step before. Only a full cluster needs its place.
  Matrix<T> earlier_image() const { return vector(largest_cluster - 1); }

  // Calls use(part, sums) for each tile, where part(m) gives its rows of m, and sums(j) is a 1 x 1 matrix.
  // Returns the sums over all processes.
  template <std::size_t Count>
  std::array<double, Count> pass(auto use, Workspace work) const;

  int choose_scale(Matrix<T> out, Workspace work);

  int take_metric(Matrix<T> out, Workspace work);
  int take_image(Matrix<T> out, Workspace work);
  bool is_safe_to_close() const;
  void close_cluster(Matrix<T> rest, double terms, Workspace work);
  void look_ahead(Matrix<T> rest, double terms, Workspace work);
  void end(double state);

  Matrix<T> state_, own_;
  ChainRecord record_;
  Team* team_;
  Cluster cluster_;
  Cluster::Column units_{};
  Index slot_ = 0;
  bool needs_metric_ = true;
  double metric_image_norm_ = 0, image_norm_ = 0;
  // Of the step before, if it was in this run and a cluster of its own. It serves to test the symmetry of M
  // and K.
  struct {
    bool is_kept = false;
    double metric_image_norm = 0;  // |K v'|
    double trail_factor = 0;       // t = trail_factor v'
    double mixed_product = 0;      // <M y', y>
  } earlier_;
};

}  // namespace bsda
