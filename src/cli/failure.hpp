// How the tool ends when it cannot go on, and the pieces of its messages.
#pragma once

#include <algorithm>
#include <cctype>
#include <functional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace bsda::cli {

enum class ExitCode { success = 0, solve_failed = 1, bad_input = 2, system = 3 };

class Failure : public std::runtime_error {
 public:
  Failure(ExitCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
  ExitCode code() const { return code_; }

 private:
  ExitCode code_;
};

using Warn = std::function<void(const std::string&)>;

// Joins its arguments, with floating-point numbers at four digits.
template <class... Parts>
std::string join(const Parts&... parts) {
  std::ostringstream stream;
  stream.precision(4);
  (stream << ... << parts);
  return stream.str();
}

// "1 row", "2 rows".
template <class Count>
std::string counted(Count count, std::string_view noun) {
  return join(count, ' ', noun, count == 1 ? "" : "s");
}

// A short piece of a file, in quotes and safe for a terminal.
inline std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 48;
  std::string shown(text.substr(0, longest));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return "'" + shown + (text.size() > longest ? "...'" : "'");
}

inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

inline std::string gigabytes(double bytes) { return join(bytes / 1e9, " GB"); }

}  // namespace bsda::cli
