#include "cli/write/outputs.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <memory>
#include <random>

#include "cli/failure.hpp"

namespace bsda::cli {
namespace {

namespace fs = std::filesystem;

// What the signal handler sees. It may run on any of the BLAS's threads.
constexpr std::size_t most_files = 8;
std::array<std::atomic<const char*>, most_files> doomed;
std::atomic<bool> holding_signals;
std::atomic<int> held_signal;

void remove_and_die(int signal) {
  held_signal = signal;
  if (holding_signals) return;
  for (const auto& path : doomed) {
    if (const char* name = path) unlink(name);
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

// Puts off a signal while the files and the list of them disagree.
struct HoldSignals {
  HoldSignals() { holding_signals = true; }
  ~HoldSignals() {
    holding_signals = false;
    if (held_signal != 0) remove_and_die(held_signal);
  }
};

void catch_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU}) {
    if (std::signal(signal, remove_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);  // as under nohup
  }
  std::signal(SIGXFSZ, SIG_IGN);  // the write then fails with a message
}

[[noreturn]] void fail(const std::string& path, int error = errno) {
  throw Failure(ExitCode::system,
                join(path == "-" ? "standard output" : path, ": cannot write it: ", std::strerror(error)));
}

bool is_standard_output(const std::string& path) { return path == "-" || path == "/dev/stdout"; }

// A device or a pipe is written in place.
bool is_stream(const std::string& path) {
  std::error_code ignored;
  return is_standard_output(path) || fs::is_other(path, ignored);
}

// Follows symbolic links, so that the file they point to is replaced and they stay.
fs::path resolve(const std::string& path) {
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  for (int depth = 0; depth < 40 && fs::is_symlink(target, error); ++depth) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  target = fs::weakly_canonical(target, error);
  if (error) fail(path, error.value());
  return target;
}

int leave_open(std::FILE* /*file*/) { return 0; }
int close_file(std::FILE* file) { return std::fclose(file); }

}  // namespace

Outputs::Outputs(const std::vector<std::string>& paths, const std::vector<std::string>& inputs) {
  catch_signals();
  staged_.reserve(most_files);  // the handler points into it
  if (std::count_if(paths.begin(), paths.end(), is_standard_output) > 1) {
    throw Failure(ExitCode::bad_input, "two outputs would go to standard output: name a file");
  }
  std::vector<fs::path> targets;
  for (const auto& path : paths) {
    if (path.empty() || is_stream(path)) continue;
    std::error_code ignored;
    for (const auto& input : inputs) {
      if (fs::equivalent(path, input, ignored)) {
        throw Failure(ExitCode::bad_input, join(path, ": it is an input, and will not be overwritten"));
      }
    }
    targets.push_back(resolve(path));
    if (std::count(targets.begin(), targets.end(), targets.back()) > 1) {
      throw Failure(ExitCode::bad_input, join(path, ": it is named for two outputs"));
    }
    if (fs::is_directory(path, ignored)) fail(path, EISDIR);
    if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) fail(path);
    std::fclose(stage(path));
    discard();
  }
}

Outputs::~Outputs() { discard(); }

void Outputs::discard() {
  const HoldSignals hold;
  for (auto& path : doomed) path = nullptr;
  for (const auto& file : staged_) unlink(file.temporary.c_str());
  staged_.clear();
}

std::FILE* Outputs::stage(const std::string& path) {
  const fs::path target = resolve(path);
  const std::string temporary = target.parent_path() / join(".bsda-", getpid(), '-', std::random_device()());
  const HoldSignals hold;
  std::FILE* const file = std::fopen(temporary.c_str(), "wbx");
  if (file == nullptr) fail(path);
  staged_.push_back({temporary, target});
  doomed.at(staged_.size() - 1) = staged_.back().temporary.c_str();
  if (struct stat old{}; stat(target.c_str(), &old) == 0) fchmod(fileno(file), old.st_mode & 0777);
  return file;
}

void Outputs::write(const std::string& path, const Producer& produce) {
  if (path.empty()) return;
  is_stream(path) ? void(streams_.emplace_back(path, produce)) : write_now(path, produce);
}

void Outputs::write_now(const std::string& path, const Producer& produce) {
  const bool in_place = is_stream(path);
  std::FILE* const file = is_standard_output(path) ? stdout
                          : in_place               ? std::fopen(path.c_str(), "wb")
                                                   : stage(path);
  if (file == nullptr) fail(path);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> closer(file,
                                                               file == stdout ? leave_open : close_file);

  produce([&](std::string_view bytes) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), file) != bytes.size()) fail(path);
  });
  if (std::fflush(file) != 0) fail(path);
  if (!in_place && fsync(fileno(file)) != 0 && errno != EINVAL) fail(path);
}

void Outputs::commit() {
  {
    const HoldSignals hold;
    for (const auto& file : staged_) {
      if (std::rename(file.temporary.c_str(), file.target.c_str()) != 0) fail(file.target);
    }
  }
  for (const auto& [path, produce] : streams_) write_now(path, produce);
}

}  // namespace bsda::cli
