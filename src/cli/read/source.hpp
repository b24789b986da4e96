// The bytes of one input file, which may be a pipe, and the means to complain about them.
#pragma once

#include <cstdio>
#include <memory>
#include <optional>
#include <string>

#include "cli/failure.hpp"
#include "cli/read/buffer.hpp"

namespace bsda::cli {

class Source {
 public:
  // Returns fewer bytes than it is asked for only at the end.
  using Reader = std::function<Index(char*, Index)>;

  // A matrix from this source may take `budget` bytes of memory. "-" is standard input, and FILE:NAME names
  // an array in a file.
  static Source open(const std::string& path, double budget, Warn warn);
  // The bytes must outlive the source.
  static Source from_memory(std::string name, std::string_view bytes, double budget, Warn warn);
  // A member of this archive, which has `size` bytes.
  Source member(const std::string& name, Index size, Reader reader) const;

  // FILE and NAME. A path that exists is all FILE.
  static std::pair<std::string, std::string> split_path(const std::string& path);
  const std::string& array_name() const { return array_name_; }

  // The first bytes of the file, whatever has been read since.
  std::string_view head() const { return head_; }
  // Returns fewer than `count` bytes only at the end.
  Index read(char* into, Index count);
  // The byte that `read` would give next. Not for a member of an archive.
  std::optional<char> peek();
  // The bytes not yet read. A pipe cannot tell.
  std::optional<Index> remaining() const;
  std::optional<Index> size() const { return size_; }

  // These two copy a pipe to a temporary file. Nothing may have been read before the first call.
  void seek(Index offset);
  std::string path_for_library();

  double budget() const { return budget_; }
  // Refuses a matrix that is over the budget. `claim` says what asks for it.
  void require_memory(double bytes, std::string_view claim) const;

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    throw Failure(ExitCode::bad_input, join(name_, ": ", parts...));
  }
  template <class... Parts>
  void warn(const Parts&... parts) const {
    warn_(join(name_, ": ", parts...));
  }

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  Source(std::string name, double budget, Warn warn);
  void attach(std::FILE* file);
  void read_head();
  Index read_file(char* into, Index count);
  void copy_to_temporary_file();

  std::string name_, path_, array_name_;
  Reader reader_;
  double budget_;
  Warn warn_;
  std::unique_ptr<std::FILE, Close> file_;
  std::optional<Index> size_;
  std::string head_;
  Index offset_ = 0;
};

}  // namespace bsda::cli
