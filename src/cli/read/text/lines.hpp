// Streams the lines of a text file, ended by LF, CRLF or CR, through a buffer of fixed size.
#pragma once

#include <span>

#include "cli/read/text/decoder.hpp"

namespace bsda::cli {

// A line, or part of one that is longer than the buffer: Fortran writes a whole matrix on one line.
struct Piece {
  std::span<char> text;
  bool starts_line = true;
  bool ends_line = true;
  bool lacks_line_end = false;  // the file stops here

  std::string_view view() const { return {text.data(), text.size()}; }
};

class Lines {
 public:
  explicit Lines(Source& source, Index capacity = 1 << 19);

  // The piece is valid, and may be changed, until the next call.
  std::optional<Piece> next();

  Index number() const { return number_; }
  const Source& source() const { return source_; }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    source_.fail("line ", number_, ": ", parts...);
  }

 private:
  std::string_view unread() const { return {buffer_.data() + begin_, std::size_t(end_ - begin_)}; }
  bool refill();
  Piece take(Index length, bool ends_line);

  Source& source_;
  Decoder decoder_;
  Index capacity_;
  Buffer<char> buffer_;
  Index begin_ = 0;
  Index end_ = 0;
  Index number_ = 0;
  bool at_line_start_ = true;
  bool after_carriage_return_ = false;
};

}  // namespace bsda::cli
