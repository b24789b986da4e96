// The caller's workspace, handed out as a stack.
// It is passed by value, so a buffer lives as long as the scope that took it.
#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <utility>

#include "dense/matrix.hpp"

namespace bsda {

// A fault in a formula for the workspace, which only the entry points catch. A method that may not fit asks
// for the room beforehand.
struct WorkspaceExhausted : std::exception {};

// Lets a benchmark time the phases of a solver. Where phases nest, the outer one counts.
class PhaseLog {
 public:
  virtual ~PhaseLog() = default;
  virtual void begin(const char* name, double flops) = 0;
  virtual void end() = 0;
};

class Workspace {
 public:
  static constexpr Index alignment = 64;

  // The buffer may go on for `reserve` bytes beyond the length that the routine asks for.
  Workspace(void* buffer, Index bytes, PhaseLog* log = nullptr, Index reserve = 0)
      : reserve_(reserve / alignment * alignment), log_(log) {
    // The room does not depend on the buffer's address, and so neither do block sizes or rounding errors.
    auto space = static_cast<std::size_t>(bytes);
    next_ = static_cast<std::byte*>(std::align(alignment, 0, buffer, space));
    room_ = std::max<Index>(bytes - alignment, 0) / alignment * alignment;
  }

  template <class T>
  std::span<T> array(Index count) {
    static_assert(std::is_trivially_copyable_v<T>);
    const Index bytes = (count * Index{sizeof(T)} + alignment - 1) / alignment * alignment;
    if (bytes > room_) throw WorkspaceExhausted{};
    T* start = reinterpret_cast<T*>(next_);
    next_ += bytes;
    room_ -= bytes;
    return {start, static_cast<std::size_t>(count)};
  }

  // Long columns start on cache lines, and never a multiple of 1 KiB apart, where they would share cache
  // sets.
  template <class T>
  Matrix<T> matrix(Index rows, Index cols) {
    constexpr Index line = alignment / sizeof(T), long_column = 8 * line, cache_way = 16 * line;
    Index ld = std::max<Index>(rows, 1);
    if (rows >= long_column) ld = (rows + line - 1) / line * line;
    if (ld % cache_way == 0) ld += line;
    return {array<T>(ld * cols).data(), rows, cols, ld};
  }

  // Whether there is room for this many columns of a matrix, in any number of matrices.
  template <class T>
  bool holds(Index rows, Index cols) const {
    constexpr Index most_padding = 2 * alignment / sizeof(T);
    return (rows + most_padding) * cols <= room<T>();
  }

  // The most entries of T that a matrix of U takes.
  template <class T, class U = T>
  static constexpr Index entries_for(Index rows, Index cols) {
    return ((rows * Index{sizeof(U)} + 2 * alignment) * cols + alignment) / Index{sizeof(T)} + 1;
  }

  template <class T>
  Index room() const {
    return room_ / Index{sizeof(T)};
  }

  // Number `rank` of `size` equal parts, for one thread.
  Workspace part(Index rank, Index size) const {
    const Index bytes = room_ / size / alignment * alignment;
    Workspace result = *this;
    result.next_ += rank * bytes, result.room_ = bytes, result.reserve_ = 0, result.log_ = nullptr;
    return result;
  }

  // Only the rare steps that may not fit otherwise call this. So an ordinary result never depends on the
  // reserve, whose pages then stay untouched.
  void open_reserve() { room_ += std::exchange(reserve_, 0); }

  PhaseLog* log() const { return log_; }

  // The columns that an algorithm may stage at a time.
  static constexpr Index panel_width() { return 128; }

  // The same where the panel passes through several loops, and should stay in the cache.
  static constexpr Index narrow_width() { return 16; }

  // A distributed workspace also offers these: memory for matrices that every rank holds whole, a way to give
  // every rank the first rank's values, and ways to give every rank the same outcome of serial work.
  Workspace& local() { return *this; }
  template <class T>
  void share(std::span<T> /*values*/) const {}
  template <class Task>
  auto on_first_rank(Task task) const {
    return task(*this);
  }
  template <class Task>
  bool on_every_rank(Task task) {
    return task(*this);
  }

 private:
  std::byte* next_;
  Index room_, reserve_;
  PhaseLog* log_;
};

// Marks a scope as one phase, with its nominal count of real flops.
class Phase {
 public:
  template <class Work>
  Phase(const Work& work, const char* name, double flops = 0) : log_(work.log()) {
    if (log_ != nullptr) log_->begin(name, flops);
  }
  ~Phase() {
    if (log_ != nullptr) log_->end();
  }
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;

 private:
  PhaseLog* log_;
};

// The flops of `count` products of n x n matrices.
template <class T>
double gemm_flops(double count, Index n) {
  return count * flops_per_fma<T> * std::pow(static_cast<double>(n), 3);
}

}  // namespace bsda
