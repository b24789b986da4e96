#include "cli/read/binary/npy_header.hpp"

#include <charconv>
#include <set>

namespace bsda::cli {
namespace {

// Parses the Python literal {'descr': '<f8', 'fortran_order': False, 'shape': (3, 3), }.
class DictionaryParser {
 public:
  DictionaryParser(const Source& source, std::string_view text) : source_(source), rest_(text) {}

  NpyHeader parse() {
    NpyHeader header;
    std::set<std::string> keys;
    expect("{");
    while (!accept("}")) {
      const std::string key = string();
      expect(":");
      if (key == "descr") {
        if (accept("[")) source_.fail("the array has named fields. Save a plain real or complex array");
        header.descr = string();
      } else if (key == "fortran_order") {
        header.fortran_order = accept("True");
        if (!header.fortran_order) expect("False");
      } else if (key == "shape") {
        header.shape = tuple();
      } else {
        source_.fail("the .npy header has the unknown key ", excerpt(key));
      }
      keys.insert(key);
      accept(",");
    }
    if (keys.size() != 3) source_.fail("the .npy header lacks descr, fortran_order or shape");
    return header;
  }

 private:
  bool accept(std::string_view token) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  [[noreturn]] void fail(std::string_view expected) const {
    source_.fail("the .npy header is damaged: expected ", expected, " at ", excerpt(rest_));
  }

  void expect(std::string_view token) {
    if (!accept(token)) fail(token);
  }

  std::string string() {
    const char quote = accept("'") ? '\'' : accept("\"") ? '"' : '\0';
    const auto end = rest_.find(quote);
    if (quote == '\0' || end == std::string_view::npos) fail("a string");
    std::string text(rest_.substr(0, end));
    rest_.remove_prefix(end + 1);
    return text;
  }

  std::vector<Index> tuple() {
    std::vector<Index> lengths;
    expect("(");
    while (!accept(")")) {
      Index length = 0;
      const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), length);
      if (error != std::errc() || length < 0) fail("a length from 0 to 2^63");
      rest_.remove_prefix(end - rest_.data());
      lengths.push_back(length);
      accept("L");  // Python 2
      accept(",");
    }
    return lengths;
  }

  const Source& source_;
  std::string_view rest_;
};

std::string read_exactly(Source& source, Index count) {
  std::string bytes(count, '\0');
  if (source.read(bytes.data(), count) < count) source.fail("truncated: the file ends in its .npy header");
  return bytes;
}

}  // namespace

NpyHeader read_npy_header(Source& source) {
  const std::string magic = read_exactly(source, 8);
  if (!magic.starts_with("\x93NUMPY")) source.fail("the .npy signature is damaged");
  const int version = static_cast<unsigned char>(magic[6]);
  if (version < 1 || version > 3) source.fail(".npy version ", version, " is unknown; 1 to 3 are read");

  const std::string little_endian = read_exactly(source, version == 1 ? 2 : 4);
  Index length = 0;
  for (auto byte = little_endian.rbegin(); byte != little_endian.rend(); ++byte) {
    length = 256 * length + static_cast<unsigned char>(*byte);
  }
  if (length > (1 << 20)) source.fail("the .npy header is damaged: it claims to be ", length, " bytes long");
  const std::string dictionary = read_exactly(source, length);
  return DictionaryParser(source, dictionary).parse();
}

}  // namespace bsda::cli
