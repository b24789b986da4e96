// The bytes of a dump, without the markers around Fortran's records.
#pragma once

#include <vector>

#include "cli/read/source.hpp"

namespace bsda::cli {

class Payload {
 public:
  // All records, or with a number from 1 that one alone. A file that is no chain of records is a raw stream.
  Payload(Source& source, Index only_record);

  Index size() const {
    return runs_.empty() ? 0 : runs_.back().start + runs_.back().count * runs_.back().length;
  }
  Index first_piece() const { return runs_.empty() ? 0 : runs_[0].length; }
  Index records() const { return records_; }        // 0 in a raw stream
  bool is_swapped() const { return swapped_; }      // the byte order of the markers is not this machine's
  bool seems_truncated() const { return broken_; }  // it starts as records do

  // The bytes must exist.
  void read(Index offset, char* into, Index count) const;

  // "72 bytes", or "2 Fortran records of 4 and 256 bytes"
  std::string describe() const;

 private:
  // Pieces of one length, each `stride` bytes of the file after the last.
  struct Run {
    Index start, file_offset, length, stride, count;
  };

  bool follow_records(Index marker_bytes, Index only_record);

  Source& source_;
  std::vector<Run> runs_;
  Index records_ = 0;
  bool swapped_ = false, broken_ = false;
};

// A signed integer of 4 or 8 bytes.
double integer_from(const char* bytes, Index width, bool swap);

}  // namespace bsda::cli
