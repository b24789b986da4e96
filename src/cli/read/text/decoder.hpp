// Turns a text file in UTF-8, UTF-16, UTF-32 or a legacy code page into ASCII.
// Numbers need no more: typographic minus signs and spaces become plain ones, and other characters become
// '?'.
#pragma once

#include <string>

#include "cli/read/source.hpp"

namespace bsda::cli {

// Whether a file that starts so is text. `is_strict` where the user has spoken of binary data.
bool is_text(std::string_view head, bool is_strict);

class Decoder {
 public:
  explicit Decoder(Source& source);

  // Writes at most `room` >= 4 characters, and none only at the end of the file.
  Index read(char* into, Index room);

 private:
  Index read_narrow(char* into, Index room);
  Index read_wide(char* into, Index room);

  Source& source_;
  int width_ = 1;  // bytes in a code unit
  bool big_endian_ = false;
  bool at_end_ = false;
  std::string pending_;  // bytes read and not yet decoded
};

}  // namespace bsda::cli
