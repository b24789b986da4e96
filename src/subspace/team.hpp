// The processes that share the rows of every vector. All they have in common is the caller's sum.
#pragma once

#include <optional>

#include "dense/algebra.hpp"

namespace bsda {

// Columns without gaps between them, as the caller's functions take them.
template <class T>
Matrix<T> take_packed(Workspace& work, Index rows, Index cols) {
  const Index ld = std::max<Index>(rows, 1);
  return {work.array<T>(ld * cols).data(), rows, cols, ld};
}

// The flag of one of the caller's functions. An exception counts as a raised flag.
template <class Function, class... Args>
bool raises_flag(const Function& function, Args... args) {
  try {
    return function(args...) != 0;
  } catch (...) {
    return true;
  }
}

class Team {
 public:
  // Replaces each value by its sum over the processes, and returns a flag. A single process has none.
  using Sum = std::function<int(std::span<double>)>;

  // The workspace of a roll call, in entries of any type.
  static constexpr Index roll_call_entries = 64;

  Team(Sum sum, Index offset, Index rows) : sum_(std::move(sum)), offset_(offset), rows_(rows) {}

  Index rows() const { return rows_; }
  // After a failed sum nothing more is summed, and the solver must end.
  bool has_failed() const { return has_failed_; }

  void sum(std::span<double> values) {
    if (sum_ && !has_failed_ && !values.empty()) has_failed_ = raises_flag(sum_, values);
  }
  void sum(Matrix<double> packed) { sum(entries_of(packed)); }
  double total(double value) {
    sum({&value, 1});
    return value;
  }
  bool any(bool holds) { return total(holds ? 1 : 0) > 0 || has_failed_; }

  // Gives all the values of the process with the first row. Each may round a decomposition differently.
  void share(std::span<double> values) {
    if (offset_ > 0 || rows_ == 0) std::fill(values.begin(), values.end(), 0);
    sum(values);
  }
  void share(Matrix<double> packed) { share(entries_of(packed)); }
  Index shared(Index count) {
    auto value = static_cast<double>(count);
    share({&value, 1});
    return has_failed_ ? 0 : static_cast<Index>(value);
  }

  // Opens a solve, and returns the order of the problem. Nothing if a process has withdrawn, if the rows
  // overlap or leave a gap, or if the settings differ.
  std::optional<Index> roll_call(std::span<const double> settings, Workspace work) {
    const auto [withdrawn, rows, area] = answer_roll_call(false);
    const auto order = static_cast<Index>(rows);
    if (withdrawn > 0 || has_failed_ || (static_cast<Index>(area) - square(order)) % prime != 0) return {};
    if (order == 0) return 0;
    const auto first = work.array<double>(std::ssize(settings));
    std::copy(settings.begin(), settings.end(), first.begin());
    share(first);
    if (any(!std::equal(first.begin(), first.end(), settings.begin()))) return {};
    return order;
  }

  // INFO after a roll call without a result.
  int cause_of_refusal() const { return has_failed_ ? BSDA_CALLBACK_FAILED : BSDA_PROCESSES_DISAGREE; }

  // For a process that cannot start, so that the others do not wait for it.
  void withdraw() { answer_roll_call(true); }

 private:
  static constexpr Index prime = 2147483647;  // squares are taken modulo this, so that their sums are exact

  static Index square(Index value) { return (value % prime) * (value % prime) % prime; }
  static std::span<double> entries_of(Matrix<double> m) {
    return {m.data(), static_cast<std::size_t>(m.rows() * m.cols())};
  }

  // If the rows fit together, the sum of end^2 - offset^2 telescopes to order^2.
  std::array<double, 3> answer_roll_call(bool withdraws) {
    std::array<double, 3> values{1};
    if (!withdraws) values = {0, double(rows_), double(square(offset_ + rows_) - square(offset_))};
    sum(values);
    return values;
  }

  Sum sum_;
  Index offset_, rows_;
  bool has_failed_ = false;
};

}  // namespace bsda
