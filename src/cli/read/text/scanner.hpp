// Splits lines into numbers: separators, comments, quotes, decimal commas and Fortran's repeat counts.
#pragma once

#include <vector>

#include "cli/read/text/lines.hpp"
#include "cli/read/text/number.hpp"

namespace bsda::cli {

struct Fault {
  std::string message;
  bool is_bad_value = false;  // NaN, say: the line is data, and cannot be a title
};

class Scanner {
 public:
  explicit Scanner(const Lines& lines) : lines_(lines) {}

  // Replaces values() by the numbers of the piece.
  std::optional<Fault> scan(const Piece& piece);
  const std::vector<Complex>& values() const { return values_; }
  // Forgets what the lines so far showed: they were titles.
  void restart() { seen_ = {}; }
  // Ignores the later pieces of this line.
  void skip_line() { in_comment_ = true; }

  bool saw_complex() const { return seen_.pair || seen_.algebraic; }
  bool saw_only_pairs() const { return seen_.pair && !seen_.algebraic && !seen_.real; }
  bool saw_fraction() const { return seen_.point || seen_.decimal_comma; }
  // How many of the first two numbers are written as integers.
  Index leading_integers() const { return seen_.leading_integers; }
  // Each comma could be a decimal one as well as a separator.
  bool commas_are_doubtful() const { return seen_.tight_comma && !seen_.point && !seen_.other_gap; }

 private:
  std::span<char> without_comment(std::span<char> text);
  std::optional<Fault> normalise(std::span<char> text);
  std::optional<Fault> split(std::string_view text);
  std::optional<Fault> append(std::string_view field, const Number& number, Index repeats);
  void repeat(Complex value, Index count);
  void check_last_number() const;

  struct Seen {
    bool real = false, pair = false, algebraic = false;
    bool point = false, decimal_comma = false;
    bool tight_comma = false, other_gap = false;
    Index numbers = 0, leading_integers = 0;
    Index last_width = 0;        // of the latest number, without its sign
    bool widths_differ = false;  // among those before it
    Index width = 0;             // of the one before it
  };

  const Lines& lines_;
  std::vector<Complex> values_;
  Seen seen_;
  Index column_ = 0;  // values so far on this line
  bool in_comment_ = false;
};

}  // namespace bsda::cli
