// The frequencies of xBSRSI: which are open, which the basis serves now, and what accuracy each needs.
#pragma once

#include "subspace/operator.hpp"

namespace bsda {

// What a measurement has shown of the tensor at one frequency.
struct Finding {
  // A frequency takes the last kind that one of its dipoles has.
  enum Kind { accurate, noisy, unfinished, on_pole };

  Kind kind = unfinished;
  Index step = 0;  // 0 before the first measurement
  double size = 0, error = HUGE_VAL;

  // The largest entry is at least this.
  double least_size() const { return size > error ? size - error : 0; }
};

class Frequencies {
 public:
  // In bytes.
  static Index workspace(Index count) {
    constexpr Index arrays = 6, numbers = 5;
    return count * Index{sizeof(Finding) + numbers * sizeof(double)} + arrays * Workspace::alignment;
  }

  template <class R>
  Frequencies(std::span<const std::complex<R>> z, Workspace& work)
      : re_(work.array<double>(std::ssize(z))),
        im_(work.array<double>(std::ssize(z))),
        relative_errors_(work.array<double>(std::ssize(z))),
        sizes_(work.array<double>(std::ssize(z))),
        findings_(work.array<Finding>(std::ssize(z))),
        // z, -z and their conjugates need the same subspace.
        open_(
            sorted_indices(std::ssize(z), work,
                           [=](Index i) { return std::pair(std::abs(z[i].real()), std::abs(z[i].imag())); })),
        width_(std::ssize(z)) {
    for (Index i = 0; i < width_; ++i)
      re_[i] = z[i].real(), im_[i] = z[i].imag(), relative_errors_[i] = HUGE_VAL, findings_[i] = {};
  }

  std::complex<double> operator[](Index i) const { return {re_[i], im_[i]}; }
  Finding& finding(Index i) const { return findings_[i]; }
  StepState state(Index step, Index products) const { return {step, products, re_, im_, relative_errors_}; }

  Index open_count() const { return std::ssize(open_); }
  bool are_closed() const { return open_.empty(); }
  // The lowest open frequencies.
  std::span<const Index> window() const { return open_.first(std::min(width_, std::ssize(open_))); }
  void narrow_window() { width_ = std::max<Index>((std::ssize(window()) + 1) / 2, 1); }
  void widen_window() { width_ = std::min(2 * width_, std::ssize(re_)); }
  void open_window() { width_ = std::ssize(re_); }

  // Fills `room` with frequencies of the window that are wanted(finding), evenly spaced among those.
  std::span<const Index> sample(std::span<Index> room, auto wanted) const {
    const auto is_wanted = [&](Index i) { return wanted(findings_[i]); };
    const Index all = std::count_if(window().begin(), window().end(), is_wanted);
    const Index count = std::min(all, std::ssize(room));
    Index seen = 0, taken = 0;
    for (const Index i : window()) {
      if (!is_wanted(i) || taken == count) continue;
      if (seen++ == (count > 1 ? taken * (all - 1) / (count - 1) : all / 2)) room[taken++] = i;
    }
    return room.first(count);
  }

  // Takes the frequencies of the window that are finished(finding) off the open list, and returns them.
  std::span<const Index> close_where(auto finished) {
    const auto window = open_.first(this->window().size());
    auto kept = window.end();  // the others move to the end, in their order
    for (auto place = window.end(); place != window.begin();) {
      if (!finished(findings_[*--place])) std::iter_swap(place, --kept);
    }
    open_ = open_.subspan(kept - window.begin());
    return window.first(kept - window.begin());
  }

  // tol refers to the largest entry at any frequency.
  // But one frequency beside a pole must not loosen it for
  // all the others.
  void update_reference() {
    constexpr double most_medians = 10;  // the peaks of a damped spectrum are about so high
    auto end = sizes_.begin();
    for (const Finding& finding : findings_) {
      if (finding.step > 0) *end++ = finding.least_size();
    }
    const auto median = sizes_.begin() + (end - sizes_.begin() - 1) / 2;
    std::nth_element(sizes_.begin(), median, end);
    reference_ = std::min(*std::max_element(median, end), most_medians * *median);
  }

  // An error at frequency i, in the sense of tol.
  double relative(Index i, double error) const {
    return error == 0 ? 0 : error / std::max(findings_[i].least_size(), reference_);
  }
  // The same for ranking the frequencies, which stays finite while the tensor is still unknown.
  double excess(Index i, double error) const {
    return error / std::max({findings_[i].size, reference_, error * unit_roundoff<double>});
  }
  void settle(Index i, Finding::Kind kind) {
    findings_[i].kind = kind;
    relative_errors_[i] = kind == Finding::on_pole ? HUGE_VAL : relative(i, findings_[i].error);
  }
  bool has(Finding::Kind kind) const {
    return std::any_of(findings_.begin(), findings_.end(), [=](const Finding& f) { return f.kind == kind; });
  }
  double largest_relative_error() const {
    return *std::max_element(relative_errors_.begin(), relative_errors_.end());
  }

 private:
  std::span<double> re_, im_, relative_errors_, sizes_;
  std::span<Finding> findings_;
  std::span<Index> open_;
  Index width_;
  double reference_ = 0;
};

}  // namespace bsda
