#include "cli/read/source.hpp"

#include <sys/stat.h>

#include <cerrno>
#include <cstring>
#include <vector>

namespace bsda::cli {

Source::Source(std::string name, double budget, Warn warn)
    : name_(std::move(name)), budget_(budget), warn_(std::move(warn)) {}

std::pair<std::string, std::string> Source::split_path(const std::string& path) {
  const auto exists = [](const std::string& file) { return file == "-" || access(file.c_str(), F_OK) == 0; };
  for (auto colon = path.rfind(':'); !exists(path) && colon != std::string::npos && colon > 0;
       colon = path.rfind(':', colon - 1)) {
    if (exists(path.substr(0, colon))) return {path.substr(0, colon), path.substr(colon + 1)};
  }
  return {path, ""};
}

Source Source::open(const std::string& path, double budget, Warn warn) {
  const auto [file, array] = split_path(path);
  Source source(path == "-" ? "standard input" : path, budget, std::move(warn));
  source.array_name_ = array;
  struct stat status {};
  if (file != "-" && stat(file.c_str(), &status) == 0 && S_ISREG(status.st_mode))
    source.size_ = status.st_size, source.path_ = file;
  source.attach(file == "-" ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(file.c_str(), "rb"));
  return source;
}

Source Source::member(const std::string& name, Index size, Reader reader) const {
  Source source(array_name_.empty() ? join(name_, ':', name) : name_, budget_, warn_);
  source.size_ = size, source.reader_ = std::move(reader);
  source.read_head();
  return source;
}

Source Source::from_memory(std::string name, std::string_view bytes, double budget, Warn warn) {
  Source source(std::move(name), budget, std::move(warn));
  if (bytes.empty()) source.fail("the file is empty");
  source.size_ = bytes.size();
  source.attach(fmemopen(const_cast<char*>(bytes.data()), bytes.size(), "rb"));
  return source;
}

void Source::attach(std::FILE* file) {
  if (file == nullptr) fail("cannot open it: ", std::strerror(errno));
  file_.reset(file);
  read_head();
}

void Source::read_head() {
  head_.resize(256);
  head_.resize(read_file(head_.data(), std::ssize(head_)));
  if (head_.empty()) fail("the file is empty");
}

Index Source::read_file(char* into, Index count) {
  if (reader_) return reader_(into, count);
  const Index got = std::fread(into, 1, count, file_.get());
  if (got < count && std::ferror(file_.get()) != 0) fail("cannot read it: ", std::strerror(errno));
  return got;
}

Index Source::read(char* into, Index count) {
  Index got = offset_ < std::ssize(head_) ? head_.copy(into, count, offset_) : 0;
  if (got < count) got += read_file(into + got, count - got);
  offset_ += got;
  return got;
}

std::optional<char> Source::peek() {
  if (offset_ < std::ssize(head_)) return head_[offset_];
  const int next = std::ungetc(std::fgetc(file_.get()), file_.get());
  return next == EOF ? std::nullopt : std::optional(static_cast<char>(next));
}

// The file is gone once it is closed.
void Source::copy_to_temporary_file() {
  std::unique_ptr<std::FILE, Close> copy(std::tmpfile());
  const auto require = [&](bool holds) {
    if (!holds)
      throw Failure(ExitCode::system,
                    join(name_, ": cannot copy it to a temporary file: ", std::strerror(errno)));
  };
  require(copy != nullptr);
  std::vector<char> chunk(1 << 16);
  for (Index got = 0; (got = read(chunk.data(), std::ssize(chunk))) > 0;) {
    if (double(offset_) > 5 * budget_) fail("the pipe holds more than this machine's memory. Name a file");
    require(Index(std::fwrite(chunk.data(), 1, got, copy.get())) == got);
  }
  require(std::fflush(copy.get()) == 0);
  size_ = offset_, path_ = join("/dev/fd/", fileno(copy.get()));
  file_ = std::move(copy);
}

void Source::seek(Index offset) {
  if (!size_) copy_to_temporary_file();
  offset_ = offset;
  if (fseeko(file_.get(), std::max(offset, std::ssize(head_)), SEEK_SET) != 0)
    fail("cannot read it: ", std::strerror(errno));
}

std::string Source::path_for_library() {
  if (path_.empty()) copy_to_temporary_file();
  return path_;
}

std::optional<Index> Source::remaining() const {
  if (!size_) return std::nullopt;
  return *size_ - offset_;
}

void Source::require_memory(double bytes, std::string_view claim) const {
  if (bytes <= budget_) return;
  fail(claim, ", which takes ", gigabytes(bytes), ". Beside the solver, this machine's memory has room for ",
       gigabytes(budget_));
}

}  // namespace bsda::cli
