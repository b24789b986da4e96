#include "cli/read/text/lines.hpp"

#include <cstring>
#include <utility>

namespace bsda::cli {
namespace {

// The length of a leading part that ends between two values, or 0.
Index whole_values(std::string_view text) {
  for (const std::string_view ends : {")", ";\t", " ", ","}) {
    if (const auto last = text.find_last_of(ends); last != std::string_view::npos && last >= text.size() / 2)
      return last + 1;
  }
  return 0;
}

}  // namespace

Lines::Lines(Source& source, Index capacity) : source_(source), decoder_(source), capacity_(capacity) {
  buffer_.resize(capacity);
}

// Appends text with LF for every line end. Returns false at the end of the file.
bool Lines::refill() {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  char* const fresh = buffer_.data() + end_;
  const Index size = decoder_.read(fresh, capacity_ - end_);

  const char* from = fresh;
  const char* const stop = fresh + size;
  while (from < stop) {
    if (std::exchange(after_carriage_return_, false) && *from == '\n') ++from;
    const auto* found = static_cast<const char*>(std::memchr(from, '\r', stop - from));
    const Index length = (found != nullptr ? found + 1 : stop) - from;
    if (from != buffer_.data() + end_) std::memmove(buffer_.data() + end_, from, length);
    from += length;
    end_ += length;
    after_carriage_return_ = found != nullptr;
    if (after_carriage_return_) buffer_[end_ - 1] = '\n';
  }
  return size > 0;
}

Piece Lines::take(Index length, bool ends_line) {
  const Piece piece{{buffer_.data() + begin_, std::size_t(length)}, at_line_start_, ends_line};
  if (at_line_start_) ++number_;
  at_line_start_ = ends_line;
  begin_ += length;
  return piece;
}

std::optional<Piece> Lines::next() {
  do {
    if (const auto length = unread().find('\n'); length != std::string_view::npos) {
      const Piece piece = take(length, true);
      ++begin_;
      return piece;
    }
    if (std::ssize(unread()) + 4 > capacity_) {
      const Index length = whole_values(unread());
      if (length > 0) return take(length, false);
      source_.fail("line ", number_ + (at_line_start_ ? 1 : 0), ": no separator follows ", excerpt(unread()));
    }
  } while (refill());

  if (begin_ == end_ && at_line_start_) return std::nullopt;
  Piece last = take(end_ - begin_, true);
  last.lacks_line_end = true;
  return last;
}

}  // namespace bsda::cli
