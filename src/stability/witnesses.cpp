#include "stability/witnesses.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bsda {
namespace {

struct Interval {
  double low = -HUGE_VAL, high = HUGE_VAL;

  // Keeps the values of mu at which a real mode has at least this margin.
  void require_margin(const Witness& mode, double margin, double rounding) {
    const double size = std::abs(margin), scale = mode.slack / rounding;
    const double reach = std::min(size * mode.slope, std::sqrt(size * (2 * scale + size)));
    const double end = mode.centre - mode.sign * std::copysign(reach, margin);
    mode.sign > 0 ? high = std::min(high, end) : low = std::max(low, end);
  }

  // The same for a pair, whose margin may fall by `allowance` from that at its centre.
  void require_near(const Witness& pair, double allowance) {
    const double reach = allowance < 0 ? -HUGE_VAL : std::sqrt(allowance * (2 * pair.slope + allowance));
    low = std::max(low, pair.centre - reach), high = std::min(high, pair.centre + reach);
  }
};

}  // namespace

double Witnesses::margin(const Witness& mode, double mu) const {
  const double u = mode.sign * (mode.centre - mu), scale = mode.slack / rounding_;
  return std::copysign(std::max(std::abs(u) / mode.slope, u * u / (2 * scale + std::abs(u))), u);
}

void Witnesses::include(const Witness& witness) {
  const auto ranks = [&](const Witness& w) {
    return w.sign == 0 ? std::array{w.centre, -w.centre, w.slack}
                       : std::array{w.sign * w.centre, margin(w, mu_) - w.slack,
                                    margin(w, 0) + unstable_noises * w.slack};
  };
  const std::size_t first = roles * (std::find(signs.begin(), signs.end(), witness.sign) - signs.begin());
  const auto offered = ranks(witness);
  for (std::size_t role = 0, k = first; role < roles; ++role, ++k) {
    if (slots_[k].slope == 0 || offered[role] < ranks_[k]) slots_[k] = witness, ranks_[k] = offered[role];
  }
}

double Witnesses::likely_mu() const {
  const Witness &above = slots_[0], &below = slots_[roles];
  const bool is_needed = above.slope > 0 && below.slope > 0 && (below.centre > 0 || above.centre < 0);
  return is_needed ? std::midpoint(below.centre, above.centre) : 0;
}

void Witnesses::store(double scale, Record record) const {
  auto entry = record.begin();
  *entry++ = scale, *entry++ = rounding_;
  for (const Witness& witness : slots_) {
    for (const double value : {witness.centre, witness.slope, witness.slack}) *entry++ = value;
  }
}

std::optional<int> Witnesses::verdict(Record record, double accuracy, std::optional<double> mu) {
  const double scale = record[0], rounding = record[1], error = accuracy * scale;
  if (!(scale > 0)) return std::nullopt;
  Interval definite, semidefinite;
  for (std::size_t k = 0; k < kinds * roles; ++k) {
    const Witness witness{signs[k / roles], record[3 * k + 2], record[3 * k + 3], record[3 * k + 4]};
    if (witness.slope == 0) continue;
    if (witness.sign == 0) {
      definite = {0, 0};
      semidefinite.require_near(witness, error + witness.slack);
    } else {
      definite.require_margin(witness, error + witness.slack, rounding);
      semidefinite.require_margin(witness, -(error + unstable_noises * witness.slack), rounding);
    }
  }
  const double at = mu.value_or(0) * scale;
  if (mu ? definite.low < at && at < definite.high : definite.low < definite.high) return BSDA_STABLE;
  const bool is_marginal =
      mu ? semidefinite.low <= at && at <= semidefinite.high : semidefinite.low <= semidefinite.high;
  return is_marginal ? BSDA_MARGINAL : BSDA_UNSTABLE;
}

}  // namespace bsda
