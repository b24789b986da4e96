#include "cli/write/console.hpp"

#include <unistd.h>

#include <cstdio>
#include <iomanip>

#include "cli/failure.hpp"

namespace bsda::cli {

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return text;
}

Console::Console(bool quiet) : quiet_(quiet) {
  if (!quiet && isatty(STDERR_FILENO) != 0) ticker_ = std::thread([this] { tick(); });
}

Console::~Console() {
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
    erase();
  }
  wake_.notify_one();
  if (ticker_.joinable()) ticker_.join();
}

void Console::print(const std::string& line) {
  if (quiet_) return;
  const std::lock_guard lock(mutex_);
  erase();
  std::fprintf(stderr, "bsda: %s\n", printable(line).c_str());
}

void Console::show(std::string activity) {
  const std::lock_guard lock(mutex_);
  activity_ = std::move(activity);
  if (activity_.empty()) erase();
}

void Console::erase() {
  if (drawn_ > 0) std::fprintf(stderr, "\r%*s\r", static_cast<int>(drawn_), "");
  drawn_ = 0;
}

void Console::tick() {
  using namespace std::chrono_literals;
  std::unique_lock lock(mutex_);
  for (auto pause = 500ms; !wake_.wait_for(lock, pause, [this] { return done_; }); pause = 200ms) {
    if (activity_.empty()) continue;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    const std::string line = join(printable(activity_.substr(0, 64)), " [", std::fixed, std::setprecision(1),
                                  elapsed.count(), " s]");
    std::fprintf(stderr, "\r%-*s", static_cast<int>(drawn_), line.c_str());
    drawn_ = std::max(drawn_, line.size());
  }
}

}  // namespace bsda::cli
