// Standard error: warnings, and on a terminal a line that shows what long work is doing.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace bsda::cli {

class Console {
 public:
  // `quiet` turns progress and warnings off.
  explicit Console(bool quiet);
  ~Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void warn(const std::string& message) { print("warning: " + message); }
  void note(const std::string& message) { print("note: " + message); }
  // Shows `activity` with the time elapsed, once the run has lasted half a second.
  void show(std::string activity);
  // Clears the line, so that results can follow.
  void hide() { show(""); }

 private:
  void print(const std::string& line);
  void tick();
  void erase();

  bool quiet_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::condition_variable wake_;
  std::string activity_;
  std::size_t drawn_ = 0;
  bool done_ = false;
  std::thread ticker_;
};

// Replaces control characters, which a file's name could use to command the terminal.
std::string printable(std::string text);

}  // namespace bsda::cli
