#include "cli/read/source.hpp"

#include <sys/stat.h>

#include <cerrno>
#include <cstring>

namespace bsda::cli {

Source::Source(std::string name, double budget, Warn warn)
    : name_(std::move(name)), budget_(budget), warn_(std::move(warn)) {}

Source Source::open(const std::string& path, double budget, Warn warn) {
  Source source(path, budget, std::move(warn));
  struct stat status {};
  if (stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode)) source.size_ = status.st_size;
  source.attach(std::fopen(path.c_str(), "rb"));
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
  head_.resize(256);
  head_.resize(read_file(head_.data(), std::ssize(head_)));
  if (head_.empty()) fail("the file is empty");
}

Index Source::read_file(char* into, Index count) {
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
