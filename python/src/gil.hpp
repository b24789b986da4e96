// Work without the GIL that survives the end of the interpreter.
// Python ends a daemon thread that asks for the GIL after that by unwinding its stack, which C++ answers with
// an abort. And a BLAS frees its buffers at exit, under any thread that is still inside it.
#pragma once

#include <Python.h>

#include <atomic>
#include <chrono>
#include <exception>
#include <thread>

namespace binding {

class WithoutGil {
 public:
  WithoutGil() noexcept { release(); }
  ~WithoutGil() { acquire(); }
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;

  // Calls task() with the GIL. Its exception is returned.
  template <class Task>
  std::exception_ptr meanwhile(Task task) noexcept {
    acquire();
    std::exception_ptr error;
    try {
      task();
    } catch (...) {
      error = std::current_exception();
      if (!error) sleep_for_ever();  // no exception of C++
    }
    release();
    return error;
  }

  // For the end of the process, when no new work can start.
  static void wait_for_all() {
    constexpr std::chrono::milliseconds pause{1};
    while (working_ > 0) std::this_thread::sleep_for(pause);
  }

  // For the child of a fork, which has none of the other threads.
  static void forget_others() { working_ = 0; }

 private:
  void release() noexcept { ++working_, state_ = PyEval_SaveThread(); }

  void acquire() noexcept {
    --working_;
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      sleep_for_ever();
    }
  }

  [[noreturn]] static void sleep_for_ever() {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }

  static inline std::atomic<int> working_ = 0;
  PyThreadState* state_ = nullptr;
};

}  // namespace binding
