#include "cli/read/text/decoder.hpp"

namespace bsda::cli {
namespace {

char to_ascii(char32_t code) {
  if (code < 0x80) return static_cast<char>(code);
  if (code >= 0xff01 && code <= 0xff5e) return static_cast<char>(code - 0xfee0);  // full-width forms
  if (code == 0xd7) return 'x';
  if (code == 0x2212 || code == 0x2013) return '-';
  const bool is_space =
      code == 0xa0 || (code >= 0x2000 && code <= 0x200b) || code == 0x202f || code == 0x3000;
  return is_space || code == 0xfeff ? ' ' : '?';
}

char32_t code_unit(const char* bytes, int width, bool big_endian) {
  char32_t code = 0;
  for (int k = 0; k < width; ++k) {
    code = code << 8 | static_cast<unsigned char>(bytes[big_endian ? k : width - 1 - k]);
  }
  return code;
}

// With a byte-order mark, or with mostly ASCII characters in this encoding.
bool is_wide_text(std::string_view head, int width, bool big_endian) {
  const Index units = std::ssize(head) / width;
  Index plain = 0;
  for (Index k = 0; k < units; ++k) {
    const char32_t code = code_unit(&head[k * width], width, big_endian);
    if (k == 0 && code == 0xfeff) return true;
    if (code >= '\t' && code < 0x7f) ++plain;
  }
  return 4 * plain > 3 * units;
}

// The length of the UTF-8 sequence that a byte starts, among those that to_ascii can know.
int sequence_length(unsigned char lead) { return (lead & 0xe0) == 0xc0 ? 2 : (lead & 0xf0) == 0xe0 ? 3 : 1; }

bool is_ascii(const char* text, Index size) {
  unsigned char bits = 0;
  for (Index k = 0; k < size; ++k) bits |= text[k];
  return bits < 0x80;
}

}  // namespace

bool is_text(std::string_view head, bool is_strict) {
  for (const int width : {4, 2}) {
    if (is_wide_text(head, width, false) || is_wide_text(head, width, true)) return true;
  }
  const auto is_control = [](unsigned char c) {
    return c < '\t' || (c > '\r' && c < ' ' && c != 0x1a && c != 0x1b);
  };
  const auto controls = std::count_if(head.begin(), head.end(), is_control);
  const auto beyond_ascii =
      std::count_if(head.begin(), head.end(), [](unsigned char c) { return c >= 0x80; });
  // A short dump may happen to have no control character.
  const auto digits = std::count_if(head.begin(), head.end(), [](char c) { return c >= '0' && c <= '9'; });
  const bool is_short_dump =
      head.size() >= 16 && head.size() < 256 && 8 * digits < std::ssize(head) && !head.ends_with('\n');
  if ((is_strict || is_short_dump) && 4 * beyond_ascii > std::ssize(head)) return false;
  return head.find('\0') == std::string_view::npos && 50 * controls <= std::ssize(head);
}

Decoder::Decoder(Source& source) : source_(source) {
  for (const int width : {4, 2}) {
    for (const bool big_endian : {false, true}) {
      if (width_ > 1 || !is_wide_text(source.head(), width, big_endian)) continue;
      width_ = width;
      big_endian_ = big_endian;
    }
  }
}

Index Decoder::read(char* into, Index room) {
  if (at_end_) return 0;
  const Index size = width_ == 1 ? read_narrow(into, room) : read_wide(into, room);
  if (std::string_view(into, size).find('\0') != std::string_view::npos) {
    source_.fail("it starts as text, but goes on with binary data or NUL bytes");
  }
  return size;
}

Index Decoder::read_narrow(char* into, Index room) {
  Index size = pending_.copy(into, pending_.size());
  pending_.clear();
  size += source_.read(into + size, room - size);
  at_end_ = size < room;
  if (is_ascii(into, size)) return size;

  Index written = 0;
  for (Index k = 0; k < size;) {
    const auto lead = static_cast<unsigned char>(into[k]);
    const int length = sequence_length(lead);
    if (k + length > size && !at_end_) {
      pending_.assign(into + k, into + size);
      break;
    }
    char32_t code = lead & (0x7f >> length);
    int taken = 1;
    for (; taken < length && k + taken < size && (into[k + taken] & 0xc0) == 0x80; ++taken) {
      code = code << 6 | (into[k + taken] & 0x3f);
    }
    // A byte that starts no sequence is taken for Latin-1.
    const bool is_sequence = length > 1 && taken == length && code >= 0x80;
    into[written++] = to_ascii(is_sequence ? code : lead);
    k += is_sequence ? length : 1;
  }
  return written;
}

Index Decoder::read_wide(char* into, Index room) {
  pending_.resize(std::min<Index>(room, 1 << 14) * width_);
  const Index bytes = source_.read(pending_.data(), std::ssize(pending_));
  if (bytes % width_ != 0) source_.fail("truncated: the file ends inside a UTF-", 8 * width_, " character");
  const Index size = bytes / width_;
  for (Index k = 0; k < size; ++k) {
    const char* unit = &pending_[k * width_];
    into[k] = to_ascii(width_ == 2 ? code_unit(unit, 2, big_endian_) : code_unit(unit, 4, big_endian_));
  }
  return size;
}

}  // namespace bsda::cli
