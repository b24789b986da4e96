#include "cli/read/binary/payload.hpp"

#include "cli/read/binary/scalars.hpp"

namespace bsda::cli {

double integer_from(const char* bytes, Index width, bool swap) {
  double value = 0;
  (width == 4 ? convert<std::int32_t> : convert<std::int64_t>)(bytes, 1, swap, &value);
  return value;
}

Payload::Payload(Source& source, Index only_record) : source_(source) {
  source.seek(0);
  for (const Index marker_bytes : {4, 8}) {
    for (const bool swapped : {false, true}) {
      swapped_ = swapped;
      if (follow_records(marker_bytes, only_record)) return;
    }
  }
  runs_ = {{0, 0, *source.size(), 0, 1}};
  records_ = 0;
}

// Each piece has its length before and after it. A record beyond 2 GB has several, and a negative first
// marker says that another follows.
bool Payload::follow_records(Index marker_bytes, Index only_record) {
  const Index end = *source_.size();
  const auto marker_at = [&](Index offset) {
    std::array<char, 8> bytes{};
    source_.seek(offset);
    source_.read(bytes.data(), marker_bytes);
    return integer_from(bytes.data(), marker_bytes, swapped_);
  };
  runs_.clear();
  records_ = 0;
  for (Index offset = 0; offset < end;) {
    const double marker = marker_at(offset), room = double(end - offset - 2 * marker_bytes);
    const auto length = Index(std::min(std::abs(marker), room + 1));
    if (std::abs(marker) > room || (offset == 0 && length == 0) ||
        std::abs(marker_at(offset + marker_bytes + length)) != std::abs(marker)) {
      broken_ |= offset > 0;
      return false;
    }
    if (length > 0 && (only_record == 0 || only_record == records_ + 1)) {
      const Index stride = length + 2 * marker_bytes, first = offset + marker_bytes;
      if (!runs_.empty() && runs_.back().length == length &&
          runs_.back().file_offset + runs_.back().count * stride == first) {
        ++runs_.back().count;
      } else {
        source_.require_memory(double(runs_.size() * sizeof(Run)), "the file has a list of records");
        runs_.push_back({size(), first, length, stride, 1});
      }
    }
    records_ += marker >= 0 ? 1 : 0;
    offset += length + 2 * marker_bytes;
  }
  if (only_record > records_) source_.fail("the file has only ", counted(records_, "record"));
  if (only_record > 0) records_ = 1;
  broken_ = false;
  return true;
}

void Payload::read(Index offset, char* into, Index count) const {
  while (count > 0) {
    const Run& run =
        std::partition_point(runs_.begin(), runs_.end(), [&](const Run& r) { return r.start <= offset; })[-1];
    const Index piece = (offset - run.start) / run.length, within = (offset - run.start) % run.length;
    const Index length = std::min(count, run.length - within);
    source_.seek(run.file_offset + piece * run.stride + within);
    if (source_.read(into, length) < length) source_.fail("truncated while it was read");
    offset += length, into += length, count -= length;
  }
}

std::string Payload::describe() const {
  if (records_ == 0) return counted(size(), "byte");
  std::string lengths;
  for (std::size_t k = 0; k < std::min<std::size_t>(runs_.size(), 8); ++k) {
    lengths +=
        join(k == 0 ? "" : ", ", runs_[k].count > 1 ? join(runs_[k].count, " times ") : "", runs_[k].length);
  }
  return join(counted(records_, "Fortran record"), " of ", runs_.empty() ? "0" : lengths,
              runs_.size() > 8 ? ", ..." : "", " bytes");
}

}  // namespace bsda::cli
