// Calls the operator on a block of vectors, and counts the cost.
#pragma once

#include "subspace/operator.hpp"
#include "subspace/tiles.hpp"

namespace bsda {

template <class T>
class Products {
 public:
  using R = RealOf<T>;

  // Workspace: four vectors for each product of a call.
  Products(const Operator<T>& op, Team& team, Index block, Workspace& work)
      : op_(op),
        team_(team),
        in_(take_packed<T>(work, op.rows, 2 * block)),
        out_(take_packed<T>(work, op.rows, 2 * block)) {}

  Index block() const { return in_.cols() / 2; }
  Index count() const { return count_; }
  Index calls() const { return calls_; }

  // Between two calls, the buffers hold the halves of two blocks of the solver's own columns.
  Halves<T> scratch() const { return {in_, out_}; }

  // Where the vectors for the next call belong.
  Halves<T> inputs(Index mu, Index mv) const { return laid_out(in_, mu, mv); }

  // M u and K v. Nothing if the operator has failed on any process.
  std::optional<Halves<T>> apply(Index mu, Index mv) {
    const Index count = std::max(mu, mv);
    count_ += count, ++calls_;
    const Halves<T> out = laid_out(out_, mu, mv);
    const bool fails = op_.applies_h ? fails_with_h(mu, mv) : raises_flag(op_.product, inputs(mu, mv), out);
    if (team_.any(fails)) return std::nullopt;
    return out;
  }

  // scale |M (t p) / t - M p|, which shows the noise of the operator. write(in, t) writes t p. It takes two
  // calls, and overwrites the column `difference`. Nothing if a call fails.
  std::optional<double> measure_noise(auto write, double scale, Matrix<T> difference) {
    constexpr R odd_factor = R(0.7);  // a power of two would repeat every rounding error
    for (const R factor : {R(1), odd_factor}) {
      write(inputs(1, 0).u, factor);
      const auto out = apply(1, 0);
      if (!out) return std::nullopt;
      add(difference, out->u, static_cast<R>(scale) / factor, factor == 1 ? 0 : -1);
    }
    double square = 0;
    add_squares({&square, 1, 1, 1}, difference);
    return std::sqrt(team_.total(square));
  }

 private:
  // For a product with H, each v lies below its u.
  Halves<T> laid_out(Matrix<T> buffer, Index mu, Index mv) const {
    const Index n = buffer.rows(), ld = buffer.ld();
    if (op_.applies_h) return {{buffer.data(), n, mu, 2 * ld}, {buffer.data() + n, n, mv, 2 * ld}};
    return {{buffer.data(), n, mu, ld}, {buffer.data() + mu * ld, n, mv, ld}};
  }

  bool fails_with_h(Index mu, Index mv) const {
    const Index count = std::max(mu, mv);
    const Halves<T> in = laid_out(in_, count, count), out = laid_out(out_, count, count);
    set_diagonal(in.u.columns(mu, count - mu), 0);
    set_diagonal(in.v.columns(mv, count - mv), 0);
    join_halves(in);
    const auto whole = [](Matrix<T> top) {
      return Halves<T>{{top.data(), 2 * top.rows(), top.cols(), top.ld()}, {top.data(), 0, 0, 1}};
    };
    if (raises_flag(op_.product, whole(in.u), whole(out.u))) return true;
    // M u and K v are the halves of Omega c.
    scale_and_shift(out.v, -1);
    split_into_halves(out);
    return false;
  }

  const Operator<T>& op_;
  Team& team_;
  Matrix<T> in_, out_;
  Index count_ = 0, calls_ = 0;
};

}  // namespace bsda
