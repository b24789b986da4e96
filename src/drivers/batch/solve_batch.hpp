// The driver behind xBSEVB and xBSGEVB.
// Tiny problems go to Jacobi's method, several at once. Any that it cannot vouch for goes to the usual
// driver.
#pragma once

#include <mutex>

#include "drivers/batch/batch.hpp"
#include "drivers/batch/lanes.hpp"
#include "drivers/solve.hpp"
#include "drivers/solve_general.hpp"

namespace bsda {

// The steps of the two drivers, under common names.
template <class AnyRequest>
struct BatchSteps;

template <class T>
struct BatchSteps<Request<Matrix<T>>> {
  using Scalar = T;
  static constexpr Index rows_per_mode = 2;

  static auto scaled(const Request<Matrix<T>>& request, Workspace work) {
    char fault = 0;
    return scaled_problem(request.a, request.b, fault, work);
  }
  static void write(Request<Matrix<T>> request, const Problem<Matrix<T>>& problem, Modes<Matrix<T>> modes,
                    Outcome& outcome, Workspace work) {
    request.scratch = {};  // the modes lie elsewhere
    write_modes(request, problem, modes, 0, outcome, work);
  }
  static Outcome solve(const Request<Matrix<T>>& request, Workspace work) {
    return solve_local(request, work);
  }
};

template <class T>
struct BatchSteps<GeneralRequest<T>> {
  using Scalar = T;
  static constexpr Index rows_per_mode = 1;

  static auto scaled(const GeneralRequest<T>& request, Workspace work) {
    char fault = 0;
    return scaled_problem<T>({request.a, request.b, request.d}, fault, work);
  }
  static void write(const GeneralRequest<T>& request, const GeneralProblem<T>& problem,
                    Modes<Matrix<T>> modes, Outcome& outcome, Workspace work) {
    write_general_modes(request, problem, modes, outcome, work);
  }
  static Outcome solve(const GeneralRequest<T>& request, Workspace work) {
    return solve_general(request, work);
  }
};

// One thread's work. No exception leaves it.
template <class AnyRequest>
class BatchWorker {
  using Steps = BatchSteps<AnyRequest>;
  using T = typename Steps::Scalar;

 public:
  // Whole vectors of lanes, and enough to repay waking a thread.
  static constexpr Index tiny_group = widest_vector_bytes / sizeof(RealOf<T>);

  // Empty lanes cost as much as full ones, which only the smallest problems can afford.
  static bool is_tiny(const Batch<AnyRequest>& batch) {
    constexpr Index least_count = 8;
    return batch.order > 0 && batch.order <= largest_jacobi_order / (batch.count < least_count ? 2 : 1);
  }

  // With `turn`, only one thread at a time may run the usual driver.
  BatchWorker(const Batch<AnyRequest>& batch, std::mutex* turn, Workspace work)
      : batch_(batch), turn_(turn), work_(work) {
    if (is_tiny(batch)) lanes_.emplace(batch.order, work_);
    if (batch.order > largest_shared_order) return;
    const Index reserve = useful_reserve(batch.length);
    work_ = {work_.array<T>(batch.length + reserve).data(), batch.length * Index{sizeof(T)}, nullptr,
             reserve * Index{sizeof(T)}};
  }

  void solve(Index first, Index end) {
    for (Index k = first, step = lanes_ ? lanes_->size() : 1; k < end; k += step)
      lanes_ ? solve_in_lanes(k, std::min(step, end - k)) : solve_alone(k);
  }

 private:
  void solve_alone(Index k) const {
    try {
      const auto lock = turn_ == nullptr ? std::unique_lock<std::mutex>() : std::unique_lock(*turn_);
      batch_.deliver(k, Steps::solve(batch_.request(k), work_));
    } catch (...) {
      batch_.deliver(k, {BSDA_NO_CONVERGENCE});
    }
  }

  void solve_in_lanes(Index first, Index count) {
    for (Index lane = 0; lane < lanes_->size(); ++lane) {
      problems_[lane] = lane < count ? Steps::scaled(batch_.request(first + lane), work_) : std::nullopt;
      problems_[lane] ? lanes_->put(lane, *problems_[lane], work_) : lanes_->clear(lane);
    }
    lanes_->solve();
    for (Index lane = 0; lane < count; ++lane) {
      Workspace work = work_;
      const Index size = batch_.order / Steps::rows_per_mode;
      const Modes<Matrix<T>> modes{work.matrix<T>(batch_.order, size), work.array<Mode<RealOf<T>>>(size)};
      Outcome outcome;
      if (problems_[lane] && lanes_->get(lane, *problems_[lane], modes, outcome.report, work)) {
        Steps::write(batch_.request(first + lane), *problems_[lane], modes, outcome, work);
        batch_.deliver(first + lane, outcome);
      } else {
        solve_alone(first + lane);
      }
    }
  }

  const Batch<AnyRequest>& batch_;
  std::mutex* turn_;
  Workspace work_;
  std::optional<Lanes<T>> lanes_;
  std::array<decltype(Steps::scaled(std::declval<AnyRequest>(), std::declval<Workspace>())), tiny_group>
      problems_;
};

// Threads take the problems in small groups, since those that need the usual driver cost far more.
template <class AnyRequest>
void solve_batch(const Batch<AnyRequest>& batch, Workspace work) {
  using Worker = BatchWorker<AnyRequest>;
  // From about this order on, such a BLAS starts its threads. Two callers then take twice as long as one.
  constexpr Index largest_serial_order = 20;
  const bool takes_turns = batch.order > largest_serial_order && blas_threads_inside_ours();
  const bool is_tiny = Worker::is_tiny(batch),
             is_shared = is_tiny || (batch.order <= largest_shared_order && !takes_turns);
  const Index group = is_tiny ? Worker::tiny_group : 1,
              most = is_shared
                         ? std::min(allowed_threads(), batch_parts<typename BatchSteps<AnyRequest>::Scalar>(
                                                           batch.count, batch.order, batch.length))
                         : 1;
  std::mutex turn;
  const Index threads = std::clamp<Index>(batch.count / group, 1, most);
  std::atomic<Index> next = 0;
  on_threads_with_workspace(threads, work, [&](Share, Workspace own) {
    Worker worker(batch, takes_turns ? &turn : nullptr, own);
    for (Index first = next.fetch_add(group); first < batch.count; first = next.fetch_add(group))
      worker.solve(first, std::min(first + group, batch.count));
  });
}

}  // namespace bsda
