#include "cli/read/text/title.hpp"

#include <cctype>
#include <vector>

#include "cli/read/matrix.hpp"
#include "cli/read/text/number.hpp"

namespace bsda::cli {
namespace {

bool is_alphabetic(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; }

// Words, numbers and the marks that bear on them.
class Tokens {
 public:
  explicit Tokens(std::string_view line) {
    while (!line.empty()) {
      std::size_t length = 1;
      double number = NAN;
      if (is_alphabetic(line[0])) {
        length = std::find_if_not(line.begin(), line.end(), is_alphabetic) - line.begin();
      } else if (Number parsed;
                 is_digit(line[0]) || (line[0] == '.' && line.size() > 1 && is_digit(line[1]))) {
        const char* end = parse_number(line.data(), line.data() + line.size(), parsed);
        if (end != nullptr && parsed.notation == Notation::real)
          length = end - line.data(), number = parsed.value.real();
      }
      if (is_alphabetic(line[0]) || !std::isnan(number) ||
          std::string_view("*^=").find(line[0]) != std::string_view::npos) {
        const std::string_view word = line.substr(0, length);
        tokens_.push_back({std::string(word), lower_case(word), number});
      }
      line.remove_prefix(length);
    }
  }

  Index size() const { return std::ssize(tokens_); }
  std::string_view text(Index k) const {
    return k >= 0 && k < size() ? std::string_view(tokens_[k].text) : "";
  }
  double number(Index k) const { return k >= 0 && k < size() ? tokens_[k].number : NAN; }
  bool is_number(Index k) const { return !std::isnan(number(k)); }

  // 0 unless it is written as a whole number.
  Index count(Index k) const {
    return is_number(k) && text(k).find_first_not_of("0123456789") == std::string_view::npos &&
                   number(k) < largest_stated_size
               ? Index(number(k))
               : 0;
  }

  bool is(Index k, std::initializer_list<std::string_view> words) const {
    return k >= 0 && k < size() && std::find(words.begin(), words.end(), tokens_[k].lower) != words.end();
  }

  bool has(std::initializer_list<std::string_view> words) const {
    for (Index k = 0; k < size(); ++k) {
      if (is(k, words)) return true;
    }
    return false;
  }

 private:
  struct Token {
    std::string text, lower;
    double number;
  };
  std::vector<Token> tokens_;
};

bool speaks_of_factor(const Tokens& t, Index k) {
  const auto changes = [&](Index at) { return t.is_number(at) && t.number(at) != 1; };
  if (t.is(k, {"factor", "prefactor", "scale", "scaled", "scaling", "multiplied", "multiply", "multiplier",
               "times", "divided", "divide"}))
    return changes(k - 1) || changes(k + 1) || changes(k + 2) || changes(k + 3);
  if (t.is(k, {"unit", "units"}) && t.is(k + 1, {"of"})) return changes(k + 2);
  if (!t.is(k, {"x", "*"})) return false;
  // "x 1000" and "1e-3 * A", but not "4 x 4", "2*n" or the "6-31G*" of a basis.
  const auto is_power = [&](Index at) {
    constexpr double rounding = 1e-9;  // of the logarithm, with a wide margin
    const double exponent = std::log10(t.number(at));
    return changes(at) && std::abs(exponent - std::round(exponent)) < rounding;
  };
  return t.is_number(k - 1) ? is_power(k - 1) && !t.is_number(k + 1) : is_power(k + 1);
}

void find_shape(const Tokens& t, Title& title) {
  if (t.has({"grid", "mesh", "points", "kpoints", "cell", "supercell", "lattice", "block", "blocks"})) return;
  const bool names_array =
      t.has({"matrix", "array", "size", "shape", "dimension", "dimensions", "diagonal", "double"});
  for (Index k = 0; k < t.size(); ++k) {
    const bool is_product = t.is(k + 1, {"x", "by"}) && !t.is(k - 1, {"x", "by"}) &&
                            !t.is(k + 3, {"x", "by"}) && (names_array || t.size() == 3);
    const bool is_tuple =
        (t.is(k - 1, {"shape"}) || (t.is(k - 2, {"shape"}) && t.is(k - 1, {"="}))) && !t.is_number(k + 2);
    const Index other = k + (is_product ? 2 : 1);
    if ((is_product || is_tuple) && t.count(k) > 0 && t.count(other) > 0)
      title.rows = t.count(k), title.cols = t.count(other);
  }
}

// Without blanks, quotes and the separators that a spreadsheet adds.
std::string_view trimmed(std::string_view text) {
  constexpr std::string_view filler = " \t\",;|";
  text.remove_prefix(std::min(text.find_first_not_of(filler), text.size()));
  return text.substr(0, text.find_last_not_of(filler) + 1);
}

void find_name(std::string_view line, const Tokens& t, Title& title) {
  const std::string_view before = trimmed(line.substr(0, line.size() - 1));
  const auto is_part_of_name = [](char c) { return is_alphabetic(c) || is_digit(c) || c == '_'; };
  if (line.ends_with('=') && std::all_of(before.begin(), before.end(), is_part_of_name)) {
    title.name = before;
    return;
  }
  for (Index k = 0; t.size() <= 4 && k < t.size(); ++k) {
    if (t.text(k) == "A" || t.text(k) == "B") title.name += t.text(k);
  }
  if (title.name.size() > 1) title.name.clear();
}

}  // namespace

Title parse_title(std::string_view line) {
  line = trimmed(line.substr(0, 400));
  Title title;
  if (line.empty()) return title;
  const Tokens t(line);
  if (const auto colon = line.find(':');
      (line[0] == '#' || line[0] == '%') && colon != std::string_view::npos) {
    const std::string_view key = trimmed(line.substr(1, colon - 1));
    if (key == "name" || key == "type" || key == "rows" || key == "columns" || key == "ndims" ||
        key == "nnz") {
      title.key = key, title.value = trimmed(line.substr(colon + 1));
      std::replace_if(
          title.value.begin(), title.value.end(), [](char c) { return c == ',' || c == ';' || c == '\t'; },
          ' ');
    }
  }
  const bool is_factor_line = t.size() == 2 && t.is_number(0) && t.is(1, {"*"}) && is_digit(line[0]);
  if (is_factor_line || (t.size() == 5 && t.is(0, {"common"}) && t.is(2, {"factor"}) && t.is_number(4))) {
    title.factor = t.number(is_factor_line ? 0 : 4);
    return title;
  }
  if (t.is(0, {"column", "columns"}) && title.key.empty() &&
      (t.size() == 2 || (t.size() == 4 && t.is(2, {"through", "and", "to"}))))
    title.first_column = t.count(1);
  for (Index k = 0; k < t.size(); ++k) {
    title.speaks_of_factor |= speaks_of_factor(t, k);
    title.speaks_of_order |=
        t.is(k, {"transposed", "transpose", "columnwise"}) ||
        (t.is(k, {"column", "columns"}) && (t.is(k - 1, {"by"}) || t.is(k + 1, {"major", "wise", "per"})));
    if (t.is(k, {"ev", "mev", "ry", "rydberg", "ha", "hartree"}) && !t.is_number(k - 1))
      title.unit = t.text(k);
  }
  title.says_diagonal =
      t.has({"diagonal"}) && !t.has({"triangle", "triangular", "packed", "off", "upper", "lower"});
  find_shape(t, title);
  find_name(line, t, title);
  return title;
}

bool is_rule(std::string_view line) {
  return line.find_first_not_of("-=_+|:;,\" \t") == std::string_view::npos &&
         (line.find("---") != std::string_view::npos || line.find("===") != std::string_view::npos ||
          line.find("___") != std::string_view::npos);
}

void refuse_factor(const Lines& lines, std::string_view line) {
  lines.fail(excerpt(trimmed(line)),
             " seems to give a factor for the numbers. Apply it and delete the line, or give --titles ignore "
             "to take them as they stand");
}

}  // namespace bsda::cli
